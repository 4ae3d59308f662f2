// Finds the runtimes' binaries from a browser.
import { compilerUrl } from "./compiler-url.js";
import formatUrls from "./format-urls.files.js";
import { missingRuntime, runtimePath } from "./runtime-files.js";

/** A bundler copies a file, and puts in its address, only where it sees exactly this form. */
const BUNDLED: Record<string, () => URL> = {
  "wasmoon/dist/glue.wasm": () => new URL("wasmoon/dist/glue.wasm", import.meta.url),
  "pyodide/pyodide.asm.wasm": () => new URL("pyodide/pyodide.asm.wasm", import.meta.url),
  "pyodide/python_stdlib.zip": () => new URL("pyodide/python_stdlib.zip", import.meta.url),
  "@jitl/quickjs-wasmfile-release-sync/wasm": () =>
    new URL("@jitl/quickjs-wasmfile-release-sync/wasm", import.meta.url),
  "trestle-engine/dist/typescript.txt": compilerUrl,
};

function bundledUrl(specifier: string): string | undefined {
  const format = /^trestle-engine\/dist\/formats\/(.+)\.txt$/.exec(specifier)?.[1];
  return format ? formatUrls[format] : BUNDLED[specifier]?.().href;
}

export async function fetchRuntimeFile(specifier: string, place?: string | URL): Promise<Uint8Array<ArrayBuffer>> {
  const urls = urlsOf(specifier, place);
  for (const url of urls) {
    const response = await fetch(url);
    if (response.ok && !isPage(response.headers.get("Content-Type")))
      return new Uint8Array(await response.arrayBuffer());
  }
  throw missingAt(specifier, urls);
}

export function fetchRuntimeTextAtOnce(specifier: string, place?: string | URL): string {
  const urls = urlsOf(specifier, place);
  for (const url of urls) {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    if (request.status === 200 && !isPage(request.getResponseHeader("Content-Type"))) return request.responseText;
  }
  throw missingAt(specifier, urls);
}

/** A server for a single-page app answers with its page for a file that it lacks. */
const isPage = (contentType: string | null): boolean => contentType?.startsWith("text/html") ?? false;

const missingAt = (specifier: string, urls: readonly string[]): Error =>
  missingRuntime(specifier, urls.length > 0 ? `at ${urls.join(" or ")}` : "in this bundle");

function urlsOf(specifier: string, place: string | URL | undefined): string[] {
  if (place === undefined) return placesOf(specifier);
  return [`${String(place).replace(/(?<=[^/])$/, "/")}${runtimePath(specifier)}`];
}

/** A development server may leave the name as if it were a path from this file. It serves node_modules, though. */
function placesOf(specifier: string): string[] {
  // In a bundle that is no module, import.meta is empty.
  const href = (import.meta.url && bundledUrl(specifier)) || "";
  const unresolved = `dist/src/platform/${specifier}`;
  if (!href.endsWith(unresolved)) return href ? [href] : [];
  const ownFolder = href.slice(0, -unresolved.length);
  const file = runtimePath(specifier);
  return [`../${file}`, `node_modules/${file}`].map((path) => new URL(path, ownFolder).href);
}

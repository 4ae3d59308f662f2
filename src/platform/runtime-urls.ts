// Finds the runtimes' binaries from a browser.

/** A bundler copies a file, and puts in its address, only where it sees exactly this form. */
const BUNDLED: Record<string, () => URL> = {
  "wasmoon/dist/glue.wasm": () => new URL("wasmoon/dist/glue.wasm", import.meta.url),
  "pyodide/pyodide.asm.wasm": () => new URL("pyodide/pyodide.asm.wasm", import.meta.url),
  "pyodide/python_stdlib.zip": () => new URL("pyodide/python_stdlib.zip", import.meta.url),
  "@jitl/quickjs-wasmfile-release-sync/wasm": () =>
    new URL("@jitl/quickjs-wasmfile-release-sync/wasm", import.meta.url),
};

/** The file behind a name that its package exports. */
const EXPORTED: Record<string, string> = {
  "@jitl/quickjs-wasmfile-release-sync/wasm": "@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm",
};

export async function fetchRuntimeFile(specifier: string): Promise<Uint8Array<ArrayBuffer>> {
  const urls = placesOf(specifier);
  for (const url of urls) {
    const response = await fetch(url);
    // A server for a single-page app answers with its page for a file that it lacks.
    const isPage = response.headers.get("Content-Type")?.startsWith("text/html");
    if (response.ok && !isPage) return new Uint8Array(await response.arrayBuffer());
  }
  throw new Error(`Cannot fetch ${specifier} from ${urls.join(" or ")}. It must be served beside your bundle.`);
}

/** A development server may leave the name as if it were a path from this file. It serves node_modules, though. */
function placesOf(specifier: string): string[] {
  const { href = "" } = BUNDLED[specifier]?.() ?? {};
  const unresolved = `dist/src/platform/${specifier}`;
  if (!href.endsWith(unresolved)) return href ? [href] : [];
  const ownFolder = href.slice(0, -unresolved.length);
  const file = EXPORTED[specifier] ?? specifier;
  return [`../${file}`, `node_modules/${file}`].map((path) => new URL(path, ownFolder).href);
}

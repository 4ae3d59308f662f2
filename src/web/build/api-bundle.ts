// The `apis` of game.toml, with all that they import, as one module for a site's worker.
import { readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { type BuildFailure, build, type Message, type Plugin, transform } from "esbuild";
import type { Game } from "../../engine/game.js";
import { checkApiFiles } from "../../engine/game-apis.js";
import { libraryModule } from "../../play/apis/library.js";
import { INLINED_FORM, inlineReads } from "./inline-reads.js";
import { packagesAmong } from "./licences.js";

export interface ApiBundle {
  /** Its default export lists a function for each module, which imports it. */
  readonly code: Uint8Array;
  /** The folders of the installed packages that it holds. */
  readonly packages: readonly string[];
}

const forBrowser: Plugin = {
  name: "trestle",
  setup(bundler) {
    bundler.onResolve({ filter: /^trestle-engine$/ }, ({ path }) => ({ path, namespace: "shared" }));
    bundler.onLoad({ filter: /^/, namespace: "shared" }, () => ({ contents: libraryModule() }));
    bundler.onLoad({ filter: /\.m?[jt]s$/ }, async ({ path }) => {
      const source = readFileSync(path, "utf8");
      if (!source.includes("readFile")) return undefined;
      const code = path.endsWith("ts") ? (await transform(source, { loader: "ts", sourcefile: path })).code : source;
      const inlined = inlineReads(code, path);
      return inlined && { contents: inlined.code };
    });
  },
};

export async function bundleApis({ root = ".", folder, manifest }: Game): Promise<ApiBundle> {
  checkApiFiles(manifest, folder);
  const home = realpathSync(root);
  const imports = (manifest.apis ?? []).map((path) => `() => import(${JSON.stringify(`./${path}`)})`);
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export default [${imports.join(", ")}];`, resolveDir: home },
    absWorkingDir: home,
    bundle: true,
    format: "esm",
    target: "es2023",
    minify: true,
    // Messages show the names of an API's classes.
    keepNames: true,
    plugins: [forBrowser],
    metafile: true,
    write: false,
    logLevel: "silent",
  }).catch((failure: BuildFailure) => {
    if (!failure.errors) throw failure;
    throw new Error(`This game's apis cannot be part of a site.\n${failure.errors.map(describe).join("\n")}`);
  });
  return { code: outputFiles[0]?.contents as Uint8Array, packages: packagesAmong(home, Object.keys(metafile.inputs)) };
}

function describe({ text, location }: Message): string {
  const place = location ? `${location.file}:${location.line}: ` : "";
  const [, name = ""] = text.match(/^Could not resolve "(.*)"/) ?? [];
  if (!isBuiltin(name)) return place + text;
  const reading = /^(node:)?fs\b/.test(name) ? ` Only a read of this form is built in: ${INLINED_FORM}` : "";
  return `${place}a browser has no "${name}".${reading}`;
}

// "trestle-engine/vite": brings a game's files, and their hot reload, to the user's own page.
import { join, resolve } from "node:path";
import type { Plugin, ResolvedConfig } from "vite";
import { checkKeys, checkText } from "../engine/options.js";
import type { Watcher } from "../play/watch.js";
import { inlineReads } from "../web/build/inline-reads.js";
import { ALL_NOTICES_FILE, allRuntimeNotices } from "../web/build/licences.js";
import { PACK_PATH, RUNTIMES_PATH, serveGame } from "./dev-server.js";
import { NO_COMPILER } from "./protocol.js";
import { PublishedFiles } from "./published-files.js";

const LIBRARY = "trestle-engine";
const GAME_MODULE = `${LIBRARY}/vite/game`;
/** What a page gets in its place: the same functions, bound to this game. */
const BOUND_MODULE = `\0${GAME_MODULE}`;
const COMPILER_MODULE = "/dist/src/platform/compiler-url.js";

export interface TrestlePluginOptions {
  /** The game's folder, from Vite's root. What `trestle build` would publish of it goes to the page. */
  root: string;
  /** Puts the TypeScript compiler in the build, for a page that gives a host TypeScript of its own as it runs. */
  compiler?: boolean | undefined;
}

/** With it, a page or a worker can import "trestle-engine/vite/game". */
export default function trestle(options: TrestlePluginOptions): Plugin[] {
  const root = checkText('`root`, the folder in trestle({ root: "game" }),', options?.root);
  checkKeys(options, ["root", "compiler"]);
  const { compiler = false } = options;
  if (typeof compiler !== "boolean") throw new TypeError("`compiler` must be true or false");
  let files: PublishedFiles;
  let config: ResolvedConfig;
  /** On a restart, Vite starts the new server before it closes the old one. */
  const watchers = new WeakMap<ResolvedConfig, Watcher>();

  const binding: Plugin = {
    name: "trestle",
    enforce: "pre",
    resolveId(id, importer, how) {
      if (how?.ssr) return undefined;
      // Rollup, under Vite 7, would put the library in the page's own chunk. If the page awaits a host at its top
      // level, that chunk and a language's would then wait for each other for ever.
      if (id === LIBRARY && importer && config.command === "build" && !this.meta.rolldownVersion) {
        this.emitFile({ type: "chunk", id, name: "trestle", preserveSignature: "allow-extension" });
      }
      return id === GAME_MODULE && importer !== BOUND_MODULE ? BOUND_MODULE : undefined;
    },
    async load(id) {
      const isBuild = config.command === "build";
      if (isBuild && !compiler && id.replaceAll("\\", "/").endsWith(COMPILER_MODULE)) {
        return `export function compilerUrl() { throw new Error(${JSON.stringify(NO_COMPILER)}); }`;
      }
      if (id !== BOUND_MODULE) return undefined;
      if (!isBuild) {
        const served = (path: string): string => `at(${JSON.stringify(config.base + path)})`;
        return boundModule(
          compiler,
          `pack: ${served(PACK_PATH)}, runtimes: ${served(RUNTIMES_PATH)}, hot: import.meta.hot`,
        );
      }
      const source = await (compiler ? files.changes(0) : files.translated((warning) => this.warn(warning)));
      for (const note of files.told.notes) this.info(note);
      for (const warning of files.told.warnings) this.warn(warning);
      for (const path of files.paths) this.addWatchFile(join(files.root, path));
      const pack = this.emitFile({ type: "asset", name: "game.bin", source });
      return boundModule(compiler, `pack: at(import.meta.ROLLUP_FILE_URL_${pack})`);
    },
  };

  const main: Plugin = {
    ...binding,
    config: ({ worker }) => ({
      // Both at once, or Vite would find the second late and reload the page.
      optimizeDeps: { include: [LIBRARY, GAME_MODULE] },
      // Each language is a chunk of its own, which Vite 7's default format cannot have.
      worker: { format: worker?.format ?? "es", plugins: () => [{ ...binding }, specReads()] },
    }),
    configResolved(resolved) {
      config = resolved;
      const { publicDir, build, command } = config;
      const outDir = resolve(config.root, build.outDir);
      files = new PublishedFiles(root, { root: config.root, publicDir, outDir, isBuild: command === "build" });
    },
    async configureServer(server) {
      watchers.set(server.config, await serveGame(server, files));
    },
    async generateBundle() {
      if (this.environment.config.consumer !== "client") return;
      this.emitFile({ type: "asset", fileName: ALL_NOTICES_FILE, source: await allRuntimeNotices(compiler) });
    },
    closeBundle() {
      return watchers.get(this.environment.getTopLevelConfig())?.close();
    },
  };
  return [main, specReads()];
}

/** Lets the page import the module that gives the commands their API. It runs after types have been stripped. */
function specReads(): Plugin {
  return {
    name: "trestle:spec-reads",
    transform(code, id, how) {
      const [file = ""] = id.split("?");
      const isOwn = /\.m?[jt]s$/.test(file) && !file.includes("/node_modules/");
      const inlined = isOwn && !how?.ssr ? inlineReads(code, file) : undefined;
      for (const read of inlined?.files ?? []) this.addWatchFile(read);
      return inlined && { code: inlined.code, map: null };
    },
  };
}

/** `fields` is code, for the rest of a `Binding`. */
function boundModule(compiler: boolean, fields: string): string {
  return `import "${LIBRARY}";
import { bind } from "${GAME_MODULE}";
const at = (address) => new URL(address, import.meta.url);
export const { createHost, gameFiles, loadGame } = bind({ compiler: ${compiler}, ${fields} });`;
}

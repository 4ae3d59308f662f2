// Imports a module and all that it imports anew, so that no game finds an API in the state that another left.
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type * as Hooks from "./hooks.js";
import { libraryModule, shareLibrary } from "./library.js";

const MARK = "trestle";

const load = createRequire(import.meta.url);
const hooksUrl = new URL("./hooks.js", import.meta.url);
const hooks: typeof Hooks = load(fileURLToPath(hooksUrl));
const imports = installHooks();
/** The CommonJS files that the last game loaded. */
const required = new Set<string>();
let turns = 0;

/** Gives the function for one game's modules, which share what they import. It adds each file that it runs to `files`. */
export function freshImporter(files: Set<string>): (file: string) => Promise<unknown> {
  const turn = ++turns;
  // CommonJS has a cache of its own, by file. A native addon cannot be loaded twice.
  for (const file of required) if (!file.endsWith(".node")) delete load.cache[file];
  required.clear();
  return async (file) => {
    const before = new Set(Object.keys(load.cache));
    files.add(file);
    try {
      return await hooks.importUrl(`${pathToFileURL(file)}?${MARK}=${turn}`);
    } finally {
      for (const each of Object.keys(load.cache)) if (!before.has(each)) required.add(each);
      for (const each of required) files.add(each);
      for (let got = receiveMessageOnPort(imports); got; got = receiveMessageOnPort(imports)) {
        files.add(fileURLToPath(got.message));
      }
    }
  };
}

function installHooks(): MessagePort {
  shareLibrary();
  const { port1, port2: port } = new MessageChannel();
  const data = { mark: MARK, library: `data:text/javascript,${encodeURIComponent(libraryModule())}`, port };
  const modules = process.getBuiltinModule("node:module");
  // Node 22.15 has the first way, and later ones frown on the second.
  if ("registerHooks" in modules && typeof modules.registerHooks === "function") {
    hooks.initialize(data);
    modules.registerHooks({ resolve: hooks.resolve });
  } else modules.register(hooksUrl, { data, transferList: [port] });
  return port1;
}

// Python, on Pyodide's build of CPython.
import type { Bridge } from "../../src/host/bridge.js";
import { openShelf } from "../../src/host/runtime/shelf.js";
import { Compiler } from "./compiler.js";
import { loadImage, loadWatchedModule } from "./image.js";
import { PythonInstance } from "./instance.js";

export const bridge: Bridge = {
  async create(link, platform) {
    const [image, shelf] = await Promise.all([loadImage(platform), openShelf(platform.cache)]);
    const kit = link.testKit && (await (await import("./kit.js")).loadKit(link.testKit, image, platform));
    const [compiler, { debug }] = [new Compiler(link, image, shelf), link];
    if (!debug) return new PythonInstance(link, image, compiler, kit);
    const [module, { PythonDebuggee }] = await Promise.all([
      loadWatchedModule(platform),
      import("./debug/debuggee.js"),
    ]);
    return new PythonInstance(link, { ...image, module }, compiler, kit, (parts) => new PythonDebuggee(parts, debug));
  },
};

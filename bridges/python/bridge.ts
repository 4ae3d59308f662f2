// Python, on Pyodide's build of CPython.
import type { Bridge } from "../../src/host/bridge.js";
import { PythonInstance } from "./instance.js";
import { loadSnapshot } from "./snapshot.js";

export const bridge: Bridge = {
  create: async (link, platform) => new PythonInstance(link, await loadSnapshot(platform)),
};

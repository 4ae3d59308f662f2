// Python, on Pyodide's build of CPython.
import type { Bridge } from "../../src/host/bridge.js";
import { loadImage } from "./image.js";
import { PythonInstance } from "./instance.js";

export const bridge: Bridge = {
  create: async (link, platform) => new PythonInstance(link, await loadImage(platform)),
};

// Python, on Pyodide's build of CPython.
import type { Bridge } from "../../src/host/bridge.js";
import { loadImage } from "./image.js";
import { PythonInstance } from "./instance.js";

export const bridge: Bridge = {
  async create(link, platform) {
    const image = await loadImage(platform);
    const kit = link.testKit && (await (await import("./kit.js")).loadKit(link.testKit, image, link, platform));
    return new PythonInstance(link, image, kit);
  },
};

// JavaScript and TypeScript, on QuickJS.
import type { Bridge } from "../../src/host/bridge.js";
import { Instance } from "./instance.js";
import { startRuntime } from "./runtime.js";

export const bridge: Bridge = {
  async create(link, platform) {
    return new Instance(link, await startRuntime(link, platform));
  },
};

// Lua 5.4, on wasmoon's WebAssembly build.
import type { Bridge } from "../../src/host/bridge.js";
import { compileLua } from "./binary/binary.js";
import { LuaInstance } from "./instance.js";
import { Runtime } from "./runtime.js";

export const bridge: Bridge = {
  async create(link, platform) {
    const module = await compileLua(platform, link);
    return new LuaInstance(await Runtime.create(module, link), link);
  },
};

// Lua 5.4, on wasmoon's WebAssembly build.
import type { Bridge } from "../../src/host/bridge.js";
import { compileLua } from "./binary/binary.js";
import { LuaInstance } from "./instance.js";
import { Runtime } from "./runtime.js";

export const bridge: Bridge = {
  create: async (link, platform) => new LuaInstance(await Runtime.create(await compileLua(platform), link), link),
};

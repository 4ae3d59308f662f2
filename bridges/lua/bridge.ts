// Lua 5.4, on wasmoon's WebAssembly build.
import type { Bridge } from "../../src/host/bridge.js";
import { compileLua } from "./binary/binary.js";
import { LuaInstance } from "./instance.js";
import { Runtime } from "./runtime.js";

export const bridge: Bridge = {
  async create(link, platform) {
    const module = await compileLua(platform, link);
    const runtime = await Runtime.create(module, link);
    const { debug } = link;
    if (!debug) return new LuaInstance(runtime, link);
    const { LuaDebuggee } = await import("./debug/debuggee.js");
    return new LuaInstance(runtime, link, (borrowed) => new LuaDebuggee(borrowed, debug));
  },
};

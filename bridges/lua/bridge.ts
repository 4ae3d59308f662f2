// Lua 5.4, on wasmoon's WebAssembly build.
import type { Bridge } from "../../src/host/bridge.js";
import { compileRuntime } from "../../src/host/meter/compile.js";
import { LUA_BINARY } from "./binary/binary.js";
import { LuaInstance } from "./instance.js";
import { Runtime } from "./runtime.js";

let compiled: Promise<WebAssembly.Module> | undefined;

export const bridge: Bridge = {
  async create(link, platform) {
    compiled ??= compileRuntime(platform, LUA_BINARY).catch((error) => {
      compiled = undefined;
      throw error;
    });
    return new LuaInstance(await Runtime.create(await compiled, link), link);
  },
};

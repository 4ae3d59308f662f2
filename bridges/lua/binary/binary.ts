// wasmoon's build of Lua: what it exports, and how it is compiled.

import type { ScriptLink } from "../../../src/host/bridge.js";
import { compileRuntime, type RuntimeBinary } from "../../../src/host/meter/compile.js";
import type { Platform } from "../../../src/host/platform.js";
import { loadOnce } from "../../../src/host/runtime/load-once.js";

type CFunction = (...args: number[]) => number;
type Library = "base" | "coroutine" | "debug" | "math" | "os" | "string" | "table" | "utf8";
type Name =
  | `lua_${"callk" | "checkstack" | "createtable" | "error" | "getinfo" | "newthread" | "newuserdatauv"}`
  | `lua_${"pcallk" | "pushlstring" | "rawget" | "rawset" | "resetthread" | "resume" | "rotate" | "sethook"}`
  | `lua_${"setmetatable" | "setupvalue" | "setwarnf" | "version" | "yieldk"}`
  | `luaL_${"loadbufferx" | "newstate"}`
  | `luaopen_${Library}`
  | "__wasm_call_ctors"
  | "free"
  | "malloc"
  | "stackRestore"
  | "stackSave";

export type LuaApi = Record<Name, CFunction> & {
  lua_rawseti(thread: number, index: number, key: bigint): void;
  memory: WebAssembly.Memory;
  __indirect_function_table: WebAssembly.Table;
};

const binaryFor = (hasFuel: boolean): RuntimeBinary => ({
  specifier: "wasmoon/dist/glue.wasm",
  bytes: 271_581,
  variant: hasFuel ? "fuel" : undefined,
  patch: { version: 6, apply: async (binary) => (await import("./patch.js")).patch(binary, hasFuel) },
});

const variants = [false, true].map((hasFuel) =>
  [false, true].map((isShared) => loadOnce((platform) => compileRuntime(platform, binaryFor(hasFuel), isShared))),
);

/** Counting steps slows Lua down, so only the scripts that have fuel run on a binary that does. */
export function compileLua(platform: Platform, { fuel, inCrowd }: ScriptLink): Promise<WebAssembly.Module> {
  return variants[fuel ? 1 : 0]?.[inCrowd ? 1 : 0]?.(platform) as Promise<WebAssembly.Module>;
}

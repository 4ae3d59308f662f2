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

const binaryFor = (hasFuel: boolean, isWatched: boolean): RuntimeBinary => ({
  specifier: "wasmoon/dist/glue.wasm",
  bytes: 271_581,
  variant: [hasFuel && "fuel", isWatched && "events"].filter(Boolean).join("-") || undefined,
  patch: { version: 7, apply: async (binary) => (await import("./patch.js")).patch(binary, hasFuel, isWatched) },
});

const variants = new Map<string, (platform: Platform) => Promise<WebAssembly.Module>>();

/** Counting steps and telling of lines slow Lua down, so only the scripts that need those run on a binary that does. */
export function compileLua(platform: Platform, { fuel, debug, inCrowd }: ScriptLink): Promise<WebAssembly.Module> {
  const binary = binaryFor(fuel !== undefined, debug !== undefined);
  const key = `${binary.variant} ${inCrowd}`;
  const compile = variants.get(key) ?? loadOnce((given) => compileRuntime(given, binary, inCrowd));
  variants.set(key, compile);
  return compile(platform);
}

// wasmoon's build of Lua: what it exports, and how it is changed before it is compiled.
import type { RuntimeBinary } from "../../src/host/meter/compile.js";

type CFunction = (...args: number[]) => number;
type Library = "base" | "coroutine" | "debug" | "math" | "os" | "string" | "table" | "utf8";
type Name =
  | `lua_${"callk" | "checkstack" | "createtable" | "error" | "getinfo" | "newthread" | "newuserdatauv"}`
  | `lua_${"pcallk" | "pushlstring" | "rawget" | "rawset" | "resetthread" | "resume" | "sethook"}`
  | `lua_${"setmetatable" | "setwarnf" | "version" | "yieldk"}`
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

/** Where the memory section gives the first size in pages, as two bytes of LEB128. */
const INITIAL_PAGES_AT = 0x6b3;
const INITIAL_PAGES = 32;

export const LUA_BINARY: RuntimeBinary = {
  specifier: "wasmoon/dist/glue.wasm",
  bytes: 271_581,
  patch: {
    version: 1,
    apply(original) {
      // It asks for 16 MB, which would count against the script's limit before its first line.
      const binary = Uint8Array.from(original);
      binary.set([INITIAL_PAGES | 0x80, 0], INITIAL_PAGES_AT);
      return binary;
    },
  },
};

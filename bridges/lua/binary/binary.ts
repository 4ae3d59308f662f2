// wasmoon's build of Lua: what it exports, and how it is changed before it is compiled.
import type { RuntimeBinary } from "../../../src/host/meter/compile.js";

type CFunction = (...args: number[]) => number;
type Library = "base" | "coroutine" | "debug" | "math" | "os" | "string" | "table" | "utf8";
type Name =
  | `lua_${"callk" | "checkstack" | "createtable" | "error" | "getinfo" | "newthread" | "newuserdatauv"}`
  | `lua_${"pcallk" | "pushlstring" | "rawget" | "rawset" | "resetthread" | "resume" | "sethook"}`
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

/** Where the memory section gives the first size in pages, as two bytes of LEB128. */
const INITIAL_PAGES_AT = 0x6b3;
export const INITIAL_PAGES = 32;

/** Where luaV_execute looks an opcode up in a table, to find the index for the `br_table` that follows. */
const DISPATCH_AT = 0x2bed2;
const LOOKUP_BYTES = 14;
const OPCODES = 83;
/** The two opcodes whose handlers are in the other order. */
const [OP_SHL, OP_SHR] = [44, 45];
const [NOP, BR_TABLE] = [0x01, 0x0e];

export const LUA_BINARY: RuntimeBinary = {
  specifier: "wasmoon/dist/glue.wasm",
  bytes: 271_581,
  patch: {
    version: 4,
    async apply(original) {
      const binary = Uint8Array.from(original);
      // It asks for 16 MB, which would count against the script's limit before its first line.
      binary.set([INITIAL_PAGES | 0x80, 0], INITIAL_PAGES_AT);
      branchOnOpcode(binary);
      return (await import("./serials.js")).addSerials(binary);
    },
  },
};

/** Lua's computed goto became a lookup and then a branch. Without the lookup, about half of the meter's cost is won back. */
function branchOnOpcode(binary: Uint8Array): void {
  const branch = DISPATCH_AT + LOOKUP_BYTES;
  if (binary[branch] !== BR_TABLE || binary[branch + 1] !== OPCODES - 1) {
    throw new Error(`${LUA_BINARY.specifier} is not the release that Trestle pins`);
  }
  const end = branch + 2 + OPCODES;
  const fallback = binary[end - 1] as number; // it serves opcode 0
  const labels = [fallback, ...binary.subarray(branch + 2, end - 1)];
  labels.splice(OP_SHL, 2, labels[OP_SHR] as number, labels[OP_SHL] as number);
  const code = [BR_TABLE, OPCODES, ...labels, fallback];
  binary.fill(NOP, DISPATCH_AT, end).set(code, end - code.length);
}

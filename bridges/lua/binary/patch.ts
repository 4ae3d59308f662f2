// Edits Lua's binary before it is metered. Only a start with a cold cache loads this file.
// Raise the version in binary.ts when the output changes.
import { assemble } from "../../../src/host/meter/assemble.js";
import { SECTION } from "../../../src/host/meter/binary.js";
import { editBodies, editSections } from "../../../src/host/runtime/patching.js";
import { ERROR_MESSAGE, LUA_LOAD, tellOfCode, tellOfError, tellOfInstructions } from "./events.js";
import { addToExecute, EXECUTE } from "./execute.js";
import { INITIAL_PAGES, Memory } from "./layout.js";
import { hashBySerial, numberNewObjects } from "./serials.js";
import { countSteps } from "./steps.js";

const [IMPORTED_FUNCTIONS, L_ALLOC, MAIN_POSITION, SBRK] = [27, 162, 529, 656];
/** The binary's only `memory.size`, in two bytes. `SBRK` is the function of the allocator that has `sbrk` inlined. */
const MEMORY_SIZE_AT = 51;

/** Where the memory section gives the first size in pages, as two bytes of LEB128. */
const INITIAL_PAGES_AT = 0x6b3;

/** Where luaV_execute looks an opcode up in a table, to find the index for the `br_table` that follows. */
const DISPATCH_AT = 0x2bed2;
const LOOKUP_BYTES = 14;
const OPCODES = 83;
/** The two opcodes whose handlers are in the other order. */
const [OP_SHL, OP_SHR] = [44, 45];
const [NOP, BR_TABLE] = [0x01, 0x0e];

export function patch(original: Uint8Array, hasFuel: boolean, isWatched: boolean): Uint8Array {
  const binary = Uint8Array.from(original);
  // It asks for 16 MB, which would count against the script's limit before its first line.
  binary.set([INITIAL_PAGES | 0x80, 0], INITIAL_PAGES_AT);
  branchOnOpcode(binary);
  const edits: Record<number, (body: Uint8Array) => number[]> = {
    [L_ALLOC]: numberNewObjects,
    [MAIN_POSITION]: hashBySerial,
    [SBRK]: readSizeFromMemory,
  };
  const additions = [...(hasFuel ? [countSteps()] : []), ...(isWatched ? [tellOfInstructions()] : [])];
  if (additions.length > 0) edits[EXECUTE] = (body) => addToExecute(body, additions);
  if (isWatched) Object.assign(edits, { [LUA_LOAD]: tellOfCode, [ERROR_MESSAGE]: tellOfError });
  return editSections(binary, { [SECTION.code]: editBodies(IMPORTED_FUNCTIONS, edits) });
}

/**
 * Loading a copy cannot shrink the memory. With the size in a word that the copy has, the allocator still asks for
 * more at the same moments, and the collector is hurried at those.
 */
function readSizeFromMemory(body: Uint8Array): number[] {
  return [...body].toSpliced(MEMORY_SIZE_AT, 2, ...assemble(`i32.const ${Memory.pages} i32.load 0`));
}

/** Lua's computed goto became a lookup and then a branch. Without the lookup, about half of the meter's cost is won back. */
function branchOnOpcode(binary: Uint8Array): void {
  const branch = DISPATCH_AT + LOOKUP_BYTES;
  if (binary[branch] !== BR_TABLE || binary[branch + 1] !== OPCODES - 1) {
    throw new Error("wasmoon's glue.wasm is not the release that Trestle pins");
  }
  const end = branch + 2 + OPCODES;
  const fallback = binary[end - 1] as number; // it serves opcode 0
  const labels = [fallback, ...binary.subarray(branch + 2, end - 1)];
  labels.splice(OP_SHL, 2, labels[OP_SHR] as number, labels[OP_SHL] as number);
  const code = [BR_TABLE, OPCODES, ...labels, fallback];
  binary.fill(NOP, DISPATCH_AT, end).set(code, end - code.length);
}

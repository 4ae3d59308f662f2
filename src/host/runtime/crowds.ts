// Keeps a load as quick beside thousands of scripts as beside a few hundred.
//
// V8 collects its whole heap each time that 64 MB of WebAssembly memory have been added, touched or not. That is once
// in 32 loads, and the heap grows with each script. It leaves shared memories out of that count, so the scripts of a
// crowd have those, though no other thread ever sees them. A browser never has room for a crowd.

import { MEGABYTE } from "../limits.js";
import { readSections, SECTION } from "../meter/binary.js";

/** Up to here the collections cost little, and a plain memory is quicker to copy. */
const FEW_SCRIPTS = 200;
const SHARED_FLAG = 2;
/** An import of a memory ends with its flags, its least size in two bytes, and its greatest in three. */
const FLAGS_FROM_END = 6;
/** What a runtime starts with. Little of that is touched. */
const START_BYTES = 2 * MEGABYTE;

export function isCrowd(scripts: number): boolean {
  return scripts > FEW_SCRIPTS && globalThis.process?.versions?.node !== undefined;
}

/** For a binary that defines its memory, or imports it last. */
export function withSharedMemory(binary: Uint8Array): Uint8Array<ArrayBuffer> {
  const copy = Uint8Array.from(binary);
  const contentOf = (section: number) => [...readSections(copy)].find(({ id }) => id === section)?.content;
  const flags =
    contentOf(SECTION.memory)?.subarray(1) ?? (contentOf(SECTION.import) as Uint8Array).subarray(-FLAGS_FROM_END);
  flags[0] = (flags[0] as number) | SHARED_FLAG;
  return copy;
}

const weights = new WeakMap<WebAssembly.Memory, ArrayBuffer>();

/** For a memory that has become garbage. V8 would be in no hurry to free a shared one, so it gets a weight that V8 counts. */
export function hurryCollection(memory: WebAssembly.Memory): void {
  const { buffer } = memory;
  if (buffer instanceof ArrayBuffer) return;
  weights.set(memory, new ArrayBuffer((buffer as SharedArrayBuffer).byteLength - START_BYTES));
}

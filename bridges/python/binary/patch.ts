// Cuts Pyodide's binary down to what the bridge uses. Its 8,560 exports and 14,580 data segments would be most of the
// cost of an instance, and the start image replaces the data anyway. Only a start with a cold cache loads this file.
// Raise `PATCH_VERSION` in binary.ts when the output changes.
import { assemble } from "../../../src/host/meter/assemble.js";
import { BinaryReader, type BinaryWriter, leb, readSections, SECTION } from "../../../src/host/meter/binary.js";
import { editBodies, editSections } from "../../../src/host/runtime/patching.js";
import { EVENT_EDITS } from "./events.js";
import { MEMORY_SIZE } from "./layout.js";
import { PADDED_FRAMES } from "./stack-use.js";

const [IMPORTED_FUNCTIONS, GET_HEAP_SIZE] = [268, 13_467];

export function patch(original: Uint8Array, exports: readonly string[], isWatched: boolean): Uint8Array {
  const binary = isWatched
    ? editSections(original, { [SECTION.code]: editBodies(IMPORTED_FUNCTIONS, EVENT_EDITS) })
    : original;
  return editSections(binary, {
    [SECTION.export]: (section, out) => writeExports(exports, section, out),
    [SECTION.code]: editBodies(IMPORTED_FUNCTIONS, { ...PADDED_FRAMES, [GET_HEAP_SIZE]: readSizeFromMemory }),
    [SECTION.data]: null,
    [SECTION.dataCount]: null,
  });
}

/**
 * Replaces `emscripten_get_heap_size`, which has no locals. Loading a copy cannot shrink the memory. With the size in a
 * word that the copy has, the allocator asks for more, and meets the script's limit, at the same moments as before.
 */
function readSizeFromMemory(): number[] {
  return [0, ...assemble(`i32.const ${MEMORY_SIZE} i32.load 0 end`)];
}

function writeExports(exports: readonly string[], reader: BinaryReader, out: BinaryWriter): void {
  const [wanted, decoder] = [new Set(exports), new TextDecoder()];
  out.write(leb(wanted.size));
  for (let left = reader.number(); left > 0; left--) {
    const start = reader.at;
    const name = decoder.decode(reader.sized());
    reader.byte();
    reader.number();
    if (wanted.delete(name)) out.write(reader.bytes.subarray(start, reader.at));
  }
  if (wanted.size > 0) throw new Error(`Pyodide's binary lacks ${[...wanted].join(", ")}`);
}

/** Does what instantiating the whole binary would have done with its data segments. */
export function loadData(binary: Uint8Array, memory: Uint8Array): void {
  for (const { id, content } of readSections(binary)) {
    if (id !== SECTION.data) continue;
    const reader = new BinaryReader(content);
    for (let left = reader.number(); left > 0; left--) {
      reader.at += 2; // active in memory 0, at an i32.const
      const address = reader.number();
      reader.byte();
      memory.set(reader.sized(), address);
    }
  }
}

// The form in which the build stores the East Asian glyphs. Before it is deflated, it has a column for each byte of a
// record: the step from the code point before, the advance, and each row's pixels, with the leftmost lowest.
import { deflateSync, inflateSync } from "fflate";
import type { Letter, Run } from "./letters.js";

/** The rows begin two above a capital. */
export const [PACKED_TOP, PACKED_ROWS, PACKED_COLUMNS] = [-2, 11, 16];
const RECORD_WORDS = 2 + PACKED_ROWS;

export interface PackedGlyph {
  readonly code: number;
  readonly advance: number;
  readonly rows: readonly number[];
}

/** `glyphs` are in the order of their code points. */
export function packGlyphs(glyphs: readonly PackedGlyph[]): Uint8Array {
  const bytes = new Uint8Array(glyphs.length * RECORD_WORDS * 2);
  for (const [index, { code, advance, rows }] of glyphs.entries()) {
    for (const [field, word] of [code - (glyphs[index - 1]?.code ?? 0), advance, ...rows].entries()) {
      bytes[2 * field * glyphs.length + index] = word & 0xff;
      bytes[(2 * field + 1) * glyphs.length + index] = word >> 8;
    }
  }
  return deflateSync(bytes);
}

export function unpackGlyphs(packed: Uint8Array): (code: number) => Letter | undefined {
  const bytes = inflateSync(packed);
  const count = bytes.length / (RECORD_WORDS * 2);
  const word = (index: number, field: number): number =>
    (bytes[2 * field * count + index] as number) | ((bytes[(2 * field + 1) * count + index] as number) << 8);
  const indexes = new Int32Array(0x10000).fill(-1);
  for (let index = 0, code = 0; index < count; index++) {
    code += word(index, 0);
    indexes[code] = index;
  }
  return (code) => {
    const index = indexes[code] ?? -1;
    if (index < 0) return undefined;
    const runs: Run[] = [];
    for (let y = 0; y < PACKED_ROWS; y++) {
      const pixels = [...word(index, 2 + y).toString(2)].reverse().join("");
      for (const lit of pixels.matchAll(/1+/g)) runs.push({ x: lit.index, y: PACKED_TOP + y, length: lit[0].length });
    }
    // The last column of an advance is the gap that the built-in font adds to every letter.
    return { width: word(index, 1) - 1, runs };
  };
}

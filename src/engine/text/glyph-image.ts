// The pixels of one glyph.
import { ENGINE_LIMITS } from "../limits.js";

/** `left` and `top` are measured from the pen's place on the baseline, with y downwards. */
export interface GlyphImage {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  /** As a surface's. The text's colour multiplies them, so most are white. */
  readonly words: Int32Array;
}

/** The form that is drawn: x, y, length and pixel for each stretch of a row whose pixels are alike. */
export type Runs = Int32Array;
export const RUN_WORDS = 4;

export function whiteWith(alpha: number): number {
  return (alpha << 24) | 0xffffff;
}

export function checkGlyphSize(width: number, height: number): void {
  const limit = ENGINE_LIMITS.glyphSide;
  if (width <= limit && height <= limit) return;
  throw new RangeError(`a glyph of ${width}×${height} is too large: the limit is ${limit} pixels on a side`);
}

export function runsOf(image: GlyphImage | undefined): Runs {
  const runs: number[] = [];
  for (let y = 0; image && y < image.height; y++) {
    const { left, top, width, words } = image;
    for (let x = 0, length = 1; x < width; x += length, length = 1) {
      const word = words[y * width + x] as number;
      while (x + length < width && words[y * width + x + length] === word) length++;
      if (word >>> 24 !== 0) runs.push(left + x, top + y, length, word);
    }
  }
  return Int32Array.from(runs);
}

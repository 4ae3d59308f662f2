// A glyph as it is kept for drawing.
import { RUN_WORDS, type Runs, whiteWith } from "./glyph-image.js";

const MOST_DOTS = 128;

export interface Stamp {
  readonly runs: Runs;
  /** The x and y of each pixel, if they are few and all solid white. Short runs are slower to go through. */
  readonly dots: Int32Array | undefined;
  /** Around the dots and the origin. `right` and `bottom` lie just outside it. */
  readonly box: { left: number; top: number; right: number; bottom: number };
}

export function stampOf(runs: Runs): Stamp {
  const dots: number[] = [];
  const box = { left: 0, top: 0, right: 0, bottom: 0 };
  for (let at = 0; at < runs.length; at += RUN_WORDS) {
    const [x = 0, y = 0, length = 0, word] = runs.subarray(at, at + RUN_WORDS);
    if (word !== whiteWith(255) || dots.length / 2 + length > MOST_DOTS) return { runs, dots: undefined, box };
    for (let i = 0; i < length; i++) dots.push(x + i, y);
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x + length)];
    [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y + 1)];
  }
  return { runs, dots: Int32Array.from(dots), box };
}

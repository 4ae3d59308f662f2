// Tells a pixel font by its outlines: all their corners lie on one grid.
import type { Outline } from "./outline.js";

const [FEWEST_PER_EM, MOST_PER_EM] = [4, 64];
/** Of a pixel. Tools round to whole units, and some let the squares overlap a little. */
const TOLERANCE = 0.08;

/** The font's units in one of its pixels, if it has such. `samples` are in those units. */
export function pixelGridOf(samples: readonly Outline[], unitsPerEm: number): number | undefined {
  const offsets = new Set<number>();
  for (const { edges, left, top } of samples) {
    for (let at = 0; at < edges.length; at += 4) {
      const [x0, y0, x1, y1] = edges.slice(at, at + 4) as [number, number, number, number];
      if (Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0)) > 1) return undefined;
      offsets.add(x1 - left).add(y1 - top);
    }
  }
  const widest = [...offsets].reduce((most, offset) => Math.max(most, offset), 0);
  const fits = (grid: number): boolean =>
    [...offsets].every((offset) => Math.abs(offset / grid - Math.round(offset / grid)) <= TOLERANCE);
  for (let pixels = 2; pixels <= MOST_PER_EM && widest > 0; pixels++) {
    const perEm = (unitsPerEm * pixels) / widest;
    if (perEm < FEWEST_PER_EM - 0.5 || perEm > MOST_PER_EM + 0.5) continue;
    // In most, the em is a whole number of pixels.
    const grid = [unitsPerEm / Math.round(perEm), widest / pixels].find(fits);
    if (grid) return grid;
  }
  return undefined;
}

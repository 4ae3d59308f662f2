// Draws one glyph.
import type { Canvas } from "../drawing/canvas.js";
import { blend, multiply } from "../drawing/color.js";
import { RUN_WORDS, type Runs, whiteWith } from "./glyph-image.js";

const SOLID = whiteWith(255);

/** At its own size, with its origin at a column and row of the surface. `tint` is the text's colour. */
export function paintGlyph(canvas: Canvas, runs: Runs, column: number, row: number, tint: number): void {
  const { left, top, right, bottom } = canvas;
  const { words, width } = canvas.surface;
  let work = 0;
  for (let at = 0; at < runs.length; at += RUN_WORDS) {
    const y = row + (runs[at + 1] as number);
    if (y < top || y >= bottom) continue;
    const x = column + (runs[at] as number);
    const from = y * width + Math.max(x, left);
    const to = y * width + Math.min(x + (runs[at + 2] as number), right);
    if (from >= to) continue;
    const word = runs[at + 3] as number;
    const pixel = word === SOLID ? tint : multiply(word, tint);
    for (let i = from; i < to; i++) words[i] = blend(words[i] as number, pixel);
    work += to - from;
  }
  canvas.work += work + runs.length / RUN_WORDS;
}

/** The same for any size, place and blend mode. (x, y) is the glyph's origin in the font's pixels, from that corner. */
export function paintScaledGlyph(
  canvas: Canvas,
  runs: Runs,
  corner: { readonly column: number; readonly row: number; readonly scale: number },
  x: number,
  y: number,
  tint: number,
): void {
  const { column, row, scale } = corner;
  for (let at = 0; at < runs.length; at += RUN_WORDS) {
    const across = x + (runs[at] as number);
    const down = y + (runs[at + 1] as number);
    const word = runs[at + 3] as number;
    canvas.fill(
      column + Math.floor(across * scale),
      row + Math.floor(down * scale),
      column + Math.floor((across + (runs[at + 2] as number)) * scale),
      row + Math.floor((down + 1) * scale),
      word === SOLID ? tint : multiply(word, tint),
    );
  }
}

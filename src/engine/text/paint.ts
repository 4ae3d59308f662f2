// Puts glyphs on a canvas.
import type { Canvas } from "../drawing/canvas.js";
import { blend, multiply, scaleByte, WHITE } from "../drawing/color.js";
import { RUN_WORDS, type Runs } from "./glyph-image.js";
import type { Stamp } from "./stamp.js";

/** Nearer than this to the surface's corner, a place is a small integer. */
const NEAR = 1 << 24;

/** As `multiply`, but quick for the usual glyph, which is white. */
function tinted(word: number, tint: number): number {
  if ((word & WHITE) !== WHITE) return multiply(word, tint);
  return word >>> 24 === 255 ? tint : (tint & WHITE) | (scaleByte(word >>> 24, tint >>> 24) << 24);
}

/** Draws the glyphs of a line. Their places are in the font's pixels, from a column and row of the surface. */
export class Painter {
  private column = 0;
  private row = 0;
  /** Whether all is small integers, and blended in the usual way. */
  private isPlain = false;

  /** `tint` is the text's colour. */
  constructor(
    private readonly canvas: Canvas,
    private readonly scale: number,
    private readonly tint: number,
  ) {}

  moveTo(column: number, row: number): void {
    const { scale } = this;
    this.column = column;
    this.row = row;
    this.isPlain = Number.isInteger(scale) && Math.abs(column) + Math.abs(row) < NEAR && !this.canvas.otherBlend;
  }

  paint(stamp: Stamp, x: number, y: number): void {
    const { runs } = stamp;
    const { canvas, scale, tint, column, row } = this;
    if (this.isPlain && (Math.abs(x) + Math.abs(y) + 1) * scale < NEAR) {
      const across = (column + x * scale) | 0;
      const down = (row + y * scale) | 0;
      if (scale === 1 && paintDots(canvas, stamp, across, down, tint)) return;
      paintPlain(canvas, runs, across, down, scale | 0, tint);
      return;
    }
    for (let at = 0; at < runs.length; at += RUN_WORDS) {
      const across = x + (runs[at] as number);
      const down = y + (runs[at + 1] as number);
      canvas.fill(
        column + Math.floor(across * scale),
        row + Math.floor(down * scale),
        column + Math.floor((across + (runs[at + 2] as number)) * scale),
        row + Math.floor((down + 1) * scale),
        tinted(runs[at + 3] as number, tint),
      );
    }
  }
}

/** The usual case: a small, solid glyph in an opaque colour, inside the clip. Otherwise it gives false. */
function paintDots(canvas: Canvas, { dots, box }: Stamp, column: number, row: number, tint: number): boolean {
  if (!dots || tint >>> 24 !== 255) return false;
  const isAcross = column + box.left >= canvas.left && column + box.right <= canvas.right;
  if (!(isAcross && row + box.top >= canvas.top && row + box.bottom <= canvas.bottom)) return false;
  const { words, width } = canvas.surface;
  const origin = row * width + column;
  for (let at = 0; at < dots.length; at += 2)
    words[origin + (dots[at + 1] as number) * width + (dots[at] as number)] = tint;
  canvas.work += dots.length / 2;
  return true;
}

/** What `Canvas.fill` would do for each run, without its cost for each. */
function paintPlain(canvas: Canvas, runs: Runs, column: number, row: number, scale: number, tint: number): void {
  const { left, top, right, bottom } = canvas;
  const { words, width } = canvas.surface;
  let work = runs.length / RUN_WORDS;
  for (let at = 0; at < runs.length; at += RUN_WORDS) {
    const x = column + (runs[at] as number) * scale;
    const y = row + (runs[at + 1] as number) * scale;
    const from = Math.max(x, left);
    const to = Math.min(x + (runs[at + 2] as number) * scale, right);
    if (from >= to) continue;
    const pixel = tinted(runs[at + 3] as number, tint);
    const isOpaque = pixel >>> 24 === 255;
    for (let line = Math.max(y, top), end = Math.min(y + scale, bottom); line < end; line++) {
      const start = line * width;
      for (let i = start + from; i < start + to; i++) words[i] = isOpaque ? pixel : blend(words[i] as number, pixel);
      work += to - from;
    }
  }
  canvas.work += work;
}

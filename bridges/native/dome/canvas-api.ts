// CANVAS_API_v0. It has its own rasteriser, because a plugin's picture must have DOME's pixels.
// A colour's `value` is 0xAABBGGRR, as the screen's words are.
import type { Surface } from "../../../src/engine/drawing/surface.js";
import { POINTER, view } from "../runtime.js";
import { COLOR, readBitmap } from "./bitmap-api.js";
import type { DomeBuild } from "./build.js";
import { type Entry, entry, type Service } from "./service.js";

const OPAQUE = 0xff000000;
const DRAW_MODE_BLEND = 1;

function writable({ context, plugin }: DomeBuild): Surface {
  const screen = context.screen();
  screen.willChange(plugin.core.transactions);
  return screen;
}

/** DOME mixes in doubles, and cuts the fraction off. */
function plot({ width, height, words }: Surface, x: number, y: number, color: number): void {
  const alpha = color >>> 24;
  if (alpha === 0 || x < 0 || y < 0 || x >= width || y >= height) return;
  const at = y * width + x;
  if (alpha === 255) words[at] = color;
  else {
    const [under, share] = [words[at] as number, alpha / 255];
    const mix = (shift: number): number =>
      ((1 - share) * ((under >> shift) & 255) + share * ((color >> shift) & 255)) << shift;
    words[at] = OPAQUE | mix(16) | mix(8) | mix(0);
  }
}

/** Bresenham's line from its lesser end, worked out for each step so that what is off the screen costs nothing. */
function line(screen: Surface, x0: number, y0: number, x1: number, y1: number, color: number): void {
  const isFlat = Math.abs(y1 - y0) < Math.abs(x1 - x0);
  const [a0, b0, a1, b1] = isFlat ? [x0, y0, x1, y1] : [y0, x0, y1, x1];
  const [from, across, run, rise] = a0 > a1 ? [a1, b1, a0 - a1, b0 - b1] : [a0, b0, a1 - a0, b1 - b0];
  const last = Math.min(from + run, (isFlat ? screen.width : screen.height) - 1);
  for (let along = Math.max(from, 0); along <= last; along++) {
    const drift = run && Math.floor((2 * Math.abs(rise) * (along - from) + run - 1) / (2 * run));
    const side = across + Math.sign(rise) * drift;
    plot(screen, isFlat ? along : side, isFlat ? side : along, color);
  }
}

/** Four whole lines, so a translucent corner is drawn twice. */
function rect(screen: Surface, x: number, y: number, width: number, height: number, color: number): void {
  const [right, bottom] = [x + width - 1, y + height - 1];
  line(screen, x, y, x, bottom, color);
  line(screen, x, y, right, y, color);
  line(screen, x, bottom, right, bottom, color);
  line(screen, right, y, right, bottom, color);
}

function fill(
  screen: Surface,
  x: number,
  y: number,
  width: number,
  height: number,
  colorAt: (x: number, y: number) => number,
): void {
  const [right, bottom] = [Math.min(x + width, screen.width), Math.min(y + height, screen.height)];
  for (let row = Math.max(y, 0); row < bottom; row++) {
    for (let column = Math.max(x, 0); column < right; column++) plot(screen, column, row, colorAt(column - x, row - y));
  }
}

function shape(draw: typeof line): Entry {
  return entry("void", [POINTER, ...Array(4).fill("int64_t"), COLOR], (build, _, a, b, c, d, color) =>
    draw(writable(build), Number(a), Number(b), Number(c), Number(d), color),
  );
}

const pset = entry("void", [POINTER, "int32_t", "int32_t", COLOR], (build, _, x, y, color) =>
  plot(writable(build), x, y, color),
);

export const CANVAS_API: Service = {
  pset,
  unsafePset: pset,
  pget: entry(COLOR, [POINTER, "int32_t", "int32_t"], ({ context }, _, x, y) => {
    const { width, height, words } = context.screen();
    return x >= 0 && y >= 0 && x < width && y < height ? (words[y * width + x] as number) >>> 0 : OPAQUE;
  }),
  getWidth: entry("uint32_t", [POINTER], ({ context }) => context.width),
  getHeight: entry("uint32_t", [POINTER], ({ context }) => context.height),
  draw: entry("void", [POINTER, POINTER, "int32_t", "int32_t", "int"], (build, _, bitmap, x, y, mode) => {
    const { width, height, pixels } = readBitmap(bitmap);
    if (width <= 0 || height <= 0) return;
    const colors = new Int32Array(view(pixels, width * height * Int32Array.BYTES_PER_ELEMENT));
    const forced = mode & DRAW_MODE_BLEND ? 0 : OPAQUE;
    fill(writable(build), x, y, width, height, (column, row) => (colors[row * width + column] as number) | forced);
  }),
  line: shape(line),
  rect: shape(rect),
  rectfill: shape((screen, x, y, width, height, color) => fill(screen, x, y, width, height, () => color)),
};

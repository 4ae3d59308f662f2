// How much of each pixel an outline covers. Each edge adds the signed area that lies to its right.
import { checkGlyphSize, type GlyphImage, whiteWith } from "../../engine/text/glyph-image.js";
import type { Outline } from "./outline.js";

/** The outline is first moved by a part of a pixel. Unless `isSmooth`, a pixel is lit when half of it is covered. */
export function imageOf(outline: Outline, shiftX: number, shiftY: number, isSmooth: boolean): GlyphImage {
  const [left, top] = [Math.floor(outline.left + shiftX), Math.floor(outline.top + shiftY)];
  const [width, height] = [Math.ceil(outline.right + shiftX) - left, Math.ceil(outline.bottom + shiftY) - top];
  checkGlyphSize(width, height);
  const stride = width + 2;
  const changes = new Float64Array(stride * height);
  const { edges } = outline;
  const across = (at: number): number => (edges[at] as number) + shiftX - left;
  const down = (at: number): number => (edges[at] as number) + shiftY - top;
  for (let at = 0; at < edges.length; at += 4) {
    addEdge(changes, stride, across(at), down(at + 1), across(at + 2), down(at + 3));
  }

  const words = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, sum = 0; x < width; x++) {
      sum += changes[y * stride + x] as number;
      const covered = Math.min(Math.abs(sum), 1);
      words[y * width + x] = whiteWith(isSmooth ? Math.round(covered * 255) : Math.round(covered) * 255);
    }
  }
  return { left, top, width, height, words };
}

function addEdge(changes: Float64Array, stride: number, x0: number, y0: number, x1: number, y1: number): void {
  if (y0 === y1) return;
  const slope = (x1 - x0) / (y1 - y0);
  const [top, bottom, sign] = y0 < y1 ? [y0, y1, 1] : [y1, y0, -1];
  const [least, most] = [Math.min(x0, x1), Math.max(x0, x1)];
  for (let row = Math.floor(top); row < bottom; row++) {
    const [from, to] = [Math.max(top, row), Math.min(bottom, row + 1)];
    const [a, b] = [x0 + (from - y0) * slope, x0 + (to - y0) * slope];
    const start = Math.min(Math.max(Math.min(a, b), least), most);
    const end = Math.max(Math.min(Math.max(a, b), most), start);
    addPiece(changes, row * stride, start, end, sign * (to - from));
  }
}

/** The part of an edge that lies in one row, from `start` to `end` across. */
function addPiece(changes: Float64Array, row: number, start: number, end: number, height: number): void {
  let column = Math.floor(start);
  do {
    const [from, to] = [Math.max(start, column), Math.min(end, column + 1)];
    const share = end > start ? (height * (to - from)) / (end - start) : height;
    const beyond = share * ((from + to) / 2 - column);
    changes[row + column] = (changes[row + column] as number) + share - beyond;
    changes[row + column + 1] = (changes[row + column + 1] as number) + beyond;
  } while (++column < end);
}

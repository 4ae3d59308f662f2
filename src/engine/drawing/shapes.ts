// Lines, rectangles, circles and triangles. None draws a pixel twice, so translucent ones are even.
import type { Canvas } from "./canvas.js";

export function line(canvas: Canvas, x1: number, y1: number, x2: number, y2: number, pixel: number): void {
  const [left, top, right, bottom] = [canvas.column(x1), canvas.row(y1), canvas.column(x2), canvas.row(y2)];
  if (Math.abs(right - left) >= Math.abs(bottom - top)) {
    walk(left, top, right, bottom, canvas.left, canvas.right, (x, y) => canvas.plot(x, y, pixel));
  } else {
    walk(top, left, bottom, right, canvas.top, canvas.bottom, (y, x) => canvas.plot(x, y, pixel));
  }
}

/** Visits a line's points along its longer axis `a`, only from `min` up to `max`. */
function walk(
  a1: number,
  b1: number,
  a2: number,
  b2: number,
  min: number,
  max: number,
  visit: (a: number, b: number) => void,
): void {
  // Starting from the same end makes the line the same in both directions.
  const [startA, startB] = a1 <= a2 ? [a1, b1] : [a2, b2];
  const slope = a1 === a2 ? b2 - b1 : (b2 - b1) / (a2 - a1);
  const last = Math.min(Math.max(a1, a2), max - 1);
  for (let a = Math.max(startA, min); a <= last; a++) visit(a, Math.round(startB + (a - startA) * slope));
}

export function fillRect(canvas: Canvas, x: number, y: number, width: number, height: number, pixel: number): void {
  const left = canvas.column(x);
  const top = canvas.row(y);
  canvas.fill(left, top, left + Math.floor(width), top + Math.floor(height), pixel);
}

export function rect(canvas: Canvas, x: number, y: number, width: number, height: number, pixel: number): void {
  const [left, top] = [canvas.column(x), canvas.row(y)];
  const [right, bottom] = [left + Math.floor(width), top + Math.floor(height)];
  if (!(width >= 3 && height >= 3)) {
    canvas.fill(left, top, right, bottom, pixel);
    return;
  }
  canvas.fill(left, top, right, top + 1, pixel);
  canvas.fill(left, bottom - 1, right, bottom, pixel);
  canvas.fill(left, top + 1, left + 1, bottom - 1, pixel);
  canvas.fill(right - 1, top + 1, right, bottom - 1, pixel);
}

export function circle(canvas: Canvas, x: number, y: number, radius: number, pixel: number, filled: boolean): void {
  const [column, row, reach] = [canvas.column(x), canvas.row(y), Math.floor(radius)];
  const last = Math.min(row + reach, canvas.bottom - 1);
  for (let at = Math.max(row - reach, canvas.top); at <= last; at++) {
    const distance = Math.abs(at - row);
    const outer = halfWidth(reach, distance);
    const inner = filled || distance === reach ? 0 : Math.min(halfWidth(reach, distance + 1) + 1, outer);
    if (inner === 0) {
      canvas.fill(column - outer, at, column + outer + 1, at + 1, pixel);
    } else {
      canvas.fill(column - outer, at, column - inner + 1, at + 1, pixel);
      canvas.fill(column + inner, at, column + outer + 1, at + 1, pixel);
    }
  }
}

/** Measuring to a little past the radius avoids a lone pixel at each of the four extremes. */
function halfWidth(radius: number, distance: number): number {
  return Math.floor(Math.sqrt(radius * (radius + 0.8) - distance * distance));
}

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Fills the pixels whose centres are inside. */
export function fillTriangle(canvas: Canvas, a: Point, b: Point, c: Point, pixel: number): void {
  const corners = [a, b, c].map(({ x, y }) => ({ x: canvas.column(x), y: canvas.row(y) }));
  if (!corners.every(({ x, y }) => Number.isFinite(x) && Number.isFinite(y))) return;
  const [top, middle, bottom] = corners.sort((one, other) => one.y - other.y) as [Point, Point, Point];
  const end = Math.min(bottom.y, canvas.bottom);
  for (let row = Math.max(top.y, canvas.top); row < end; row++) {
    const long = crossing(top, bottom, row);
    const short = row < middle.y ? crossing(top, middle, row) : crossing(middle, bottom, row);
    canvas.fill(Math.min(long, short), row, Math.max(long, short), row + 1, pixel);
  }
}

function crossing(from: Point, to: Point, row: number): number {
  return Math.round(from.x + ((row + 0.5 - from.y) * (to.x - from.x)) / (to.y - from.y));
}

// Lines, rectangles, circles and triangles. None draws a pixel twice, so translucent ones are even.
import type { Canvas } from "./canvas.js";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export function dot(canvas: Canvas, x: number, y: number, pixel: number): void {
  const [left, top] = [canvas.column(x), canvas.row(y)];
  if (canvas.zoom <= 1) canvas.plot(left, top, pixel);
  else canvas.fill(left, top, left + canvas.span(x, 1), top + canvas.span(y, 1), pixel);
}

/** Visits the pixels of a line between two pixels of the surface. Some may be outside the clip. */
export function thinLine(canvas: Canvas, from: Point, to: Point, visit: (column: number, row: number) => void): void {
  if (Math.abs(to.x - from.x) >= Math.abs(to.y - from.y))
    walk(from.x, from.y, to.x, to.y, canvas.left, canvas.right, visit);
  else walk(from.y, from.x, to.y, to.x, canvas.top, canvas.bottom, (y, x) => visit(x, y));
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
  canvas.fill(left, top, left + canvas.span(x, width), top + canvas.span(y, height), pixel);
}

export function rect(canvas: Canvas, x: number, y: number, width: number, height: number, pixel: number): void {
  const [left, top, edge] = [canvas.column(x), canvas.row(y), canvas.thickness];
  const [columns, rows] = [canvas.span(x, width), canvas.span(y, height)];
  const [right, bottom] = [left + columns, top + rows];
  if (!(columns > 2 * edge && rows > 2 * edge)) {
    canvas.fill(left, top, right, bottom, pixel);
    return;
  }
  canvas.fill(left, top, right, top + edge, pixel);
  canvas.fill(left, bottom - edge, right, bottom, pixel);
  canvas.fill(left, top + edge, left + edge, bottom - edge, pixel);
  canvas.fill(right - edge, top + edge, right, bottom - edge, pixel);
}

export function circle(canvas: Canvas, x: number, y: number, radius: number, pixel: number, filled: boolean): void {
  if (radius < 0) return;
  // Its centre is a pixel, which a zoom makes a block.
  const inset = Math.floor((canvas.pixelSide - 1) / 2);
  const [column, row] = [canvas.column(x) + inset, canvas.row(y) + inset];
  const [reach, edge] = [Math.floor(radius * canvas.zoom) + inset, canvas.thickness];
  const last = Math.min(row + reach, canvas.bottom - 1);
  for (let at = Math.max(row - reach, canvas.top); at <= last; at++) {
    const distance = Math.abs(at - row);
    const outer = halfWidth(reach, distance);
    const inner = filled ? 0 : holeWidth(reach - edge + 1, distance);
    if (inner === 0) {
      canvas.fill(column - outer, at, column + outer + 1, at + 1, pixel);
    } else {
      canvas.fill(column - outer, at, column - inner + 1, at + 1, pixel);
      canvas.fill(column + inner, at, column + outer + 1, at + 1, pixel);
    }
  }
}

/** Measuring to a little past the radius avoids a lone pixel at each of the four extremes. */
export function halfWidth(radius: number, distance: number): number {
  return Math.floor(Math.sqrt(radius * (radius + 0.8) - distance * distance));
}

/** How far from the middle of a row the thinnest outline of a circle begins. */
function holeWidth(radius: number, distance: number): number {
  return distance >= radius ? 0 : Math.min(halfWidth(radius, distance + 1) + 1, halfWidth(radius, distance));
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

/** The first column whose centre is past the line, on this row. */
export function crossing(from: Point, to: Point, row: number): number {
  return Math.round(from.x + ((row + 0.5 - from.y) * (to.x - from.x)) / (to.y - from.y));
}

// Polygons, and lines of any width. Their parts are gathered row by row, so that no pixel is drawn twice.
import type { Canvas } from "./canvas.js";
import { crossing, halfWidth, type Point, thinLine } from "./shapes.js";

/** Sorting a crossing takes about as long as drawing this many pixels. */
const WORK_PER_CROSSING = 16;

/** What a shape covers, inside the clip. Coordinates are the surface's. */
class Outline {
  /** By row: the columns at which the number of turns around a pixel changes, and by how much. */
  private readonly rows: { column: number; turns: number }[][] = [];

  /** `ready` gives the canvas, once it has charged the work so far. */
  constructor(
    readonly canvas: Canvas,
    private readonly ready: () => Canvas,
  ) {}

  /** Covers the pixels whose centres it goes around. Parts that go around the same way add up. */
  addLoop(corners: readonly Point[]): void {
    for (const [index, from] of corners.entries()) {
      const to = corners[(index + 1) % corners.length] as Point;
      const [upper, lower, turns] = from.y < to.y ? [from, to, -1] : [to, from, 1];
      const end = Math.min(Math.ceil(lower.y - 0.5), this.canvas.bottom);
      for (let row = Math.max(Math.ceil(upper.y - 0.5), this.canvas.top); row < end; row++) {
        this.add(row, crossing(upper, lower, row), turns);
      }
      this.ready();
    }
  }

  /** As a clockwise loop around these pixels. */
  addSpan(row: number, from: number, to: number): void {
    if (!(row >= this.canvas.top && row < this.canvas.bottom)) return;
    this.add(row, from, 1);
    this.add(row, to, -1);
  }

  paint(pixel: number): void {
    this.rows.forEach((changes, row) => {
      let [turns, from] = [0, 0];
      for (const change of changes.sort((a, b) => a.column - b.column)) {
        if (turns === 0) from = change.column;
        turns += change.turns;
        if (turns === 0) this.canvas.fill(from, row, change.column, row + 1, pixel);
      }
    });
  }

  private add(row: number, column: number, turns: number): void {
    this.canvas.work += WORK_PER_CROSSING;
    this.rows[row] ??= [];
    this.rows[row].push({ column, turns });
  }
}

/** None, if one of them is not finite. */
function cornersOf(canvas: Canvas, points: readonly number[]): Point[] {
  const corners: Point[] = [];
  for (let i = 0; i < points.length; i += 2) {
    corners.push({ x: canvas.column(points[i] as number), y: canvas.row(points[i + 1] as number) });
  }
  return corners.every(({ x, y }) => Number.isFinite(x) && Number.isFinite(y)) ? corners : [];
}

export function fillPolygon(ready: () => Canvas, points: readonly number[], pixel: number): void {
  const outline = new Outline(ready(), ready);
  outline.addLoop(cornersOf(outline.canvas, points));
  outline.paint(pixel);
}

/** Joins the points in order, and with `isClosed` the last to the first. Ends are flat, and corners round. */
export function stroke(ready: () => Canvas, points: readonly number[], pixel: number, isClosed: boolean): void {
  const outline = new Outline(ready(), ready);
  const { canvas } = outline;
  const { thickness } = canvas;
  // A point stands for a pixel, which a zoom makes a block.
  const inset = Math.floor((canvas.pixelSide - 1) / 2);
  const corners = cornersOf(canvas, points).map(({ x, y }) => ({ x: x + inset, y: y + inset }));
  for (const [index, from] of corners.entries()) {
    const to = corners[index + 1] ?? (isClosed ? corners[0] : undefined);
    if (!to) break;
    if (thickness === 1) thinLine(canvas, from, to, (column, row) => outline.addSpan(row, column, column + 1));
    else outline.addLoop(bandAround(from, to, thickness, canvas.pixelSide));
    if (thickness > 2 && (isClosed || index > 0)) addCorner(outline, from, thickness);
    ready();
  }
  outline.paint(pixel);
}

/** Clockwise. It goes past each end by half of `pixelSide`, so as to cover both. */
function bandAround(from: Point, to: Point, thickness: number, pixelSide: number): Point[] {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const length = Math.sqrt(across * across + down * down);
  const [x, y] = length > 0 ? [across / length, down / length] : [1, 0];
  // Just past the centre of the pixel, so that no edge of a level or upright band falls on a centre.
  const middle = 0.5 + 2 ** -10;
  const corner = (end: Point, along: number, aside: number): Point => ({
    x: end.x + middle + (x * along * pixelSide - y * aside * thickness) / 2,
    y: end.y + middle + (y * along * pixelSide + x * aside * thickness) / 2,
  });
  return [corner(from, -1, -1), corner(to, 1, -1), corner(to, 1, 1), corner(from, -1, 1)];
}

function addCorner(outline: Outline, { x, y }: Point, thickness: number): void {
  const radius = Math.floor((thickness - 1) / 2);
  // Of an even thickness, the middle row and column count twice.
  const extra = 1 - (thickness % 2);
  const last = Math.min(y + radius + extra, outline.canvas.bottom - 1);
  for (let row = Math.max(y - radius, outline.canvas.top); row <= last; row++) {
    const reach = halfWidth(radius, row <= y ? y - row : row - y - extra);
    outline.addSpan(row, x - reach, x + reach + 1 + extra);
  }
}

// Where the cells of each orientation lie, and the order in which they are drawn. It follows Tiled's own arithmetic.
import type { Rect, TilemapCell } from "../generated/api.js";
import type { GridData } from "./model.js";

/** Cells that are drawn one after another: the first, how many, and the step to the next. */
export type Run = (column: number, row: number, count: number, columnStep: number, rowStep: number) => void;

export interface Grid {
  /** Of the rectangle around a cell. */
  readonly width: number;
  readonly height: number;
  left(column: number, row: number): number;
  top(column: number, row: number): number;
  cellAt(x: number, y: number): TilemapCell;
  /** The pixels around some cells. */
  extent(cells: Rect): Rect;
  /** From the back: at least those of `cells` whose rectangles meet `view`. A run may stray beyond `cells`. */
  runs(view: Rect, cells: Rect, run: Run): void;
}

export function gridOf(data: GridData): Grid {
  if (data.orientation === "orthogonal") return orthogonal(data);
  return data.orientation === "isometric" ? isometric(data) : staggered(data);
}

/** The first and the last of the things, `step` apart and `size` long, that meet a stretch. */
function meeting(from: number, length: number, step: number, size: number, first: number, count: number): Range {
  const [low, high] = [Math.floor((from - size) / step) + 1, Math.ceil((from + length) / step) - 1];
  return [Math.max(low, first), Math.min(high, first + count - 1)];
}
type Range = [first: number, last: number];

function orthogonal({ cellWidth: width, cellHeight: height, goesLeft, goesUp }: GridData): Grid {
  return {
    width,
    height,
    left: (column) => column * width,
    top: (_, row) => row * height,
    cellAt: (x, y) => ({ column: Math.floor(x / width), row: Math.floor(y / height) }),
    extent: (of) => ({ x: of.x * width, y: of.y * height, width: of.width * width, height: of.height * height }),
    runs(view, cells, run) {
      const [left, right] = meeting(view.x, view.width, width, width, cells.x, cells.width);
      const [top, bottom] = meeting(view.y, view.height, height, height, cells.y, cells.height);
      for (let row = top; row <= bottom && left <= right; row++) {
        run(goesLeft ? right : left, goesUp ? top + bottom - row : row, right - left + 1, goesLeft ? -1 : 1, 0);
      }
    },
  };
}

function isometric({ cellWidth: width, cellHeight: height, originX = 0 }: GridData): Grid {
  const left = (column: number, row: number): number => originX + ((column - row - 1) * width) / 2;
  const top = (column: number, row: number): number => ((column + row) * height) / 2;
  return {
    width,
    height,
    left,
    top,
    cellAt(x, y) {
      const [across, down] = [(x - originX) / width, y / height];
      return { column: Math.floor(down + across), row: Math.floor(down - across) };
    },
    extent(of) {
      const side = (of.width + of.height) / 2;
      return { x: left(of.x, of.y + of.height - 1), y: top(of.x, of.y), width: side * width, height: side * height };
    },
    runs(view, cells, run) {
      // Along a line of the screen, column + row is constant, and column - row rises.
      const lines = cells.width + cells.height - 1;
      const [first, last] = meeting(view.y, view.height, height / 2, height, cells.x + cells.y, lines);
      const leftmost = cells.x - cells.y - cells.height + 1;
      const [low, high] = meeting(view.x - left(0, 0), view.width, width / 2, width, leftmost, lines);
      for (let sum = first; sum <= last && low <= high; sum++) {
        const column = Math.ceil((sum + low) / 2);
        run(column, sum - column, Math.floor((sum + high) / 2) - column + 1, 1, -1);
      }
    },
  };
}

/** Hexagons too: a staggered cell is a hexagon whose two straight sides have no length. */
function staggered(data: GridData): Grid {
  const { staggersX, staggersEven, hexSide = 0 } = data;
  const [sideX, sideY] = staggersX ? [hexSide, 0] : [0, hexSide];
  const [slopeX, slopeY] = [Math.trunc((data.cellWidth - sideX) / 2), Math.trunc((data.cellHeight - sideY) / 2)];
  const [width, height] = [2 * slopeX + sideX, 2 * slopeY + sideY];
  const [stepX, stepY] = staggersX ? [slopeX + sideX, height] : [width, slopeY + sideY];
  const [shiftX, shiftY] = staggersX ? [0, slopeY] : [slopeX, 0];
  const isShifted = (line: number): boolean => (line & 1) === (staggersEven ? 0 : 1);
  const left = (column: number, row: number): number => column * stepX + (isShifted(row) ? shiftX : 0);
  const top = (column: number, row: number): number => row * stepY + (isShifted(column) ? shiftY : 0);

  /** 0 in the middle of a cell, and 1 on its edge. */
  function distance(column: number, row: number, x: number, y: number): number {
    const across = Math.abs(x - left(column, row) - width / 2) / (width / 2);
    const down = Math.abs(y - top(column, row) - height / 2) / (height / 2);
    if (staggersX) return Math.max(down, across + (down * 2 * slopeX) / width);
    return Math.max(across, down + (across * 2 * slopeY) / height);
  }

  return {
    width,
    height,
    left,
    top,
    cellAt(x, y) {
      const [column, row] = [Math.floor(x / stepX), Math.floor(y / stepY)];
      const near = [0, 1].flatMap((up) => [0, 1].map((back) => ({ column: column - back, row: row - up })));
      return near.reduce((a, b) => (distance(b.column, b.row, x, y) < distance(a.column, a.row, x, y) ? b : a));
    },
    extent: (of) => ({
      x: of.height > 1 ? of.x * stepX : left(of.x, of.y),
      y: of.width > 1 ? of.y * stepY : top(of.x, of.y),
      width: (of.width - 1) * stepX + width + (of.height > 1 ? shiftX : 0),
      height: (of.height - 1) * stepY + height + (of.width > 1 ? shiftY : 0),
    }),
    runs(view, cells, run) {
      const [from, to] = meeting(view.x, view.width, stepX, width + shiftX, cells.x, cells.width);
      const [first, last] = meeting(view.y, view.height, stepY, height + shiftY, cells.y, cells.height);
      const starts = isShifted(from) ? [from + 1, from] : [from, from + 1];
      for (let row = first; row <= last && from <= to; row++) {
        if (staggersX) for (const start of starts) run(start, row, Math.floor((to - start) / 2) + 1, 2, 0);
        else run(from, row, to - from + 1, 1, 0);
      }
    },
  };
}

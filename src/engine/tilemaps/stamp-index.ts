// Finds the stamps near a view without looking at the others.
import type { Rect } from "../generated/api.js";
import type { Stamp } from "./model.js";
import { aroundTurned, widened } from "./rects.js";

const SMALLEST_SQUARE = 64;

/** Stamps by the row and column of the square that their top left corner is in. */
type Squares = Map<number, Map<number, number[]>>;

export class StampIndex {
  /** By the side of the squares. Each stamp is in the finest grid whose squares are as large as it is. */
  private readonly grids = new Map<number, Squares>();

  /** `overhang` is how far a stamp's picture may lie outside its box. */
  constructor(
    private readonly stamps: readonly Stamp[],
    overhang: (stamp: Stamp) => number,
  ) {
    for (const [index, stamp] of stamps.entries()) {
      const { x, y, width, height } = widened(aroundTurned(stamp), overhang(stamp) + 1);
      let side = SMALLEST_SQUARE;
      while (side < width || side < height) side *= 2;
      const rows = made(this.grids, side, (): Squares => new Map());
      const row = made(rows, Math.floor(y / side), () => new Map<number, number[]>());
      made(row, Math.floor(x / side), (): number[] => []).push(index);
    }
  }

  /** From the back. */
  near(view: Rect): Stamp[] {
    const found: number[] = [];
    for (const [side, rows] of this.grids) {
      for (const row of between(rows, view.y / side, (view.y + view.height) / side)) {
        for (const square of between(row, view.x / side, (view.x + view.width) / side)) {
          for (const index of square) found.push(index);
        }
      }
    }
    return Array.from(Uint32Array.from(found).sort(), (index) => this.stamps[index] as Stamp);
  }
}

function made<Value>(map: Map<number, Value>, key: number, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** With the square before, whose stamps may reach in. A view of any size costs no more than there are squares. */
function between<Value>(squares: ReadonlyMap<number, Value>, from: number, to: number): Value[] {
  const [first, last] = [Math.floor(from) - 1, Math.floor(to)];
  const count = last - first + 1;
  const keys = count < squares.size ? Array.from({ length: count }, (_, index) => first + index) : [...squares.keys()];
  return keys.filter((key) => key >= first && key <= last && squares.has(key)).map((key) => squares.get(key) as Value);
}

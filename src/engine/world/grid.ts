// Finds the boxes near a box. Each is kept in one cell, that of its top left corner, on the finest
// level whose cells are at least twice its size. So a box of any size costs the same to add and to move.

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

const SMALLEST_CELL = 8;
/** Larger boxes share one last level, whose cells are of infinite size. */
const LARGEST_CELL = 2 ** 24;
/** Cell numbers wrap around at this many bits, which keeps a key a small integer. */
const KEY_BITS = 15;
const KEY_MASK = (1 << KEY_BITS) - 1;

function keyOf(column: number, row: number): number {
  return ((column & KEY_MASK) << KEY_BITS) | (row & KEY_MASK);
}

interface Place<Item> {
  readonly item: Item;
  cellSize: number;
  key: number;
  /** In its cell's list. */
  index: number;
}

export class Grid<Item extends Box> {
  /** By cell size, then by key. Nothing empty is kept. */
  private readonly levels = new Map<number, Map<number, Place<Item>[]>>();
  private readonly places = new Map<Item, Place<Item>>();

  /** Adds an item, or follows it after a move or a change of size. */
  update(item: Item): void {
    const needed = 2 * Math.max(item.width, item.height);
    let cellSize = needed > LARGEST_CELL ? Number.POSITIVE_INFINITY : SMALLEST_CELL;
    while (cellSize < needed) cellSize *= 2;
    const key = keyOf(Math.floor(item.x / cellSize), Math.floor(item.y / cellSize));
    const known = this.places.get(item);
    if (known?.key === key && known.cellSize === cellSize) return;
    if (known) this.leave(known);
    const place = known ?? { item, cellSize, key, index: 0 };
    if (!known) this.places.set(item, place);
    place.cellSize = cellSize;
    place.key = key;
    this.enter(place);
  }

  remove(item: Item): void {
    const place = this.places.get(item);
    if (place) this.leave(place);
    this.places.delete(item);
  }

  /** Adds the items that overlap `box` to `found`, in no order. Gives the number of cells and items looked at. */
  search(box: Box, found: Item[]): number {
    let looked = 0;
    for (const [cellSize, cells] of this.levels) {
      // An item reaches at most half a cell past its corner, so a small box needs only four cells.
      const left = Math.floor(box.x / cellSize - 0.5);
      const top = Math.floor(box.y / cellSize - 0.5);
      const columns = Math.floor((box.x + box.width) / cellSize) - left + 1;
      const rows = Math.floor((box.y + box.height) / cellSize) - top + 1;
      const isExact = Number.isSafeInteger(Math.abs(left) + Math.abs(top) + KEY_MASK);
      if (isExact && columns * rows < cells.size && columns <= KEY_MASK && rows <= KEY_MASK) {
        for (let row = 0; row < rows; row++) {
          for (let column = 0; column < columns; column++) {
            looked += searchCell(cells.get(keyOf(left + column, top + row)), box, found);
          }
        }
      } else {
        for (const cell of cells.values()) looked += searchCell(cell, box, found);
      }
    }
    return looked;
  }

  private enter(place: Place<Item>): void {
    const cells = this.levels.get(place.cellSize) ?? new Map<number, Place<Item>[]>();
    if (cells.size === 0) this.levels.set(place.cellSize, cells);
    const cell = cells.get(place.key);
    place.index = cell?.length ?? 0;
    if (cell) cell.push(place);
    else cells.set(place.key, [place]);
  }

  private leave(place: Place<Item>): void {
    const cells = this.levels.get(place.cellSize) as Map<number, Place<Item>[]>;
    const cell = cells.get(place.key) as Place<Item>[];
    const last = cell.pop() as Place<Item>;
    if (last !== place) {
      cell[place.index] = last;
      last.index = place.index;
    }
    if (cell.length === 0) cells.delete(place.key);
    if (cells.size === 0) this.levels.delete(place.cellSize);
  }
}

function searchCell<Item extends Box>(cell: readonly Place<Item>[] | undefined, box: Box, found: Item[]): number {
  if (!cell) return 1;
  for (const { item } of cell) if (overlap(item, box)) found.push(item);
  return 1 + cell.length;
}

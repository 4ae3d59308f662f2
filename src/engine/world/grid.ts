// Finds the boxes near a box. Each is kept in one cell, that of its top left corner, on the finest
// level whose cells are at least twice its size. So a box of any size costs the same to add and to move.
//
// Boxes and cells lie in typed arrays: a search that follows pointers from object to object misses
// the processor's cache at every step once there are many thousands.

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

/** A slot is five doubles: a box, and then two integers, its cell's key and the next slot in its bucket. */
const SLOT_DOUBLES = 5;
const SLOT_WORDS = 2 * SLOT_DOUBLES;
const [LEFT, TOP, RIGHT, BOTTOM] = [0, 1, 2, 3];
const [KEY, NEXT] = [8, 9];
const NONE = -1;
const FEWEST_SLOTS = 4;
/** A large odd number, which spreads the columns over the buckets. */
const COLUMN_STRIDE = 0x9e37_79b1;

/** The boxes of one size, in slots 0 to `items.length - 1`, chained by a hash of their cell. */
class Level<Item extends Box> {
  readonly items: Item[] = [];
  private boxes = new Float64Array(0);
  private words = new Int32Array(0);
  private previous = new Int32Array(0);
  private buckets = new Int32Array(0);

  constructor(readonly cellSize: number) {}

  /** Gives its slot. */
  add(item: Item): number {
    if (this.items.length === this.previous.length) this.resize(Math.max(2 * this.items.length, FEWEST_SLOTS));
    const slot = this.items.push(item) - 1;
    this.link(slot, this.copyBox(slot, item));
    return slot;
  }

  move(slot: number, item: Item): void {
    const key = this.copyBox(slot, item);
    if (key === this.words[slot * SLOT_WORDS + KEY]) return;
    this.unlink(slot);
    this.link(slot, key);
  }

  /** Gives the item that takes the slot over, if one does. */
  remove(slot: number): Item | undefined {
    const last = this.items.length - 1;
    const item = this.items.pop() as Item;
    this.unlink(slot);
    if (slot !== last) {
      this.unlink(last);
      this.items[slot] = item;
      this.boxes.copyWithin(slot * SLOT_DOUBLES, last * SLOT_DOUBLES, (last + 1) * SLOT_DOUBLES - 1);
      this.link(slot, this.words[last * SLOT_WORDS + KEY] as number);
    }
    if (last >= FEWEST_SLOTS && last * 4 < this.previous.length) this.resize(this.previous.length / 2);
    return slot === last ? undefined : item;
  }

  search({ x, y, width, height }: Box, found: Item[]): number {
    const { cellSize, items, words } = this;
    const [right, bottom] = [x + width, y + height];
    // An item reaches at most half a cell past its corner, so a small box needs only four cells.
    const left = Math.floor(x / cellSize - 0.5);
    const top = Math.floor(y / cellSize - 0.5);
    const columns = Math.floor(right / cellSize) - left + 1;
    const rows = Math.floor(bottom / cellSize) - top + 1;
    const isExact = Number.isSafeInteger(Math.abs(left) + Math.abs(top) + KEY_MASK);
    if (!(isExact && columns * rows < items.length && columns <= KEY_MASK && rows <= KEY_MASK)) {
      for (let slot = 0; slot < items.length; slot++) {
        if (this.overlaps(slot, x, y, right, bottom)) found.push(items[slot] as Item);
      }
      return items.length;
    }
    let looked = columns * rows;
    for (let column = 0; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        const key = keyOf(left + column, top + row);
        for (let slot = this.buckets[this.bucketOf(key)] as number; slot !== NONE; looked++) {
          const isHere = words[slot * SLOT_WORDS + KEY] === key;
          if (isHere && this.overlaps(slot, x, y, right, bottom)) found.push(items[slot] as Item);
          slot = words[slot * SLOT_WORDS + NEXT] as number;
        }
      }
    }
    return looked;
  }

  private overlaps(slot: number, left: number, top: number, right: number, bottom: number): boolean {
    const { boxes } = this;
    const at = slot * SLOT_DOUBLES;
    return (
      (boxes[at + LEFT] as number) < right &&
      left < (boxes[at + RIGHT] as number) &&
      (boxes[at + TOP] as number) < bottom &&
      top < (boxes[at + BOTTOM] as number)
    );
  }

  /** Gives the key of its cell. */
  private copyBox(slot: number, { x, y, width, height }: Box): number {
    const { boxes, cellSize } = this;
    const at = slot * SLOT_DOUBLES;
    boxes[at + LEFT] = x;
    boxes[at + TOP] = y;
    boxes[at + RIGHT] = x + width;
    boxes[at + BOTTOM] = y + height;
    return keyOf(Math.floor(x / cellSize), Math.floor(y / cellSize));
  }

  /** The cells of one column have neighbouring buckets. */
  private bucketOf(key: number): number {
    return ((Math.imul(key >> KEY_BITS, COLUMN_STRIDE) >>> 11) + key) & (this.buckets.length - 1);
  }

  private link(slot: number, key: number): void {
    const bucket = this.bucketOf(key);
    const next = this.buckets[bucket] as number;
    this.words[slot * SLOT_WORDS + KEY] = key;
    this.words[slot * SLOT_WORDS + NEXT] = next;
    this.previous[slot] = NONE;
    if (next !== NONE) this.previous[next] = slot;
    this.buckets[bucket] = slot;
  }

  private unlink(slot: number): void {
    const { words } = this;
    const [before, next] = [this.previous[slot] as number, words[slot * SLOT_WORDS + NEXT] as number];
    if (before === NONE) this.buckets[this.bucketOf(words[slot * SLOT_WORDS + KEY] as number)] = next;
    else words[before * SLOT_WORDS + NEXT] = next;
    if (next !== NONE) this.previous[next] = before;
  }

  private resize(slots: number): void {
    const used = this.words.subarray(0, this.items.length * SLOT_WORDS);
    this.boxes = new Float64Array(slots * SLOT_DOUBLES);
    this.words = new Int32Array(this.boxes.buffer);
    this.words.set(used);
    this.previous = new Int32Array(slots);
    this.buckets = new Int32Array(2 * slots).fill(NONE);
    for (let slot = 0; slot < this.items.length; slot++) this.link(slot, used[slot * SLOT_WORDS + KEY] as number);
  }
}

interface Place<Item extends Box> {
  readonly level: Level<Item>;
  readonly slot: number;
}

export class Grid<Item extends Box> {
  /** None is empty. */
  private levels: Level<Item>[] = [];
  private readonly places = new Map<Item, Place<Item>>();

  /** Adds an item, or follows it after a move or a change of size. Searches see the box that it has now. */
  update(item: Item): void {
    const needed = 2 * Math.max(item.width, item.height);
    let cellSize = needed > LARGEST_CELL ? Number.POSITIVE_INFINITY : SMALLEST_CELL;
    while (cellSize < needed) cellSize *= 2;
    const known = this.places.get(item);
    if (known?.level.cellSize === cellSize) known.level.move(known.slot, item);
    else this.add(item, cellSize);
  }

  remove(item: Item): void {
    const place = this.places.get(item);
    if (!place) return;
    const { level, slot } = place;
    const heir = level.remove(slot);
    if (heir) this.places.set(heir, place);
    this.places.delete(item);
    if (level.items.length === 0) this.levels = this.levels.filter((other) => other !== level);
  }

  /** Adds the items that overlap `box` to `found`, in no order. Gives the number of cells and items looked at. */
  search(box: Box, found: Item[]): number {
    let looked = 0;
    for (const level of this.levels) looked += level.search(box, found);
    return looked;
  }

  private add(item: Item, cellSize: number): void {
    this.remove(item);
    const level = this.levels.find((each) => each.cellSize === cellSize) ?? new Level<Item>(cellSize);
    if (level.items.length === 0) this.levels.push(level);
    this.places.set(item, { level, slot: level.add(item) });
  }
}

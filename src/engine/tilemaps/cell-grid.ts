// Words by column and row, in blocks. Copies share the blocks that neither has written to since.
import type { Rect } from "../generated/api.js";

const SHIFT = 4;
const SIDE = 1 << SHIFT;
const INSIDE = SIDE - 1;
export const BLOCK_CELLS = SIDE * SIDE;

/** It takes columns and rows within `ENGINE_LIMITS.tilemapReach`, so that a block's key fits 32 bits. */
export class CellGrid {
  private readonly blocks: Map<number, Uint32Array>;
  /** The blocks that no copy shares. */
  private readonly own = new Set<Uint32Array>();

  /** `blank` is what a cell holds until it is set. */
  constructor(
    private readonly blank: number,
    blocks?: ReadonlyMap<number, Uint32Array>,
  ) {
    this.blocks = new Map(blocks);
  }

  get blockCount(): number {
    return this.blocks.size;
  }

  get memory(): Uint32Array[] {
    return [...this.blocks.values()];
  }

  get(column: number, row: number): number {
    const block = this.blocks.get(keyOf(column, row));
    return block ? (block[((row & INSIDE) << SHIFT) | (column & INSIDE)] as number) : this.blank;
  }

  hasBlockAt(column: number, row: number): boolean {
    return this.blocks.has(keyOf(column, row));
  }

  set(column: number, row: number, word: number): void {
    const key = keyOf(column, row);
    let block = this.blocks.get(key);
    if (!block || !this.own.has(block)) {
      block = block ? block.slice() : new Uint32Array(BLOCK_CELLS).fill(this.blank);
      this.blocks.set(key, block);
      this.own.add(block);
    }
    block[((row & INSIDE) << SHIFT) | (column & INSIDE)] = word;
  }

  copy(): CellGrid {
    this.own.clear();
    return new CellGrid(this.blank, this.blocks);
  }

  /** Each cell that is not blank, in no order. */
  each(visit: (column: number, row: number, word: number) => void): void {
    for (const [key, block] of this.blocks) {
      const [left, top] = [((key << 16) >> 16) * SIDE, (key >> 16) * SIDE];
      for (let at = 0; at < BLOCK_CELLS; at++) {
        if (block[at] !== this.blank) visit(left + (at & INSIDE), top + (at >> SHIFT), block[at] as number);
      }
    }
  }
}

function keyOf(column: number, row: number): number {
  return ((row >> SHIFT) << 16) | ((column >> SHIFT) & 0xffff);
}

export function holds({ x, y, width, height }: Rect, column: number, row: number): boolean {
  return column >= x && row >= y && column < x + width && row < y + height;
}

// The entities with one tag, or all of them.
import { type Box, Grid, overlap } from "./grid.js";

interface Member extends Box {
  readonly id: number;
}

/** Up to this many are quicker to go through than to keep in a grid. */
const FEW = 16;

export function byId(a: Member, b: Member): number {
  return a.id - b.id;
}

export class Group<Item extends Member> {
  private members = new Set<Item>();
  private highestId = 0;
  private isSorted = true;
  /** Kept so that asking for it between changes does not sort each time. */
  private knownOldest: Item | undefined;
  /** Made by the first search that needs it. */
  private grid: Grid<Item> | undefined;

  get size(): number {
    return this.members.size;
  }

  /** Oldest first. Copy it before running anything that may change the group. */
  get inOrder(): ReadonlySet<Item> {
    if (!this.isSorted) this.members = new Set([...this.members].sort(byId));
    this.isSorted = true;
    return this.members;
  }

  get oldest(): Item | undefined {
    this.knownOldest ??= this.inOrder.values().next().value;
    return this.knownOldest;
  }

  add(item: Item): void {
    if (this.knownOldest && item.id < this.knownOldest.id) this.knownOldest = item;
    if (item.id < this.highestId) this.isSorted = false;
    else this.highestId = item.id;
    this.members.add(item);
    this.grid?.update(item);
  }

  remove(item: Item): void {
    if (item === this.knownOldest) this.knownOldest = undefined;
    this.members.delete(item);
    this.grid?.remove(item);
  }

  include(item: Item, isMember: boolean): void {
    if (!isMember) this.remove(item);
    else if (!this.members.has(item)) this.add(item);
  }

  moved(item: Item): void {
    this.grid?.update(item);
  }

  /** As `Grid.search`. */
  search(box: Box, found: Item[]): number {
    if (this.members.size <= FEW) {
      for (const item of this.members) if (overlap(item, box)) found.push(item);
      return this.members.size;
    }
    if (!this.grid) {
      this.grid = new Grid();
      for (const item of this.members) this.grid.update(item);
    }
    return this.grid.search(box, found);
  }
}

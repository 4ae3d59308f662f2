// The Lua values that the host keeps alive. All of this is in Lua's memory, so it is saved with that.
import { INTEGER, SLOT } from "./binary/layout.js";
import type { Runtime } from "./runtime.js";
import type { Tables } from "./tables.js";

/** The first two items hold the head of the chain of free items, and how many items there are. */
const [FREE, SIZE] = [0, 1];

/** A free item holds the next one's number. With no nil in it, Lua keeps the whole table as an array. */
export class References {
  private readonly table: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly tables: Tables,
  ) {
    this.table = tables.push(64, 0); // it stays at the bottom of the scratch stack
    runtime.set(this.value(FREE), INTEGER, 0);
    runtime.set(this.value(SIZE), INTEGER, 2);
  }

  /** Valid until the next `keep`. */
  value(reference: number): number {
    return this.tables.array(this.table) + reference * SLOT;
  }

  /** The address of the object that it holds. */
  object(reference: number): number {
    return this.runtime.word(this.value(reference));
  }

  /** Pops the scratch stack. */
  keep(): number {
    const { runtime } = this;
    let reference = this.object(FREE);
    if (reference !== 0) runtime.setWord(this.value(FREE), this.object(reference));
    else {
      reference = this.object(SIZE);
      runtime.setWord(this.value(SIZE), reference + 1);
    }
    this.tables.setItem(this.table, reference);
    return reference;
  }

  release(reference: number): void {
    this.runtime.set(this.value(reference), INTEGER, this.object(FREE));
    this.runtime.setWord(this.value(FREE), reference);
  }
}

// Python's memory. Its structures' fields are given in words.
import { MemoryViews } from "../../src/host/runtime/views.js";

export class Heap extends MemoryViews {
  /** The word of this index at an address. */
  word(address: number, index = 0): number {
    return this.i32[(address >> 2) + index] as number;
  }

  setWord(address: number, index: number, value: number): void {
    this.i32[(address >> 2) + index] = value;
  }

  setWords(address: number, values: readonly number[]): void {
    this.i32.set(values, address >> 2);
  }

  setLong(address: number, value: number): void {
    new DataView(this.memory.buffer).setBigInt64(address, BigInt(value), true);
  }
}

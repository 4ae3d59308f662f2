// The host's functions in a runtime's table. A C function pointer is an index into that.
import { wasmFunction } from "../meter/wasm-function.js";
import type { Stateful } from "../state/copy.js";

const GROWTH = 256;

type Entry = CallableFunction | null;

/** Pointers lie in the instance's memory, so what they stand for is saved with that. */
export class FunctionTable implements Stateful<readonly Entry[]> {
  /** The first pointer that it gives. */
  readonly first: number;
  private entries: Entry[] = [];

  constructor(private readonly table: WebAssembly.Table) {
    this.first = table.length;
  }

  /** Gives the pointer of a JavaScript function. See `wasmFunction` for the signature. */
  add(signature: string, fn: (...args: never[]) => unknown): number {
    return this.addCompiled(wasmFunction(signature, fn));
  }

  /** The same for a function of WebAssembly, or for none yet. */
  addCompiled(code: Entry): number {
    const pointer = this.first + this.entries.length;
    if (pointer === this.table.length) this.table.grow(GROWTH);
    this.set(pointer, code);
    return pointer;
  }

  set(pointer: number, code: Entry): void {
    this.entries[pointer - this.first] = code;
    this.table.set(pointer, code);
  }

  save(): readonly Entry[] {
    return this.entries.slice();
  }

  load(saved: readonly Entry[]): void {
    const { entries, first, table } = this;
    for (let index = 0; index < Math.max(saved.length, entries.length); index++) {
      if (saved[index] !== entries[index]) table.set(first + index, saved[index] ?? null);
    }
    this.entries = saved.slice();
  }
}

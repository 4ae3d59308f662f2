// The host's functions in a runtime's table. A C function pointer is an index into that.
import { wasmFunction } from "../meter/wasm-function.js";
import type { Stateful } from "../state/copy.js";

const GROWTH = 256;

type Entry = CallableFunction | null;
type HostFunction = (...args: never[]) => unknown;

/** A replay adds the same functions again, and wrapping one takes a WebAssembly instance. */
const wrapped = new WeakMap<HostFunction, CallableFunction>();

/** See `wasmFunction` for the signature. One function always has the same. */
export function wrapOnce(signature: string, fn: HostFunction): CallableFunction {
  const code = wrapped.get(fn) ?? wasmFunction(signature, fn);
  wrapped.set(fn, code);
  return code;
}

/** Pointers lie in the instance's memory, so what they stand for is saved with that. */
export class FunctionTable implements Stateful<readonly Entry[]> {
  /** The first pointer that it gives. */
  readonly first: number;
  private entries: Entry[] = [];
  /** The last copy of `entries`, while it is still right. */
  private saved: readonly Entry[] | undefined;

  constructor(private readonly table: WebAssembly.Table) {
    this.first = table.length;
  }

  /** Gives the pointer of a JavaScript function. See `wasmFunction` for the signature. */
  add(signature: string, fn: HostFunction): number {
    return this.addCompiled(wrapOnce(signature, fn));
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
    this.saved = undefined;
    this.table.set(pointer, code);
  }

  save(): readonly Entry[] {
    this.saved ??= this.entries.slice();
    return this.saved;
  }

  load(saved: readonly Entry[]): void {
    if (saved === this.saved) return;
    const { entries, first, table } = this;
    for (let index = 0; index < Math.max(saved.length, entries.length); index++) {
      if (saved[index] !== entries[index]) table.set(first + index, saved[index] ?? null);
    }
    [this.entries, this.saved] = [saved.slice(), saved];
  }
}

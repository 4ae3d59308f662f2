// JavaScript functions that Lua calls as C functions.
import { wasmFunction } from "../../src/host/meter/wasm-function.js";
import { SLOT } from "./layout.js";
import type { Runtime } from "./runtime.js";

/** Its arguments are on the thread's stack. It pushes its results, and gives their number. */
export type Native = (thread: number) => number;

const BATCH = 256;

/**
 * Each has its pointer at once, but is only made on its first call, which then takes over the
 * pointer. Pointers are never freed or reused, so they stay right when a checkpoint is restored.
 */
export class Natives {
  private readonly makers = new Map<number, () => Native>();
  private readonly made = new Map<number, Native>();
  private readonly firstCall: CallableFunction;
  private next = 0;
  private end = 0;

  constructor(private readonly runtime: Runtime) {
    this.firstCall = wasmFunction("ii", (thread: number) => {
      const pointer = runtime.word(runtime.base(thread) - SLOT);
      const native = this.get(pointer);
      runtime.api.__indirect_function_table.set(pointer, wasmFunction("ii", native));
      return native(thread);
    });
  }

  add(make: () => Native): number {
    if (this.next === this.end) {
      this.next = this.runtime.api.__indirect_function_table.grow(BATCH, this.firstCall);
      this.end = this.next + BATCH;
    }
    this.makers.set(this.next, make);
    return this.next++;
  }

  get(pointer: number): Native {
    let native = this.made.get(pointer);
    if (!native) {
      native = (this.makers.get(pointer) as () => Native)();
      this.made.set(pointer, native);
    }
    return native;
  }
}

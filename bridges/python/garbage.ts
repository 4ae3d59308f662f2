// Python collects cycles by their number and not their size, so a few large ones could fill the
// memory limit. This collects whenever the bytes in use have doubled.
import { MEGABYTE } from "../../src/host/limits.js";
import { HEAP_START, MALLOC_INFO, SCRATCH } from "./layout.js";
import type { Runtime } from "./runtime.js";

/** Filling or copying this much takes the fuel of one tick. */
const BYTES_PER_TICK = 4 * MEGABYTE;

export class GarbageWatch {
  /** The bytes in use at which to collect. */
  private threshold = 0;
  private ticksToWait = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly limitBytes: number,
  ) {
    this.setThreshold(runtime.heapEnd - HEAP_START);
    runtime.setFunction(runtime.native("collect"), 1, () => this.check());
    runtime.onTick = () => this.tick();
  }

  /** Gives the function that puts the present state back. */
  save(): () => void {
    const { threshold } = this;
    return () => {
      [this.threshold, this.ticksToWait] = [threshold, 0];
    };
  }

  /** A tick can come in the middle of `malloc`, so the look itself waits for the next bytecode. */
  private tick(): void {
    const { runtime } = this;
    if (runtime.heapEnd - HEAP_START < this.threshold || --this.ticksToWait > 0) return;
    this.ticksToWait = Number.POSITIVE_INFINITY;
    runtime.c.Py_AddPendingCall(runtime.native("collect"), 0);
  }

  private check(): 0 {
    let used = this.bytesInUse();
    if (used >= this.threshold) {
      this.runtime.c.PyGC_Collect();
      used = this.bytesInUse();
      this.setThreshold(used);
    }
    this.ticksToWait = (this.threshold - used) / BYTES_PER_TICK;
    return 0;
  }

  private bytesInUse(): number {
    this.runtime.c.mallinfo(SCRATCH);
    return this.runtime.heap.word(SCRATCH, MALLOC_INFO.bytesInUse);
  }

  private setThreshold(used: number): void {
    this.threshold = used + Math.max(Math.min(used, (this.limitBytes - HEAP_START - used) / 2), MEGABYTE);
  }
}

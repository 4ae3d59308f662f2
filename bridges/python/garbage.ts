// Python collects cycles by their number and not their size, so a few large ones could fill the
// memory limit. This collects whenever the bytes in use have doubled. Counting those walks the whole
// heap, so it is done only when they may have risen, and ever more rarely while they do not.
import { MEGABYTE } from "../../src/host/limits.js";
import { HEAP_START, MALLOC_INFO, SCRATCH } from "./layout.js";
import type { Runtime } from "./runtime.js";

/** Filling or copying this much takes the fuel of one tick. */
const BYTES_PER_TICK = 4 * MEGABYTE;

interface Plan {
  /** The bytes in use at which to collect. */
  readonly threshold: number;
  /** The most that have been counted since the last collection. */
  readonly peak: number;
  /** Count again after this many ticks, or when the heap's end has reached `alarm`. */
  readonly interval: number;
  readonly alarm: number;
}

export class GarbageWatch {
  private plan: Plan;
  private ticks = 0;
  private isQueued = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly limitBytes: number,
  ) {
    const used = runtime.heapEnd - HEAP_START;
    this.plan = this.planFor(this.thresholdFor(used), used);
    runtime.setFunction(runtime.native("collect"), 1, () => this.check());
    runtime.onTick = () => this.tick();
  }

  /** Gives the function that puts the present state back. */
  save(): () => void {
    const { plan, ticks, isQueued } = this;
    return () => {
      [this.plan, this.ticks, this.isQueued] = [plan, ticks, isQueued];
    };
  }

  /** A tick can come in the middle of `malloc`, so the count itself waits for the next bytecode. */
  private tick(): void {
    const { runtime, plan } = this;
    const { heapEnd } = runtime;
    if (this.isQueued || heapEnd - HEAP_START < plan.threshold) return;
    if (++this.ticks < plan.interval && heapEnd < plan.alarm) return;
    this.isQueued = true;
    runtime.c.Py_AddPendingCall(runtime.native("collect"), 0);
  }

  private check(): 0 {
    const { threshold, peak, interval } = this.plan;
    let used = this.bytesInUse();
    if (used >= threshold) {
      this.runtime.c.PyGC_Collect();
      used = this.bytesInUse();
      this.plan = this.planFor(this.thresholdFor(used), used);
    } else if (used >= peak + MEGABYTE) this.plan = this.planFor(threshold, used);
    else this.plan = { ...this.planFor(threshold, peak), interval: 2 * interval };
    [this.ticks, this.isQueued] = [0, false];
    return 0;
  }

  private planFor(threshold: number, peak: number): Plan {
    const room = Math.max(threshold - peak, MEGABYTE);
    const { heapEnd } = this.runtime;
    const alarm = heapEnd + Math.min(room / 2, (this.limitBytes - heapEnd) / 16);
    return { threshold, peak, interval: room / BYTES_PER_TICK, alarm };
  }

  private thresholdFor(used: number): number {
    return used + Math.max(Math.min(used, (this.limitBytes - HEAP_START - used) / 2), MEGABYTE);
  }

  private bytesInUse(): number {
    this.runtime.c.mallinfo(SCRATCH);
    return this.runtime.heap.word(SCRATCH, MALLOC_INFO.bytesInUse);
  }
}

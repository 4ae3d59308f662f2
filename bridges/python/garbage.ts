// Python collects cycles by their number and not their size, so a few large ones could fill the
// memory limit. This collects whenever the bytes in use have doubled. Counting those walks the whole
// heap, so it is done only when they may have risen, and ever more rarely while they do not.
import { MEGABYTE } from "../../src/host/limits.js";
import type { Copy } from "../../src/host/state/copy.js";
import { HEAP_START, MALLOC_INFO, SCRATCH } from "./binary/layout.js";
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
  private readonly state: { plan: Plan; ticks: number; isQueued: boolean };

  constructor(
    private readonly runtime: Runtime,
    private readonly limitBytes: number,
  ) {
    const used = runtime.heapEnd - HEAP_START;
    this.state = { plan: this.planFor(this.thresholdFor(used), used), ticks: 0, isQueued: false };
    runtime.setFunction(runtime.native("collect"), 1, () => this.check());
    runtime.onTick = () => this.tick();
  }

  save(copy: Copy): void {
    copy.fields(this.state);
  }

  /** A tick can come in the middle of `malloc`, so the count itself waits for the next bytecode. */
  private tick(): void {
    const { runtime, state } = this;
    const { plan } = state;
    const { heapEnd } = runtime;
    if (state.isQueued || heapEnd - HEAP_START < plan.threshold) return;
    if (++state.ticks < plan.interval && heapEnd < plan.alarm) return;
    state.isQueued = true;
    runtime.c.Py_AddPendingCall(runtime.native("collect"), 0);
  }

  private check(): 0 {
    const { state, runtime } = this;
    if (runtime.onCountDue) {
      runtime.onCountDue();
      return 0;
    }
    const { threshold, peak, interval } = state.plan;
    let used = this.bytesInUse();
    if (used >= threshold) {
      runtime.c.PyGC_Collect();
      used = this.bytesInUse();
      state.plan = this.planFor(this.thresholdFor(used), used);
    } else if (used >= peak + MEGABYTE) state.plan = this.planFor(threshold, used);
    else state.plan = { ...this.planFor(threshold, peak), interval: 2 * interval };
    [state.ticks, state.isQueued] = [0, false];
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

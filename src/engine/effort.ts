// Holds long engine calls to the caller's fuel, and to its time limit, which is otherwise checked only every few dozen
// calls. Each method throws if the calling script has run out, so call it only where the engine's state is whole.
import type { Core } from "../host/core.js";
import { FUEL } from "../host/limits.js";
import { now } from "../host/owner.js";
import { Script } from "../host/script.js";

/** Pixels, boxes or bytes between two looks at the clock: a few milliseconds' worth. */
const UNITS_PER_CHECK = 1 << 20;

export class Effort {
  private credit = UNITS_PER_CHECK;
  private isWaiving = false;

  constructor(private readonly core: Core) {}

  /** `certain` is as much of it as is the same on every run. Only that costs fuel. */
  spend(units: number, certain = units): void {
    if (certain >= FUEL.bytesPerStep) this.caller?.burn(Math.floor(certain / FUEL.bytesPerStep));
    this.credit -= units;
    if (this.credit < 0) this.checkClock();
  }

  /** Before a file is read or written, which is work of unknown size. */
  check(): void {
    this.caller?.burn(FUEL.stepsPerFile);
    this.checkClock();
  }

  /** Keeps work off the caller's clock, unless it throws: work that fails could be asked for without end. */
  waive<T>(work: () => T): T {
    if (this.isWaiving) return work();
    const started = now();
    this.isWaiving = true;
    try {
      const result = work();
      this.core.calls.refund(now() - started);
      return result;
    } finally {
      this.isWaiving = false;
    }
  }

  private checkClock(): void {
    this.credit = UNITS_PER_CHECK;
    if (!this.isWaiving) this.caller?.checkCall();
  }

  private get caller(): Script | undefined {
    const { current } = this.core.calls;
    return current instanceof Script ? current : undefined;
  }
}

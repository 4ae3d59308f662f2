// Holds long engine calls to the caller's time limit, which is otherwise checked only every few dozen calls.
import type { Core } from "../host/core.js";
import { Script } from "../host/script.js";

/** Pixels, boxes or bytes between two looks at the clock: a few milliseconds' worth. */
const UNITS_PER_CHECK = 1 << 20;

export class Effort {
  private credit = UNITS_PER_CHECK;

  constructor(private readonly core: Core) {}

  /** It throws if the calling script is out of time, so call it only where the engine's state is whole. */
  spend(units: number): void {
    this.credit -= units;
    if (this.credit < 0) this.check();
  }

  /** The same, before work of unknown size. */
  check(): void {
    this.credit = UNITS_PER_CHECK;
    const { current } = this.core.calls;
    if (current instanceof Script) current.checkCall();
  }
}

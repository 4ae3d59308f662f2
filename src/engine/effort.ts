// Holds long engine calls to the caller's fuel, and to its time limit, which is otherwise checked only every few dozen
// calls. Each method throws if the calling script has run out, so call it only where the engine's state is whole.
import type { Core } from "../host/core.js";
import { FUEL } from "../host/limits.js";
import { Script } from "../host/script.js";

/** Pixels, boxes or bytes between two looks at the clock: a few milliseconds' worth. */
const UNITS_PER_CHECK = 1 << 20;

export class Effort {
  private credit = UNITS_PER_CHECK;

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

  private checkClock(): void {
    this.credit = UNITS_PER_CHECK;
    this.caller?.checkCall();
  }

  private get caller(): Script | undefined {
    const { current } = this.core.calls;
    return current instanceof Script ? current : undefined;
  }
}

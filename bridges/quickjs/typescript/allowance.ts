// The time that a script may spend on being translated. A compiler that has just started is slow, which must not stop a
// script with a short time limit, and yet no script may hold up the host for as long as it likes.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { LONG_TIME_FACTOR } from "../../../src/host/limits.js";

/** What each load or reload gets beyond the script's limits. */
const FREE_MS = 2000;

export class Overdue extends Error {}

/** Each method gives a `checkTime` for one translation, which begins now. */
export class Allowance {
  private spentMs = 0;

  constructor(private readonly link: ScriptLink) {}

  /** Before the script runs. Past the time for loading, it throws `Overdue`. */
  ahead(): () => void {
    return this.counting(() => {
      if (this.spentMs > FREE_MS + this.link.limits.timeMs * LONG_TIME_FACTOR) throw new Overdue();
    });
  }

  /** In the middle of an import. Past the free time, the script's own limit counts. */
  atImport(): () => void {
    return this.counting((ms) => {
      if (this.spentMs <= FREE_MS) this.link.refund(ms);
      this.link.checkCall();
    });
  }

  private counting(check: (ms: number) => void): () => void {
    let last = performance.now();
    return () => {
      const ms = performance.now() - last;
      last += ms;
      this.spentMs += ms;
      check(ms);
    };
  }
}

// A step forwards: at which line it ends. It follows calls and not depths, so that it lasts across a wait.
import type { Call } from "../host/debug/frames.js";
import type { Monitor } from "../host/debug/monitor.js";

export type StepKind = "in" | "over" | "out";

/** If an error leaves more calls than this, the step ends at the next line. */
const FOLLOWED_CALLS = 16;

export class Step {
  /** The call in which it began has let other code run meanwhile. */
  hasWaited = false;
  /** Innermost first. */
  private readonly calls: Call[];

  /** Make it during an event. `depth` is the length of the stack. */
  constructor(
    readonly kind: StepKind,
    monitor: Monitor,
    depth: number,
  ) {
    this.calls = Array.from({ length: Math.min(depth, FOLLOWED_CALLS) }, (_, level) => monitor.follow(level));
  }

  /** Asked at each line. */
  endsHere(): boolean {
    const [own, ...callers] = this.calls;
    const state = own?.state() ?? "ended";
    if (state === "waiting") {
      this.hasWaited = true;
      // A generator or a coroutine has yielded to the code that runs it, and that is one way out of it.
      return this.kind !== "over" && callers[0]?.state() === "innermost";
    }
    if (this.kind === "in") return true;
    if (state !== "ended") return this.kind === "over" && state === "innermost";
    const caller = callers.find((call) => call.state() !== "ended");
    return !caller || caller.state() === "innermost";
  }

  release(): void {
    for (const call of this.calls) call.release();
  }
}

// One way back: frames run again to find the last place that will do, and then once more to stop there.
import type { Cause, ScriptEvent } from "../events.js";
import type { Mark, Note, Tape } from "./tape.js";

/** A step back looks for a line that is no deeper in the stack, unless it knows its `target`. */
export type Goal = { readonly depth: number; readonly target: Mark | undefined } | "stop";

/** Each look that finds nothing takes in so many times as many frames as the last. */
const GROWTH = 8;
/** A pause is heard after each look, so none is longer than this. */
const MAX_FRAMES = 1000;

export class Trip {
  /** The rest of this frame is of no interest. It only has to end, since a snapshot cannot be restored inside one. */
  isSkipping = true;
  /** It has found nothing, and ends at the first line that there is. */
  isAtLimit = false;
  private found: { readonly mark: Mark; readonly cause: Cause } | undefined;
  private isLanding = false;
  private hasLeft = false;
  private hasArrived = false;
  /** The frames that are being searched. */
  private start: number;
  private end: number;

  /** `first` is the earliest frame that can run again. `onReturn` hears that a search has got to `from`. */
  constructor(
    private readonly from: Mark,
    private readonly first: number,
    private readonly goal: Goal,
    private readonly onReturn: () => void,
  ) {
    [this.start, this.end] = [Math.max(from.frame - 1, first), from.frame];
    const target = goal === "stop" ? undefined : goal.target;
    if (target && target.frame >= first) this.found = { mark: target, cause: { reason: "step" } };
    this.isLanding = this.found !== undefined;
  }

  /** For the tape, in each frame. */
  get notes(): Note[] {
    const { found, from, isLanding } = this;
    const reached = (): void => {
      if (isLanding) this.hasArrived = true;
      else this.onReturn();
      this.isSkipping = !isLanding;
    };
    return this.isAtLimit ? [] : [{ mark: isLanding && found ? found.mark : from, reached }];
  }

  needsEveryLine(frame: number): boolean {
    return this.isAtLimit || (this.goal !== "stop" && this.searches(frame));
  }

  /** Whether it matters what would stop the game in this frame. */
  seeksStops(frame: number): boolean {
    return this.goal === "stop" && this.searches(frame);
  }

  /** `cause` is what would stop a game that was going forwards. Gives one if the trip ends at this event. */
  see(event: ScriptEvent, cause: Cause | undefined, tape: Tape, depth: () => number): Cause | undefined {
    const { goal } = this;
    if (this.hasArrived) return this.found?.cause;
    if (this.isAtLimit) return event.kind === "line" ? { reason: "entry" } : undefined;
    if (!this.searches(tape.frame as number)) return undefined;
    if (goal !== "stop") cause = event.kind === "line" && depth() <= goal.depth ? { reason: "step" } : undefined;
    if (cause) this.found = { mark: tape.here as Mark, cause };
    return undefined;
  }

  /** A frame has ended. Gives the frame to go back to, or nothing to go on with the next. */
  after(frame: number, mustEnd: boolean): number | undefined {
    this.isSkipping = false;
    if (!this.hasLeft) {
      this.hasLeft = true;
      return this.found?.mark.frame ?? this.start;
    }
    if (this.isLanding || frame < this.end) return undefined;
    if (this.found || this.start === this.first || mustEnd) {
      [this.isLanding, this.isAtLimit] = [true, !this.found];
      return this.found?.mark.frame ?? this.start;
    }
    const frames = Math.min((this.end - this.start + 1) * GROWTH, MAX_FRAMES);
    [this.start, this.end] = [Math.max(this.start - frames, this.first), this.start - 1];
    return this.start;
  }

  private searches(frame: number): boolean {
    return !this.isLanding && !this.isSkipping && frame >= this.start;
  }
}

// One way back: frames run again to find the last place that will do, and then once more to stop there.
import type { Cause } from "../events.js";
import type { Mark, Note } from "./tape.js";

/** A step back looks for a line that is no deeper in the stack. Going back further looks for what would stop the game. */
export type Goal = { readonly depth: number } | "stop";

/** Each look that finds nothing takes in so many times as many frames as the last. */
const GROWTH = 8;

export class Trip {
  /** The rest of this frame is of no interest. It only has to end, since a snapshot cannot be restored inside one. */
  isSkipping = true;
  /** The event that has just come is the end of the trip. */
  arrival: Cause | undefined;
  /** It has found nothing, and ends at the first line that there is. */
  isAtLimit = false;
  private found: { readonly mark: Mark; readonly cause: Cause } | undefined;
  private isLanding = false;
  private hasLeft = false;
  /** The frames that are being searched. */
  private start: number;
  private end: number;

  /** `first` is the earliest frame that can run again. With `target`, it need not search. `onReturn` hears that a search is at `from`. */
  constructor(
    private readonly from: Mark,
    private readonly first: number,
    readonly goal: Goal,
    target: Mark | undefined,
    private readonly onReturn: () => void,
  ) {
    [this.start, this.end] = [Math.max(from.frame - 1, first), from.frame];
    if (target && target.frame >= first)
      [this.found, this.isLanding] = [{ mark: target, cause: { reason: "step" } }, true];
  }

  /** For the tape, in each frame. */
  get notes(): Note[] {
    const { found, from } = this;
    if (this.isAtLimit) return [];
    const reached = (): void => {
      if (this.isLanding) this.arrival = found?.cause;
      else {
        this.onReturn();
        this.isSkipping = true;
      }
    };
    return [{ mark: this.isLanding && found ? found.mark : from, reached }];
  }

  searches(frame: number): boolean {
    return !this.isLanding && !this.isSkipping && frame >= this.start;
  }

  /** A later one takes its place. */
  offer(mark: Mark, cause: Cause): void {
    this.found = { mark, cause };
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
}

/** A pause is heard after each look, so none is longer than this. */
const MAX_FRAMES = 1000;

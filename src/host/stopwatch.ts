// Times one script's calls. Reading the clock costs as much as a whole callback, so a call that
// ends before the meter's first tick never reads it.
import { LONG_TIME_FACTOR } from "./limits.js";
import { type Calls, now, type Owner } from "./owner.js";

const NOT_LOOKED = -1;

export class Stopwatch {
  private startedAt = NOT_LOOKED;
  private refundedAtStart = 0;

  constructor(
    private readonly owner: Owner,
    private readonly calls: Calls,
  ) {}

  /** A new call begins. Its time counts from the first `elapsedMs`. */
  reset(): void {
    this.startedAt = NOT_LOOKED;
  }

  elapsedMs(time = now()): number {
    if (this.startedAt === NOT_LOOKED) [this.startedAt, this.refundedAtStart] = [time, this.calls.refundedMs];
    return time - this.startedAt - (this.calls.refundedMs - this.refundedAtStart);
  }

  /** The limit that the running call has passed, in words. */
  excess(timeMs: number): string | undefined {
    const { owner, calls } = this;
    const time = now();
    const elapsed = this.elapsedMs(time);
    if (elapsed > timeMs && !owner.loading) return `${timeMs} ms for one callback`;
    const isInLap = calls.lapOwner === owner;
    const inAll = isInLap ? owner.usageFor(calls.sender).ms + time - calls.lapStart : elapsed;
    if (inAll <= timeMs * LONG_TIME_FACTOR) return undefined;
    const limit = `${timeMs * LONG_TIME_FACTOR} ms for`;
    if (elapsed > timeMs * LONG_TIME_FACTOR && owner.loading) return `${limit} loading`;
    return calls.blame(owner, `${limit} one frame`) ? `${limit} one frame` : undefined;
  }
}

// Scripts have no time limit under a debugger, so that a person can pause an endless loop. This is what takes its place.
import { now } from "../host/owner.js";

/** After this, a frame counts as one that may never end. */
const LONG_MS = 200;
const WARNING_MS = 3000;
/** What is left of a frame gets this long when the game is to end. */
const ENDING_MS = 1000;

export class Patience {
  private since = now();
  private hasWarned = false;
  private isEndless = false;

  get isLong(): boolean {
    return now() - this.since > LONG_MS;
  }

  /** The game has got somewhere. */
  renew(): void {
    [this.since, this.hasWarned] = [now(), false];
  }

  /** For `on_shutdown`, which must not be cut short in the middle of its saves. */
  waitForAll(): void {
    this.isEndless = true;
  }

  /** Gives one for each long wait. */
  warning(): string | undefined {
    if (this.hasWarned || now() - this.since < WARNING_MS) return undefined;
    this.hasWarned = true;
    return `A script has run for ${WARNING_MS / 1000} s, and no time limit ends it under the debugger. Pause to see where it is.`;
  }

  /** For a game that is to end, or to go back. Gives the reason to stop the running script, once it is time. */
  forLeaving(isEnding: boolean): string | undefined {
    if (this.isEndless || now() - this.since < (isEnding ? ENDING_MS : LONG_MS)) return undefined;
    if (isEnding) this.renew();
    return "it was still running when the debugger ended the game";
  }
}

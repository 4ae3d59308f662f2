// Which frame an animation shows at each moment.

/** Takes up the rounding in a sum of seconds, so that 0.1 s is 6 frames of the game and not 7. */
const SLACK = 1e-6;

export const DEFAULT_FPS = 10;

export interface Step {
  readonly frame: number;
  readonly seconds: number;
}

export class Timing {
  /** One round. That of a ping-pong stops short of its first frame, so no end shows twice. */
  private readonly frames: readonly number[];
  /** When each of those ends. */
  private readonly ends: readonly number[];
  private readonly lastFrame: number;
  readonly loops: boolean;
  /** Seconds for one round. */
  readonly round: number;
  /** Seconds until it has finished, if it does not loop. */
  readonly length: number;

  /** `passes` is how often it goes through the steps, in either direction. With 0 it loops. */
  constructor(steps: readonly Step[], isPingPong: boolean, passes: number) {
    const turns = isPingPong && steps.length > 1;
    const round = turns ? steps.concat(steps.slice(1, -1).reverse()) : steps;
    let seconds = 0;
    this.frames = round.map(({ frame }) => frame);
    this.ends = round.map((step) => (seconds += step.seconds));
    this.round = seconds;
    this.loops = passes === 0;
    const last = turns ? (passes || 2) * (steps.length - 1) : (passes || 1) * steps.length - 1;
    this.lastFrame = this.frames[last % round.length] as number;
    this.length = Math.floor(last / round.length) * seconds + (this.ends[last % round.length] as number);
  }

  hasFinished(seconds: number, loops = this.loops): boolean {
    return !loops && seconds + SLACK >= this.length;
  }

  frameAt(seconds: number, loops = this.loops): number {
    if (this.hasFinished(seconds, loops)) return this.lastFrame;
    const inRound = (seconds + SLACK) % this.round;
    let [low, high] = [0, this.ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (inRound < (this.ends[middle] as number)) high = middle;
      else low = middle + 1;
    }
    return this.frames[low] as number;
  }
}

/** From `first` to `last`, with both. */
export function frameRange(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

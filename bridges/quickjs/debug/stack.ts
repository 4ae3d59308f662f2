// The frames of the game's code that are running, and one call among them as time goes on.
import type { Call } from "../../../src/host/debug/frames.js";
import { CELL, COROUTINE, FRAME, LINK, MODE, RUNTIME } from "../binary/layout.js";
import type { Codes } from "./codes.js";
import type { Parts } from "./parts.js";

export class Stack {
  /** A call that is followed has its number in the spare bits of its frame's mode. */
  private lastNumber = 0;
  /** How many copies have been loaded. */
  private loads = 0;

  constructor(
    private readonly parts: Parts,
    private readonly codes: Codes,
  ) {}

  /** Innermost first, through all the host's entries. */
  running(): number[] {
    const { heap } = this.parts;
    const frames: number[] = [];
    for (const innermost of this.entries()) {
      for (let frame = innermost; frame !== 0; frame = heap.word(frame + FRAME.previous)) {
        if (this.codes.ofFrame(frame)?.isGames) frames.push(frame);
      }
    }
    return frames;
  }

  /** The innermost frame, be it a built-in's, of the entry that has `running()[level]`. */
  entryAt(level: number): number {
    const { heap } = this.parts;
    const wanted = this.running()[level];
    for (const innermost of this.entries()) {
      for (let frame = innermost; frame !== 0; frame = heap.word(frame + FRAME.previous)) {
        if (frame === wanted) return innermost;
      }
    }
    return 0;
  }

  follow(level: number): Call {
    const { heap } = this.parts;
    const [frame, loads] = [this.running()[level] as number, this.loads];
    if (this.numberOf(frame) === 0) {
      heap.setWord(frame + FRAME.mode, heap.word(frame + FRAME.mode) | (++this.lastNumber << MODE.spareShift));
    }
    const number = this.numberOf(frame);
    const canWait = (heap.word(frame + FRAME.mode) & MODE.coroutine) !== 0;
    return {
      release() {},
      state: () => {
        if (loads !== this.loads || this.numberOf(frame) !== number) return "ended";
        const place = this.running().indexOf(frame);
        if (place >= 0) return place === 0 ? "innermost" : "outer";
        return canWait && this.isWaiting(frame - COROUTINE.frame) ? "waiting" : "ended";
      },
    };
  }

  /** A copy has been loaded. */
  endCalls(): void {
    this.loads++;
  }

  private entries(): number[] {
    const { heap, calls } = this.parts;
    return [heap.word(heap.runtime.pointer + RUNTIME.frame), ...calls.hidden.toReversed()];
  }

  private numberOf(frame: number): number {
    return this.parts.heap.word(frame + FRAME.mode) >>> MODE.spareShift;
  }

  /** It is not retained, since that would keep it alive. One that has been freed is out of the collector's list. */
  private isWaiting(coroutine: number): boolean {
    const { heap } = this.parts;
    const link = coroutine + CELL.link;
    const isListed = heap.word(heap.word(link + LINK.next) + LINK.previous) === link;
    const isCoroutine = (heap.byte(coroutine + CELL.kind) & CELL.kindMask) === CELL.coroutine;
    return isListed && isCoroutine && heap.word(coroutine + COROUTINE.isCompleted) === 0;
  }
}

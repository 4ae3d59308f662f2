// The snapshots of a history, in the order of their frames, and which of them give way when they take too much room.
import type { Snapshot } from "../../host/state/snapshots.js";

interface Keyframe {
  readonly snapshot: Snapshot;
  /** No replay leads to it, so it can go only after all that are before it. */
  readonly isPinned: boolean;
  /** Beyond the one before it. */
  bytes: number;
}

export class Keyframes {
  private readonly all: Keyframe[] = [];

  get first(): Snapshot | undefined {
    return this.all[0]?.snapshot;
  }

  get last(): Snapshot | undefined {
    return this.all.at(-1)?.snapshot;
  }

  get bytes(): number {
    return this.all.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** The last one at or before a frame. */
  upTo(frame: number): Snapshot | undefined {
    return this.all.findLast(({ snapshot }) => snapshot.frame <= frame)?.snapshot;
  }

  /** It takes the place of all from its frame on. */
  add(snapshot: Snapshot, isPinned: boolean): void {
    this.dropAfter(snapshot.frame - 1);
    this.all.push({ snapshot, isPinned, bytes: snapshot.bytesBeyond(this.last) });
  }

  dropAfter(frame: number): void {
    this.all.length = this.countUpTo(frame);
  }

  dropUpTo(frame: number): void {
    this.remove(0, this.countUpTo(frame));
  }

  /**
   * What lies before the frame `wanted` goes first. Then the rest is thinned out, to no more than `maxGap` frames
   * apart, and only then does the oldest go. None is left if the last alone is too large.
   */
  fit(maxBytes: number, wanted: number, maxGap: number): void {
    while (this.all.length > 0 && this.bytes > maxBytes) {
      const hasSpare = this.countUpTo(wanted) > 1;
      this.remove(hasSpare ? 0 : (this.leastMissed(maxGap) ?? 0), 1);
    }
  }

  /** The one that leaves the smallest gap, and among equals the oldest. */
  private leastMissed(maxGap: number): number | undefined {
    const frameOf = (index: number): number => (this.all[index] as Keyframe).snapshot.frame;
    let [found, smallest]: [number | undefined, number] = [undefined, maxGap + 1];
    for (let index = 1; index < this.all.length - 1; index++) {
      const gap = frameOf(index + 1) - frameOf(index - 1);
      if (gap < smallest && !this.all[index]?.isPinned) [found, smallest] = [index, gap];
    }
    return found;
  }

  private countUpTo(frame: number): number {
    return this.all.findLastIndex(({ snapshot }) => snapshot.frame <= frame) + 1;
  }

  private remove(index: number, count: number): void {
    this.all.splice(index, count);
    const next = this.all[index];
    if (next) next.bytes = next.snapshot.bytesBeyond(this.all[index - 1]?.snapshot);
  }
}

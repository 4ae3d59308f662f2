// Decides when each frame's sound plays. Frames arrive unevenly, and by another clock than the sound card's.
import { SAMPLE_RATE } from "../../engine/audio/mixer.js";

const samples = (ms: number): number => Math.round((ms * SAMPLE_RATE) / 1000);
const FIRST_LEAD = samples(70);
const MAX_LEAD = samples(200);
/** What running dry adds to the lead. */
const LEAD_STEP = samples(25);
/** A longer silence is a pause, not a late frame. */
const LONGEST_STALL = samples(250);
/** How far from its aim the lead may wander before it is pulled back. */
const SLACK = samples(20);
/** How much a piece may be stretched or squeezed. The change of pitch is too small to hear. */
const MAX_STRETCH = 0.003;

/** All times are in samples. */
export class SoundQueue {
  private end = Number.NEGATIVE_INFINITY;
  private lead = FIRST_LEAD;

  /** Where a piece starts and how long to make it. `undefined` drops it, as too much is waiting already. */
  place(now: number, length: number): { start: number; length: number } | undefined {
    if (this.end <= now) {
      if (now - this.end < LONGEST_STALL) this.lead = Math.min(this.lead + LEAD_STEP, MAX_LEAD);
      this.end = now + this.lead;
    }
    const start = this.end;
    const excess = start - now - this.lead;
    if (excess > MAX_LEAD) return undefined;
    const stretch = Math.abs(excess) > SLACK ? -Math.sign(excess) * Math.round(length * MAX_STRETCH) : 0;
    this.end += length + stretch;
    return { start, length: length + stretch };
  }
}

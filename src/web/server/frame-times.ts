// Each script's time in each frame, as far back as a timeline is likely to reach.
import type { Engine } from "../../engine/engine.js";
import { GRAPH_FRAMES } from "../protocol.js";

/** Over a minute at the highest step rate. */
const KEPT_FRAMES = 2 ** 16;

export class FrameTimes {
  /** Rings of milliseconds, indexed by frame. */
  private readonly byScript = new Map<string, Float32Array>();
  private end = 0;

  /** Call it at the end of a frame. */
  measure({ core, scripts }: Engine): void {
    for (const { name, frameMs } of scripts.all) {
      const times = this.byScript.get(name) ?? new Float32Array(KEPT_FRAMES);
      times[core.frame % KEPT_FRAMES] = frameMs;
      this.byScript.set(name, times);
    }
    this.end = core.frame + 1;
  }

  /** A graph's worth, up to a position. */
  before(position: number, script: string): number[] {
    const times = this.byScript.get(script);
    const first = Math.max(position - GRAPH_FRAMES, this.end - KEPT_FRAMES, 0);
    return Array.from({ length: position - first }, (_, index) => {
      return Math.round((times?.[(first + index) % KEPT_FRAMES] ?? 0) * 1000) / 1000;
    });
  }
}

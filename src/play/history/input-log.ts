// The input of each frame that had any.
import type { InputEvent } from "../../engine/input/input-event.js";

/** About what V8 takes for a frame's entry with its list, and for an event. */
const [FRAME_BYTES, EVENT_BYTES] = [120, 96];

export class InputLog {
  bytes = 0;
  /** In the order of frames. */
  private readonly byFrame = new Map<number, readonly InputEvent[]>();

  /** It has all input from the frame `first` on. */
  constructor(public first: number) {}

  at(frame: number): readonly InputEvent[] {
    return this.byFrame.get(frame) ?? [];
  }

  /** A copy of what came before a frame. */
  before(end: number): Map<number, readonly InputEvent[]> {
    return new Map([...this.byFrame].filter(([frame]) => frame < end));
  }

  /** `frame` is later than all that it has. */
  add(frame: number, events: readonly InputEvent[]): void {
    this.byFrame.set(frame, events);
    this.bytes += bytesOf(events);
  }

  dropFrom(end: number): void {
    for (const frame of this.byFrame.keys()) if (frame >= end) this.drop(frame);
  }

  /** Drops the oldest until it fits, but nothing from the frame `needed` on. */
  fit(maxBytes: number, needed: number): void {
    for (const frame of this.byFrame.keys()) {
      if (this.bytes <= maxBytes || frame >= needed) return;
      this.drop(frame);
      this.first = frame + 1;
    }
  }

  private drop(frame: number): void {
    this.bytes -= bytesOf(this.at(frame));
    this.byFrame.delete(frame);
  }
}

function bytesOf(events: readonly InputEvent[]): number {
  return events.reduce((sum, event) => sum + EVENT_BYTES + ("text" in event ? 2 * event.text.length : 0), FRAME_BYTES);
}

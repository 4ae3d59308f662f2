// One page, as its engine sees it: how far behind it is, and what it holds down.
import type { InputEvent } from "../../engine/input/input-event.js";
import type { Channel, EngineMessage } from "../protocol.js";

/** How many messages may be unanswered. Sound gets the most, because a lost piece is heard. */
const WINDOWS: Record<Channel, number> = { frame: 3, sound: 30, report: 1 };

export class Viewer {
  visible = true;
  /** The screen has changed since the last frame that it was sent. */
  isBehind = true;
  private readonly unanswered: Record<Channel, number> = { frame: 0, sound: 0, report: 0 };
  private readonly held = new Map<string, InputEvent>();

  constructor(readonly send: (message: EngineMessage) => void) {}

  /** Sends what `make` gives if the page is keeping up, and else makes nothing. Gives whether it sent. */
  offer<Type extends Channel>(channel: Type, make: () => EngineMessage & { type: Type }): boolean {
    if (!this.visible || this.unanswered[channel] >= WINDOWS[channel]) return false;
    this.unanswered[channel]++;
    this.send(make());
    return true;
  }

  answered(channel: Channel): void {
    this.unanswered[channel] = Math.max(this.unanswered[channel] - 1, 0);
  }

  /** Notes how to undo a press. */
  track(event: InputEvent): void {
    if (!("down" in event || "value" in event)) return;
    const release = "down" in event ? { ...event, down: false } : { ...event, value: 0 };
    const name = JSON.stringify(release);
    if ("down" in event ? event.down : event.value !== 0) this.held.set(name, release);
    else this.held.delete(name);
  }

  /** The input that lets go of everything that this page holds. */
  letGo(): InputEvent[] {
    const releases = [...this.held.values()];
    this.held.clear();
    return releases;
  }
}

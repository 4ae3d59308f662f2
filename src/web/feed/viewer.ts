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
  /** The last press of each control that is held. */
  private readonly held = new Map<string, Extract<InputEvent, { down: boolean } | { value: number }>>();
  private pointer: InputEvent | undefined;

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

  /** The input that tells a game what this page holds, and where its pointer is. */
  get holding(): InputEvent[] {
    return [...(this.pointer ? [this.pointer] : []), ...this.held.values()];
  }

  track(event: InputEvent): void {
    if (event.type === "mouseMove") this.pointer = event;
    if (!("down" in event || "value" in event)) return;
    if ("down" in event ? event.down : event.value !== 0) this.held.set(controlOf(event), event);
    else this.held.delete(controlOf(event));
  }

  /** The input that lets go of everything that this page holds. */
  letGo(): InputEvent[] {
    const presses = [...this.held.values()];
    this.held.clear();
    return presses.map((press) => ("down" in press ? { ...press, down: false } : { ...press, value: 0 }));
  }
}

/** The same for each event of one key, button or axis. */
export function controlOf(event: InputEvent): string {
  return JSON.stringify(event, ["type", "gamepad", "key", "button", "axis"]);
}

// Gamepads. A browser has no events for their buttons, so they are read on every display frame.
import type { GamepadAxis } from "../../../engine/generated/api.js";
import type { InputEvent } from "../../../engine/input/input-event.js";
import { showHint } from "../hints.js";
import { BUTTONS, type Controls, type RawPad, readerOf } from "./gamepad-layouts.js";

type PadEvent = Extract<InputEvent, { gamepad: number }>;

const AXES: GamepadAxis[] = ["left_x", "left_y", "right_x", "right_y", "left_trigger", "right_trigger"];
const AT_REST: Controls = { buttons: {}, axes: {} };
const MAX_GAMEPADS = 16;
/** A resting stick trembles, and is never quite in the middle. */
const DEAD_ZONE = 0.1;
const AXIS_STEPS = 128;
const HINT = "The browser does not know this gamepad, so some of its buttons may be swapped.";
const HINT_MS = 6000;

/** Gives the function that makes it tell everything again, for an engine that has forgotten. */
export function listenToGamepads(send: (event: InputEvent) => void): () => void {
  /** By gamepad and control. What is missing is at rest. */
  const told = new Map<string, number | boolean>();
  /** By index. Another pad may take the place of one that is unplugged. */
  const seen = new Map<number, { id: string; read: (pad: RawPad) => Controls }>();
  let request = 0;

  function read(): void {
    const pads = navigator.getGamepads().slice(0, MAX_GAMEPADS);
    for (const pad of pads) {
      if (!pad || (seen.has(pad.index) && seen.get(pad.index)?.id === pad.id)) continue;
      seen.set(pad.index, { id: pad.id, read: readerOf(pad) });
      if (pad.mapping !== "standard") showHint(HINT, HINT_MS);
    }
    for (const [index, layout] of seen) {
      const pad = pads[index];
      eventsOf(index, pad ? layout.read(pad) : AT_REST).forEach((event, control) => {
        const value = "down" in event ? event.down : event.value;
        if (Number(told.get(`${index} ${control}`) ?? 0) !== Number(value)) send(event);
        told.set(`${index} ${control}`, value);
      });
    }
    cancelAnimationFrame(request);
    if (pads.some(Boolean)) request = requestAnimationFrame(read);
  }

  addEventListener("gamepadconnected", read);
  addEventListener("focus", () => told.clear());
  return () => told.clear();
}

function eventsOf(gamepad: number, { buttons, axes }: Controls): PadEvent[] {
  const settled = (raw = 0): number => (Math.abs(raw) > DEAD_ZONE ? Math.round(raw * AXIS_STEPS) / AXIS_STEPS : 0);
  return [
    ...BUTTONS.map((button) => ({ type: "gamepadButton", gamepad, button, down: buttons[button] ?? false }) as const),
    ...AXES.map((axis) => ({ type: "gamepadAxis", gamepad, axis, value: settled(axes[axis]) }) as const),
  ];
}

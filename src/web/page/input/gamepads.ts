// Gamepads. A browser has no events for their buttons, so they are read on every display frame.
import type { GamepadAxis, GamepadButton } from "../../../engine/generated/api.js";
import type { InputEvent } from "../../../engine/input/input-event.js";

type PadEvent = Extract<InputEvent, { gamepad: number }>;

/** Both in the order of the standard layout. */
const BUTTONS = `a b x y left_shoulder right_shoulder left_trigger right_trigger back start left_stick right_stick
  up down left right`.split(/\s+/) as GamepadButton[];
const STICKS: GamepadAxis[] = ["left_x", "left_y", "right_x", "right_y"];
const TRIGGERS = ["left_trigger", "right_trigger"] as const;
const MAX_GAMEPADS = 16;
/** A resting stick trembles, and is never quite in the middle. */
const DEAD_ZONE = 0.1;
const AXIS_STEPS = 128;

/** Gives the function that makes it tell everything again, for an engine that has forgotten. */
export function listenToGamepads(send: (event: InputEvent) => void): () => void {
  /** By gamepad and control. What is missing is at rest. */
  const told = new Map<string, number | boolean>();
  const seen = new Set<number>();
  let request = 0;

  function read(): void {
    const pads = navigator.getGamepads().slice(0, MAX_GAMEPADS);
    for (const pad of pads) if (pad) seen.add(pad.index);
    for (const index of seen) {
      eventsOf(index, pads[index]).forEach((event, control) => {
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

/** One that has been unplugged is at rest. */
function eventsOf(gamepad: number, pad: Gamepad | null | undefined): PadEvent[] {
  const axisEvent = (axis: GamepadAxis, raw = 0): PadEvent => {
    const value = Math.abs(raw) > DEAD_ZONE ? Math.round(raw * AXIS_STEPS) / AXIS_STEPS : 0;
    return { type: "gamepadAxis", gamepad, axis, value };
  };
  return [
    ...BUTTONS.map(
      (button, index) =>
        ({ type: "gamepadButton", gamepad, button, down: pad?.buttons[index]?.pressed ?? false }) as const,
    ),
    ...STICKS.map((axis, index) => axisEvent(axis, pad?.axes[index])),
    ...TRIGGERS.map((axis) => axisEvent(axis, pad?.buttons[BUTTONS.indexOf(axis)]?.value)),
  ];
}

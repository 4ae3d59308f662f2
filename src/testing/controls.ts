// A test's hands on the keyboard, the mouse and the gamepads.
import type { GamepadAxis, GamepadButton, Key, MouseButton } from "../engine/generated/api.js";
import type { InputEvent } from "../engine/input/input-event.js";

type ButtonEvent = Extract<InputEvent, { down: boolean }>;

/** Each takes effect in the next frame, and runs none itself. */
export interface Controls {
  /** Keeps a key down for one frame. */
  press(key: Key): void;
  hold(key: Key): void;
  release(key: Key): void;
  /** For `input.typed`. It presses no key. */
  typeText(text: string): void;
  moveMouse(x: number, y: number): void;
  /** Down is positive. */
  turnWheel(notches: number): void;
  pressMouse(button?: MouseButton): void;
  holdMouse(button?: MouseButton): void;
  releaseMouse(button?: MouseButton): void;
  pressGamepad(button: GamepadButton, gamepad?: number): void;
  holdGamepad(button: GamepadButton, gamepad?: number): void;
  releaseGamepad(button: GamepadButton, gamepad?: number): void;
  moveAxis(axis: GamepadAxis, value: number, gamepad?: number): void;
}

/** @internal `beforeFrame` and `afterFrame` go around each frame, and let go of what it saw pressed. */
export function createControls(send: (event: InputEvent) => void) {
  const pressed = new Map<string, ButtonEvent>();
  const inFrame = new Map<string, ButtonEvent>();

  function set(event: ButtonEvent, forOneFrame = false): void {
    send(event);
    const release = { ...event, down: false };
    const button = JSON.stringify(release);
    inFrame.delete(button);
    if (forOneFrame) pressed.set(button, release);
    else pressed.delete(button);
  }

  const controls: Controls = {
    press: (key) => set({ type: "key", key, down: true }, true),
    hold: (key) => set({ type: "key", key, down: true }),
    release: (key) => set({ type: "key", key, down: false }),
    typeText: (text) => send({ type: "text", text }),
    moveMouse: (x, y) => send({ type: "mouseMove", x, y }),
    turnWheel: (delta) => send({ type: "mouseWheel", delta }),
    pressMouse: (button = "left") => set({ type: "mouseButton", button, down: true }, true),
    holdMouse: (button = "left") => set({ type: "mouseButton", button, down: true }),
    releaseMouse: (button = "left") => set({ type: "mouseButton", button, down: false }),
    pressGamepad: (button, gamepad = 0) => set({ type: "gamepadButton", gamepad, button, down: true }, true),
    holdGamepad: (button, gamepad = 0) => set({ type: "gamepadButton", gamepad, button, down: true }),
    releaseGamepad: (button, gamepad = 0) => set({ type: "gamepadButton", gamepad, button, down: false }),
    moveAxis: (axis, value, gamepad = 0) => send({ type: "gamepadAxis", gamepad, axis, value }),
  };

  return {
    controls,
    state: { pressed, inFrame },
    beforeFrame(): void {
      for (const [button, release] of pressed) inFrame.set(button, release);
      pressed.clear();
    },
    afterFrame(): void {
      for (const release of inFrame.values()) send(release);
      inFrame.clear();
    },
  };
}

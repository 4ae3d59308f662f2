// The keyboard and the first gamepad, as one.
import { type GamepadButton, input, type Key } from "engine";

class Control {
  constructor(
    private readonly keys: Key[],
    private readonly button: GamepadButton,
  ) {}

  get held(): boolean {
    return this.keys.some((key) => input.held(key)) || input.gamepadHeld(this.button);
  }

  get pressed(): boolean {
    return this.keys.some((key) => input.pressed(key)) || input.gamepadPressed(this.button);
  }
}

export const controls = {
  left: new Control(["left", "a"], "left"),
  right: new Control(["right", "d"], "right"),
  up: new Control(["up", "w"], "up"),
  down: new Control(["down", "s"], "down"),
  jump: new Control(["space", "enter"], "a"),
  pause: new Control(["escape", "p"], "start"),
};

/** From -1 for left to 1 for right. */
export function steering(): number {
  const stick = input.gamepadAxis("left_x");
  return Math.abs(stick) > 0.3 ? stick : Number(controls.right.held) - Number(controls.left.held);
}

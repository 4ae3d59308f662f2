// Where a gamepad has each control. A browser says so only for the pads that it knows; the rest go by their shape.
import type { GamepadAxis, GamepadButton } from "../../../engine/generated/api.js";

/** What is missing is at rest. */
export interface Controls {
  readonly buttons: Partial<Record<GamepadButton, boolean>>;
  readonly axes: Partial<Record<GamepadAxis, number>>;
}

export type RawPad = Pick<Gamepad, "mapping" | "axes" | "buttons">;

const names = (list: string): GamepadButton[] => list.split(/\s+/) as GamepadButton[];

/** In the order of the standard layout. */
export const BUTTONS = names(`a b x y left_shoulder right_shoulder left_trigger right_trigger back start left_stick
  right_stick up down left right`);
/** Plain USB pads begin alike, but their later buttons are no direction pad. */
const PLAIN_BUTTONS = BUTTONS.slice(0, BUTTONS.indexOf("up"));
/** As Linux gives an Xbox pad and a PlayStation pad, by their number of buttons. Both have eight axes. */
const LINUX_BUTTONS: Record<number, GamepadButton[]> = {
  11: names("a b x y left_shoulder right_shoulder back start - left_stick right_stick"),
  13: names("a b y x left_shoulder right_shoulder left_trigger right_trigger back start - left_stick right_stick"),
};
const LINUX_AXES = 8;
/** Windows and macOS number the axes by their kind, and a hat is the tenth. */
const HAT_AXIS = 9;
const PULLED = 0.5;

/** Gives the function that reads the pad. `first` is the pad as it was found, when most of it is at rest. */
export function readerOf(first: RawPad): (pad: RawPad) => Controls {
  if (first.mapping === "standard") return (pad) => withButtons(pad, BUTTONS, [2, 3]);
  const count = first.axes.length;
  const order = count === LINUX_AXES ? LINUX_BUTTONS[first.buttons.length] : undefined;
  if (order) return (pad) => linuxPad(pad, order);
  const hasHatAxis = count > HAT_AXIS;
  // A pad with no stick reports its directions as one.
  const cross = hasHatAxis ? undefined : count >= 6 ? count - 2 : count === 2 ? 0 : undefined;
  const stick = hasHatAxis ? [2, 5] : [(cross || count) - 2, (cross || count) - 1];
  // A throttle or a trigger rests at one end, and would hold the stick there.
  const right = stick.map((axis) => (axis > 1 && Math.abs(first.axes[axis] ?? 0) < PULLED ? axis : -1));
  return (pad) => {
    const { buttons, axes } = withButtons(pad, PLAIN_BUTTONS, right);
    const directions = hasHatAxis ? hatOf(pad.axes[HAT_AXIS]) : cross === undefined ? {} : crossOf(pad, cross);
    return { buttons: { ...buttons, ...directions }, axes };
  };
}

/** `right` has the axes of the right stick. */
function withButtons({ buttons, axes }: RawPad, order: readonly GamepadButton[], right: readonly number[]): Controls {
  const [right_x, right_y] = right.map((axis) => axes[axis]);
  const trigger = (name: GamepadButton): number | undefined => buttons[order.indexOf(name)]?.value;
  return {
    buttons: Object.fromEntries(order.map((name, index) => [name, buttons[index]?.pressed])),
    axes: {
      left_x: axes[0],
      left_y: axes[1],
      right_x,
      right_y,
      left_trigger: trigger("left_trigger"),
      right_trigger: trigger("right_trigger"),
    },
  };
}

function linuxPad(pad: RawPad, order: readonly GamepadButton[]): Controls {
  const { buttons, axes } = withButtons(pad, order, [3, 4]);
  // A trigger goes from -1 to 1, but reads 0 until it has first moved.
  const [left = 0, right = 0] = [pad.axes[2], pad.axes[5]].map((value) => (value ? (value + 1) / 2 : 0));
  return {
    buttons: { ...buttons, ...crossOf(pad, 6), left_trigger: left > PULLED, right_trigger: right > PULLED },
    axes: { ...axes, left_trigger: left, right_trigger: right },
  };
}

/** The direction pad as two axes, from `first` on. */
function crossOf({ axes }: RawPad, first: number): Controls["buttons"] {
  const [x = 0, y = 0] = axes.slice(first);
  return { left: x < -PULLED, right: x > PULLED, up: y < -PULLED, down: y > PULLED };
}

/** Eight directions from -1 to 1, clockwise from up. At rest it is above 1, or 0 until it has first moved. */
function hatOf(value = 0): Controls["buttons"] {
  const step = Math.round((value + 1) * 3.5);
  if (value === 0 || step > 7) return {};
  return { up: step === 7 || step <= 1, right: step >= 1 && step <= 3, down: step >= 3 && step <= 5, left: step >= 5 };
}

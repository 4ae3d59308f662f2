// What a display, a recording or a test tells the engine about the player.
import { didYouMean } from "../../spec/suggest.js";
import type { GamepadAxis, GamepadButton, Key, MouseButton } from "../generated/api.js";
import { engineSpec } from "../spec.js";

/** Plain data, so it survives JSON. Positions are in the screen's pixels, and gamepads count from 0. */
export type InputEvent =
  | { readonly type: "key"; readonly key: Key; readonly down: boolean }
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "mouseMove"; readonly x: number; readonly y: number }
  | { readonly type: "mouseButton"; readonly button: MouseButton; readonly down: boolean }
  | { readonly type: "mouseWheel"; readonly delta: number }
  | { readonly type: "gamepadButton"; readonly gamepad: number; readonly button: GamepadButton; readonly down: boolean }
  | { readonly type: "gamepadAxis"; readonly gamepad: number; readonly axis: GamepadAxis; readonly value: number };

export const GAMEPADS = 16;
const TEXT_CHARACTERS = 4096;

type InputEnum = "Key" | "MouseButton" | "GamepadButton" | "GamepadAxis";

/** The values of one of the enums in api-spec/input.idl. */
export function inputNames(name: InputEnum): string[] {
  const type = engineSpec().types.find((candidate) => candidate.name === name);
  return type?.kind === "enum" ? type.values.map((value) => value.name) : [];
}

/** Says what was expected, if the value will not do. */
type Check = (value: unknown) => string | undefined;

const flag: Check = (value) => (typeof value === "boolean" ? undefined : "true or false.");
const number: Check = (value) => (Number.isFinite(value) ? undefined : "a finite number.");
const gamepad: Check = (value) =>
  typeof value === "number" && value >>> 0 === value && value < GAMEPADS ? undefined : `from 0 to ${GAMEPADS - 1}.`;
const text: Check = (value) =>
  typeof value === "string" && value.length <= TEXT_CHARACTERS && value.isWellFormed()
    ? undefined
    : `valid text of at most ${TEXT_CHARACTERS} characters.`;

function oneOf(name: InputEnum): Check {
  let names: string[] | undefined;
  return (value) => {
    names ??= inputNames(name);
    if (names.includes(value as string)) return undefined;
    return `a ${name}.${didYouMean(/^\d$/.test(String(value)) ? `digit${value}` : String(value), names)}`;
  };
}

const FIELDS: Readonly<Record<InputEvent["type"], Readonly<Record<string, Check>>>> = {
  key: { key: oneOf("Key"), down: flag },
  text: { text },
  mouseMove: { x: number, y: number },
  mouseButton: { button: oneOf("MouseButton"), down: flag },
  mouseWheel: { delta: number },
  gamepadButton: { gamepad, button: oneOf("GamepadButton"), down: flag },
  gamepadAxis: { gamepad, axis: oneOf("GamepadAxis"), value: number },
};

/** A copy with only the fields of its type. Anything that is not an event is a `TypeError`. */
export function checkInputEvent(event: unknown): InputEvent {
  const given = Object(event) as Record<string, unknown>;
  const type = given.type as InputEvent["type"];
  if (!Object.hasOwn(FIELDS, type)) {
    throw new TypeError(`An input event's type is one of ${Object.keys(FIELDS).join(", ")}, not ${show(type)}`);
  }
  const copy: Record<string, unknown> = { type };
  for (const [field, check] of Object.entries(FIELDS[type])) {
    const value = given[field];
    const expected = check(value);
    if (expected) throw new TypeError(`The ${field} of a ${type} event is ${show(value)}, but must be ${expected}`);
    copy[field] = value === 0 ? 0 : value; // JSON has no -0, and a replay must be exact
  }
  return copy as InputEvent;
}

function show(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}

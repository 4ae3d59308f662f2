// The engine's name for each of the browser's key codes.
import type { Key } from "../../../engine/generated/api.js";

/** Each is the engine's name in another case. */
const NAMED = `Space Enter Escape Tab Backspace Delete Insert Home End PageUp PageDown Minus Equal Comma Period Slash
  Backslash Semicolon Quote Backquote BracketLeft BracketRight`.split(/\s+/);

const PATTERNS = [
  /^Key([A-Z])$/,
  /^(Digit\d)$/,
  /^(F(?:[1-9]|1[0-2]))$/,
  /^Arrow(Left|Right|Up|Down)$/,
  /^(Shift|Control|Alt|Meta)(?:Left|Right)$/,
  /^Numpad(Enter)$/,
];

export function keyFor(code: string): Key | undefined {
  const place = code.replace(/^Numpad(?=\d$)/, "Digit");
  const name = NAMED.includes(place) ? place : PATTERNS.map((pattern) => pattern.exec(place)?.[1]).find(Boolean);
  return name?.replace(/(?<=[a-z])[A-Z]/g, "_$&").toLowerCase() as Key | undefined;
}

// The tables [site] and [touch] of game.toml, which concern only the pages that show a game.
import { didYouMean } from "../spec/suggest.js";
import type { Key } from "./generated/api.js";
import { inputNames } from "./input/input-event.js";
import type { Fields, Table } from "./manifest.js";
import { checkFlag } from "./options.js";

const MAX_BUTTONS = 6;
const MAX_LABEL_CHARACTERS = 12;
const DIRECTIONS = ["left", "right", "up", "down"] as const;

export type Direction = (typeof DIRECTIONS)[number];

export interface SiteSettings {
  readonly header: boolean;
  /** Patterns of paths, as src/web/build/patterns.ts reads them. */
  readonly exclude: readonly string[];
  readonly include: readonly string[];
}

export interface TouchButton {
  readonly key: Key;
  readonly label: string;
}

export interface TouchSettings {
  /** With no direction, there is no pad. */
  readonly pad: Readonly<Partial<Record<Direction, Key>>>;
  /** The first is the large one. */
  readonly buttons: readonly TouchButton[];
}

export const DEFAULT_SITE: SiteSettings = { header: true, exclude: [], include: [] };

export const DEFAULT_TOUCH: TouchSettings = {
  pad: { left: "left", right: "right", up: "up", down: "down" },
  buttons: (["space", "escape", "enter"] as const).map((key) => ({ key, label: labelOf(key) })),
};

export function siteSettings(fields: Fields, game: Table): SiteSettings {
  const site = fields.table(game, "site");
  fields.only(site, "header exclude include");
  fields.guard("header", () => checkFlag("header", site.header));
  const patterns = (key: string): string[] =>
    (fields.strings(site, key) ?? []).map((pattern) => fields.guard(key, () => checkPattern(key, pattern)));
  return { header: site.header !== false, exclude: patterns("exclude"), include: patterns("include") };
}

function checkPattern(key: string, given: string): string {
  const pattern = given.normalize("NFC").replaceAll("\\", "/").replace(/^\.\//, "/");
  const refuse = (why: string): Error => new Error(`the pattern ${JSON.stringify(given)} in ${key} ${why}`);
  if (pattern.startsWith("!")) throw refuse(`cannot begin with "!". Use exclude and include instead.`);
  if (/^[a-z]:|(^|\/)\.\.(\/|$)/i.test(pattern)) throw refuse("leaves the game's folder");
  if (/^[./]*$/.test(pattern)) throw refuse("names no file");
  return pattern;
}

export function touchSettings(fields: Fields, game: Table): TouchSettings {
  if (game.touch === false) return { pad: {}, buttons: [] };
  if (game.touch === true) return DEFAULT_TOUCH;
  const touch = fields.table(game, "touch");
  fields.only(touch, "pad buttons");
  return {
    pad: fields.guard("pad", () => padOf(touch.pad ?? true)),
    buttons: fields.guard("buttons", () => buttonsOf(touch.buttons ?? DEFAULT_TOUCH.buttons)),
  };
}

function padOf(pad: unknown): TouchSettings["pad"] {
  if (typeof pad === "boolean") return pad ? DEFAULT_TOUCH.pad : {};
  const given = entriesOf(pad, DIRECTIONS, 'pad must be true, false or a table such as { left = "a", right = "d" }');
  return Object.fromEntries(given.map(([direction, key]) => [direction, checkKey(key)]));
}

function buttonsOf(buttons: unknown): TouchButton[] {
  const form = 'buttons must be a list such as ["space", { key = "x", label = "Fire" }]';
  if (!Array.isArray(buttons)) throw new Error(form);
  if (buttons.length > MAX_BUTTONS) throw new Error(`at most ${MAX_BUTTONS} buttons fit, not ${buttons.length}`);
  return buttons.map((button) => {
    const given =
      typeof button === "string" ? { key: button } : Object.fromEntries(entriesOf(button, ["key", "label"], form));
    if (given.key === undefined) throw new Error(`a button has no key: ${form}`);
    const key = checkKey(given.key);
    const { label = labelOf(key) } = given;
    if (typeof label !== "string") throw new Error(`the label of the button "${key}" must be a string`);
    if (given.label === undefined || [...label].length <= MAX_LABEL_CHARACTERS) return { key, label };
    throw new Error(`the label of the button "${key}" is longer than the ${MAX_LABEL_CHARACTERS} characters that fit`);
  });
}

/** `form` says what was expected. */
function entriesOf(table: unknown, names: readonly string[], form: string): [string, unknown][] {
  if (Object.prototype.toString.call(table) !== "[object Object]") throw new Error(form);
  const entries = Object.entries(table as Table);
  const [unknown] = entries.find(([name]) => !names.includes(name)) ?? [];
  if (unknown === undefined) return entries;
  throw new Error(`"${unknown}" is not one of ${names.join(", ")}.${didYouMean(unknown, names)}`);
}

function checkKey(key: unknown): Key {
  const names = inputNames("Key");
  if (names.includes(key as string)) return key as Key;
  const hint = didYouMean(/^\d$/.test(String(key)) ? `digit${key}` : String(key).toLowerCase(), names);
  throw new Error(`${JSON.stringify(key)} is no key of the keyboard.${hint || ' Keys have names such as "space".'}`);
}

function labelOf(key: Key): string {
  const name = key === "escape" ? "esc" : key.replace("digit", "").replace("_", " ");
  return name.replace(/^./, (letter) => letter.toUpperCase());
}

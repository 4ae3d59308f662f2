// The built-in font's own characters: those that are drawn, and those that are a letter with an accent.
import { CYRILLIC } from "./cyrillic.js";
import { GLYPHS } from "./glyphs.js";
import { GREEK } from "./greek.js";
import { LATIN } from "./latin.js";
import { SIGNS } from "./signs.js";

export const CAPITAL_HEIGHT = 7;

/** Lit pixels in one row, from the top left corner of a capital. */
export interface Run {
  readonly x: number;
  readonly y: number;
  readonly length: number;
}

export interface Letter {
  readonly width: number;
  readonly runs: readonly Run[];
}

const SPACE_WIDTHS = { "\t": 15, " ": 3, "\u2003": 7, "\u2007": 5, "\u2009": 1, "\u200a": 0, "\u202f": 1, "\u3000": 9 };

/** In each pair, the first has the picture of the second. */
const TWINS = `ĐÐ µμ ‛' ‟"
  ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX κĸ νv οo ΄´
  АA ВB ГΓ ЕE КK МM НH ОO ПΠ РP СC ТT ХX ЅS ІI ЈJ аa еe кĸ оo рp сc уy хx ѕs іi јj ћħ`;

/** By the combining character. */
const ACCENTS: Readonly<Record<string, string>> = {
  "\u0300": "#. .#", // grave
  "\u0301": ".# #.", // acute
  "\u0302": ".#. #.#", // circumflex
  "\u0303": ".#.# #.#.", // tilde
  "\u0304": "###", // macron
  "\u0306": "#...# .###.", // breve
  "\u0307": "#", // dot
  "\u0308": "#.#", // diaeresis
  "\u0308\u0301": "...# ..#. .... #..#", // diaeresis and tonos
  "\u030a": "### #.#", // ring
  "\u030b": "#.# #.#", // double acute
  "\u030c": "#.# .#.", // caron
};
/** Shapes that sit better on a letter of even width. */
const EVEN_ACCENTS: Readonly<Record<string, string>> = { "\u0304": "####", "\u0306": "#..# .##." };
const [CEDILLA, COMMA, OGONEK] = ["\u0327", "\u0326", "\u0328"];
const LOW_ACCENTS: Readonly<Record<string, string>> = { [CEDILLA]: ".# ##", [COMMA]: ".. .# #.", [OGONEK]: "#. ##" };
/** Such a letter has only its first accent. Stored pictures hold it that way. */
const FIRST_ACCENT_ONLY = /^(\p{Script=Latin}[\u0300-\u0303\u0308\u030a\u030c\u0327]).+/u;

let letters: Map<string, Letter> | undefined;

export function letterFrom(rows: readonly string[], left = 0, top = 0): Letter {
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/#+/g)].map((lit) => ({ x: left + lit.index, y: top + y, length: lit[0].length })),
  );
  return { width: rows[0]?.length ?? 0, runs };
}

function addBlocks(to: Map<string, Letter>, blocks: string): Map<string, Letter> {
  for (const block of blocks.trim().split("\n\n")) {
    const [characters = [], ...rows] = block.split("\n").map((line) => line.split(" "));
    for (const [index, character] of characters.entries()) {
      to.set(character, letterFrom(rows.map((row) => row[index] as string)));
    }
  }
  return to;
}

function commonLetters(): Map<string, Letter> {
  return addBlocks(new Map(Object.entries(SPACE_WIDTHS).map(([space, width]) => [space, { width, runs: [] }])), GLYPHS);
}

/** Most games never need these, so their first frame does not wait for them. */
function addOtherLetters(to: Map<string, Letter>): void {
  addBlocks(to, [LATIN, GREEK, CYRILLIC, SIGNS].map((blocks) => blocks.trim()).join("\n\n"));
  for (const [twin = "", original = ""] of TWINS.split(/\s+/)) to.set(twin, to.get(original) as Letter);
  to.set("Ґ", { width: 5, runs: [{ x: 4, y: -1, length: 1 }, ...(to.get("Γ") as Letter).runs] });
}

export function letterOf(character: string): Letter | undefined {
  letters ??= commonLetters();
  if (!letters.has(character) && !letters.has("Ґ")) addOtherLetters(letters);
  const known = letters.get(character);
  if (known) return known;
  const parts = character.normalize("NFD").replace(FIRST_ACCENT_ONLY, "$1");
  const [bare = "", marks] = [parts[0], parts.slice(1)];
  const losesDot = (bare === "i" || bare === "і") && marks !== OGONEK;
  const base = letters.get(losesDot ? "ı" : bare);
  const accent = base && accentOn(base, marks);
  if (!base || !accent) return undefined;
  const letter = { width: base.width, runs: [...base.runs, ...letterFrom(accent.rows, accent.left, accent.top).runs] };
  letters.set(character, letter);
  return letter;
}

export function accentRows(marks: string): string[] | undefined {
  return (ACCENTS[marks] ?? LOW_ACCENTS[marks])?.split(" ");
}

/** An accent's picture, and where that goes. */
export function accentOn(
  base: Letter,
  marks: string,
  rows = (base.width % 2 === 0 && EVEN_ACCENTS[marks]?.split(" ")) || accentRows(marks),
): { rows: readonly string[]; left: number; top: number } | undefined {
  if (!rows) return undefined;
  const spare = base.width - (rows[0] as string).length;
  const left = marks === OGONEK ? Math.max(spare, 0) : marks === COMMA ? spare >> 1 : Math.ceil(spare / 2);
  return { rows, left, top: marks in LOW_ACCENTS ? CAPITAL_HEIGHT : (base.runs[0]?.y ?? 0) - 1 - rows.length };
}

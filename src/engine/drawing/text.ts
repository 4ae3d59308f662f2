// Lays out and draws text in the built-in font.
import type { TextAlign } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import type { Canvas } from "./canvas.js";
import { ACCENTS, CEDILLA, GLYPHS, LOOKALIKES } from "./glyphs.js";

/** As `drawing.LINE_HEIGHT`. */
const LINE_HEIGHT = 11;
const CAPITAL_HEIGHT = 7;
/** An accent's two rows, and the gap below them. */
const ACCENT_HEIGHT = 3;
const SPACE_WIDTH = 3;
const GAP = 1;
const MISSING = "\ufffd";

/** Lit pixels in one row. */
interface Run {
  readonly x: number;
  readonly y: number;
  readonly length: number;
}

interface Glyph {
  readonly width: number;
  readonly runs: readonly Run[];
}

let font: Map<string, Glyph> | undefined;

function glyphFrom(rows: readonly string[], left = 0, top = 0): Glyph {
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/#+/g)].map((lit) => ({ x: left + lit.index, y: top + y, length: lit[0].length })),
  );
  return { width: rows[0]?.length ?? 0, runs };
}

function readFont(): Map<string, Glyph> {
  const glyphs = new Map<string, Glyph>([
    [" ", { width: SPACE_WIDTH, runs: [] }],
    ["\t", { width: 4 * (SPACE_WIDTH + GAP) - GAP, runs: [] }],
  ]);
  for (const block of GLYPHS.trim().split("\n\n")) {
    const [characters = [], ...rows] = block.split("\n").map((line) => line.split(" "));
    for (const [index, character] of characters.entries()) {
      glyphs.set(character, glyphFrom(rows.map((row) => row[index] as string)));
    }
  }
  return glyphs;
}

function glyphOf(character: string): Glyph {
  font ??= readFont();
  const known = font.get(character) ?? font.get(LOOKALIKES[character] ?? "");
  if (known) return known;
  const [letter = "", mark = ""] = character.normalize("NFD");
  const [base, accent] = [font.get(letter === "i" ? "ı" : letter), ACCENTS[mark]];
  if (!base || !accent) return font.get(MISSING) as Glyph;
  const left = Math.ceil((base.width - (accent[0] as string).length) / 2);
  const top = mark === CEDILLA ? CAPITAL_HEIGHT : (base.runs[0]?.y ?? 0) - ACCENT_HEIGHT;
  const glyph = { width: base.width, runs: [...base.runs, ...glyphFrom(accent, left, top).runs] };
  font.set(character, glyph);
  return glyph;
}

function linesOf(text: string): string[] {
  const limit = ENGINE_LIMITS.textCharacters;
  if (text.length > limit) throw new RangeError(`text has at most ${limit} characters, and this has ${text.length}`);
  return text.normalize("NFC").split(/\r?\n/);
}

function lineWidth(line: string): number {
  let width = 0;
  for (const character of line) width += glyphOf(character).width + GAP;
  return Math.max(width - GAP, 0);
}

export function textWidth(text: string): number {
  return linesOf(text).reduce((widest, line) => Math.max(widest, lineWidth(line)), 0);
}

export function drawText(
  canvas: Canvas,
  text: string,
  x: number,
  y: number,
  pixel: number,
  scale = 1,
  align: TextAlign = "left",
): void {
  let top = canvas.row(y);
  for (const line of linesOf(text)) {
    const before = align === "left" ? 0 : (lineWidth(line) * scale) / (align === "center" ? 2 : 1);
    let left = canvas.column(x) - Math.floor(before);
    for (const character of line) {
      const { width, runs } = glyphOf(character);
      for (const run of runs) {
        const column = left + run.x * scale;
        const row = top + run.y * scale;
        canvas.fill(column, row, column + run.length * scale, row + scale, pixel);
      }
      left += (width + GAP) * scale;
    }
    top += LINE_HEIGHT * scale;
  }
}

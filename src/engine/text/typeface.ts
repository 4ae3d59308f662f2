// A font with its fallbacks. It sets one line: each character in the first font that has it, in the order of reading.
import type { Formats } from "../formats.js";
import { type Face, isInvisible, type Placed, type Setting } from "./face.js";
import type { Layout } from "./layout.js";
import { LOOKALIKES } from "./lookalikes.js";

const TAB = "    ";
const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

export interface Line {
  readonly text: string;
  readonly width: number;
  readonly glyphs: readonly Placed[];
}

/** A stretch of a line with one font, script and direction. */
interface Piece {
  text: string;
  script: number | undefined;
  readonly face: Face;
  readonly level: number;
}

export class Typeface {
  /** Its measures are those of the whole. */
  readonly first: Face;
  /** No glyph's ink is farther above or below its baseline. */
  readonly reach: number;
  /** By their text, for as long as the cache allows. The key of a wrapped one begins with the width. */
  readonly layouts = { plain: new Map<string, Layout>(), wrapped: new Map<string, Layout>() };

  constructor(
    private readonly faces: readonly Face[],
    private readonly builtIn: Face,
    private readonly formats: Formats,
  ) {
    this.first = faces[0] ?? builtIn;
    this.reach = 4 * Math.max(...[...faces, builtIn].flatMap(({ size, lineHeight }) => [size, lineHeight]));
  }

  /** Whether one of the loaded fonts has it. */
  has(code: number): boolean {
    return isInvisible(code) || this.faces.some((face) => face.has(code));
  }

  /** Gives what sets any part of a paragraph as a line, with `ending` after it. */
  setterOf(paragraph: string, warnings: string[]): (from: number, to: number, ending?: string) => Line {
    const isMixed = this.faces.length > 0 && RIGHT_TO_LEFT.test(paragraph);
    const levels = isMixed ? this.formats.load("bidi").levelsOf(paragraph) : undefined;
    return (from, to, ending = "") => {
      const text = paragraph.slice(from, to) + ending;
      const line: Setting = { glyphs: [], pen: 0, warnings };
      let last = this.builtIn;
      if (this.faces.length === 0) last.set(text, line, false);
      else {
        const pieces = this.piecesOf(text, levels?.subarray(from, to));
        for (const { text, face, level } of levels ? inVisualOrder(pieces) : pieces) {
          const isTurned = level % 2 === 1;
          face.set(isTurned && !face.shapes ? this.formats.load("bidi").reversed(text) : text, line, isTurned);
          last = face;
        }
      }
      // A sum of fractions can come out a hair too large.
      return { text, glyphs: line.glyphs, width: Math.max(Math.ceil(line.pen - last.gap - 1e-6), 0) };
    };
  }

  private piecesOf(text: string, levels: Uint8Array | undefined): Piece[] {
    const pieces: Piece[] = [];
    let piece: Piece | undefined;
    let at = 0;
    for (const character of text) {
      const level = levels?.[at] ?? piece?.level ?? 0;
      at += character.length;
      const [face, shown] = this.choose(character, piece?.face);
      const script = scriptOf(character);
      if (piece?.face !== face || piece.level !== level || (script ?? piece.script) !== (piece.script ?? script)) {
        piece = { text: "", script, face, level };
        pieces.push(piece);
      }
      piece.text += shown;
      piece.script ??= script;
    }
    return pieces;
  }

  /** The font for a character, and what it is to draw. An accent stays in its letter's font if it can. */
  private choose(character: string, before: Face | undefined): [Face, string] {
    const code = character === "\t" ? 0x20 : (character.codePointAt(0) as number);
    const shown = character === "\t" ? TAB : character;
    if (isInvisible(code)) return [before ?? this.first, shown];
    if (code >= 0x300 && before && /\p{M}/u.test(character) && before.has(code)) return [before, shown];
    const own = this.faces.find((face) => face.has(code));
    if (own) return [own, shown];
    const plain = LOOKALIKES.get(code);
    const near = plain && this.faces.find((face) => face.has(plain.charCodeAt(0)));
    return near ? [near, plain] : [this.builtIn, shown];
  }
}

/** Letters of one script get one number. It only has to part scripts that a font treats differently. */
function scriptOf(character: string): number | undefined {
  if (!/\p{L}/u.test(character)) return undefined;
  const code = character.codePointAt(0) as number;
  if (code < 0x370 || /\p{Script=Latin}/u.test(character)) return 0;
  if (/\p{Script_Extensions=Arabic}/u.test(character)) return 1;
  if (code >= 0x2e80 && code < 0xa000) return 2;
  // Below this, scripts begin at multiples of 128.
  return code < 0x1000 ? code & ~0x7f : code < 0x10000 && code >= 0xac00 && code < 0xd800 ? 3 : code & ~0xff;
}

/** Rule L2 of the bidirectional algorithm: from the deepest level up, each stretch at or below it is turned round. */
function inVisualOrder(pieces: Piece[]): Piece[] {
  const deepest = pieces.reduce((most, { level }) => Math.max(most, level), 0);
  for (let level = deepest; level > 0; level--) {
    for (let from = 0, to = 0; from < pieces.length; from = ++to) {
      while ((pieces[to]?.level ?? 0) >= level) to++;
      for (const [i, piece] of pieces.slice(from, to).entries()) pieces[to - 1 - i] = piece;
    }
  }
  return pieces;
}

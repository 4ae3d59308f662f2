// The built-in font. It is also the last fallback of every other, enlarged to about that one's size.
import { messageOf } from "../../../host/errors.js";
import type { Formats } from "../../formats.js";
import { type Face, isInvisible, type Setting, warn } from "../face.js";
import { type Runs, whiteWith } from "../glyph-image.js";
import { LOOKALIKES } from "../lookalikes.js";
import type { Stamp } from "../stamp.js";
import { EAST_ASIAN, type EastAsianFormat } from "./east-asian.js";
import { accentOn, accentRows, CAPITAL_HEIGHT, type Letter, letterFrom, letterOf } from "./letters.js";

/** As `drawing.LINE_HEIGHT`. */
const LINE_HEIGHT = 11;
const GAP = 1;
const BOX = 0xfffd;

/** The glyphs of all sizes, for one host. */
export class BuiltInGlyphs {
  /** By code point. */
  private readonly letters: Letter[] = [];
  /** Why a format could not be loaded. A site has only those that its files seemed to need. */
  private readonly lacking = new Map<EastAsianFormat, string>();

  constructor(private readonly formats: Formats) {}

  letterOf(code: number, warnings: string[]): Letter | undefined {
    const known = this.letters[code];
    if (known) return known;
    const character = LOOKALIKES.get(code) ?? String.fromCodePoint(code);
    const format = (["cjk", "hangul"] as const).find((name) => EAST_ASIAN[name].test(character));
    const letter = format ? this.eastAsian(format, code, warnings) : letterOf(character);
    if (letter) this.letters[code] = letter;
    return letter;
  }

  private eastAsian(format: EastAsianFormat, code: number, warnings: string[]): Letter | undefined {
    try {
      if (!this.lacking.has(format)) return this.formats.load(format).letterOf(code);
    } catch (error) {
      const [languages, sample] = format === "cjk" ? ["Japanese and Chinese", "あ"] : ["Korean", "가"];
      const cure = `A site has those glyphs if a text file of the game holds such a character, such as ${sample}.`;
      this.lacking.set(format, `The built-in font draws ${languages} as boxes here (${messageOf(error)}). ${cure}`);
    }
    warn(warnings, this.lacking.get(format) as string);
    return undefined;
  }
}

export class BuiltInFace implements Face {
  readonly size: number;
  readonly lineHeight: number;
  readonly capHeight: number;
  readonly gap: number;
  readonly shapes = false;
  readonly drawn = new Map<number, Stamp>();
  private readonly scale: number;

  /** Its capitals come as near to `capHeight` as a whole multiple can. */
  constructor(
    private readonly glyphs: BuiltInGlyphs,
    capHeight = CAPITAL_HEIGHT,
  ) {
    this.scale = Math.max(Math.round(capHeight / CAPITAL_HEIGHT), 1);
    this.lineHeight = LINE_HEIGHT * this.scale;
    this.size = this.lineHeight;
    this.capHeight = CAPITAL_HEIGHT * this.scale;
    this.gap = GAP * this.scale;
  }

  has(code: number): boolean {
    return this.glyphs.letterOf(code, []) !== undefined;
  }

  set(text: string, line: Setting): void {
    const { glyphs, scale } = this;
    let x = Math.round(line.pen);
    let last: Letter | undefined;
    for (let at = 0; at < text.length; at++) {
      let glyph = text.codePointAt(at) as number;
      if (glyph > 0xffff) at++;
      let letter = glyphs.letterOf(glyph, line.warnings);
      if (!letter) {
        if (isInvisible(glyph) || (last && this.setAccent(glyph, last, x, line))) continue;
        glyph = BOX;
        letter = glyphs.letterOf(BOX, []) as Letter;
      }
      if (letter.runs.length > 0) line.glyphs.push({ face: this, glyph, x, y: 0 });
      x += (letter.width + GAP) * scale;
      last = letter;
    }
    line.pen = x;
  }

  draw(glyph: number): Runs {
    const { scale } = this;
    const { runs } = this.glyphs.letterOf(glyph, []) ?? letterFrom(accentRows(String.fromCharCode(glyph)) ?? []);
    const rows = runs.flatMap(({ x, y, length }) =>
      Array.from({ length: scale }, (_, i) => [
        x * scale,
        (y - CAPITAL_HEIGHT) * scale + i,
        length * scale,
        whiteWith(255),
      ]),
    );
    return Int32Array.from(rows.flat());
  }

  /** For a combining accent that makes no single character with its letter, such as a Russian stress mark. */
  private setAccent(glyph: number, letter: Letter, pen: number, line: Setting): boolean {
    const mark = String.fromCodePoint(glyph);
    const accent = accentOn(letter, mark, accentRows(mark));
    if (!accent) return false;
    const x = pen + (accent.left - letter.width - GAP) * this.scale;
    line.glyphs.push({ face: this, glyph, x, y: accent.top * this.scale });
    return true;
  }
}

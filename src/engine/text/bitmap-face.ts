// A BDF or BMFont font at one size.
import { messageOf } from "../../host/errors.js";
import { type BitmapFont, pairOf } from "./bitmap-font.js";
import { type Face, isInvisible, type Setting, warn } from "./face.js";
import { type Runs, runsOf } from "./glyph-image.js";
import { resampled } from "./resample.js";
import type { Stamp } from "./stamp.js";

/** The first of these that a font has shows where its capitals begin and end. */
const CAPITALS = "HEIT1AНΗ国";
/** Arabic and its neighbours, then the scripts of India, Tibet, Myanmar, Cambodia and Mongolia. */
const NEEDS_SHAPING = /(?=\p{L})[\u0600-\u077f\u07c0-\u07ff\u0840-\u0dff\u0f00-\u109f\u1780-\u18af]/u;

export class BitmapFace implements Face {
  readonly size: number;
  readonly lineHeight: number;
  readonly capHeight: number;
  readonly gap = 0;
  readonly shapes = false;
  readonly drawn = new Map<number, Stamp>();
  private readonly scale: number;
  /** How far the foot of a capital is below the file's baseline, which some exporters put anywhere. */
  private readonly drop: number;

  constructor(
    private readonly font: BitmapFont,
    private readonly path: string,
    size: number | undefined,
    private readonly isSmooth = true,
  ) {
    this.size = size ?? font.size;
    this.scale = this.size / font.size;
    this.lineHeight = Math.max(Math.round(font.lineHeight * this.scale), 1);
    const [top, bottom] = capitalRows(font);
    this.capHeight = Math.round((bottom - top) * this.scale);
    this.drop = bottom;
  }

  has(code: number): boolean {
    return this.font.glyphs.has(code);
  }

  set(text: string, line: Setting): void {
    const { font, scale } = this;
    if (NEEDS_SHAPING.test(text)) {
      warn(
        line.warnings,
        `"${this.path}" is a bitmap font, which cannot join this text's letters. Use an OpenType font.`,
      );
    }
    let previous = -1;
    for (const character of text) {
      const glyph = character.codePointAt(0) as number;
      if (isInvisible(glyph)) continue;
      line.pen += Math.round((font.kerning.get(pairOf(previous, glyph)) ?? 0) * scale);
      line.glyphs.push({ face: this, glyph, x: Math.round(line.pen), y: 0 });
      line.pen += Math.round((font.glyphs.get(glyph)?.advance ?? 0) * scale);
      previous = glyph;
    }
  }

  draw(glyph: number): Runs {
    const image = this.font.glyphs.get(glyph)?.image();
    try {
      return runsOf(image && resampled({ ...image, top: image.top - this.drop }, this.scale, this.isSmooth));
    } catch (cause) {
      throw new Error(`Cannot draw with "${this.path}": ${messageOf(cause)}`, { cause });
    }
  }
}

/** The first row of a capital and the one after its last, without any faint glow or padding. */
function capitalRows({ glyphs, size }: BitmapFont): [top: number, bottom: number] {
  for (const capital of CAPITALS) {
    const image = glyphs.get(capital.charCodeAt(0))?.image();
    const strongest = image?.words.reduce((most, word) => Math.max(most, word >>> 24), 0);
    if (!image || !strongest) continue;
    const isInk = (word: number): boolean => word >>> 24 > strongest / 2;
    const rowOf = (at: number): number => image.top + Math.floor(at / image.width);
    return [rowOf(image.words.findIndex(isInk)), rowOf(image.words.findLastIndex(isInk)) + 1];
  }
  return [-Math.round(size * 0.7), 0];
}

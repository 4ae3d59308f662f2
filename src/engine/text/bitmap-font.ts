// What the readers of BDF and BMFont both give.
import { ENGINE_LIMITS } from "../limits.js";
import type { GlyphImage } from "./glyph-image.js";

export interface BitmapGlyph {
  readonly advance: number;
  image(): GlyphImage;
}

/** Measures are in its own pixels. */
export interface BitmapFont {
  readonly size: number;
  readonly lineHeight: number;
  /** By code point. */
  readonly glyphs: ReadonlyMap<number, BitmapGlyph>;
  /** By `pairOf`: what is added to the first one's advance. */
  readonly kerning: ReadonlyMap<number, number>;
  readonly byteLength: number;
}

export function pairOf(first: number, second: number): number {
  return first * 0x110000 + second;
}

export function checkBitmapFont(font: BitmapFont, damaged: (why: string) => Error): BitmapFont {
  if (font.glyphs.size === 0) throw damaged("it has no characters");
  if (font.size < 1 || font.lineHeight < 1) throw damaged("it has no height");
  const [height, limit] = [Math.max(font.size, font.lineHeight), ENGINE_LIMITS.glyphSide];
  if (height > limit) throw new RangeError(`it is ${height} pixels high, and the limit is ${limit}`);
  return font;
}

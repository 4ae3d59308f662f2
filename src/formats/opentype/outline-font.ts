// One face of a font file, at one weight and any size.
import type { GlyphImage } from "../../engine/text/glyph-image.js";
import { damagedFont, type Extras, onlyPictures } from "./container.js";
import { imageOf } from "./coverage.js";
import type { HarfBuzz } from "./harfbuzz.js";
import { Outline } from "./outline.js";
import { pixelGridOf } from "./pixel-grid.js";

const [HB_DIRECTION_LTR, HB_DIRECTION_RTL, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES] = [4, 5, 8];
/** The tags "wght" and "cpht". */
const [WEIGHT_AXIS, CAP_HEIGHT_METRIC] = [0x77676874, 0x63706874];
/** The size of `hb_glyph_info_t` and of `hb_glyph_position_t`. */
const GLYPH_WORDS = 5;
/** Those that a font has of these show whether it is made of pixels. Failing that, its first glyphs do. */
const SAMPLES = "HSRWagkso258あ国한";
const FIRST_GLYPHS = Array.from({ length: 16 }, (_, index) => 1 + index);

/** Measures are in the font's units, with y upwards. */
export type Place = (glyph: number, advance: number, x: number, y: number) => void;

/** Measures are in the font's units. */
export class OutlineFont {
  readonly unitsPerEm: number;
  readonly lineHeight: number;
  readonly capHeight: number;
  /** The side of a pixel, in a pixel font. */
  readonly grid: number | undefined;
  private readonly font: number;
  private readonly buffer: number;

  constructor(
    private readonly hb: HarfBuzz,
    face: number,
    weight: number,
    readonly extras: Extras,
  ) {
    const { scratch } = hb;
    this.font = hb.call("font_create", face);
    this.buffer = hb.call("buffer_create");
    this.unitsPerEm = hb.call("face_get_upem", face);
    hb.words(scratch, 2).set([WEIGHT_AXIS, ...new Int32Array(Float32Array.of(weight).buffer)]);
    hb.call("font_set_variations", this.font, scratch, 1);
    hb.call("font_get_h_extents", this.font, scratch);
    const [ascent = 0, descent = 0, gap = 0] = hb.words(scratch, 3);
    this.lineHeight = ascent > descent ? ascent - descent + Math.max(gap, 0) : this.unitsPerEm;

    const outlinesOf = (glyphs: number[]): Outline[] => glyphs.flatMap((glyph) => this.outlineOf(glyph, 1) ?? []);
    const known = [...SAMPLES].flatMap((sample) => this.glyphOf(sample.charCodeAt(0)) || []);
    const samples = outlinesOf(known.length > 0 ? known : FIRST_GLYPHS.filter((id) => this.isGlyph(id)));
    // Some fonts of pictures have a table of outlines too, in which every glyph is blank.
    if (samples.length === 0 && (extras.hasPictures || extras.hasColors)) throw onlyPictures();
    if (samples.length === 0 && known.length > 2) throw damagedFont("its letters are blank");
    this.grid = pixelGridOf(samples, this.unitsPerEm);
    const [capital] = outlinesOf(this.has(0x48) ? [this.glyphOf(0x48)] : []);
    hb.call("ot_metrics_get_position_with_fallback", this.font, CAP_HEIGHT_METRIC, scratch);
    const stated = hb.words(scratch, 1)[0] as number;
    this.capHeight = capital && capital.top < 0 ? -capital.top : stated > 0 ? stated : 0.7 * this.unitsPerEm;
  }

  has(code: number): boolean {
    return this.glyphOf(code) !== 0;
  }

  /** 0 if it has none. */
  glyphOf(code: number): number {
    const { hb } = this;
    return hb.call("font_get_nominal_glyph", this.font, code, hb.scratch) && (hb.words(hb.scratch, 1)[0] as number);
  }

  /** Kerns, joins and orders text of one script and direction. `place` gets each glyph, from left to right. */
  shape(text: string, isRightToLeft: boolean, place: Place): void {
    const { hb, buffer } = this;
    hb.call("buffer_clear_contents", buffer);
    hb.addText(buffer, text);
    hb.call("buffer_set_flags", buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
    hb.call("buffer_set_direction", buffer, isRightToLeft ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb.call("buffer_guess_segment_properties", buffer);
    hb.call("shape", this.font, buffer, 0, 0);
    const length = hb.call("buffer_get_length", buffer) * GLYPH_WORDS;
    const positionsAt = hb.call("buffer_get_glyph_positions", buffer, 0);
    const infos = hb.words(hb.call("buffer_get_glyph_infos", buffer, 0), length);
    const positions = hb.words(positionsAt, length);
    for (let at = 0; at < length; at += GLYPH_WORDS) {
      place(infos[at] as number, positions[at] as number, positions[at + 2] as number, positions[at + 3] as number);
    }
  }

  /** `scale` is the pixels in a unit, and `shift` a part of a pixel to the right. A space has no image. */
  smoothImage(glyph: number, scale: number, shift: number): GlyphImage | undefined {
    const outline = this.outlineOf(glyph, scale);
    return outline && imageOf(outline, shift, 0, true);
  }

  /** Its left edge is moved to that of a pixel, and so is its top in a pixel font. */
  sharpImage(glyph: number, scale: number): GlyphImage | undefined {
    const outline = this.outlineOf(glyph, scale);
    if (!outline) return undefined;
    const { left, top } = outline;
    return imageOf(outline, Math.round(left) - left, this.grid ? -Math.round(-top) - top : 0, false);
  }

  private isGlyph(glyph: number): boolean {
    return this.hb.draw(this.font, glyph, new Outline(0));
  }

  private outlineOf(glyph: number, scale: number): Outline | undefined {
    const outline = new Outline(scale);
    const isDrawn = this.hb.draw(this.font, glyph, outline);
    if (!isDrawn || outline.isTooComplex) throw damagedFont(`glyph ${glyph} cannot be read`);
    return outline.edges.length > 0 ? outline : undefined;
  }
}

// A TrueType or OpenType font at one size.
import type { OutlineFont } from "../../formats/opentype/index.js";
import { messageOf } from "../../host/errors.js";
import { type Face, type Setting, warn } from "./face.js";
import { type Runs, runsOf } from "./glyph-image.js";
import type { Stamp } from "./stamp.js";

const USUAL_SIZE = 16;
/** A smooth glyph can begin at this many places in a pixel, which keeps small letters evenly spaced. */
const PHASES = 4;

export class OutlineFace implements Face {
  readonly size: number;
  readonly lineHeight: number;
  readonly capHeight: number;
  readonly gap = 0;
  readonly shapes = true;
  readonly drawn = new Map<number, Stamp>();
  /** Pixels in one of the font's units. */
  private readonly scale: number;
  private readonly isSmooth: boolean;

  constructor(
    private readonly font: OutlineFont,
    private readonly path: string,
    size: number | undefined,
    smooth: boolean | undefined,
  ) {
    const { unitsPerEm, grid } = font;
    const natural = grid === undefined ? undefined : unitsPerEm / grid;
    this.size = size ?? natural ?? USUAL_SIZE;
    // A natural size need not be a whole number, so the nearest one counts as it.
    const multiple = natural === undefined ? 0 : natural * Math.round(this.size / natural);
    const isOnGrid = multiple > 0 && Math.abs(this.size - multiple) <= 0.5 && smooth !== true;
    this.scale = (isOnGrid ? multiple : this.size) / unitsPerEm;
    this.isSmooth = smooth ?? !isOnGrid;
    this.lineHeight = Math.max(Math.round(font.lineHeight * this.scale), 1);
    this.capHeight = Math.round(font.capHeight * this.scale);
  }

  has(code: number): boolean {
    return this.font.has(code);
  }

  set(text: string, line: Setting, isRightToLeft: boolean): void {
    const { font, scale, isSmooth } = this;
    if (font.extras.hasColors)
      warn(line.warnings, `"${this.path}" is a colour font, of which only the plain outlines are drawn.`);
    font.shape(text, isRightToLeft, (glyph, advance, across, up) => {
      const place = line.pen + across * scale;
      const steps = isSmooth ? Math.round(place * PHASES) : Math.round(place) * PHASES;
      const x = Math.floor(steps / PHASES);
      line.glyphs.push({ face: this, glyph: glyph * PHASES + steps - x * PHASES, x, y: Math.round(-up * scale) | 0 });
      line.pen += isSmooth ? advance * scale : Math.round(advance * scale);
    });
  }

  draw(glyph: number): Runs {
    const { font, scale } = this;
    const [id, shift] = [Math.floor(glyph / PHASES), (glyph % PHASES) / PHASES];
    try {
      return runsOf(this.isSmooth ? font.smoothImage(id, scale, shift) : font.sharpImage(id, scale));
    } catch (cause) {
      throw new Error(`Cannot draw with "${this.path}": ${messageOf(cause)}`, { cause });
    }
  }
}

// Cuts glyphs from a BMFont's pages.
import type { Surface } from "../../engine/drawing/surface.js";
import { whiteWith } from "../../engine/text/glyph-image.js";

/** For each `chnl` that is one channel, where that is in a pixel. */
const CHANNEL_SHIFTS: Readonly<Record<number, number>> = { 1: 16, 2: 8, 4: 0, 8: 24 };

export class Page {
  /** An 8-bit export has no alpha: its glyphs are white on black. */
  private readonly isMask: boolean;

  constructor(readonly surface: Surface) {
    const isOpaqueGrey = (word: number): boolean =>
      word >>> 24 === 255 && (word & 0xffffff) === (word & 0xff) * 0x010101;
    this.isMask = surface.words.every(isOpaqueGrey);
  }

  /** What lies outside the page is clear. */
  cut(x: number, y: number, width: number, height: number, channel: number): Int32Array {
    const { surface } = this;
    const shift = this.isMask ? 0 : CHANNEL_SHIFTS[channel];
    const words = new Int32Array(width * height);
    for (let row = Math.max(-y, 0); row < Math.min(height, surface.height - y); row++) {
      for (let column = Math.max(-x, 0); column < Math.min(width, surface.width - x); column++) {
        const word = surface.words[(y + row) * surface.width + x + column] as number;
        words[row * width + column] = shift === undefined ? word : whiteWith((word >>> shift) & 0xff);
      }
    }
    return words;
  }
}

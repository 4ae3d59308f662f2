// A pixel is the bytes red, green, blue and alpha, read as one little-endian Int32. Alpha is not premultiplied.

export const OPAQUE = 0xff000000 | 0;
export const WHITE = 0xffffff;
const RED_AND_BLUE = 0x00ff00ff;
const HALVES = 0x00800080;

/** Turns 0xRRGGBB into a pixel's colour bits, and back. */
export function swapRedAndBlue(color: number): number {
  return ((color & 0xff) << 16) | (color & 0xff00) | ((color >>> 16) & 0xff);
}

/** From 0 to 255. NaN is invisible. */
export function alphaByte(alpha: number): number {
  return alpha >= 1 ? 255 : alpha > 0 ? (alpha * 255 + 0.5) | 0 : 0;
}

export function toPixel(color: number, alpha: number): number {
  if (color > WHITE) {
    throw new RangeError(`a colour is 0xRRGGBB, and 0x${color.toString(16)} is too large. Pass alpha by itself.`);
  }
  return swapRedAndBlue(color) | (alphaByte(alpha) << 24);
}

/** a * b / 255, rounded. */
export function scaleByte(a: number, b: number): number {
  const product = a * b + 128;
  return (product + (product >> 8)) >> 8;
}

/** Multiplies all four channels. */
export function multiply(pixel: number, by: number): number {
  return (
    scaleByte(pixel & 0xff, by & 0xff) |
    (scaleByte((pixel >> 8) & 0xff, (by >> 8) & 0xff) << 8) |
    (scaleByte((pixel >> 16) & 0xff, (by >> 16) & 0xff) << 16) |
    (scaleByte(pixel >>> 24, by >>> 24) << 24)
  );
}

/** `over` on top of `under`. On an opaque pixel it must agree exactly with blend-kernel.ts. */
export function blend(under: number, over: number): number {
  const alpha = over >>> 24;
  if (alpha === 255) return over;
  if (alpha === 0) return under;
  if (under >>> 24 === 255) return mix(under, over, alpha) | OPAQUE;
  const covered = alpha + scaleByte(under >>> 24, 255 - alpha);
  return mix(under, over, ((alpha * 255) / covered + 0.5) | 0) | (covered << 24);
}

/** Adds the light of `over`. */
export function blendAdding(under: number, over: number): number {
  const [alpha, underAlpha] = [over >>> 24, under >>> 24];
  if (alpha === 0) return under;
  const covered = Math.min(alpha + underAlpha, 255);
  let pixel = covered << 24;
  for (let shift = 0; shift < 24; shift += 8) {
    const light = ((under >> shift) & 0xff) * underAlpha + ((over >> shift) & 0xff) * alpha;
    pixel |= Math.min((light / covered + 0.5) | 0, 255) << shift;
  }
  return pixel;
}

/** Multiplies by `over`. Where there is nothing under it, it shows as it is. */
export function blendMultiplying(under: number, over: number): number {
  return blend(under, mix(over, multiply(under, over), under >>> 24) | (over & OPAQUE));
}

/** The colour that is `share` / 255 of the way from one pixel to another. Red and blue share a multiplication. */
function mix(from: number, to: number, share: number): number {
  const rest = 255 - share;
  const both = (Math.imul(to & RED_AND_BLUE, share) + Math.imul(from & RED_AND_BLUE, rest) + HALVES) | 0;
  const green = ((to >> 8) & 0xff) * share + ((from >> 8) & 0xff) * rest + 128;
  return (((both + ((both >>> 8) & RED_AND_BLUE)) >>> 8) & RED_AND_BLUE) | ((green + (green >> 8)) & 0xff00);
}

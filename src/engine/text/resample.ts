// A bitmap font's glyph at another size.
import { checkGlyphSize, type GlyphImage } from "./glyph-image.js";

/** A row or column of the source, and how much of a new pixel it makes up. */
type Share = readonly [index: number, weight: number];

/** A new pixel is the average of what it covers, or unless `isSmooth` what lies at its centre. */
export function resampled(image: GlyphImage, scale: number, isSmooth: boolean): GlyphImage {
  if (scale === 1) return image;
  const [left, top] = [Math.floor(image.left * scale), Math.floor(image.top * scale)];
  const width = Math.ceil((image.left + image.width) * scale) - left;
  const height = Math.ceil((image.top + image.height) * scale) - top;
  checkGlyphSize(width, height);

  const sharesOf = (pixel: number, start: number, length: number): Share[] => {
    const [from, to] = [pixel / scale - start, (pixel + 1) / scale - start];
    const shares: Share[] = isSmooth ? [] : [[Math.floor((from + to) / 2), 1]];
    for (let index = Math.max(Math.floor(from), 0); isSmooth && index < Math.min(to, length); index++) {
      shares.push([index, (Math.min(to, index + 1) - Math.max(from, index)) * scale]);
    }
    return shares.filter(([index]) => index >= 0 && index < length);
  };
  const columns = Array.from({ length: width }, (_, x) => sharesOf(left + x, image.left, image.width));
  const words = new Int32Array(width * height);
  for (let y = 0; y < height; y++) {
    const rows = sharesOf(top + y, image.top, image.height);
    for (let x = 0; x < width; x++) words[y * width + x] = average(image, columns[x] as Share[], rows);
  }
  return { left, top, width, height, words };
}

/** A pixel's colour counts as much as its alpha. */
function average({ words, width }: GlyphImage, columns: readonly Share[], rows: readonly Share[]): number {
  let [red, green, blue, alpha] = [0, 0, 0, 0];
  for (const [y, down] of rows) {
    for (const [x, across] of columns) {
      const word = words[y * width + x] as number;
      const weight = (word >>> 24) * across * down;
      red += (word & 0xff) * weight;
      green += ((word >> 8) & 0xff) * weight;
      blue += ((word >> 16) & 0xff) * weight;
      alpha += weight;
    }
  }
  if (alpha < 0.5) return 0;
  return (
    Math.round(red / alpha) |
    (Math.round(green / alpha) << 8) |
    (Math.round(blue / alpha) << 16) |
    (Math.round(alpha) << 24)
  );
}

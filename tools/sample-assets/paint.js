// Makes pictures from functions of a pixel's place.

/** `colorAt` gives 0xRRGGBB, [0xRRGGBB, alpha], or nothing for a transparent pixel. */
export function paint(width, height, colorAt) {
  const pixels = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [color, alpha = 1] = [colorAt(x, y)].flat();
      if (color === undefined) continue;
      pixels.set([color >> 16, (color >> 8) & 255, color & 255, Math.round(alpha * 255)], (y * width + x) * 4);
    }
  }
  return { width, height, pixels };
}

/** Frames side by side. `colorAt` gets the frame's number last. */
export function sheet(frames, width, height, colorAt) {
  return paint(frames * width, height, (x, y) => colorAt(x % width, y, Math.floor(x / width)));
}

/** The same shape with a dark edge, one pixel larger on each side. */
export function outlined(colorAt, edge = 0x1a1030) {
  return (x, y, frame) => {
    const at = (right, down) => colorAt(x - 1 + right, y - 1 + down, frame);
    return at(0, 0) ?? ((at(1, 0) ?? at(-1, 0) ?? at(0, 1) ?? at(0, -1)) === undefined ? undefined : edge);
  };
}

/** A repeatable number from 0 to 1 for each pair of whole numbers. */
export function scatter(a, b = 0) {
  let hash = Math.imul(a + 101, 0x9e3779b1) ^ Math.imul(b + 7, 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return (Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32;
}

const BAYER = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

/** The colour that is `share` of the way along a ramp, with a dithered seam between its bands. */
export function ramp(colors, share, x, y, seam = 0.6) {
  const dither = (BAYER[(y & 3) * 4 + (x & 3)] + 0.5) / 16 - 0.5;
  const index = Math.floor(share * colors.length + dither * seam);
  return colors[Math.min(Math.max(index, 0), colors.length - 1)];
}

// Reads a JPEG file, and stands it upright as its Exif data asks.
import { checkPictureSize } from "../../engine/bitmaps/size.js";
import { scaleByte } from "../../engine/drawing/color.js";
import type { Picture } from "../../engine/drawing/surface.js";
import { outlineOf } from "./segments.js";
import { decompress } from "./turbo.js";

export function decodeJpeg(file: Uint8Array): Picture {
  const outline = outlineOf(file);
  const { width, height } = outline;
  checkPictureSize(width, height);
  const pixels = decompress(file, outline);
  if (outline.channels === 4) inkToLight(pixels, outline.isAdobe ? 0 : 255);
  return outline.orientation === 1
    ? { width, height, pixels }
    : upright({ width, height, pixels }, outline.orientation);
}

/** `inverter` turns a stored byte into the share of light that its ink lets through. */
function inkToLight(pixels: Uint8Array, inverter: number): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const light = (pixels[at + 3] as number) ^ inverter;
    for (let i = at; i < at + 3; i++) pixels[i] = scaleByte((pixels[i] as number) ^ inverter, light);
    pixels[at + 3] = 255;
  }
}

function upright(stored: Picture, orientation: number): Picture {
  const isSideways = orientation >= 5;
  const [mirrorsX, mirrorsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const [width, height] = isSideways ? [stored.height, stored.width] : [stored.width, stored.height];
  const [from, to] = [new Int32Array(stored.pixels.buffer), new Int32Array(width * height)];
  for (let y = 0; y < stored.height; y++) {
    const down = mirrorsY ? stored.height - 1 - y : y;
    for (let x = 0; x < stored.width; x++) {
      const across = mirrorsX ? stored.width - 1 - x : x;
      to[isSideways ? across * width + down : down * width + across] = from[y * stored.width + x] as number;
    }
  }
  return { width, height, pixels: new Uint8Array(to.buffer) };
}

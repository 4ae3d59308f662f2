// Picks an image's reader by its content.
import { type Picture, Surface } from "../drawing/surface.js";
import { FORMATS, type Formats } from "../formats.js";
import { hasSignature, type OtherFormats, wordsFor } from "../signature.js";
import { decodePng } from "./decode-png.js";

/** What is often handed over in place of an image that the engine reads. */
const OTHER_FORMATS: OtherFormats = [
  ["a WebP image", "WEBP", 8],
  ["a BMP image", "BM"],
  ["a TIFF image", "II*\0"],
  ["a TIFF image", "MM\0*"],
  ["an AVIF image", "ftypavif", 4],
  ["a Photoshop document", "8BPS"],
  ["an Aseprite document", "\xe0\xa5", 4],
  ["an SVG drawing", "<svg"],
];

export function decodeImage(file: Uint8Array, formats: Formats): Surface {
  const { width, height, pixels } = pictureIn(file, formats);
  return new Surface(width, height, pixels);
}

function pictureIn(file: Uint8Array, formats: Formats): Picture {
  if (hasSignature(file, "PNG", 1)) return decodePng(file);
  if (FORMATS.jpeg.recognises(file)) return formats.load("jpeg").decodeJpeg(file);
  if (FORMATS.gif.recognises(file)) return formats.load("gif").decodeGif(file);
  const other = wordsFor(file, OTHER_FORMATS);
  throw new Error(
    other ? `this is ${other}. Export it as PNG.` : "this is not a PNG, JPEG or GIF file. Export it as PNG.",
  );
}

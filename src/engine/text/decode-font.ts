// Picks a font's reader by its content.
import { nameOf } from "../../host/paths.js";
import type { AssetLoader, AssetSource } from "../asset-source.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { Surface } from "../drawing/surface.js";
import type { Formats } from "../formats.js";
import type { FontOptions } from "../generated/api.js";
import { type OtherFormats, wordsFor } from "../signature.js";
import { BitmapFace } from "./bitmap-face.js";
import type { BitmapFont } from "./bitmap-font.js";
import type { Face } from "./face.js";
import { OutlineFace } from "./outline-face.js";
import { isBdf, isBmfont, isOutlineFont, isWoff2 } from "./recognise.js";

export type FaceOptions = Omit<FontOptions, "fallbacks">;

/** A file, before any size is chosen. */
export interface DecodedFont {
  readonly byteLength: number;
  faceAt(size: number | undefined, options: FaceOptions): Face;
}

/** A WebAssembly instance is charged at least this, which also bounds how many there are. */
const LEAST_OUTLINE_BYTES = 1 << 20;

/** What is often handed over in place of a font that the engine reads. */
const OTHER_FORMATS: OtherFormats = [
  ["this is an image. Load the .fnt, .xml or .json file that describes its letters.", "\x89PNG"],
  ["this is a PCF font. Convert it to BDF, as pcf2bdf does.", "\x01fcp"],
  ["this is a Windows .fon font. Convert it to BDF or TrueType.", "MZ"],
  ["this is a Type 1 font. Convert it to OpenType.", "\x80\x01"],
  ["this is a Type 1 font. Convert it to OpenType.", "%!"],
  ["this is an archive. Unpack the font from it.", "PK"],
  ["this is an archive. Unpack the font from it.", "\x1f\x8b"],
];

export function decodeFont(
  file: Uint8Array,
  source: AssetSource,
  formats: Formats,
  loadImage: AssetLoader<SurfaceBitmap>,
): DecodedFont {
  const { path } = source;
  if (isBdf(file)) return fromBitmaps(formats.load("bdf").readBdf(file), path);
  if (isBmfont(file)) {
    const loadPage = (name: string, isOnly: boolean): Surface =>
      source.load(loadImage, pagePath(source, name, isOnly)).area.surface;
    return fromBitmaps(formats.load("bmfont").readBmfont(file, loadPage), path);
  }
  if (!isOutlineFont(file)) {
    const advice = wordsFor(file, OTHER_FORMATS);
    throw new Error(advice ?? "this is not a TrueType, OpenType, WOFF, BDF or BMFont file.");
  }
  const { OutlineFile } = formats.load("opentype");
  const outlines = new OutlineFile(isWoff2(file) ? formats.load("woff2").unpackWoff2(file) : file);
  return {
    byteLength: Math.max(outlines.byteLength, LEAST_OUTLINE_BYTES),
    faceAt: (size, { face, weight, smooth }) => new OutlineFace(outlines.font(face, weight), path, size, smooth),
  };
}

function fromBitmaps(font: BitmapFont, path: string): DecodedFont {
  return {
    byteLength: font.byteLength,
    faceAt(size, { face, smooth }) {
      if (face > 0) throw new RangeError(`it has no face ${face}: a bitmap font has only face 0`);
      return new BitmapFace(font, path, size, smooth);
    },
  };
}

/**
 * The name that a font gives is often out of date, or a path on the artist's machine, since Phaser and others are told
 * the image apart from it. So the image may also lie beside the font, under that name or the font's own.
 */
function pagePath(source: AssetSource, name: string, isOnly: boolean): string {
  const written = name.replaceAll("\\", "/");
  const bare = nameOf(written);
  const twin = `${nameOf(source.path).replace(/\.[^.]*$/, "")}.png`;
  const paths = [written, bare, isOnly ? twin : ""].flatMap((each) => {
    try {
      return each ? source.resolve(each) : [];
    } catch {
      return [];
    }
  });
  return paths.find((path) => source.has(path)) ?? paths[0] ?? source.resolve(written);
}

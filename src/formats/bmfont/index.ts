// Reads AngelCode's BMFont: a description of glyphs, and the images that hold them.
import type { Surface } from "../../engine/drawing/surface.js";
import { ENGINE_LIMITS } from "../../engine/limits.js";
import { megabytes } from "../../engine/quota.js";
import { hasSignature } from "../../engine/signature.js";
import { type BitmapFont, type BitmapGlyph, checkBitmapFont, pairOf } from "../../engine/text/bitmap-font.js";
import { unicodeFrom } from "../../engine/text/code-pages.js";
import { checkGlyphSize } from "../../engine/text/glyph-image.js";
import { textOf } from "../../engine/text/recognise.js";
import { binaryRecords } from "./binary.js";
import { Page } from "./pages.js";
import { damaged, type FontRecord, jsonRecords, textRecords, xmlRecords } from "./records.js";

const ENCODINGS: Readonly<Record<string, string>> = {
  EASTEUROPE: "windows-1250",
  RUSSIAN: "windows-1251",
  GREEK: "windows-1253",
  TURKISH: "windows-1254",
  BALTIC: "windows-1257",
};
/** About how much memory a glyph or a kerning pair takes. */
const RECORD_BYTES = 200;

/** `loadPage` gets the name that the file gives, if any, and whether that is its only page. */
export function readBmfont(file: Uint8Array, loadPage: (name: string, isOnly: boolean) => Surface): BitmapFont {
  const records = recordsOf(file);
  const all = (wanted: string): FontRecord[] => records.filter(({ tag }) => tag === wanted);
  const [[info], [common], chars] = [all("info"), all("common"), all("char")];
  if (!common) throw damaged('it has no "common"');
  if (all("distanceField").length > 0)
    throw new Error("this font is a distance field. Load its TrueType file instead.");

  const pages = pagesOf(all("page"), loadPage);
  const isBytes = !Number(info?.fields.unicode) && chars.every((char) => numberIn(char, "id") < 256);
  const charset = String(info?.fields.charset);
  const toUnicode = unicodeFrom(isBytes && Object.hasOwn(ENCODINGS, charset) ? (ENCODINGS[charset] as string) : "");
  const lineHeight = Math.round(numberIn(common, "lineHeight"));
  const base = Math.round(numberIn(common, "base", lineHeight));
  const glyphs = new Map(chars.map((char) => [toUnicode(numberIn(char, "id")), glyphFrom(char, base, pages)]));
  const kerning = new Map<number, number>();
  for (const pair of all("kerning")) {
    const [first, second] = [toUnicode(numberIn(pair, "first")), toUnicode(numberIn(pair, "second"))];
    kerning.set(pairOf(first, second), numberIn(pair, "amount"));
  }
  const size = (info && Math.abs(numberIn(info, "size", 0))) || lineHeight;
  return checkBitmapFont({ size, lineHeight, glyphs, kerning, byteLength: records.length * RECORD_BYTES }, damaged);
}

function recordsOf(file: Uint8Array): FontRecord[] {
  const limit = ENGINE_LIMITS.bmfontBytes;
  if (file.length > limit) throw new RangeError(`a BMFont file has at most ${megabytes(limit)} MB, besides its pages`);
  if (hasSignature(file, "BMF")) return binaryRecords(file);
  const text = textOf(file).trimStart();
  return text.startsWith("<") ? xmlRecords(text) : text.startsWith("{") ? jsonRecords(text) : textRecords(text);
}

function numberIn({ tag, fields }: FontRecord, name: string, usual?: number): number {
  const given = fields[name] ?? usual;
  const number = typeof given === "number" ? given : typeof given === "string" && given ? Number(given) : Number.NaN;
  if (Math.abs(number) <= 2 ** 32) return number;
  throw damaged(`a "${tag}" has no number for "${name}"`);
}

function pagesOf(records: FontRecord[], load: (name: string, isOnly: boolean) => Surface): Map<number, Page> {
  const limit = ENGINE_LIMITS.fontPages;
  if (records.length > limit) throw new RangeError(`a font has at most ${limit} pages, and this has ${records.length}`);
  const named = records.length > 0 ? records : [{ tag: "page", fields: {} }];
  const bySurface = new Map<Surface, Page>();
  return new Map(
    named.map((record: FontRecord, index) => {
      const { file } = record.fields;
      const surface = load(typeof file === "string" ? file : "", named.length === 1);
      const page = bySurface.get(surface) ?? new Page(surface);
      bySurface.set(surface, page);
      return [numberIn(record, "id", index), page];
    }),
  );
}

function glyphFrom(char: FontRecord, base: number, pages: ReadonlyMap<number, Page>): BitmapGlyph {
  const whole = (name: string, usual?: number): number => Math.round(numberIn(char, name, usual));
  const [x, y, width, height] = [whole("x"), whole("y"), whole("width"), whole("height")];
  const [left, top, channel] = [whole("xoffset"), whole("yoffset") - base, whole("chnl", 0)];
  const page = pages.get(whole("page", 0));
  if (!page) throw damaged(`character ${whole("id")} is on a page that it does not list`);
  if (width < 0 || height < 0) throw damaged(`character ${whole("id")} has a negative size`);
  checkGlyphSize(width, height);
  // Exporters let a glyph's padding hang over the edge.
  if (width * height > 0 && (x + width / 2 > page.surface.width || y + height / 2 > page.surface.height)) {
    const size = `${page.surface.width}×${page.surface.height}`;
    throw new Error(
      `character ${whole("id")} lies outside its page of ${size}. Export the font and its image together.`,
    );
  }
  return {
    advance: numberIn(char, "xadvance"),
    image: () => ({ left, top, width, height, words: page.cut(x, y, width, height, channel) }),
  };
}

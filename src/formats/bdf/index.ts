// Reads BDF, the Glyph Bitmap Distribution Format.
import { type BitmapFont, type BitmapGlyph, checkBitmapFont } from "../../engine/text/bitmap-font.js";
import { unicodeFrom } from "../../engine/text/code-pages.js";
import { checkGlyphSize, whiteWith } from "../../engine/text/glyph-image.js";

/** As BDF names them, and as `TextDecoder` does. */
const CHARSETS: readonly [RegExp, string][] = [
  [/^(?:(?:iso10646|iso646|ascii|unicode|.*fontspecific).*|iso8859-1?|-)$/, ""],
  [/^iso8859-(2|3|4|5|7|8|9|10|13|14|15)$/, "iso-8859-$1"],
  [/^iso8859-11$/, "windows-874"],
  [/^koi8-[ru]$/, "$&"],
  [/^jisx0208.*/, "euc-jp"],
  [/^gb2312.*/, "gbk"],
  [/^ksc5601\.1987.*/, "euc-kr"],
  [/^microsoft-cp(125[0127])$/, "windows-$1"],
];
/** A glyph takes about this much memory besides its text. */
const GLYPH_BYTES = 200;

function damaged(why: string): Error {
  return new Error(`this BDF font is damaged (${why}). Download or export it again.`);
}

/** The rest of the line that begins with this keyword. */
function field(text: string, keyword: string): string | undefined {
  for (let at = text.indexOf(keyword); at >= 0; at = text.indexOf(keyword, at + 1)) {
    const end = at + keyword.length;
    if (!/\s/.test(text[end] ?? "") || !/[\r\n]/.test(text[at - 1] ?? "\n")) continue;
    return /^[^\r\n]*/.exec(text.slice(end))?.[0].trim();
  }
  return undefined;
}

function numbers(text: string, keyword: string): number[] {
  const found = field(text, keyword)?.split(/\s+/).map(Number) ?? [];
  return found.every((number) => Math.abs(number) < 2 ** 31) ? found.map(Math.round) : [];
}

export function readBdf(file: Uint8Array): BitmapFont {
  const text = new TextDecoder().decode(file);
  const [header = "", ...entries] = text.split(/^STARTCHAR\b/m);
  if (!entries.at(-1)?.includes("ENDFONT")) throw damaged("it ends too early");
  const toUnicode = unicodeFrom(encodingOf(header));
  const [, boxHeight = 0, , boxBottom = 0] = numbers(header, "FONTBOUNDINGBOX");
  const [ascent = boxHeight + boxBottom] = numbers(header, "FONT_ASCENT");
  const [descent = -boxBottom] = numbers(header, "FONT_DESCENT");
  const [advance] = numbers(header, "DWIDTH");
  const depth = numbers(header, "SIZE")[3] ?? 1;
  if (![1, 2, 4, 8].includes(depth)) throw damaged(`its pixels have ${depth} bits`);

  const glyphs = new Map<number, BitmapGlyph>();
  for (const entry of entries) {
    const [code] = numbers(entry, "ENCODING");
    if (code === undefined) throw damaged("a glyph has no ENCODING");
    if (code >= 0) glyphs.set(toUnicode(code), glyphFrom(entry, code, advance, depth));
  }
  const lineHeight = ascent + descent;
  const size = numbers(header, "PIXEL_SIZE")[0] || lineHeight;
  const byteLength = text.length + glyphs.size * GLYPH_BYTES;
  return checkBitmapFont({ size, lineHeight, glyphs, kerning: new Map(), byteLength }, damaged);
}

function encodingOf(header: string): string {
  const parts = ["CHARSET_REGISTRY", "CHARSET_ENCODING"].map((name) => field(header, name)?.replaceAll('"', ""));
  const charset = parts.join("-").toLowerCase();
  const [pattern, encoding] = CHARSETS.find(([each]) => each.test(charset)) ?? [];
  if (pattern && encoding !== undefined) return charset.replace(pattern, encoding);
  throw new Error(`this BDF font numbers its characters as "${charset.slice(0, 40)}". Use its ISO10646-1 version.`);
}

function glyphFrom(entry: string, code: number, usualAdvance: number | undefined, depth: number): BitmapGlyph {
  const [width = -1, height = -1, left = 0, bottom] = numbers(entry, "BBX");
  const [advance = usualAdvance] = numbers(entry, "DWIDTH");
  const [start, end] = [entry.search(/^BITMAP\b/m), entry.lastIndexOf("ENDCHAR")];
  const lacksParts = bottom === undefined || advance === undefined || end < 0 || (start < 0 && width * height > 0);
  if (lacksParts || width < 0 || height < 0) throw damaged(`character ${code} is not whole`);
  checkGlyphSize(width, height);
  const rowsOf = (): string[] => entry.slice(start + "BITMAP".length, end).match(/\S+/g) ?? [];
  const rows = width > 0 && height > 0 ? rowsOf() : [];
  const isWhole = (row: string): boolean => row.length * 4 >= width * depth && /^[\da-f]+$/i.test(row);
  if ((width > 0 && rows.length < height) || !rows.every(isWhole)) throw damaged(`character ${code} lacks pixels`);
  return {
    advance,
    image: () => ({ left, top: -bottom - height, width, height, words: wordsOf(rowsOf(), width, height, depth) }),
  };
}

function wordsOf(rows: readonly string[], width: number, height: number, depth: number): Int32Array {
  const most = (1 << depth) - 1;
  return Int32Array.from({ length: width * height }, (_, at) => {
    const bit = (at % width) * depth;
    const digits = (rows[Math.floor(at / width)] as string).slice((bit >> 3) * 2, (bit >> 3) * 2 + 2);
    const level = (Number.parseInt(digits.padEnd(2, "0"), 16) >> (8 - depth - (bit & 7))) & most;
    return whiteWith((level * 255) / most);
  });
}

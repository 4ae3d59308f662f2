// Which characters the built-in font takes from the formats "cjk" and "hangul", and which games may need those.
import { textOf } from "../recognise.js";

export const EAST_ASIAN = {
  /** Punctuation, kana, bopomofo, ideographs, and the full-width and half-width forms. */
  cjk: /[\u3001-\u312f\u3190-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff01-\uff9f\uffe0-\uffee]/,
  hangul: /[\u1100-\u11ff\u3131-\u318e\uac00-\ud7a3]/,
};

export type EastAsianFormat = keyof typeof EAST_ASIAN;

/** As Lua, Python, JavaScript, JSON and XML write a character in ASCII. */
const ESCAPES = /\\u\{?([\da-f]{4})|&#x([\da-f]{4});|&#(\d{4,5});/gi;
/** A control character near its start shows that a file is not text. */
const NOT_TEXT = /(?![\s\u0080-\u009f])\p{Cc}/u;
const SNIFFED_BYTES = 256;

export function holdsTextOf(format: EastAsianFormat, file: Uint8Array): boolean {
  if (NOT_TEXT.test(textOf(file.subarray(0, SNIFFED_BYTES)))) return false;
  const text = textOf(file).replace(ESCAPES, (_, code?: string, hexadecimal?: string, decimal?: string) =>
    String.fromCodePoint(decimal ? Number(decimal) : Number.parseInt(code ?? hexadecimal ?? "", 16)),
  );
  return EAST_ASIAN[format].test(text);
}

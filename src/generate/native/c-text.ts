// A spec's text as C: comments and literals.
import type { Literal, Named, Type } from "../../spec/model.js";
import { type Lines, lineComment, textLines } from "../code.js";

export function cComment(text: Lines): string[] {
  // A backslash at the end of a line would join it to the next, and so would the trigraph for one.
  const lines = textLines(text).map((line) => line.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ").replace(/\\$/, "\\."));
  return lines.length <= 1 ? lines.map((line) => `/* ${line} */`) : ["/*", ...lineComment(" *", lines), " */"];
}

export function docOf({ doc, deprecated }: Named): Lines {
  return [doc, deprecated !== undefined && `Deprecated: ${deprecated}`];
}

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n" };

export function cString(text: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  const escaped = text.replace(
    /["\\]|[^ -~]/gu,
    (character) => ESCAPES[character] ?? [...new TextEncoder().encode(character)].map(octal).join(""),
  );
  return `"${escaped.replace(/(?<=\?)\?/g, "\\?")}"`;
}

/** C89 promises only 509 characters in one literal, and a character may take four. */
export function cStringPieces(text: string): string[] {
  return (text.match(/.{1,96}/gsu) ?? []).map(cString);
}

/** For any constant but an enum's value. */
export function cLiteral(value: Literal, { kind }: Type): string {
  if (typeof value === "string") return cString(value);
  if (typeof value === "boolean") return value ? "1" : "0";
  if (typeof value === "bigint") {
    // C89 has no literal for 64 bits.
    const bits = BigInt.asUintN(64, value);
    const joined = `((uint64_t)0x${(bits >> 32n).toString(16)}u << 32 | 0x${(bits & 0xffffffffn).toString(16)}u)`;
    const type = kind === "i64" ? "int64_t" : "uint64_t";
    return `((${type})${value > -(2n ** 31n) && value < 2n ** 31n ? value : joined})`;
  }
  if (value === -(2 ** 31) && kind === "i32") return "(-2147483647 - 1)";
  const digits = Object.is(value, -0) ? "-0" : String(value);
  const isFloat = kind === "f32" || kind === "f64";
  const suffix = { f32: "f", u32: "u" }[kind as string] ?? "";
  const text = `${digits}${isFloat && !/[.e]/.test(digits) ? ".0" : ""}${suffix}`;
  return text.startsWith("-") ? `(${text})` : text;
}

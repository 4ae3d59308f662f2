// What a spec says besides its doc comments, in the words that every editor and the reference show.
import type { Fn, Lifetime, Literal, Param, Type } from "../spec/model.js";
import { callbackOf, itemType, staleResult } from "../spec/types.js";

export type ScriptLanguage = "lua" | "python" | "js";

const LIFETIMES: Readonly<Record<Lifetime, string>> = {
  borrowed: "Lifetime: borrowed, so it is called only during this call.",
  once: "Lifetime: once, so it ends when it has fired, when cancelled, or with its owner.",
  kept: "Lifetime: kept, until it is cancelled or its owner ends.",
};

/** A default or a constant as a language writes it. */
export function scriptLiteral(value: Literal, language: ScriptLanguage, type?: Type): string {
  switch (typeof value) {
    case "object": {
      if (!Array.isArray(value)) return "{}";
      const items = value.map((item) => scriptLiteral(item, language, type && itemType(type))).join(", ");
      return language === "lua" ? `{${items}}` : `[${items}]`;
    }
    case "boolean":
      return language === "python" ? (value ? "True" : "False") : String(value);
    case "bigint":
      // Lua holds a u64 in a signed integer, and reads only hexadecimal as wrapping around.
      if (language === "lua" && (value >= 2n ** 63n || value === -(2n ** 63n)))
        return `0x${BigInt.asUintN(64, value).toString(16)}`;
      return language === "js" ? `${value}n` : String(value);
    case "number": {
      const isFloat = language !== "js" && type?.kind.startsWith("f");
      return isFloat && /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
    }
    default:
      return quoted(value, language === "lua" ? (code) => `\\u{${code}}` : (code) => `\\u${code}`);
  }
}

/** A string literal that stays on its line. */
export function quoted(text: string, unicodeEscape: (fourHexDigits: string) => string): string {
  const short: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n" };
  const escaped = text.replace(
    /["\\\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => short[character] ?? unicodeEscape(character.charCodeAt(0).toString(16).padStart(4, "0")),
  );
  return `"${escaped}"`;
}

/** A parameter's or a field's doc on one line, then its lifetime, and its default if `language` is given. */
export function paramNote(param: Param, language?: ScriptLanguage): string {
  const lifetime = callbackOf(param.type)?.lifetime;
  return [
    param.doc?.replace(/\s+/g, " "),
    lifetime && LIFETIMES[lifetime],
    language && param.default !== undefined && `Default: ${scriptLiteral(param.default, language, param.type)}.`,
    param.deprecated && `Deprecated: ${param.deprecated.replace(/\s+/g, " ")}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function functionNotes(fn: Fn): string[] {
  const stale = fn.result ? `gives ${staleResult(fn)}` : "does nothing";
  return [
    ...(fn.staleOk && fn.owner !== "Subscription" ? [`On a stale handle it ${stale}.`] : []),
    ...(fn.since > 1 ? [`Since version ${fn.since}.`] : []),
  ];
}

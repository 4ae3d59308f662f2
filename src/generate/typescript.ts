// How TypeScript writes a spec's types, on the host's side and on the script's.
import { avoidKeyword } from "./spelling.js";

/** Names that TypeScript keeps for itself, and the global types that generated files use. */
const TAKEN: ReadonlySet<string> = new Set(
  `any bigint boolean infer keyof never number object readonly symbol undefined unique unknown
  ArrayLike Promise Uint8Array`.split(/\s+/),
);

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "boolean",
  i64: "bigint",
  u64: "bigint",
  string: "string",
  bytes: "Uint8Array",
};

export function typeScriptName(name: string): string {
  return avoidKeyword(name, TAKEN);
}

export function typeScriptPrimitive(kind: string): string {
  return PRIMITIVES[kind] ?? "number";
}

/** Without quotes, a method called new would be a constructor. */
export function methodKey(name: string): string {
  return name === "new" ? '"new"' : name;
}

/** A longer fixed array is written as a plain one, which an editor shows more clearly. */
const LONGEST_TUPLE = 16;

export function typeScriptList(element: string, length?: number): string {
  if (length !== undefined && length <= LONGEST_TUPLE) return `[${Array(length).fill(element).join(", ")}]`;
  return `${element.includes(" ") ? `(${element})` : element}[]`;
}

/** All that may be given for the flags of this name. */
export function typeScriptFlags(name: string): string {
  return `readonly ${name}[number][] | globalThis.ReadonlySet<${name}[number]> | number`;
}

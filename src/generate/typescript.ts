// How TypeScript writes a spec's types, on the host's side and on the script's.
import type { NamedType } from "../spec/model.js";
import { avoidKeyword } from "./spelling.js";

/** Names that TypeScript keeps for itself, and the global types that generated files use. */
const TAKEN: ReadonlySet<string> = new Set(
  `any bigint boolean infer keyof never number object readonly symbol undefined unique unknown
  Promise Uint8Array`.split(/\s+/),
);

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "boolean",
  i64: "bigint",
  u64: "bigint",
  string: "string",
  bytes: "Uint8Array",
};

export function typeScriptName(type: NamedType): string {
  return avoidKeyword(type.name, TAKEN);
}

export function typeScriptPrimitive(kind: string): string {
  return PRIMITIVES[kind] ?? "number";
}

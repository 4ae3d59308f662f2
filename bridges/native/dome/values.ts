// Wren's values, and their way from and to scripts.
// A string is text or bytes, a list is an array, and a map is a Map. The rest is as in the host.
import { isUtf8 } from "node:buffer";
import { setKey } from "../../../src/host/data.js";
import { HOST_LIMITS } from "../../../src/host/limits.js";
import { tooDeep } from "../../../src/host/values/budget.js";
import { Instance } from "./instances.js";
import { ClassValue } from "./modules.js";

/** In the order of `WrenType`. */
export const WREN_TYPES = ["Bool", "Num", "foreign object", "List", "Map", "null", "String", "object"] as const;
export type WrenType = (typeof WREN_TYPES)[number];

export function wrenTypeOf(value: unknown): WrenType {
  if (typeof value === "number") return "Num";
  if (typeof value === "boolean") return "Bool";
  if (value === null) return "null";
  if (typeof value === "string" || value instanceof Uint8Array) return "String";
  if (Array.isArray(value)) return "List";
  if (value instanceof Map) return "Map";
  return value instanceof Instance && value.address && !value.isFinalized ? "foreign object" : "object";
}

export function textOrBytes(bytes: Uint8Array): string | Uint8Array {
  return isUtf8(bytes) ? Buffer.from(bytes).toString() : bytes;
}

/** `isHandle` finds the host's other handles, which pass through as they are. */
export function fromScript(value: unknown, isHandle: (object: object) => boolean): unknown {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value ?? null;
  if (Array.isArray(value)) return value.map((item) => fromScript(item, isHandle));
  if (value instanceof Uint8Array || isHandle(value)) return value;
  return new Map(Object.entries(value).map(([key, item]) => [key, fromScript(item, isHandle)]));
}

/** A class has no form in a script. It is what a static method leaves in slot 0 when it returns nothing. */
export function toScript(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof ClassValue) return null;
  if (value instanceof Instance && !value.isFinalized) value.home.handOver(value);
  if (depth >= HOST_LIMITS.dataDepth) throw tooDeep();
  if (Array.isArray(value)) return value.map((item) => toScript(item, depth + 1));
  if (!(value instanceof Map)) return value;
  const map: Record<string, unknown> = {};
  for (const [key, item] of value) setKey(map, String(key), toScript(item, depth + 1));
  return map;
}

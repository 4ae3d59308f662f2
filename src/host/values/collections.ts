// What an implementation may give as a list, a fixed array or a map, whether to a script or to native code.
import type { ArrayType, ListType, MapType } from "../../spec/model.js";
import { typeName } from "../../spec/types.js";
import { badKey, describeHost, mismatch, wrongLength } from "./bad-value.js";

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototype = typeof value === "object" && value !== null && Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function itemsOf(type: ListType | ArrayType, value: unknown): ArrayLike<unknown> {
  if (!isList(value)) throw mismatch(typeName(type), describeHost(value));
  if (type.kind === "array" && value.length !== type.length) throw wrongLength(typeName(type), value.length);
  return value;
}

/** Of a plain object, or of a `Map`. */
export function entriesOf(type: MapType, value: unknown): [keys: string[], items: unknown[]] {
  if (isPlainObject(value)) return [Object.keys(value), Object.values(value)];
  if (!(value instanceof Map)) throw mismatch(typeName(type), describeHost(value));
  for (const key of value.keys()) if (typeof key !== "string") throw badKey(typeof key);
  return [[...value.keys()], [...value.values()]];
}

// An embedder's value as `data`, for what is kept until later. By then its mistake could only be blamed on a script.
import { type Data, setKey } from "../host/data.js";
import { HOST_LIMITS } from "../host/limits.js";
import { describeHost } from "../host/values/bad-value.js";

/** `name` is what a `TypeError` calls the value. */
export function copyData(value: unknown, name: string, depth = 0): Data {
  if (value === undefined || value === null) return null;
  if (["boolean", "number", "bigint", "string"].includes(typeof value)) return value as Data;
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (depth >= HOST_LIMITS.dataDepth) throw new TypeError(`${name.slice(0, 40)}… holds itself, or is nested too deep`);
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    return Array.from(value as ArrayLike<unknown>, (item, index) => copyData(item, `${name}[${index}]`, depth + 1));
  }
  // An instance of a class gives its fields. A Map or a Date has none, and would arrive empty.
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw new TypeError(`${name} must be plain data, not ${describeHost(value)}`);
  }
  const copy: Record<string, Data> = {};
  for (const [key, item] of Object.entries(value)) setKey(copy, key, copyData(item, `${name}.${key}`, depth + 1));
  return copy;
}

// The host's form of the `data` type.
import { ITEM_BYTES } from "./limits.js";

/** A whole number beyond 2 ** 53 is a bigint, and every other number is a number. */
export type Data = null | boolean | number | bigint | string | Uint8Array | Data[] | { [key: string]: Data };

/** About how many bytes the host needs to keep it. */
export function dataSize(data: Data): number {
  if (typeof data === "string" || data instanceof Uint8Array) return ITEM_BYTES + data.length;
  let size: number = ITEM_BYTES;
  if (Array.isArray(data)) for (const item of data) size += dataSize(item);
  else if (typeof data === "object") for (const key in data) size += key.length + dataSize(data[key] as Data);
  return size;
}

/** Sets a key that a script chose, so that "__proto__" is a key like any other. */
export function setKey<T>(map: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") map[key] = value;
  else Object.defineProperty(map, key, { value, enumerable: true, writable: true, configurable: true });
}

// `data` to JSON text, laid out as `JSON.stringify` would. That cannot write a bigint, and writes NaN as null.
import type { Data } from "../../host/data.js";
import { HOST_LIMITS, ITEM_BYTES, MEGABYTE } from "../../host/limits.js";

/** `spend` is told of the work, and stops it by throwing. */
export function encodeJson(whole: Data, indent: number, spend: (bytes: number) => void): string {
  const pieces: string[] = [];
  const path: (string | number)[] = [];
  let length = 0;

  function put(piece: string): void {
    spend(ITEM_BYTES + piece.length);
    length += piece.length;
    if (length > HOST_LIMITS.valueBytes) {
      throw new RangeError(`the text would be larger than ${HOST_LIMITS.valueBytes / MEGABYTE} MB`);
    }
    pieces.push(piece);
  }

  function refuse(what: string): never {
    const key = path.findLast((part) => typeof part === "string");
    throw new RangeError(
      `JSON cannot hold ${what}${key === undefined ? "" : `, under the key ${JSON.stringify(key)}`}`,
    );
  }

  const newLine = (): string => (indent > 0 ? `\n${" ".repeat(indent * path.length)}` : "");

  function write(value: Data): void {
    if (value instanceof Uint8Array) refuse("bytes, or a string that is not UTF-8");
    if (typeof value === "number" && !Number.isFinite(value)) refuse(String(value));
    if (typeof value === "string") put(JSON.stringify(value));
    else if (typeof value !== "object" || value === null) put(String(value));
    else if (Array.isArray(value)) writeMembers("[", value.entries(), "]");
    else writeMembers("{", Object.entries(value), "}");
  }

  function writeMembers(open: string, members: Iterable<[string | number, Data]>, close: string): void {
    let before = open;
    for (const [key, item] of members) {
      path.push(key);
      put(before + newLine() + (typeof key === "string" ? `${JSON.stringify(key)}:${indent > 0 ? " " : ""}` : ""));
      write(item);
      path.pop();
      before = ",";
    }
    put((before === open ? open : newLine()) + close);
  }

  write(whole);
  return pieces.join("");
}

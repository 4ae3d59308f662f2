// A pointer with a length: the C form of strings, bytes and lists.
import { isUtf8 } from "node:buffer";
import { HOST_LIMITS, MEGABYTE } from "../../src/host/limits.js";
import { BadValue, invalidText } from "../../src/host/values/bad-value.js";
import {
  type Address,
  type CType,
  decode,
  POINTER,
  readBytes,
  readItems,
  sizeOf,
  struct,
  writeItems,
} from "./runtime.js";
import { scratch } from "./scratch.js";

export interface Span {
  readonly address: Address;
  readonly length: number;
}

export const SPAN = struct({ address: POINTER, length: "size_t" });

export function spanToC(content: string | Uint8Array): Span {
  if (typeof content === "string" && !content.isWellFormed()) throw invalidText();
  const length = Buffer.byteLength(content);
  return { address: scratch.copy(content, length), length };
}

export function bytesFromC(span: Span): Uint8Array {
  check(span.address, span.length);
  return readBytes(span.address, span.length);
}

export function stringFromC(span: Span): string {
  check(span.address, span.length);
  const text = span.length === 0 ? "" : decode.string(span.address, span.length);
  if (text.includes("\ufffd") && !isUtf8(bytesFromC(span))) throw invalidText();
  return text;
}

export function readArray(address: Address, type: CType, length: number): ArrayLike<unknown> {
  check(address, length);
  return readItems(address, type, length);
}

/** Into scratch memory. Even an empty one is not NULL. */
export function writeArray(type: CType, items: readonly unknown[]): Address {
  const address = scratch.zeroed(sizeOf(type) * items.length);
  writeItems(address, type, items);
  return address;
}

/** Catches the usual slips, such as a struct that was never filled in, before they become a crash. */
function check(address: Address, length: number): void {
  if (length > HOST_LIMITS.valueBytes) {
    throw new BadValue(`has a length of ${length}, and the limit is ${HOST_LIMITS.valueBytes / MEGABYTE} MB`, "range");
  }
  if (address === 0 && length > 0) throw new BadValue(`is NULL, with a length of ${length}`);
}

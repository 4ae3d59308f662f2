// The `data` type as a tree of `trestle_data`.
import { type Data, setKey } from "../../src/host/data.js";
import { HOST_LIMITS, ITEM_BYTES } from "../../src/host/limits.js";
import { BadValue, describeHost, mismatch, within } from "../../src/host/values/bad-value.js";
import { Budget, tooDeep } from "../../src/host/values/budget.js";
import { plainNumber } from "../../src/host/values/read-data.js";
import { type Address, POINTER, struct } from "./runtime.js";
import { bytesFromC, readArray, SPAN, type Span, spanToC, stringFromC, writeArray } from "./spans.js";

const KIND = { null: 0, boolean: 1, integer: 2, number: 3, string: 4, bytes: 5, list: 6, map: 7 } as const;

interface CData {
  readonly kind: number;
  readonly integer: number | bigint;
  readonly number: number;
  readonly string: Span;
  readonly items: Address;
  readonly keys: Address;
  readonly count: number;
}

export const DATA = struct({
  kind: "int32_t",
  integer: "int64_t",
  number: "double",
  string: SPAN,
  items: POINTER,
  keys: POINTER,
  count: "size_t",
});

const NULL: CData = { kind: 0, integer: 0, number: 0, string: { address: 0, length: 0 }, items: 0, keys: 0, count: 0 };

export function dataToC(value: unknown, depth = 0): CData {
  if (value === null || value === undefined) return NULL;
  if (typeof value === "boolean") return { ...NULL, kind: KIND.boolean, integer: Number(value) };
  if (typeof value === "bigint") {
    return { ...NULL, kind: KIND.integer, integer: plainNumber(value), number: Number(value) };
  }
  if (typeof value === "number") {
    const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
    return { ...NULL, kind: isWhole ? KIND.integer : KIND.number, integer: isWhole ? value : 0, number: value };
  }
  if (typeof value === "string") return { ...NULL, kind: KIND.string, string: spanToC(value) };
  if (value instanceof Uint8Array) return { ...NULL, kind: KIND.bytes, string: spanToC(value) };
  if (depth >= HOST_LIMITS.dataDepth) throw tooDeep();

  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (!isList && ![Object.prototype, null].includes(Object.getPrototypeOf(value))) {
    throw mismatch("data", describeHost(value));
  }
  const items = Array.from(isList ? (value as unknown[]) : Object.values(value), (item) => dataToC(item, depth + 1));
  const keys = isList ? 0 : writeArray(SPAN, Object.keys(value).map(spanToC));
  return { ...NULL, kind: isList ? KIND.list : KIND.map, items: writeArray(DATA, items), keys, count: items.length };
}

const budget = new Budget();

export function dataFromC(raw: CData, depth = 0): Data {
  if (depth === 0) budget.reset();
  switch (raw.kind) {
    case KIND.null:
      return null;
    case KIND.boolean:
      return raw.integer !== 0;
    case KIND.integer:
      return plainNumber(raw.integer);
    case KIND.number:
      return raw.number;
    case KIND.string:
    case KIND.bytes:
      budget.spend(Number(raw.string.length));
      return raw.kind === KIND.string ? stringFromC(raw.string) : bytesFromC(raw.string);
    case KIND.list:
      return itemsFromC(raw, depth);
    case KIND.map: {
      const map: Record<string, Data> = {};
      const items = itemsFromC(raw, depth);
      const keys = readArray(raw.keys, SPAN, raw.count) as Span[];
      for (const [index, key] of keys.entries()) setKey(map, stringFromC(key), items[index] as Data);
      return map;
    }
    default:
      throw new BadValue(`has the kind ${raw.kind}, which is none of trestle_data's`);
  }
}

function itemsFromC({ items, count }: CData, depth: number): Data[] {
  if (depth >= HOST_LIMITS.dataDepth) throw tooDeep();
  budget.spend(Number(count) * ITEM_BYTES);
  return (readArray(items, DATA, count) as CData[]).map((item, index) => {
    try {
      return dataFromC(item, depth + 1);
    } catch (error) {
      throw within(`[${index}]`, error);
    }
  });
}

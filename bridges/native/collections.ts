// The C forms of lists, fixed arrays and maps. Each takes the codec of its items.
import { setKey } from "../../src/host/data.js";
import { HOST_LIMITS, ITEM_BYTES } from "../../src/host/limits.js";
import { BadValue, quote, within } from "../../src/host/values/bad-value.js";
import { entriesOf, itemsOf } from "../../src/host/values/collections.js";
import type { ArrayType, ListType, MapType } from "../../src/spec/model.js";
import type { Codec, HandleSide } from "./codec.js";
import { type Address, array, type CType, POINTER, struct } from "./runtime.js";
import { readArray, SPAN, type Span, spanToC, stringFromC, writeArray } from "./spans.js";

interface CMap {
  readonly keys: Address;
  readonly items: Address;
  readonly count: number;
}

const MAP = struct({ keys: POINTER, items: POINTER, count: "size_t" });

export function listCodec(type: ListType, item: Codec): Codec {
  return {
    type: SPAN,
    toC(value, side): Span {
      const items = each(itemsOf(type, value), item.toC, side);
      return { address: writeArray(item.type, items), length: items.length };
    },
    fromC: ({ address, length }: Span, side) => each(rawItems(address, item.type, length), item.fromC, side),
  };
}

/** C passes and assigns an array only inside a struct, which has the same layout. */
export function arrayCodec(type: ArrayType, item: Codec): Codec {
  return {
    type: struct({ items: array(item.type, type.length) }),
    toC: (value, side) => ({ items: each(itemsOf(type, value), item.toC, side) }),
    fromC: ({ items }, side) => each(items, item.fromC, side),
  };
}

export function mapCodec(type: MapType, item: Codec): Codec {
  return {
    type: MAP,
    toC(value, side): CMap {
      const [keys, items] = entriesOf(type, value);
      return {
        keys: writeArray(SPAN, keys.map(spanToC)),
        items: writeArray(item.type, each(items, item.toC, side, keys)),
        count: keys.length,
      };
    },
    fromC(raw: CMap, side) {
      const keys = (rawItems(raw.keys, SPAN, raw.count) as Span[]).map(stringFromC);
      const items = each(rawItems(raw.items, item.type, raw.count), item.fromC, side, keys);
      const map: Record<string, unknown> = {};
      for (const [index, key] of keys.entries()) {
        if (Object.hasOwn(map, key)) throw new BadValue(`has the key ${quote(key)} twice`, "range");
        setKey(map, key, items[index]);
      }
      return map;
    },
  };
}

function rawItems(address: Address, type: CType, count: number): ArrayLike<unknown> {
  if (count > HOST_LIMITS.valueBytes / ITEM_BYTES) throw new BadValue(`has too many items (${count})`, "range");
  return readArray(address, type, count);
}

function each(items: ArrayLike<unknown>, convert: Codec["toC"], side: HandleSide, keys?: readonly string[]): unknown[] {
  const converted = new Array(items.length);
  let index = 0;
  try {
    for (; index < items.length; index++) converted[index] = convert(items[index], side);
  } catch (error) {
    throw within(keys ? `.${keys[index]}` : `[${index}]`, error);
  }
  return converted;
}

// What built-in kinds of object hold beside their properties.
import type { Item } from "../../../../src/host/reload/editor.js";
import type { Value } from "../../../../src/host/values/values.js";
import {
  BOUND,
  CLASS,
  COROUTINE,
  FRAME,
  GENERATOR,
  OBJECT,
  PROMISE,
  PROXY,
  TAG,
  VALUE_BYTES,
} from "../../binary/layout.js";
import type { Heap, ObjectPointer } from "../../heap.js";
import { eachEntry, isSet } from "../../members.js";
import type { Machine } from "../machine.js";
import { type Items, objectOf, UNDEFINED } from "./items.js";
import { RECEIVER, TARGET, VALUE } from "./keys.js";

/** By class, from `CLASS.map` on. */
const COLLECTIONS = ["Map", "Set", "WeakMap", "WeakSet"];

/** The places of the values that it holds: under a key, or in a list. */
export interface Places {
  readonly named: [key: symbol, place: Value][];
  readonly listed: Value[];
}

export function placesIn(heap: Heap, object: ObjectPointer): Places {
  const record = heap.word(object + OBJECT.data);
  const from = (first: Value, count: number): Value[] =>
    Array.from({ length: count }, (_, at) => first + at * VALUE_BYTES);
  switch (heap.classOf(object)) {
    case CLASS.date:
      return { named: [[VALUE, object + OBJECT.data]], listed: [] };
    case CLASS.promise:
      return { named: [[VALUE, record + PROMISE.result]], listed: [] };
    case CLASS.proxy:
      return {
        named: [
          [TARGET, record + PROXY.target],
          [RECEIVER, record + PROXY.handler],
        ],
        listed: [],
      };
    case CLASS.boundFunction:
      return {
        named: [
          [TARGET, record + BOUND.target],
          [RECEIVER, record + BOUND.receiver],
        ],
        listed: from(record + BOUND.arguments, heap.word(record + BOUND.count)),
      };
    case CLASS.generator: {
      const coroutine = heap.word(record + GENERATOR.coroutine);
      if (coroutine === 0 || heap.word(coroutine + COROUTINE.isCompleted)) break;
      const [first, end] = [FRAME.values, FRAME.valuesEnd].map((at) => heap.word(coroutine + COROUTINE.frame + at));
      const listed = from(first as Value, Math.max((end as Value) - (first as Value), 0) / VALUE_BYTES);
      return { named: [[RECEIVER, coroutine + COROUTINE.receiver]], listed };
    }
  }
  return { named: [], listed: [] };
}

/** A generator's frame holds more than values, so there an object is only ever put in the place of another. */
export function writePlaces(
  heap: Heap,
  items: Items,
  object: ObjectPointer,
  fields: ReadonlyMap<Item, Item>,
  list: readonly Item[],
): void {
  const { named, listed } = placesIn(heap, object);
  const objectsOnly = heap.classOf(object) === CLASS.generator || heap.classOf(object) === CLASS.proxy;
  const put = (place: Value, item: Item | undefined): void => {
    if (item === undefined || (objectsOnly && (objectOf(item) === 0 || heap.tag(place) !== TAG.object))) return;
    heap.replace(place, items.push(item));
  };
  for (const [key, place] of named) put(place, fields.get(key));
  for (const [index, place] of listed.entries()) put(place, list[index]);
}

export function readEntries(heap: Heap, items: Items, object: ObjectPointer, fields: Map<Item, Item>): void {
  const hasValues = !isSet(heap.classOf(object));
  eachEntry(heap, object, (key, value) => fields.set(items.of(key), hasValues ? items.of(value) : true));
}

/** It leaves the entries that are in their places already, since a loop that is waiting may be among them. */
export function writeEntries(
  machine: Machine,
  items: Items,
  object: ObjectPointer,
  fields: ReadonlyMap<Item, Item>,
): void {
  const { heap, prelude } = machine;
  const call = (verb: string, ...given: Item[]): void => {
    const first = heap.pushObject(object);
    for (const item of given) items.push(item);
    heap.unwind(prelude.call(verb + COLLECTIONS[heap.classOf(object) - CLASS.map], first));
  };
  const present = new Map<Item, Item>();
  readEntries(heap, items, object, present);
  const wanted = [...fields].filter(([key]) => typeof key !== "symbol" || key === UNDEFINED);
  let inPlace = 0;
  for (const key of present.keys()) {
    if (Object.is(key, wanted[inPlace]?.[0])) inPlace++;
    else call("deleteFrom", key);
  }
  for (const [index, [key, value]] of wanted.entries()) {
    if (index >= inPlace || !Object.is(value, present.get(key))) call("addTo", key, value);
  }
}

// What an object holds: its properties, and what built-in kinds keep beside those. Nothing here runs a script's code.
import type { Value } from "../../src/host/values/values.js";
import {
  ACCESSOR,
  ARRAY,
  CLASS,
  COLLECTION,
  ENTRY,
  OBJECT,
  OBJECT_FLAG,
  PROPERTY,
  TAG,
  VALUE_BYTES,
} from "./binary/layout.js";
import { contentOf } from "./closures.js";
import type { Atom, Heap, ObjectPointer } from "./heap.js";

export interface Member {
  readonly atom: Atom;
  /** Those of `PROPERTY.ordinary`, and `PROPERTY.accessor`. */
  readonly flags: number;
  /** 0 for an accessor. */
  readonly value: Value;
  readonly getter: ObjectPointer;
  readonly setter: ObjectPointer;
}

/** QuickJS makes some properties only when they are first read, such as a function's `prototype`. */
export function realize(heap: Heap, object: ObjectPointer): void {
  heap.eachProperty(object, (atom, flags) => {
    if ((flags & PROPERTY.kindMask) !== PROPERTY.lazy) return;
    const out = heap.pushUndefined();
    heap.exports.get(heap.context, object, atom, object, 0, out);
    heap.unwind(out);
  });
}

/** Its own properties in order, but for those that `realize` has yet to make. */
export function membersOf(heap: Heap, object: ObjectPointer): Member[] {
  const members: Member[] = [];
  heap.eachProperty(object, (atom, flags, address) => {
    const [kind, attributes] = [flags & PROPERTY.kindMask, flags & PROPERTY.ordinary];
    if (kind === PROPERTY.accessor) {
      const [getter, setter] = [heap.word(address + ACCESSOR.getter), heap.word(address + ACCESSOR.setter)];
      members.push({ atom, flags: attributes | kind, value: 0, getter, setter });
    } else if (kind !== PROPERTY.lazy) {
      const value = kind === PROPERTY.variable ? contentOf(heap, heap.word(address)) : address;
      members.push({ atom, flags: attributes, value, getter: 0, setter: 0 });
    }
  });
  return members;
}

/** The objects that a property holds, as its value or as its accessors. 0 stands for none. */
export function objectsOf(heap: Heap, { value, getter, setter }: Member): ObjectPointer[] {
  return value ? [heap.object(value)] : [getter, setter];
}

export function copyMember(heap: Heap, target: ObjectPointer, member: Member, flags = member.flags): void {
  if (member.value) heap.define(target, member.atom, heap.pushCopy(member.value), flags & PROPERTY.ordinary);
  else heap.defineAccessor(target, member.atom, member.getter, member.setter, flags);
}

/** The items of an array that lie side by side. The rest are properties. */
export function eachStoredItem(heap: Heap, object: ObjectPointer, visit: (item: Value) => void): void {
  if (heap.classOf(object) !== CLASS.array || !heap.hasFlag(object, OBJECT_FLAG.fastArray)) return;
  const [items, count] = [heap.word(object + ARRAY.items), heap.word(object + ARRAY.count)];
  for (let index = 0; index < count; index++) visit(items + index * VALUE_BYTES);
}

export const isCollection = (classId: number): boolean => classId >= CLASS.map && classId <= CLASS.weakSet;
export const isSet = (classId: number): boolean => classId === CLASS.set || classId === CLASS.weakSet;

/** For a Map or a Set, weak or not. */
export function eachEntry(heap: Heap, object: ObjectPointer, visit: (key: Value, value: Value) => void): void {
  if (!isCollection(heap.classOf(object))) return;
  for (const entry of heap.members(heap.word(object + OBJECT.data) + COLLECTION.entries, ENTRY.link)) {
    const key = entry + ENTRY.key;
    if (heap.byte(entry + ENTRY.isDeleted)) continue;
    // A weak key that has died stays in the list until the next collection.
    const isDead = (heap.tag(key) === TAG.object || heap.tag(key) === TAG.symbol) && heap.word(heap.word(key)) === 0;
    if (!isDead) visit(key, entry + ENTRY.value);
  }
}

/**
 * Gives an object another prototype and other properties, whatever it allows. `fill` defines them on a blank
 * object, whose insides the real one then takes. An array takes its items too.
 */
export function rebuild(
  heap: Heap,
  object: ObjectPointer,
  prototype: Value,
  fill: (blank: ObjectPointer) => void,
): void {
  const isArray = heap.classOf(object) === CLASS.array;
  const value = heap.pushNew(prototype, isArray ? CLASS.array : CLASS.object);
  const blank = heap.word(value);
  fill(blank);
  heap.exchange(object, blank, OBJECT.shape, OBJECT.propertiesEnd);
  if (isArray) {
    heap.exchange(object, blank, ARRAY.capacity, ARRAY.end);
    const wasFast = heap.hasFlag(object, OBJECT_FLAG.fastArray);
    heap.setFlag(object, OBJECT_FLAG.fastArray, heap.hasFlag(blank, OBJECT_FLAG.fastArray));
    heap.setFlag(blank, OBJECT_FLAG.fastArray, wasFast);
  }
  heap.unwind(value);
}

// The members of a value, as places in memory. Nothing here runs the script's code.
import type { Value } from "../../../src/host/values/values.js";
import {
  ARRAY,
  BOUND,
  CLASS,
  INDEX_ATOM,
  OBJECT,
  PLACE,
  PROMISE,
  PROMISE_STATE,
  PROPERTY,
  PROXY,
  STRING,
  TAG,
  VALUE_BYTES,
} from "../binary/layout.js";
import type { Atom, ObjectPointer } from "../heap.js";
import { eachEntry, isSet, type Member, membersOf } from "../members.js";
import type { Parts } from "./parts.js";

/** It is valid until the script's code runs. One with no place has `text` to stand for its value. */
export interface Slot {
  /** Not every name is ever needed, and a Map's take long to make. */
  name(): string;
  readonly place?: Value;
  /** Of an object that is in no value. */
  readonly object?: ObjectPointer;
  readonly text?: string;
  readonly type?: string;
  /** What it is, if it cannot be set. */
  readonly refusal?: string | undefined;
}

export interface Items {
  readonly count: number;
  at(index: number): Slot;
}

const MOST_KEY_CHARACTERS = 100;

/** Those that have all of these flags. */
export function propertiesOf(parts: Parts, object: ObjectPointer, flags = 0): Slot[] {
  const hasItems = parts.heap.classOf(object) === CLASS.array;
  const isHidden = (atom: Atom): boolean => (atom < 0 ? hasItems : privateName(parts, atom)?.startsWith("<") === true);
  return membersOf(parts.heap, object)
    .filter((member) => (member.flags & flags) === flags && !isHidden(member.atom))
    .filter(({ atom }) => !hasItems || parts.strings.ofAtom(atom) !== "length")
    .map((member) => slotOf(member, () => keyOf(parts, member.atom)));
}

/** The elements of an array, a typed array or a Set. */
export function itemsOf(parts: Parts, object: ObjectPointer): Items {
  const { heap, values } = parts;
  const classId = heap.classOf(object);
  const view = values.typedView(object);
  if (view) {
    const at = (index: number): Slot => {
      const number = (values.typedView(object) as typeof view)[index];
      const text = typeof number === "bigint" ? `${number}n` : String(number);
      return { name: () => String(index), text, type: typeof number, refusal: "an element of a typed array" };
    };
    return { count: view.length, at };
  }
  if (classId === CLASS.array || classId === CLASS.arguments) {
    const stored = values.storedItems(object);
    let others: Map<Atom, Member> | undefined;
    const at = (index: number): Slot => {
      const name = (): string => String(index);
      if (index < stored) return { name, place: heap.word(object + ARRAY.items) + index * VALUE_BYTES };
      others ??= new Map(membersOf(heap, object).map((member) => [member.atom, member]));
      const member = others.get(index | INDEX_ATOM);
      return member ? slotOf(member, name) : { name, text: "<empty>", type: "undefined", refusal: "a hole" };
    };
    return { count: classId === CLASS.array ? values.lengthOf(object) : stored, at };
  }
  const places: Value[] = [];
  if (isSet(classId)) eachEntry(heap, object, (key) => places.push(key));
  const at = (index: number): Slot => ({
    name: () => String(index),
    place: places[index] as Value,
    refusal: "a member of a Set",
  });
  return { count: places.length, at };
}

/** The entries of a Map, each named by the text of its key. */
export function entriesOf({ heap }: Parts, object: ObjectPointer, textOf: (key: Value) => string): Slot[] {
  const slots: Slot[] = [];
  if (isSet(heap.classOf(object))) return slots;
  eachEntry(heap, object, (key, place) => slots.push({ name: () => textOf(key), place }));
  return slots;
}

/** What the standard keeps in internal slots. A built-in's usual prototype is left out. */
export function internalsOf({ heap }: Parts, object: ObjectPointer): Slot[] {
  const [classId, record] = [heap.classOf(object), heap.word(object + OBJECT.data)];
  const refusal = "internal";
  const internal = (name: string, place: Value): Slot => ({ name: () => `[[${name}]]`, place, refusal });
  if (classId === CLASS.proxy)
    return [internal("Target", record + PROXY.target), internal("Handler", record + PROXY.handler)];
  if (classId === CLASS.boundFunction) {
    return [internal("TargetFunction", record + BOUND.target), internal("BoundThis", record + BOUND.receiver)];
  }
  const isSettled = classId === CLASS.promise && heap.word(record + PROMISE.state) !== PROMISE_STATE.pending;
  const slots = isSettled ? [internal("PromiseResult", record + PROMISE.result)] : [];
  const prototype = heap.prototypeOf(object);
  const isUsual = prototype === 0 || prototype === heap.object(heap.classPrototype(classId));
  return isUsual ? slots : [...slots, { name: () => "[[Prototype]]", object: prototype, refusal }];
}

/** The symbol of a private field that the object has, in a place that is soon used again. */
export function privateNameIn(parts: Parts, object: ObjectPointer, name: string): Value | undefined {
  const { heap, strings } = parts;
  const member =
    object === 0 ? undefined : membersOf(heap, object).findLast(({ atom }) => privateName(parts, atom) === name);
  if (member) heap.setValue(PLACE.scratch, strings.atomRecord(member.atom), TAG.symbol);
  return member && PLACE.scratch;
}

/** A symbol has its description as a string has its characters. */
export function descriptionOf({ heap, strings }: Parts, symbol: number): string {
  return strings.readStart(heap.take(heap.push(symbol, TAG.string)), MOST_KEY_CHARACTERS);
}

function slotOf({ value, flags, getter, setter }: Member, name: () => string): Slot {
  if (value) return { name, place: value, refusal: flags & PROPERTY.writable ? undefined : "read-only" };
  const text = `[${[getter && "Getter", setter && "Setter"].filter(Boolean).join("/")}]`;
  return { name, text, type: "accessor", refusal: "an accessor" };
}

function keyOf(parts: Parts, atom: Atom): string {
  const { strings } = parts;
  return (
    strings.ofAtom(atom) ?? privateName(parts, atom) ?? `Symbol(${descriptionOf(parts, strings.atomRecord(atom))})`
  );
}

function privateName(parts: Parts, atom: Atom): string | undefined {
  const record = atom < 0 ? 0 : parts.strings.atomRecord(atom);
  return record && parts.heap.word(record + STRING.hash) === STRING.privateHash
    ? descriptionOf(parts, record)
    : undefined;
}

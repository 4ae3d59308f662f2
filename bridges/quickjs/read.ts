// Reads a script's values straight from memory. It never runs the script's code, not even a
// getter, so nothing can change or be freed while a value is being copied out.
import { HOST_LIMITS, MEGABYTE } from "../../src/host/limits.js";
import { BadValue, invalidText, mismatch, within } from "../../src/host/values/bad-value.js";
import type { Value, ValueKind, ValueReading } from "../../src/host/values/values.js";
import {
  ARRAY,
  BIG_INT,
  CLASS,
  INDEX_ATOM,
  OBJECT,
  OBJECT_FLAG,
  PLACE,
  PROPERTY,
  TAG,
  VALUE_BYTES,
  WORD_BYTES,
} from "./binary/layout.js";
import type { Heap, ObjectPointer } from "./heap.js";
import { eachEntry } from "./members.js";
import type { Strings } from "./strings.js";

/** By class, from `CLASS.uint8ClampedArray` on. Node 20 has no Float16Array. */
const TYPED_ARRAYS = [
  ...[Uint8Array, Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[BigInt64Array, BigUint64Array, undefined, Float32Array, Float64Array],
];
/** Enough to be past any float. A longer bigint reads as these limbs, its highest. */
const MOST_LIMBS = 40;
const TYPE_NAMES: Record<number, string> = {
  [TAG.bigInt]: "bigint",
  [TAG.shortBigInt]: "bigint",
  [TAG.symbol]: "symbol",
  [TAG.string]: "string",
  [TAG.rope]: "string",
  [TAG.bool]: "boolean",
  [TAG.null]: "null",
  [TAG.undefined]: "undefined",
};

export class Reading implements ValueReading {
  constructor(
    protected readonly heap: Heap,
    protected readonly strings: Strings,
  ) {}

  kind(value: Value): ValueKind {
    const { heap } = this;
    const tag = heap.tag(value);
    if (tag === TAG.string || tag === TAG.rope) return "string";
    if (tag === TAG.null || tag === TAG.undefined) return "absent";
    if (tag === TAG.bool) return "boolean";
    if (tag !== TAG.object) return tag === TAG.symbol ? "other" : "number";
    const object = heap.word(value);
    const classId = heap.classOf(object);
    if (classId === CLASS.object) return heap.isPlain(object) ? "map" : "other";
    if (classId === CLASS.handle) return "handle";
    if (isBytes(classId)) return "bytes";
    return classId === CLASS.array || TYPED_ARRAYS[classId - CLASS.uint8ClampedArray] ? "list" : "other";
  }

  typeName(value: Value): string {
    const { heap, strings } = this;
    const object = heap.object(value);
    if (object === 0) return TYPE_NAMES[heap.tag(value)] ?? "number";
    if (heap.isCallable(object)) return "function";
    if (heap.classOf(object) === CLASS.proxy) return "Proxy";
    if (heap.classOf(object) === CLASS.array) return "array";
    const maker = heap.isPlain(object) ? 0 : heap.inherited(object, strings.atom("constructor"));
    return (maker !== 0 && this.textOf(heap.object(maker), "name", 60)) || "object";
  }

  /** The start of a property that is a string, own or inherited. */
  textOf(object: ObjectPointer, name: string, most: number): string | undefined {
    const value = this.heap.inherited(object, this.strings.atom(name));
    return value !== 0 && this.strings.length(value) >= 0 ? this.strings.readStart(value, most) : undefined;
  }

  isAbsent(value: Value): boolean {
    const tag = this.heap.tag(value);
    return tag === TAG.null || tag === TAG.undefined;
  }

  isFunction(value: Value): boolean {
    return this.heap.isCallable(this.heap.object(value));
  }

  boolean(value: Value): boolean | undefined {
    return this.heap.tag(value) === TAG.bool ? this.heap.word(value) !== 0 : undefined;
  }

  number(value: Value): number | bigint | undefined {
    return this.heap.number(value) ?? this.bigInt(value);
  }

  string(value: Value): string | undefined {
    const { strings } = this;
    const length = strings.length(value);
    if (length < 0) return undefined;
    // Joining a string to itself makes one of any length from a few bytes.
    if (length > HOST_LIMITS.valueBytes) {
      throw new BadValue(`is larger than ${HOST_LIMITS.valueBytes / MEGABYTE} MB`, "range");
    }
    const text = strings.read(value);
    if (strings.mayBeWide(value) && !text.isWellFormed()) throw invalidText();
    return text;
  }

  bytes(value: Value): Uint8Array | undefined {
    const object = this.heap.object(value);
    return isBytes(this.heap.classOf(object)) ? (this.typedView(object) as Uint8Array).slice() : undefined;
  }

  handle(value: Value): number | undefined {
    const { heap } = this;
    const object = heap.object(value);
    return heap.classOf(object) === CLASS.handle ? heap.runtime.f64[(object + OBJECT.data) >> 3] : undefined;
  }

  identity(value: Value): number {
    return this.heap.word(value);
  }

  list(value: Value, visit: (item: Value) => void): boolean {
    const { heap } = this;
    const array = heap.object(value);
    if (heap.classOf(array) !== CLASS.array) return this.typedList(array, visit);
    const length = this.lengthOf(array);
    const stored = this.storedItems(array);
    for (let index = 0; index < length; index++) {
      const item = index < stored ? heap.word(array + ARRAY.items) + index * VALUE_BYTES : 0;
      visit(item || heap.own(array, index | INDEX_ATOM) || PLACE.undefined);
    }
    return true;
  }

  set(value: Value, visit: (item: Value) => void): boolean {
    const object = this.heap.object(value);
    if (this.heap.classOf(object) !== CLASS.set) return false;
    eachEntry(this.heap, object, visit);
    return true;
  }

  numbers(value: Value, limit: number): number[] | undefined {
    const { heap } = this;
    const array = heap.object(value);
    const isArray = heap.classOf(array) === CLASS.array;
    const view = isArray ? undefined : this.typedView(array);
    const length = view?.length ?? (isArray ? this.lengthOf(array) : -1);
    if (length < 0 || length > limit || typeof view?.[0] === "bigint") return undefined;
    if (isArray && length !== this.storedItems(array)) return undefined;
    const numbers: number[] = new Array(length);
    if (view) for (let index = 0; index < length; index++) numbers[index] = view[index] as number;
    else {
      const items = heap.word(array + ARRAY.items);
      for (let index = 0; index < length; index++) {
        const number = heap.number(items + index * VALUE_BYTES);
        if (number === undefined) return undefined;
        numbers[index] = number;
      }
    }
    return numbers;
  }

  map(value: Value, visit: (key: string, item: Value) => void): boolean {
    return this.heap.isPlain(this.heap.object(value)) && this.struct(value, visit);
  }

  /** An instance of a class will do for a struct. */
  struct(value: Value, visit: (key: string, item: Value) => void): boolean {
    const { heap, strings } = this;
    const object = heap.object(value);
    if (heap.classOf(object) !== CLASS.object) return false;
    heap.eachProperty(object, (atom, flags, item) => {
      const key = flags & PROPERTY.enumerable ? strings.ofAtom(atom) : undefined;
      if (key === undefined) return;
      if (!key.isWellFormed()) throw invalidText();
      if (flags & PROPERTY.kindMask) {
        throw within(`.${key}`, mismatch("a value", "a getter", " Pass a copy, such as { ...object }."));
      }
      visit(key, item);
    });
    return true;
  }

  /** How many of an array's first items lie side by side. The rest are properties, or holes. */
  storedItems(array: ObjectPointer): number {
    return this.heap.byte(array + OBJECT.flags) & OBJECT_FLAG.fastArray ? this.heap.word(array + ARRAY.count) : 0;
  }

  lengthOf(array: ObjectPointer): number {
    return this.heap.number(this.heap.word(array + OBJECT.properties)) as number;
  }

  /** Valid until the memory grows. */
  typedView(array: ObjectPointer): ArrayLike<number | bigint> | undefined {
    const { heap } = this;
    const View = TYPED_ARRAYS[heap.classOf(array) - CLASS.uint8ClampedArray];
    return View && new View(heap.runtime.u8.buffer, heap.word(array + ARRAY.items), heap.word(array + ARRAY.count));
  }

  private typedList(array: ObjectPointer, visit: (item: Value) => void): boolean {
    const { heap } = this;
    let view = this.typedView(array);
    if (!view) return false;
    for (let index = 0, length = view.length; index < length; index++) {
      if (view.length === 0) view = this.typedView(array) as ArrayLike<bigint>; // the memory has grown
      const number = view[index] as number | bigint;
      const item = typeof number === "bigint" ? pushBigInt(heap, number) : heap.pushNumber(number);
      try {
        visit(item);
      } finally {
        heap.unwind(item);
      }
    }
    return true;
  }

  private bigInt(value: Value): bigint | undefined {
    const { heap } = this;
    if (heap.tag(value) === TAG.shortBigInt) return BigInt(heap.word(value));
    if (heap.tag(value) !== TAG.bigInt) return undefined;
    const length = heap.word(heap.word(value) + BIG_INT.length);
    const limb = (index: number): number => heap.word(heap.word(value) + BIG_INT.limbs + WORD_BYTES * index);
    let number = BigInt(limb(length - 1));
    for (let index = length - 2; index >= Math.max(length - MOST_LIMBS, 0); index--) {
      number = (number << 32n) | BigInt(limb(index) >>> 0);
    }
    return number;
  }
}

/** QuickJS needs the fewest limbs of two's complement that hold it. */
export function pushBigInt(heap: Heap, number: bigint): Value {
  let length = 1;
  while (BigInt.asIntN(32 * length, number) !== number) length++;
  if (length === 1) return heap.push(Number(number), TAG.shortBigInt);
  const pointer = heap.allocate(BIG_INT.limbs + WORD_BYTES * length);
  heap.setValue(pointer, 1, length);
  for (let index = 0; index < length; index++) {
    heap.setWord(pointer + BIG_INT.limbs + WORD_BYTES * index, Number(BigInt.asIntN(32, number >> BigInt(32 * index))));
  }
  return heap.push(pointer, TAG.bigInt);
}

function isBytes(classId: number): boolean {
  return classId === CLASS.uint8Array || classId === CLASS.uint8ClampedArray;
}

// Values in an instance's memory: reading their parts, counting references, and the stack on which
// the bridge makes new ones. Nothing here runs a script's code.
import { Halt } from "../../src/host/errors.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Value } from "../../src/host/values/values.js";
import type { Exports } from "./binary/binary.js";
import {
  CLASS,
  CLASS_RECORD,
  CONTEXT,
  FLOAT_BIAS,
  LINK,
  NAN_TAG,
  OBJECT,
  OBJECT_FLAG,
  PLACE,
  PROPERTY,
  PROXY,
  RUNTIME,
  SHAPE,
  SHAPE_ENTRY,
  TAG,
  VALUE_BYTES,
  VALUE_TAG,
  WORD_BYTES,
} from "./binary/layout.js";
import type { Runtime } from "./runtime.js";

/** A pointer to a JSObject. 0 is none. */
export type ObjectPointer = number;
/** QuickJS's number for a property's name. */
export type Atom = number;

const float = new Float64Array(1);
const floatHalves = new Int32Array(float.buffer);

export class Heap {
  /** The next free place on the value stack. Each value below it owns one reference. */
  top: Value = PLACE.valueStack;
  readonly exports: Exports;
  readonly context: number;

  constructor(readonly runtime: Runtime) {
    this.exports = runtime.exports;
    this.context = runtime.context;
  }

  word(address: number): number {
    return this.runtime.i32[address >> 2] as number;
  }

  setWord(address: number, word: number): void {
    this.runtime.i32[address >> 2] = word;
  }

  byte(address: number): number {
    return this.runtime.u8[address] as number;
  }

  /** The members of a linked list, each of which has its link at `offset`. */
  members(head: number, offset = 0): number[] {
    const members: number[] = [];
    for (let at = this.word(head + LINK.next); at !== head; at = this.word(at + LINK.next)) members.push(at - offset);
    return members;
  }

  append(head: number, link: number): void {
    const last = this.word(head + LINK.previous);
    this.setWord(last + LINK.next, link);
    this.setWord(link + LINK.previous, last);
    this.setWord(link + LINK.next, head);
    this.setWord(head + LINK.previous, link);
  }

  unlink(link: number): void {
    const [previous, next] = [this.word(link + LINK.previous), this.word(link + LINK.next)];
    this.setWord(previous + LINK.next, next);
    this.setWord(next + LINK.previous, previous);
    this.setValue(link, 0, 0);
  }

  allocate(bytes: number): number {
    const pointer = this.exports.allocate(this.runtime.pointer + RUNTIME.mallocState, bytes);
    if (pointer === 0) throw new WebAssembly.RuntimeError("out of memory");
    return pointer;
  }

  deallocate(pointer: number): void {
    this.exports.deallocate(this.runtime.pointer + RUNTIME.mallocState, pointer);
  }

  // Values

  tag(value: Value): number {
    return this.runtime.i32[(value + VALUE_TAG) >> 2] as number;
  }

  setValue(value: Value, payload: number, tag: number): void {
    const { i32 } = this.runtime;
    i32[value >> 2] = payload;
    i32[(value + VALUE_TAG) >> 2] = tag;
  }

  /** Moves the top value into a place that owns one, and frees what was there. */
  replace(place: Value, value: Value): void {
    const [payload, tag] = [this.word(place), this.tag(place)];
    this.setValue(place, this.word(value), this.tag(value));
    this.setValue(value, payload, tag);
    this.unwind(value);
  }

  /** Exchanges the words from `from` up to `to` of two records. */
  exchange(a: number, b: number, from: number, to: number): void {
    for (let offset = from; offset < to; offset += WORD_BYTES) {
      const word = this.word(a + offset);
      this.setWord(a + offset, this.word(b + offset));
      this.setWord(b + offset, word);
    }
  }

  same(a: Value, b: Value): boolean {
    return this.word(a) === this.word(b) && this.tag(a) === this.tag(b);
  }

  /** Not for a bigint. */
  number(value: Value): number | undefined {
    const tag = this.tag(value);
    if (tag === TAG.int) return this.word(value);
    if (tag >= TAG.bigInt && tag <= TAG.shortBigInt) return undefined;
    floatHalves[0] = this.word(value);
    floatHalves[1] = tag + FLOAT_BIAS;
    return float[0];
  }

  object(value: Value): ObjectPointer {
    return this.tag(value) === TAG.object ? this.word(value) : 0;
  }

  retain(pointer: number): number {
    this.setWord(pointer, this.word(pointer) + 1);
    return pointer;
  }

  release(pointer: number, tag: number = TAG.object): void {
    if (tag >= 0 || tag < TAG.bigInt) return;
    const count = this.word(pointer) - 1;
    this.setWord(pointer, count);
    if (count <= 0) this.exports.destroy(this.runtime.pointer, pointer, tag);
  }

  // The value stack

  /** Takes over the reference, if the payload is one. */
  push(payload: number, tag: number): Value {
    const value = this.top;
    if (value >= PLACE.valueStackEnd) throw new BadValue("is nested too deep", "range");
    this.setValue(value, payload, tag);
    this.top = value + VALUE_BYTES;
    return value;
  }

  /** A place for the result of a call. */
  pushUndefined(): Value {
    return this.push(0, TAG.undefined);
  }

  pushNumber(number: number): Value {
    if ((number | 0) === number && (number !== 0 || 1 / number > 0)) return this.push(number, TAG.int);
    if (Number.isNaN(number)) return this.push(0, NAN_TAG);
    float[0] = number;
    return this.push(floatHalves[0] as number, ((floatHalves[1] as number) - FLOAT_BIAS) | 0);
  }

  pushObject(object: ObjectPointer): Value {
    return this.push(this.retain(object), TAG.object);
  }

  pushCopy(value: Value): Value {
    const tag = this.tag(value);
    if (tag < 0 && tag >= TAG.bigInt) this.retain(this.word(value));
    return this.push(this.word(value), tag);
  }

  /** `prototype` is the address of a value. */
  pushNew(prototype: Value, classId: number = CLASS.object): Value {
    const value = this.pushUndefined();
    this.exports.newObject(this.context, prototype, classId, value);
    if (this.tag(value) !== TAG.object) throw new WebAssembly.RuntimeError("out of memory");
    return value;
  }

  /** Takes the top value off, and leaves its reference to the caller. It can be read until the next push. */
  take(value: Value): Value {
    this.top = value;
    return value;
  }

  /** Frees this value and all above it. */
  unwind(value: Value): void {
    while (this.top > value) {
      this.top -= VALUE_BYTES;
      this.release(this.word(this.top), this.tag(this.top));
    }
  }

  /** As `unwind`, unless the error has torn the instance. */
  unwindAfter(error: unknown, value: Value): void {
    if (!(error instanceof Halt || error instanceof WebAssembly.RuntimeError)) this.unwind(value);
  }

  // Objects

  classOf(object: ObjectPointer): number {
    return object === 0 ? 0 : (this.runtime.u16[(object + OBJECT.classId) >> 1] as number);
  }

  /** The address of a built-in class's prototype. */
  classPrototype(classId: number): Value {
    return this.word(this.context + CONTEXT.prototypes) + classId * VALUE_BYTES;
  }

  prototypeOf(object: ObjectPointer): ObjectPointer {
    return this.word(this.word(object + OBJECT.shape) + SHAPE.prototype);
  }

  hasFlag(object: ObjectPointer, flag: number): boolean {
    return (this.byte(object + OBJECT.flags) & flag) !== 0;
  }

  setFlag(object: ObjectPointer, flag: number, isOn: boolean): void {
    this.runtime.u8[object + OBJECT.flags] = (this.byte(object + OBJECT.flags) & ~flag) | (isOn ? flag : 0);
  }

  isPlain(object: ObjectPointer): boolean {
    if (this.classOf(object) !== CLASS.object) return false;
    const prototype = this.prototypeOf(object);
    return prototype === 0 || prototype === this.word(this.classPrototype(CLASS.object));
  }

  isCallable(object: ObjectPointer): boolean {
    const classId = this.classOf(object);
    if (classId === CLASS.proxy) return this.byte(this.word(object + OBJECT.data) + PROXY.isFunction) !== 0;
    const record = this.word(this.runtime.pointer + RUNTIME.classes) + classId * CLASS_RECORD.bytes;
    return classId === CLASS.function || (classId !== 0 && this.word(record + CLASS_RECORD.call) !== 0);
  }

  hasBytecode(object: ObjectPointer): boolean {
    const id = this.classOf(object);
    return id === CLASS.function || id === CLASS.asyncFunction || isGenerator(id);
  }

  /** The address of an own property's value. 0 if there is none, or if it holds no plain value. */
  own(object: ObjectPointer, atom: Atom): Value {
    const shape = this.word(object + OBJECT.shape);
    const bucket = shape - WORD_BYTES * ((atom & this.word(shape + SHAPE.hashMask)) + 1);
    for (let number = this.word(bucket); number !== 0; ) {
      const entry = shape + SHAPE.entries + (number - 1) * SHAPE_ENTRY.bytes;
      if (this.word(entry + SHAPE_ENTRY.atom) === atom) {
        const isValue = ((this.word(entry) >>> SHAPE_ENTRY.flagsShift) & PROPERTY.kindMask) === 0;
        return isValue ? this.word(object + OBJECT.properties) + (number - 1) * VALUE_BYTES : 0;
      }
      number = this.word(entry) & SHAPE_ENTRY.nextMask;
    }
    return 0;
  }

  /** As `own`, but it also looks in the prototypes. */
  inherited(object: ObjectPointer, atom: Atom): Value {
    let value = 0;
    for (let holder = object; holder !== 0 && value === 0; holder = this.prototypeOf(holder)) {
      value = this.own(holder, atom);
    }
    return value;
  }

  /** In the order in which they were added. `flags` says what is at `address`. */
  eachProperty(object: ObjectPointer, visit: (atom: Atom, flags: number, address: number) => void): void {
    for (let index = 0; index < this.word(this.word(object + OBJECT.shape) + SHAPE.count); index++) {
      const entry = this.word(object + OBJECT.shape) + SHAPE.entries + index * SHAPE_ENTRY.bytes;
      const atom = this.word(entry + SHAPE_ENTRY.atom);
      const address = this.word(object + OBJECT.properties) + index * VALUE_BYTES;
      if (atom !== 0) visit(atom, this.word(entry) >>> SHAPE_ENTRY.flagsShift, address);
    }
  }

  /** Moves the top value into a property. */
  define(object: ObjectPointer, atom: Atom, value: Value, flags: number = PROPERTY.ordinary): void {
    this.exports.define(this.context, object, atom, this.take(value), flags);
  }

  /** As `define`, even if the object takes no new properties. */
  force(object: ObjectPointer, atom: Atom, value: Value): void {
    const isExtensible = this.hasFlag(object, OBJECT_FLAG.extensible);
    this.setFlag(object, OBJECT_FLAG.extensible, true);
    this.define(object, atom, value);
    this.setFlag(object, OBJECT_FLAG.extensible, isExtensible);
  }

  /** 0 is no getter, or no setter. */
  defineAccessor(object: ObjectPointer, atom: Atom, getter: ObjectPointer, setter: ObjectPointer, flags: number): void {
    const [get, set] = [getter, setter].map((fn) => (fn ? this.pushObject(fn) : this.pushUndefined())) as [
      Value,
      Value,
    ];
    const how = PROPERTY.defineAccessor | (flags & (PROPERTY.configurable | PROPERTY.enumerable));
    this.exports.defineAccessor(this.context, object, atom, PLACE.undefined, get, set, how);
    this.unwind(get);
  }
}

export function isGenerator(classId: number): boolean {
  return classId === CLASS.generatorFunction || classId === CLASS.asyncGeneratorFunction;
}

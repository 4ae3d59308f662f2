// Reads Python's values, straight from memory wherever the layout allows.
import type { Handles } from "../../src/host/handles.js";
import { badKey, invalidText } from "../../src/host/values/bad-value.js";
import type { Value, ValueKind, ValueReading } from "../../src/host/values/values.js";
import { ARRAY, BYTES, FLOAT, INT, IS, LIST, OBJECT, SCRATCH, TUPLE, TYPE } from "./binary/layout.js";
import type { Heap } from "./heap.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { Tables } from "./tables.js";

/** By `array.array`'s type code. */
const ARRAY_VIEWS = {
  b: Int8Array,
  B: Uint8Array,
  h: Int16Array,
  H: Uint16Array,
  i: Int32Array,
  I: Uint32Array,
  l: Int32Array,
  L: Uint32Array,
  f: Float32Array,
  d: Float64Array,
} as const;
/** No handle has this id. */
const NO_HANDLE_ID = 0;

export class Reading implements ValueReading {
  protected readonly heap: Heap;
  readonly floatType: Value;
  readonly intType: Value;
  private readonly boolType: Value;
  private readonly rangeType: Value;
  private readonly bufferTypes: readonly Value[];
  private readonly setTypes: readonly Value[];

  constructor(
    protected readonly objects: Objects,
    protected readonly prelude: Prelude,
    protected readonly tables: Tables,
    private readonly handles: Handles,
  ) {
    const { runtime } = objects;
    this.heap = objects.heap;
    this.floatType = runtime.address("PyFloat_Type");
    this.intType = runtime.address("PyLong_Type");
    this.boolType = runtime.address("PyBool_Type");
    this.rangeType = runtime.address("PyRange_Type");
    this.bufferTypes = [runtime.address("PyByteArray_Type"), runtime.address("PyMemoryView_Type")];
    this.setTypes = [runtime.address("PySet_Type"), runtime.address("PyFrozenSet_Type")];
  }

  kind(value: Value): ValueKind {
    const { objects } = this;
    const type = objects.typeOf(value);
    const flags = this.heap.word(type, TYPE.flags);
    if (flags & IS.str) return "string";
    if (flags & IS.int) return type === this.boolType ? "boolean" : "number";
    if (type === this.floatType) return "number";
    if (flags & IS.dict) return "map";
    if (flags & (IS.list | IS.tuple)) return "list";
    if (value === objects.none) return "absent";
    if (this.isHandle(value)) return "handle";
    if (flags & IS.bytes || this.isBuffer(value)) return "bytes";
    if (this.extends(value, this.prelude.exports.array)) return "list";
    return this.extends(value, this.floatType) ? "number" : "other";
  }

  typeName(value: Value): string {
    return this.heap.cString(this.heap.word(this.objects.typeOf(value), TYPE.name));
  }

  isAbsent(value: Value): boolean {
    return value === this.objects.none;
  }

  isFunction(value: Value): boolean {
    return this.objects.c.PyCallable_Check(value) !== 0;
  }

  boolean(value: Value): boolean | undefined {
    return value === this.objects.true ? true : value === this.objects.false ? false : undefined;
  }

  /** A float or an int of up to 30 bits, and otherwise NaN. Thunks call this for every number. */
  quickNumber(value: Value): number {
    const { i32 } = this.heap;
    const at = value >> 2;
    const type = i32[at + OBJECT.type];
    if (type === this.floatType) return this.heap.f64[(value >> 3) + FLOAT.value] as number;
    if (type !== this.intType) return Number.NaN;
    const tag = i32[at + INT.tag] as number;
    return tag < INT.twoDigits ? Math.imul(1 - (tag & INT.signMask), i32[at + INT.digits] as number) : Number.NaN;
  }

  number(value: Value): number | bigint | undefined {
    const quick = this.quickNumber(value);
    if (!Number.isNaN(quick)) return quick;
    if (this.objects.is(value, IS.int)) {
      return this.objects.typeOf(value) === this.boolType ? undefined : this.integer(value);
    }
    return this.extends(value, this.floatType) ? this.heap.f64[(value >> 3) + FLOAT.value] : undefined;
  }

  private integer(value: Value): number | bigint {
    const { heap } = this;
    const tag = heap.word(value, INT.tag);
    const [sign, digits] = [1 - (tag & INT.signMask), tag >> INT.countShift];
    if (digits > INT.digitsOfAFloat) return BigInt(sign) << BigInt(INT.digitBits * INT.digitsOfAFloat);
    if (digits <= 2) {
      const high = digits === 2 ? heap.word(value, INT.digits + 1) : 0;
      const number = sign * (high * 2 ** INT.digitBits + heap.word(value, INT.digits));
      if (Number.isSafeInteger(number)) return number;
    }
    let whole = 0n;
    for (let i = digits - 1; i >= 0; i--) {
      whole = (whole << BigInt(INT.digitBits)) | BigInt(heap.word(value, INT.digits + i));
    }
    return BigInt(sign) * whole;
  }

  string(value: Value): string | undefined {
    if (!this.objects.is(value, IS.str)) return undefined;
    const text = this.objects.strings.read(value);
    if (text === undefined) throw invalidText();
    return text;
  }

  bytes(value: Value): Uint8Array | undefined {
    const { objects, heap } = this;
    if (objects.is(value, IS.bytes)) {
      return heap.u8.slice(value + BYTES.dataBytes, value + BYTES.dataBytes + heap.word(value, OBJECT.size));
    }
    if (!this.isBuffer(value)) return undefined;
    const copy = objects.c.PyBytes_FromObject(value);
    if (copy === 0) throw new Error(this.prelude.takeError().message);
    return objects.using(copy, (bytes) => this.bytes(bytes));
  }

  /** An object that the bridge did not give out reads as a stale handle, whatever its memory holds. */
  handle(value: Value): number | undefined {
    if (!this.isHandle(value)) return undefined;
    const id = this.heap.f64[(value >> 3) + FLOAT.value] as number;
    // One that has ended keeps its id, since a statement that runs again may still be answered for it.
    return this.tables.handles.get(id) === value || !this.handles.live.has(id) ? id : NO_HANDLE_ID;
  }

  identity(value: Value): number {
    return value;
  }

  list(value: Value, visit: (item: Value) => void): boolean {
    const { objects, heap } = this;
    if (!objects.is(value, IS.list | IS.tuple)) {
      const isSequence = objects.typeOf(value) === this.rangeType || this.extends(value, this.prelude.exports.array);
      return isSequence && this.asList(value, visit);
    }
    // Reading a dataclass runs Python code, which may change the list.
    for (let index = 0; index < heap.word(value, OBJECT.size); index++) visit(heap.word(this.items(value), index));
    return true;
  }

  set(value: Value, visit: (item: Value) => void): boolean {
    return this.setTypes.includes(this.objects.typeOf(value)) && this.asList(value, visit);
  }

  private asList(value: Value, visit: (item: Value) => void): boolean {
    const { objects } = this;
    return objects.using(objects.made(objects.c.PySequence_List(value)), (list) => this.list(list, visit));
  }

  numbers(value: Value, limit: number): number[] | undefined {
    const { heap } = this;
    const isArray = this.objects.typeOf(value) === this.prelude.exports.array;
    if (!isArray && !this.objects.is(value, IS.list | IS.tuple)) return undefined;
    const length = heap.word(value, OBJECT.size);
    if (length > limit) return undefined;
    const numbers: number[] = new Array(length);
    if (isArray) {
      const code = String.fromCharCode(heap.u8[heap.word(value, ARRAY.descriptor)] as number);
      const View = ARRAY_VIEWS[code as keyof typeof ARRAY_VIEWS];
      if (!View) return undefined;
      const view = new View(heap.memory.buffer, heap.word(value, ARRAY.items), length);
      for (let i = 0; i < length; i++) numbers[i] = view[i] as number;
      return numbers;
    }
    const items = this.items(value);
    for (let i = 0; i < length; i++) {
      const item = heap.word(items, i);
      const quick = this.quickNumber(item);
      const number = Number.isNaN(quick) ? this.number(item) : quick;
      if (typeof number !== "number") return undefined;
      numbers[i] = number;
    }
    return numbers;
  }

  map(value: Value, visit: (key: string, item: Value) => void): boolean {
    const { objects, heap } = this;
    if (!objects.is(value, IS.dict)) return false;
    for (let position = 0, left = heap.word(value, OBJECT.size); left > 0; left--) {
      heap.setWord(SCRATCH, 0, position);
      if (objects.c.PyDict_Next(value, SCRATCH, SCRATCH + 4, SCRATCH + 8) === 0) break;
      position = heap.word(SCRATCH);
      const key = heap.word(SCRATCH, 1);
      const item = heap.word(SCRATCH, 2);
      const name = this.string(key);
      if (name === undefined) throw badKey(this.typeName(key));
      visit(name, item);
    }
    return true;
  }

  /** A dict, a dataclass or a named tuple. */
  struct(value: Value, visit: (key: string, item: Value) => void): boolean {
    const { objects } = this;
    if (objects.is(value, IS.dict)) return this.map(value, visit);
    return objects.using(this.prelude.call("fields_of", objects.hold(value)), (fields) => this.map(fields, visit));
  }

  private items(sequence: Value): number {
    return this.objects.is(sequence, IS.list) ? this.heap.word(sequence, LIST.items) : sequence + 4 * TUPLE.items;
  }

  private isHandle(value: Value): boolean {
    const { Handle } = this.prelude.exports;
    let base = this.heap.word(this.objects.typeOf(value), TYPE.base);
    while (base !== Handle && base !== 0) base = this.heap.word(base, TYPE.base);
    return base !== 0;
  }

  private isBuffer(value: Value): boolean {
    return this.bufferTypes.some((type) => this.extends(value, type));
  }

  private extends(value: Value, type: Value): boolean {
    return this.objects.c.PyType_IsSubtype(this.objects.typeOf(value), type) !== 0;
  }
}

// Makes Python's values, and completes the `Values` that the host's rules are built on.
import { pythonName } from "../../src/generate/spelling.js";
import type { Handles } from "../../src/host/handles.js";
import type { Caller, Reader, Value, Values, Writer } from "../../src/host/values/values.js";
import type { CallbackType, HandleType, StructType } from "../../src/spec/model.js";
import { BYTES, SMALL_INT } from "./binary/layout.js";
import type { Calls } from "./calls.js";
import type { Classes } from "./handles.js";
import type { Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import { Reading } from "./read.js";
import type { Tables } from "./tables.js";

export class PythonValues extends Reading implements Values {
  readonly spell = pythonName;
  readonly firstIndex = 0;
  /** CPython keeps its small ints in one static array. */
  private readonly zero = this.objects.c.PyLong_FromLong(0);

  constructor(
    objects: Objects,
    prelude: Prelude,
    tables: Tables,
    handles: Handles,
    readonly calls: Calls,
    readonly classes: Classes,
  ) {
    super(objects, prelude, tables, handles);
  }

  newAbsent(): Value {
    return this.objects.none;
  }

  newBoolean(value: boolean): Value {
    return value ? this.objects.true : this.objects.false;
  }

  newInteger(value: number): Value {
    if (value >= SMALL_INT.least && value <= SMALL_INT.greatest) return (this.zero + value * SMALL_INT.bytes) | 0;
    const { objects } = this;
    return objects.made((value | 0) === value ? objects.c.PyLong_FromLong(value) : objects.c.PyLong_FromDouble(value));
  }

  newWideInteger(value: bigint): Value {
    const { c } = this.objects;
    return this.objects.made(value < 0n ? c.PyLong_FromLongLong(value) : c.PyLong_FromUnsignedLongLong(value));
  }

  newFloat(value: number): Value {
    return this.objects.made(this.objects.c.PyFloat_FromDouble(value));
  }

  newString(value: string): Value {
    return this.objects.strings.newString(value);
  }

  newBytes(value: Uint8Array): Value {
    const bytes = this.objects.made(this.objects.c.PyBytes_FromStringAndSize(0, value.length));
    this.heap.u8.set(value, bytes + BYTES.dataBytes);
    this.objects.runtime.burnFor(value.length);
    return bytes;
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    return this.classes.newHandle(id, type, live);
  }

  newList(length: number, item: (index: number) => Value): Value {
    return this.objects.newList(length, item);
  }

  newMap(keys: readonly string[], item: (index: number) => Value): Value {
    const { objects } = this;
    const dict = objects.made(objects.c.PyDict_New());
    try {
      for (let index = 0; index < keys.length; index++) {
        const value = item(index);
        const key = objects.strings.newString(keys[index] as string);
        objects.c.PyDict_SetItem(dict, key, value);
        objects.drop(key);
        objects.drop(value);
      }
    } catch (error) {
      throw objects.abandon(dict, error);
    }
    return dict;
  }

  newStruct(type: StructType, _keys: readonly string[], item: (index: number) => Value): Value {
    const { objects } = this;
    const dict = this.classes.newEmptyStruct(type);
    const keys = this.tables.keys.get(type) as readonly Value[];
    try {
      for (let index = 0; index < keys.length; index++) {
        const value = item(index);
        objects.c.PyDict_SetItem(dict, keys[index] as Value, value);
        objects.drop(value);
      }
    } catch (error) {
      throw objects.abandon(dict, error);
    }
    return dict;
  }

  retain(fn: Value): number {
    return this.calls.retain(fn);
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    return this.calls.caller(type, params, result);
  }

  rejecter(type: CallbackType): Caller {
    return this.calls.rejecter(type);
  }

  waits(reference: number, resume: { cancel(): void }): void {
    this.tables.waits.set(reference, resume);
  }
}

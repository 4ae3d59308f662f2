// Makes Python's values, and completes the `Values` that the host's rules are built on.
import { pythonName } from "../../src/generate/spelling.js";
import type { Caller, Reader, Value, Values, Writer } from "../../src/host/values/values.js";
import type { CallbackType, HandleType, StructType } from "../../src/spec/model.js";
import type { Callbacks } from "./callbacks.js";
import type { Classes } from "./handles.js";
import { BYTES, LIST, SMALL_INT } from "./layout.js";
import { Reading } from "./read.js";

export class PythonValues extends Reading implements Values {
  readonly spell = pythonName;
  readonly firstIndex = 0;
  // These need the values in turn, so the instance sets them.
  classes!: Classes;
  callbacks!: Callbacks;
  /** CPython keeps its small ints in one static array. */
  private readonly zero = this.objects.c.PyLong_FromLong(0);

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
    return this.objects.newString(value);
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
    const { objects, heap } = this;
    const list = objects.made(objects.c.PyList_New(length));
    const items = heap.word(list, LIST.items);
    try {
      for (let index = 0; index < length; index++) heap.setWord(items, index, item(index));
    } catch (error) {
      throw objects.abandon(list, error);
    }
    return list;
  }

  newMap(keys: readonly string[], item: (index: number) => Value): Value {
    const { objects } = this;
    const dict = objects.made(objects.c.PyDict_New());
    try {
      for (let index = 0; index < keys.length; index++) {
        const value = item(index);
        const key = objects.newString(keys[index] as string);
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

  /** For what the bridge tells the prelude. */
  newStrings(texts: readonly string[]): Value {
    return this.newList(texts.length, (index) => this.newString(texts[index] as string));
  }

  retain(fn: Value): number {
    return this.callbacks.retain(fn);
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    return this.callbacks.caller(type, params, result);
  }

  rejecter(type: CallbackType): Caller {
    return this.callbacks.rejecter(type);
  }

  waits(reference: number, resume: { cancel(): void }): void {
    this.tables.waits.set(reference, resume);
  }
}

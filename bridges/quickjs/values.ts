// Makes values for a script, each on top of the value stack.
import { jsName } from "../../src/generate/spelling.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Caller, Reader, Value, Values, Writer } from "../../src/host/values/values.js";
import type { CallbackType, HandleType, StructType } from "../../src/spec/model.js";
import { ARRAY, CLASS, OBJECT, TAG, VALUE_BYTES } from "./binary/layout.js";
import type { Calls } from "./calls.js";
import type { HandleObjects } from "./handles.js";
import type { ObjectPointer } from "./heap.js";
import type { Prelude } from "./prelude.js";
import { pushBigInt, Reading } from "./read.js";
import type { Memory } from "./strings.js";

/** Only a test file has one. */
export interface CallbackCounter {
  readonly unawaited: { countCallback(fn: ObjectPointer, change: 1): void };
}

interface Parts extends Memory {
  readonly kit: CallbackCounter | undefined;
  readonly prelude: Prelude;
  readonly calls: Calls;
}

export class JsValues extends Reading implements Values {
  readonly spell = jsName;
  readonly firstIndex = 0;
  readonly receiverHint = " Call a method on its handle, as in () => handle.method().";

  constructor(
    private readonly parts: Parts,
    private readonly handles: HandleObjects,
  ) {
    super(parts.heap, parts.strings);
  }

  newAbsent(): Value {
    return this.heap.push(0, TAG.null);
  }

  newBoolean(value: boolean): Value {
    return this.heap.push(Number(value), TAG.bool);
  }

  newInteger(value: number): Value {
    return this.heap.pushNumber(value);
  }

  newWideInteger(value: bigint): Value {
    return pushBigInt(this.heap, value);
  }

  newFloat(value: number): Value {
    return this.heap.pushNumber(value);
  }

  newString(value: string): Value {
    return this.strings.push(value);
  }

  newBytes(bytes: Uint8Array): Value {
    const { heap } = this;
    const value = this.parts.prelude.call("newBytes", heap.pushNumber(bytes.length));
    heap.runtime.u8.set(bytes, heap.word(heap.word(value) + ARRAY.items));
    return value;
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    return this.handles.push(id, type, live);
  }

  newList(length: number, item: (index: number) => Value): Value {
    const { heap } = this;
    const value = heap.pushUndefined();
    heap.exports.newArray(heap.context, value);
    if (length === 0) return value;
    const array = heap.word(value);
    const items = heap.allocate(length * VALUE_BYTES);
    heap.setWord(array + ARRAY.items, items);
    heap.setWord(array + ARRAY.capacity, length);
    heap.setWord(heap.word(array + OBJECT.properties), length);
    try {
      for (let index = 0; index < length; index++) {
        const made = heap.take(item(index));
        heap.setValue(items + index * VALUE_BYTES, heap.word(made), heap.tag(made));
        heap.setWord(array + ARRAY.count, index + 1);
      }
    } catch (error) {
      this.abandon(value, error);
    }
    return value;
  }

  newMap(keys: readonly string[], item: (index: number) => Value): Value {
    const { heap, strings } = this;
    const value = heap.pushNew(heap.classPrototype(CLASS.object));
    try {
      for (let index = 0; index < keys.length; index++) {
        const made = item(index);
        heap.define(heap.word(value), strings.atom(keys[index] as string), made);
      }
    } catch (error) {
      this.abandon(value, error);
    }
    return value;
  }

  newStruct(_type: StructType, keys: readonly string[], item: (index: number) => Value): Value {
    return this.newMap(keys, item);
  }

  /** The reference is the function's own address. */
  retain(fn: Value): number {
    const classId = this.heap.classOf(this.heap.word(fn));
    if (classId === CLASS.generatorFunction || classId === CLASS.asyncGeneratorFunction) {
      throw new BadValue("the callback is a generator, which the engine cannot resume. Use an async function.");
    }
    this.parts.kit?.unawaited.countCallback(this.heap.word(fn), 1);
    return this.heap.retain(this.heap.word(fn));
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    return this.parts.calls.caller(type, params, result);
  }

  rejecter(type: CallbackType): Caller {
    return this.parts.calls.rejecter(type);
  }

  private abandon(value: Value, error: unknown): never {
    this.heap.unwindAfter(error, value);
    throw error;
  }
}

// Makes values for a script, each on top of the value stack, and calls its functions.
import { jsName } from "../../src/generate/spelling.js";
import { ScriptError } from "../../src/host/errors.js";
import type { Rejection } from "../../src/host/promises.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Caller, Reader, Value, Values, Writer } from "../../src/host/values/values.js";
import type { CallbackType, HandleType, StructType } from "../../src/spec/model.js";
import { Refusal } from "./errors.js";
import type { Instance } from "./instance.js";
import { ARRAY, CLASS, OBJECT, PLACE, TAG, VALUE_BYTES } from "./layout.js";
import { pushBigInt, Reading } from "./read.js";

export class JsValues extends Reading implements Values {
  readonly spell = jsName;
  readonly firstIndex = 0;
  readonly receiverHint = " Call a method on its handle, as in () => handle.method().";

  constructor(private readonly instance: Instance) {
    super(instance.heap, instance.strings);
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
    const value = this.instance.prelude.call("newBytes", heap.pushNumber(bytes.length));
    heap.runtime.u8.set(bytes, heap.word(heap.word(value) + ARRAY.items));
    return value;
  }

  newHandle(id: number, type: HandleType, live: boolean): Value {
    return this.instance.handles.push(id, type, live);
  }

  newList(length: number, item: (index: number) => Value): Value {
    const { heap } = this;
    const value = heap.pushUndefined();
    heap.calls.newArray(heap.context, value);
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
    return this.heap.retain(this.heap.word(fn));
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    const { heap } = this;
    const { errors, jobs } = this.instance;
    const mayWait = !result && type.lifetime !== "borrowed";
    return (fn, args) => {
      const outer = jobs.enter();
      const base = heap.pushObject(fn); // it may cancel itself
      let answer: unknown;
      try {
        for (let index = 0; index < params.length; index++) (params[index] as Writer)(args[index]);
        const out = heap.pushUndefined();
        heap.calls.call(heap.context, fn, PLACE.undefined, params.length, base + VALUE_BYTES, out);
        if (heap.tag(out) === TAG.exception) throw errors.uncaught();
        if (result) answer = result(out);
        else if (mayWait && heap.tag(out) === TAG.object) jobs.follow(heap.word(out));
      } catch (error) {
        if (error instanceof BadValue || error instanceof ScriptError) jobs.leave(base, outer);
        throw error;
      }
      jobs.leave(base, outer);
      return answer;
    };
  }

  /** A `resume` can only resolve its promise, so it gets another that is rejected. */
  rejecter(type: CallbackType): Caller {
    const { heap } = this;
    const { errors } = this.instance;
    const newRejected: Writer = (rejection) => {
      const { message, place } = rejection as Rejection;
      const [promise, resolve, reject] = [heap.pushUndefined(), heap.pushUndefined(), heap.pushUndefined()];
      heap.calls.newPromise(heap.context, resolve, promise);
      errors.raise(new Refusal(message, "error", place));
      const error = errors.takeException();
      heap.calls.call(heap.context, heap.word(reject), PLACE.undefined, 1, error, heap.pushUndefined());
      heap.unwind(resolve);
      return promise;
    };
    return this.caller(type, [newRejected], undefined);
  }

  private abandon(value: Value, error: unknown): never {
    this.instance.errors.unwindAfter(error, value);
    throw error;
  }
}

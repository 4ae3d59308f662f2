// Python objects as the bridge holds them: addresses, with reference counts kept by hand.
import { Halt, messageOf } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import type { CApi } from "./binary/binary.js";
import { IMMORTAL, LIST, METHOD_DEF, OBJECT, TYPE } from "./binary/layout.js";
import type { Heap } from "./heap.js";
import type { Runtime } from "./runtime.js";
import { Strings } from "./strings.js";

/** Whether the error came through the instance, which must then be left alone. */
export function isTorn(error: unknown): boolean {
  return error instanceof Halt || error instanceof WebAssembly.RuntimeError;
}

/** Methods named `new…` give a reference that the caller owns. Arguments are borrowed unless it says so. */
export class Objects {
  readonly c: CApi;
  readonly heap: Heap;
  readonly strings: Strings;
  readonly none: Value;
  readonly true: Value;
  readonly false: Value;

  constructor(readonly runtime: Runtime) {
    this.c = runtime.c;
    this.heap = runtime.heap;
    this.strings = new Strings(runtime);
    this.none = runtime.address("_Py_NoneStruct");
    this.true = runtime.address("_Py_TrueStruct");
    this.false = runtime.address("_Py_FalseStruct");
  }

  typeOf(object: Value): Value {
    return this.heap.word(object, OBJECT.type);
  }

  /** One of `IS`. Subclasses count. */
  is(object: Value, flag: number): boolean {
    return (this.heap.word(this.typeOf(object), TYPE.flags) & flag) !== 0;
  }

  hold(object: Value): Value {
    const count = this.heap.word(object, OBJECT.count);
    if (count < IMMORTAL) this.heap.setWord(object, OBJECT.count, count + 1);
    return object;
  }

  /** Dropping the last reference can run the script's `__del__`. */
  drop(object: Value): void {
    const count = this.heap.word(object, OBJECT.count);
    if (count >= IMMORTAL) return;
    this.heap.setWord(object, OBJECT.count, count - 1);
    if (count === 1) this.c._Py_Dealloc(object);
  }

  /** Drops `object` after `use`, also if that throws. */
  using<T>(object: Value, use: (object: Value) => T): T {
    let result: T;
    try {
      result = use(object);
    } catch (error) {
      throw this.abandon(object, error);
    }
    this.drop(object);
    return result;
  }

  /** Drops a half-made object, and gives the error back to be thrown. */
  abandon(object: Value, error: unknown): unknown {
    if (!isTorn(error)) this.drop(object);
    return error;
  }

  /** For the result of a C function that can only fail for want of memory. */
  made(object: Value): Value {
    return object || this.runtime.outOfMemory();
  }

  /** Gives 0 if Python raised. `args` is the address of the arguments. */
  callAt(callable: Value, args: number, count: number): Value {
    try {
      return this.c.PyObject_Vectorcall(callable, args, count, 0);
    } catch (error) {
      // The host's stack may have run out. A thunk must not take that for an ordinary failure.
      throw isTorn(error) ? error : new WebAssembly.RuntimeError(messageOf(error));
    }
  }

  /** Gives 0 if Python raised. It takes over the references in `args`. */
  call(callable: Value, ...args: Value[]): Value {
    const address = this.made(this.c.malloc(4 * args.length + 4));
    this.heap.setWords(address, args);
    const result = this.callAt(callable, address, args.length);
    this.c.free(address);
    for (const argument of args) this.drop(argument);
    return result;
  }

  /** Sets the exception, and gives the 0 that tells C of it. */
  raise(type: Value, message: string): 0 {
    this.using(this.strings.newString(message.toWellFormed()), (text) => this.c.PyErr_SetObject(type, text));
    return 0;
  }

  newList(length: number, item: (index: number) => Value): Value {
    const { heap } = this;
    const list = this.made(this.c.PyList_New(length));
    const items = heap.word(list, LIST.items);
    try {
      for (let index = 0; index < length; index++) heap.setWord(items, index, item(index));
    } catch (error) {
      throw this.abandon(list, error);
    }
    return list;
  }

  newAttribute(object: Value, name: string): Value {
    return this.made(this.using(this.strings.newString(name), (key) => this.c.PyObject_GetAttr(object, key)));
  }

  /** It takes over `value`. */
  setAttribute(object: Value, name: string, value: Value): void {
    this.using(this.strings.newName(name), (key) => this.c.PyObject_SetAttr(object, key, value));
    this.drop(value);
  }

  /** A `PyMethodDef` for a function of the table that takes `(self, args, count, keywords)`. It is never freed. */
  methodDefinition(name: string, pointer: number, doc = ""): number {
    const words = [this.strings.allocate(name)[0], pointer, METHOD_DEF.fastWithKeywords, this.strings.allocate(doc)[0]];
    const address = this.made(this.c.malloc(METHOD_DEF.bytes));
    this.heap.setWords(address, words);
    return address;
  }
}

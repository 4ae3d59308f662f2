// Python objects as the bridge holds them: addresses, with reference counts kept by hand.
import { Halt, messageOf } from "../../src/host/errors.js";
import type { Value } from "../../src/host/values/values.js";
import type { CApi } from "./binary.js";
import type { Heap } from "./heap.js";
import { IMMORTAL, METHOD_DEF, OBJECT, SCRATCH, STR, TEXT_BUFFER, TEXT_BUFFER_BYTES, TYPE } from "./layout.js";
import type { Runtime } from "./runtime.js";

/** Up to this length, a loop in JavaScript is quicker than a TextDecoder or TextEncoder. */
const SHORT_TEXT = 48;
const MAX_NAME = 1024;
const RECENT_TEXTS = 512;
const MAX_UTF8_PER_UNIT = 3;

/** Whether the error came through the instance, which must then be left alone. */
export function isTorn(error: unknown): boolean {
  return error instanceof Halt || error instanceof WebAssembly.RuntimeError;
}

/** Methods named `new…` give a reference that the caller owns. Arguments are borrowed unless it says so. */
export class Objects {
  readonly c: CApi;
  readonly heap: Heap;
  readonly none: Value;
  readonly true: Value;
  readonly false: Value;
  /** Short strings by their address. Names and tags cross again and again. */
  private readonly recent: string[] = new Array(RECENT_TEXTS).fill("");

  constructor(readonly runtime: Runtime) {
    this.c = runtime.c;
    this.heap = runtime.heap;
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
    if (object !== 0) return object;
    this.c.PyErr_Clear();
    throw new RangeError("Python has run out of memory");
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
    this.using(this.newString(message.toWellFormed()), (text) => this.c.PyErr_SetObject(type, text));
    return 0;
  }

  newAttribute(object: Value, name: string): Value {
    return this.made(this.using(this.newString(name), (key) => this.c.PyObject_GetAttr(object, key)));
  }

  /** It takes over `value`. */
  setAttribute(object: Value, name: string, value: Value): void {
    this.using(this.newName(name), (key) => this.c.PyObject_SetAttr(object, key, value));
    this.drop(value);
  }

  /** The text of a `str`, or `undefined` if it has a lone surrogate. */
  text(object: Value): string | undefined {
    const { heap } = this;
    if ((heap.word(object, STR.state) & STR.compactAscii) !== STR.compactAscii) {
      const utf8 = this.c.PyUnicode_AsUTF8AndSize(object, SCRATCH);
      if (utf8 !== 0) return heap.text(utf8, heap.word(SCRATCH));
      this.c.PyErr_Clear();
      return undefined;
    }
    const start = object + STR.asciiBytes;
    const length = heap.word(object, STR.length);
    if (length > SHORT_TEXT) return heap.text(start, length);

    const { u8 } = heap;
    const place = (object >> 3) % RECENT_TEXTS;
    let text = this.recent[place] as string;
    if (text.length === length) {
      let same = 0;
      while (same < length && text.charCodeAt(same) === u8[start + same]) same++;
      if (same === length) return text;
    }
    const codes: number[] = new Array(length);
    for (let i = 0; i < length; i++) codes[i] = u8[start + i] as number;
    text = String.fromCharCode(...codes);
    this.recent[place] = text;
    return text;
  }

  /** As `text`, for a name in a code object, without a call into the instance. */
  peekText(object: Value): string {
    const { heap } = this;
    const state = heap.word(object, STR.state);
    if ((state & STR.compactAscii) === STR.compactAscii) return this.text(object) as string;
    const View = { 1: Uint8Array, 2: Uint16Array }[(state >> STR.kindShift) & STR.kindMask] ?? Uint32Array;
    const length = Math.min(heap.word(object, STR.length), MAX_NAME);
    return String.fromCodePoint(...new View(heap.memory.buffer, object + STR.wideBytes, length));
  }

  newString(text: string): Value {
    const { c, heap } = this;
    const { length } = text;
    if (length <= SHORT_TEXT) {
      let bits = 0;
      for (let i = 0; i < length; i++) bits |= text.charCodeAt(i);
      if (bits < 0x80) {
        const object = this.made(c.PyUnicode_New(length, 0x7f));
        const { u8 } = heap;
        for (let i = 0; i < length; i++) u8[object + STR.asciiBytes + i] = text.charCodeAt(i);
        return object;
      }
    }
    if (length * MAX_UTF8_PER_UNIT <= TEXT_BUFFER_BYTES) {
      return this.made(c.PyUnicode_DecodeUTF8(TEXT_BUFFER, heap.setText(TEXT_BUFFER, TEXT_BUFFER_BYTES, text), 0));
    }
    const [address, bytes] = this.allocateText(text);
    const object = c.PyUnicode_DecodeUTF8(address, bytes, 0);
    c.free(address);
    return this.made(object);
  }

  /** An interned string, which a dict finds by its address. */
  newName(text: string): Value {
    this.heap.setWord(SCRATCH, 0, this.newString(text));
    this.c.PyUnicode_InternInPlace(SCRATCH);
    return this.heap.word(SCRATCH);
  }

  /** A C string that the caller must free, or keep for ever. */
  allocateText(text: string): [address: number, bytes: number] {
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.made(this.c.malloc(bytes.length));
    this.heap.u8.set(bytes, address);
    return [address, bytes.length - 1];
  }

  /** A `PyMethodDef` for a function of the table that takes `(self, args, count, keywords)`. It is never freed. */
  methodDefinition(name: string, pointer: number, doc = ""): number {
    const words = [this.allocateText(name)[0], pointer, METHOD_DEF.fastWithKeywords, this.allocateText(doc)[0]];
    const address = this.made(this.c.malloc(METHOD_DEF.bytes));
    this.heap.setWords(address, words);
    return address;
  }
}

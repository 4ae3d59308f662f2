// Python's strings, to and from JavaScript's.
import type { Value } from "../../src/host/values/values.js";
import type { CApi } from "./binary/binary.js";
import { SCRATCH, STR, TEXT_BUFFER, TEXT_BUFFER_BYTES } from "./binary/layout.js";
import type { Heap } from "./heap.js";
import type { Runtime } from "./runtime.js";

/** Up to this length, a loop in JavaScript is quicker than a TextDecoder or TextEncoder. */
const SHORT_TEXT = 48;
const MAX_NAME = 1024;
const RECENT_TEXTS = 512;
const MAX_UTF8_PER_UNIT = 3;

export class Strings {
  private readonly c: CApi;
  private readonly heap: Heap;
  /** Short strings by their address. Each is checked before use, so loading a copy leaves them be. */
  private readonly recent: string[] = new Array(RECENT_TEXTS).fill("");

  constructor(private readonly runtime: Runtime) {
    this.c = runtime.c;
    this.heap = runtime.heap;
  }

  /** The text of a `str`, or `undefined` if it has a lone surrogate. */
  read(object: Value): string | undefined {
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

  /** As `read`, for a name in a code object, without a call into the instance. */
  peek(object: Value): string {
    const { heap } = this;
    const state = heap.word(object, STR.state);
    if ((state & STR.compactAscii) === STR.compactAscii) return this.read(object) as string;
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
        const object = c.PyUnicode_New(length, 0x7f) || this.runtime.outOfMemory();
        const { u8 } = heap;
        for (let i = 0; i < length; i++) u8[object + STR.asciiBytes + i] = text.charCodeAt(i);
        return object;
      }
    }
    if (length * MAX_UTF8_PER_UNIT <= TEXT_BUFFER_BYTES) {
      return (
        c.PyUnicode_DecodeUTF8(TEXT_BUFFER, heap.setText(TEXT_BUFFER, TEXT_BUFFER_BYTES, text), 0) ||
        this.runtime.outOfMemory()
      );
    }
    const [address, bytes] = this.allocate(text);
    const object = c.PyUnicode_DecodeUTF8(address, bytes, 0);
    c.free(address);
    return object || this.runtime.outOfMemory();
  }

  /** An interned string, which a dict finds by its address. */
  newName(text: string): Value {
    this.heap.setWord(SCRATCH, 0, this.newString(text));
    this.c.PyUnicode_InternInPlace(SCRATCH);
    return this.heap.word(SCRATCH);
  }

  /** A C string that the caller must free, or keep for ever. */
  allocate(text: string): [address: number, bytes: number] {
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.c.malloc(bytes.length) || this.runtime.outOfMemory();
    this.heap.u8.set(bytes, address);
    return [address, bytes.length - 1];
  }
}

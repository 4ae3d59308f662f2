// Lua's strings, to and from JavaScript's.
import { BYTES_PER_FUEL_SHIFT } from "../../src/host/meter/rewrite.js";
import { COLLECTABLE, Header, SHORT_STRING, SLOT, Text } from "./binary/layout.js";
import type { Runtime } from "./runtime.js";

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

const BUFFER_BYTES = 4096;
/** Up to this length a loop is quicker than a call of the encoder. */
const LOOP_LENGTH = 48;
const RECENT = 1024;

/** A `string` parameter is the address of a TString, and not of the value that holds it. */
export class Strings {
  /** Short ASCII strings, by Lua's own hash. Names and keys cross again and again. */
  private readonly recent: string[] = new Array(RECENT).fill("");
  private readonly buffer: number;

  constructor(private readonly runtime: Runtime) {
    this.buffer = runtime.api.malloc(BUFFER_BYTES);
  }

  /** A view, which the next allocation may spoil. */
  bytes(string: number): Uint8Array {
    const { runtime } = this;
    const length = this.isShort(string)
      ? runtime.byte(string + Text.shortLength)
      : runtime.word(string + Text.longLength);
    if (length > BUFFER_BYTES) runtime.burn(length >> BYTES_PER_FUEL_SHIFT);
    return runtime.u8.subarray(string + Text.contents, string + Text.contents + length);
  }

  /** `undefined` if it is not UTF-8. */
  read(string: number): string | undefined {
    if (!this.isShort(string)) return this.decode(string);
    const { u8 } = this.runtime;
    const length = u8[string + Text.shortLength] as number;
    const place = this.runtime.word(string + Text.hash) & (RECENT - 1);
    const known = this.recent[place] as string;
    const start = string + Text.contents;
    if (known.length === length) {
      let same = 0;
      while (same < length && known.charCodeAt(same) === u8[start + same]) same++;
      if (same === length) return known;
    }
    const text = this.decode(string);
    if (text?.length === length) this.recent[place] = text;
    return text;
  }

  /** For messages, where a replacement character is better than an error. */
  show(string: number): string {
    return this.read(string) ?? lenientDecoder.decode(this.bytes(string));
  }

  /** Pushes it on the scratch stack. */
  push(text: string): number {
    const { buffer } = this;
    const { u8 } = this.runtime;
    if (text.length <= LOOP_LENGTH) {
      let bits = 0;
      for (let i = 0; i < text.length; i++) {
        const code = text.charCodeAt(i);
        u8[buffer + i] = code;
        bits |= code;
      }
      if (bits < 0x80) return this.pushMemory(buffer, text.length);
    }
    if (text.length * 3 > BUFFER_BYTES) return this.pushBytes(encoder.encode(text));
    return this.pushMemory(buffer, this.runtime.setText(buffer, BUFFER_BYTES, text));
  }

  pushBytes(bytes: Uint8Array): number {
    const { runtime } = this;
    const fits = bytes.length <= BUFFER_BYTES;
    const address = fits ? this.buffer : runtime.api.malloc(bytes.length);
    runtime.u8.set(bytes, address);
    const value = this.pushMemory(address, bytes.length);
    if (!fits) runtime.api.free(address);
    return value;
  }

  private pushMemory(address: number, length: number): number {
    const { runtime } = this;
    runtime.holdCollector();
    runtime.api.lua_pushlstring(runtime.scratch, address, length);
    runtime.releaseCollector();
    return runtime.top(runtime.scratch) - SLOT;
  }

  private isShort(string: number): boolean {
    return this.runtime.byte(string + Header.tag) === SHORT_STRING - COLLECTABLE;
  }

  private decode(string: number): string | undefined {
    try {
      return strictDecoder.decode(this.bytes(string));
    } catch {
      return undefined;
    }
  }
}

// A Lua value as one line of text. No metamethod runs.
import { INNER_CHARACTERS, preview, TEXT_CHARACTERS } from "../../../src/host/debug/trees.js";
import * as layout from "../binary/layout.js";
import type { Lua } from "../parts.js";
import type { Held, Reader } from "./held.js";

const { Closure, Proto, Status, Thread } = layout;
const KEYWORDS =
  "and break do else elseif end false for function goto if in local nil not or repeat return then true until while";
const RESERVED = new Set(KEYWORDS.split(" "));
const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\" };
const FLOAT_DIGITS = 14;
const bits = new DataView(new ArrayBuffer(8));

export const isName = (text: string): boolean => /^[A-Za-z_]\w*$/.test(text) && !RESERVED.has(text);

export class Texts {
  constructor(
    private readonly lua: Lua,
    private readonly reader: Reader,
  ) {}

  of(held: Held, isInner = false): string {
    const { runtime, frames } = this.lua;
    const { tag, low, high } = held;
    bits.setInt32(0, high);
    bits.setInt32(4, low);
    switch (tag) {
      case layout.TRUE:
      case layout.FALSE:
        return String(tag === layout.TRUE);
      case layout.INTEGER:
        return String(bits.getBigInt64(0));
      case layout.FLOAT:
        return floatText(bits.getFloat64(0));
      case layout.SHORT_STRING:
      case layout.LONG_STRING:
        return this.quote(low, isInner ? INNER_CHARACTERS : TEXT_CHARACTERS);
      case layout.TABLE:
        return this.tableText(low, isInner);
      case layout.USERDATA:
        return this.typeOf(held);
      case layout.THREAD:
        return `thread (${this.statusOf(low)})`;
      case layout.LUA_FUNCTION: {
        const proto = runtime.word(low + Closure.proto);
        const file = isInner ? undefined : frames.fileOf(proto);
        return file ? `function (${file}:${runtime.word(proto + Proto.lineDefined)})` : "function";
      }
      default:
        return this.lua.typeOf(tag);
    }
  }

  typeOf(held: Held): string {
    const name = this.reader.metafield(held, "__name");
    return (name && this.reader.text(name)) ?? this.lua.typeOf(held.tag);
  }

  /** As in a table's constructor. */
  ofKey(key: Held): string {
    const text = this.reader.text(key);
    return text !== undefined && isName(text) ? text : `[${this.of(key, true)}]`;
  }

  private tableText(table: number, isInner: boolean): string {
    if (this.reader.entries(table).next().done) return "{}";
    return isInner ? "{…}" : `{ ${preview(this.parts(table))} }`;
  }

  private *parts(table: number): Generator<string> {
    let next = 1;
    for (const [key, value] of this.reader.entries(table)) {
      const isNext = key.tag === layout.INTEGER && key.low === next && key.high === 0;
      if (isNext) next++;
      yield `${isNext ? "" : `${this.ofKey(key)} = `}${this.of(this.reader.at(value), true)}`;
    }
  }

  private statusOf(thread: number): string {
    const { runtime } = this.lua;
    if (runtime.running.includes(thread)) return "running";
    const status = runtime.byte(thread + Thread.status);
    return status === Status.yielded || (status === Status.ok && runtime.count(thread) > 0) ? "suspended" : "dead";
  }

  /** Bytes that are not UTF-8 are written as numbers. */
  private quote(string: number, most: number): string {
    const { strings } = this.lua;
    const valid = strings.read(string);
    const text = valid ?? String.fromCharCode(...strings.bytes(string).subarray(0, most + 1));
    const escaped = text
      .slice(0, most)
      .toWellFormed()
      .replace(
        valid === undefined ? /[^ -~]|["\\]/g : /[^ -~\x80-\uffff]|["\\]/g,
        (character) => ESCAPES[character] ?? `\\${String(character.charCodeAt(0)).padStart(3, "0")}`,
      );
    return `"${escaped}${text.length > most ? "…" : ""}"`;
  }
}

/** As `tostring`, but with all the digits that it takes to tell two numbers apart. */
function floatText(number: number): string {
  if (!Number.isFinite(number)) return Number.isNaN(number) ? "nan" : `${number < 0 ? "-" : ""}inf`;
  const text = Object.is(number, -0)
    ? "-0"
    : Math.abs(number) < 10 ** (FLOAT_DIGITS + 1)
      ? `${number}`
      : number.toExponential();
  return /[.e]/.test(text) ? text : `${text}.0`;
}

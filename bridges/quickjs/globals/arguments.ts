// Reads what sandbox/globals/ passes to a native function. The meter cannot see the host's work, so its size is bounded.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Value } from "../../../src/host/values/values.js";
import { BUFFER, CLASS, OBJECT, VALUE_BYTES } from "../binary/layout.js";
import type { ObjectPointer } from "../heap.js";
import type { Reading } from "../read.js";
import { Refusal } from "../refusal.js";
import { isNumbers, numbersOf } from "../reload/things/numbers.js";
import type { Memory } from "../strings.js";

/** Work on more than this takes longer than a look at the clock. */
const SMALL = 1024;

export interface Parts extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
}

export interface Bound {
  /** Characters and bytes, in all of one call's arguments. */
  readonly most: number;
  readonly message: string;
}

export class Arguments {
  private size = 0;

  constructor(
    private readonly parts: Parts,
    private readonly argv: number,
    private readonly bound: Bound,
  ) {}

  object(index: number): ObjectPointer {
    return this.parts.heap.object(this.at(index));
  }

  typeName(index: number): string {
    return this.parts.values.typeName(this.at(index));
  }

  text(index: number): string {
    return this.readText(this.at(index));
  }

  /** At most this many units of a string. */
  start(index: number, most: number): string {
    const { strings } = this.parts;
    this.count(Math.min(strings.length(this.at(index)), most));
    return strings.readStart(this.at(index), most).toWellFormed();
  }

  /** The texts in a list of lists. */
  texts(index: number): string[] {
    const { values } = this.parts;
    const texts: string[] = [];
    values.list(this.at(index), (inner) => {
      this.count(1);
      values.list(inner, (item) => texts.push(this.readText(item)));
    });
    return texts;
  }

  /** An object whose properties are texts, booleans and `null`. Or `null` itself. */
  record<T>(index: number): T {
    const { values } = this.parts;
    const record: Record<string, unknown> = {};
    const isObject = values.struct(this.at(index), (key, item) => {
      record[key] = values.isAbsent(item) ? null : (values.boolean(item) ?? this.readText(item));
    });
    return (isObject ? record : null) as T;
  }

  /** Those of a buffer or of any view, in place. Valid until the memory grows. */
  bytes(index: number): Uint8Array {
    const { heap } = this.parts;
    const object = this.object(index);
    const classId = heap.classOf(object);
    if (isNumbers(classId)) {
      const { buffer, byteOffset, byteLength } = numbersOf(heap, object);
      return new Uint8Array(buffer, byteOffset, byteLength);
    }
    if (classId !== CLASS.arrayBuffer && classId !== CLASS.sharedArrayBuffer) {
      throw new Refusal(`expected an ArrayBuffer or a view of one, got ${this.typeName(index)}`);
    }
    const store = heap.word(object + OBJECT.data);
    const start = heap.word(store + BUFFER.data);
    return heap.runtime.u8.subarray(start, start + heap.word(store + BUFFER.bytes));
  }

  /** Call it before work on this many characters or bytes. */
  count(size: number): void {
    const wasSmall = this.size <= SMALL;
    this.size += size;
    if (this.size > this.bound.most) throw new Refusal(this.bound.message, "range");
    if (wasSmall && this.size > SMALL) this.parts.link.checkCall();
  }

  private at(index: number): Value {
    return this.argv + index * VALUE_BYTES;
  }

  private readText(value: Value): string {
    const { strings } = this.parts;
    const length = strings.length(value);
    if (length < 0) throw new Refusal(`expected a string, got ${this.parts.values.typeName(value)}`);
    this.count(length);
    return strings.read(value).toWellFormed();
  }
}

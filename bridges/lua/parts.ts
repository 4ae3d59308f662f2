// The parts of one Lua state that every other part of the bridge works with.
import { place } from "../../src/host/errors.js";
import type { Copy } from "../../src/host/state/copy.js";
import {
  LIGHT_C_FUNCTION,
  LONG_STRING,
  SHORT_STRING,
  SLOT,
  Status,
  Text,
  TYPE_BITS,
  TYPE_NAMES,
} from "./binary/layout.js";
import { Frames } from "./frames.js";
import { Natives } from "./natives.js";
import { References } from "./references.js";
import type { Runtime } from "./runtime.js";
import { Strings } from "./strings.js";
import { Tables } from "./tables.js";

export class Lua {
  readonly strings: Strings;
  readonly tables: Tables;
  readonly references: References;
  readonly natives: Natives;
  readonly frames: Frames;

  constructor(readonly runtime: Runtime) {
    this.strings = new Strings(runtime);
    this.tables = new Tables(runtime);
    this.references = new References(runtime, this.tables);
    this.natives = new Natives(runtime);
    this.frames = new Frames(runtime, this.strings);
  }

  save(copy: Copy): void {
    copy.add(this.runtime);
    copy.add(this.natives);
    copy.add(this.frames);
  }

  isString(value: number): boolean {
    const tag = this.runtime.tag(value);
    return tag === SHORT_STRING || tag === LONG_STRING;
  }

  /** A string value, for a message or as a name. */
  text(value: number): string | undefined {
    return this.isString(value) ? this.strings.show(this.runtime.word(value)) : undefined;
  }

  typeOf(tag: number): string {
    return TYPE_NAMES[tag & TYPE_BITS] as string;
  }

  /** Sets a field of the table on top of the scratch stack to the value that `push` makes. */
  setField(name: string, push: () => void): void {
    this.strings.push(name);
    push();
    this.tables.setField();
  }

  setNative(name: string, pointer: number): void {
    this.setField(name, () => this.runtime.push(this.runtime.scratch, LIGHT_C_FUNCTION, pointer));
  }

  /** Compiles a text, and pushes the chunk on the scratch stack. If it gives false, that has the error instead. */
  compile(name: string, source: string): boolean {
    const { runtime, strings } = this;
    const { api, scratch } = runtime;
    const [chunk, text] = [name, source].map((each) => runtime.word(strings.push(each))) as [number, number];
    const { length } = strings.bytes(text);
    const status = api.luaL_loadbufferx(scratch, text + Text.contents, length, chunk + Text.contents, 0);
    const result = runtime.pop(scratch);
    runtime.setTop(scratch, result - 2 * SLOT);
    runtime.pushCopy(scratch, result);
    return status === Status.ok;
  }

  /** Ends a native, whose result is the value that the host has just built. */
  give(thread: number): number {
    this.runtime.hand(thread);
    this.runtime.collect(thread);
    return 1;
  }

  giveText(thread: number, text: string): number {
    this.strings.push(text);
    return this.give(thread);
  }

  /** Raises an error at the script's line. It unwinds by an exception, which no `catch` may stop. */
  raise(thread: number, message: string): never {
    const location = this.frames.location();
    this.strings.push(location ? `${place(location)}: ${message}` : message);
    this.give(thread);
    return this.runtime.api.lua_error(thread) as never;
  }
}

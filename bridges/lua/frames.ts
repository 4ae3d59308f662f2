// Where a script is: its stack as files and lines, read straight from Lua's memory.
import type { StackFrame } from "../../src/host/errors.js";
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { Call, Closure, Debug, Instruction, LineMark, LUA_FUNCTION, Proto, Text, Thread } from "./binary/layout.js";
import type { Runtime } from "./runtime.js";
import type { Strings } from "./strings.js";

/** Of a very deep stack, this many calls are kept from each end. */
const ENDS = 50;
const FILE_MARK = "@".charCodeAt(0);
const PLACE = /^(.+?):(\d+): /;
const PRELUDE_PLACE = /^trestle\/\w+:\d+: /;

export class Frames {
  /** The game's files that have been read. Other code, such as the prelude, has no frames. */
  private readonly files = new VersionedMap<string, true>();
  /** Room for a lua_Debug, and then lua_getinfo's option "n". */
  private readonly debug: number;

  constructor(
    private readonly runtime: Runtime,
    private readonly strings: Strings,
  ) {
    this.debug = runtime.api.malloc(Debug.size + 4);
    runtime.setWord(this.debug + Debug.size, "n".charCodeAt(0));
  }

  addFile(file: string): void {
    if (!this.files.has(file)) this.files.set(file, true);
  }

  save(copy: Copy): void {
    copy.add(this.files);
  }

  /** The game's file that a Proto was compiled from. */
  fileOf(proto: number): string | undefined {
    const source = this.runtime.word(proto + Proto.source);
    const isFile = source !== 0 && this.runtime.byte(source + Text.contents) === FILE_MARK;
    const file = isFile ? this.strings.read(source)?.slice(1) : undefined;
    return file === undefined ? undefined : this.known(file);
  }

  /** A search path such as "./?.fnl" leaves its dot in the name. */
  private known(name: string): string | undefined {
    const file = name.startsWith("./") ? name.slice(2) : name;
    return this.files.has(file) ? file : undefined;
  }

  /** The innermost line of the game's own code. */
  location(): StackFrame | undefined {
    const { runtime } = this;
    for (let depth = runtime.running.length - 1; depth >= 0; depth--) {
      const thread = runtime.running[depth] as number;
      for (let call = runtime.word(thread + Thread.call); call !== 0; call = runtime.word(call + Call.previous)) {
        const frame = this.frameOf(thread, call);
        if (frame) return frame;
        runtime.burn(1);
      }
    }
    return undefined;
  }

  /** All threads that are running. It does not call into Lua, which may be in the middle of anything. */
  running(): StackFrame[] {
    return [...new Set(this.runtime.running)]
      .reverse()
      .flatMap((thread) => this.callsOf(thread).flatMap((call) => this.frameOf(thread, call) ?? []));
  }

  /** One thread from a level on, with the names of its functions. */
  of(thread: number, level = 0): StackFrame[] {
    return this.callsOf(thread, level).flatMap((call) => {
      const frame = this.frameOf(thread, call);
      if (!frame) return [];
      const name = this.nameOf(thread, call);
      return name === undefined ? frame : { ...frame, function: name };
    });
  }

  /** The name by which the game's own code has called a function. */
  nameOf(thread: number, call: number): string | undefined {
    const { runtime, debug } = this;
    runtime.setWord(debug + Debug.call, call);
    runtime.api.lua_getinfo(thread, debug + Debug.size, debug);
    const name = runtime.word(debug + Debug.name);
    const isCalledByGame = this.frameOf(thread, runtime.word(call + Call.previous)) !== undefined;
    return name !== 0 && isCalledByGame ? runtime.cString(name) : undefined;
  }

  /**
   * Moves each "file:line: " at the start of a message into its stack. That place is a caller's
   * after `error(message, 2)`, and is no longer on the stack if the error was caught and raised again.
   */
  separate(text: string, stack: readonly StackFrame[]): { message: string; frames: readonly StackFrame[] } {
    let [message, frames] = [text.replace(PRELUDE_PLACE, ""), stack];
    for (let places = 0; places < ENDS; places++) {
      const [place, name = "", digits] = PLACE.exec(message.slice(0, 1000)) ?? [];
      const file = this.fileNamed(name, frames);
      if (!place || file === undefined) break;
      const line = Number(digits);
      const depth = frames.findIndex((frame) => frame.file === file && frame.line === line);
      frames = depth >= 0 ? frames.slice(depth) : [{ file, line }, ...frames];
      message = message.slice(place.length);
    }
    return { message, frames };
  }

  /** Of a long file name, Lua's messages have three dots and the end. */
  private fileNamed(name: string, frames: readonly StackFrame[]): string | undefined {
    if (this.files.has(name) || !name.startsWith("...")) return this.known(name);
    const end = name.slice(3).replace(/^\uFFFD+/, ""); // the cut may fall inside a character
    return [...frames.map(({ file }) => file), ...this.files.keys().reverse()].find((file) => file.endsWith(end));
  }

  private callsOf(thread: number, level = 0): number[] {
    const { runtime } = this;
    const calls: number[] = [];
    for (let call = runtime.word(thread + Thread.call); call; call = runtime.word(call + Call.previous))
      calls.push(call);
    runtime.burn(calls.length);
    calls.splice(0, level);
    if (calls.length > 2 * ENDS) calls.splice(ENDS, calls.length - 2 * ENDS);
    return calls;
  }

  private frameOf(thread: number, call: number): StackFrame | undefined {
    const { runtime } = this;
    // While Lua moves a stack it holds offsets in place of addresses, and the lowest one is zero.
    const isMoving = runtime.word(thread + Thread.baseCall + Call.function) === 0;
    const fn = runtime.word(call + Call.function) + (isMoving ? runtime.word(thread + Thread.stack) : 0);
    if (runtime.tag(fn) !== LUA_FUNCTION) return undefined;
    const proto = runtime.word(runtime.word(fn) + Closure.proto);
    const file = this.fileOf(proto);
    if (file === undefined) return undefined;
    const pc = (runtime.word(call + Call.savedPc) - runtime.word(proto + Proto.code)) / Instruction.size - 1;
    return { file, line: this.lineOf(proto, pc) };
  }

  /** The line of each instruction. */
  linesOf(proto: number): number[] {
    return Array.from({ length: this.runtime.word(proto + Proto.codeSize) }, (_, pc) => this.lineOf(proto, pc));
  }

  /** Lua stores a line in full now and then, and between those one signed byte for each instruction. */
  lineOf(proto: number, pc: number): number {
    const { runtime } = this;
    let [at, line] = [-1, runtime.word(proto + Proto.lineDefined)];
    let mark = runtime.word(proto + Proto.lineMarks);
    const marksEnd = mark + runtime.word(proto + Proto.lineMarkCount) * LineMark.size;
    for (; mark < marksEnd && runtime.word(mark + LineMark.pc) <= pc; mark += LineMark.size) {
      at = runtime.word(mark + LineMark.pc);
      line = runtime.word(mark + LineMark.line);
    }
    const deltas = runtime.word(proto + Proto.lineDeltas);
    const end = Math.min(pc, runtime.word(proto + Proto.codeSize));
    while (at++ < end) line += (runtime.byte(deltas + at) << 24) >> 24;
    return Math.max(line, 1);
  }
}

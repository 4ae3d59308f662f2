// Tells the host which line of a top level is running and which functions it calls, through Lua's call hook.
import type { Witness } from "../../../src/host/reload/editor.js";
import { Call, Closure, Hook, Instruction, LUA_FUNCTION, Proto, Thread } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import type { Threads } from "../threads.js";

export type Place = readonly [file: string, line: number];

export class Tracer {
  place: Place | undefined;
  private readonly hook: number;
  /** Where each file that is running was required. */
  private readonly outer: (Place | undefined)[] = [];
  /** The code of those files. What `dofile` runs is no top level, but part of the statement that calls it. */
  private readonly chunks = new Set<number>();
  private lastPc = 0;
  /** The code that has been called since the line last changed. */
  private readonly seen = new Set<number>();

  constructor(
    private readonly lua: Lua,
    private readonly threads: Threads,
    private readonly witness: Witness,
  ) {
    this.hook = lua.runtime.functions.add("vii", (thread: number) => this.called(thread));
  }

  /** A thread that still has the hook afterwards loses it at its next call. */
  set(isOn: boolean): void {
    const { runtime } = this.lua;
    const attach = (thread: number): void => void runtime.api.lua_sethook(thread, this.hook, Hook.call, 0);
    this.threads.state.onResume = isOn ? attach : undefined;
    const running = runtime.running.at(-1);
    if (isOn && running) attach(running);
    this.outer.length = 0;
    this.chunks.clear();
    this.moveTo(undefined);
  }

  enterFile(chunk: number): void {
    this.chunks.add(chunk);
    this.outer.push(this.place);
  }

  leaveFile(chunk: number): void {
    this.chunks.delete(chunk);
    this.moveTo(this.outer.pop());
  }

  moveTo(place: Place | undefined): void {
    [this.place, this.lastPc] = [place, 0];
    this.seen.clear();
    if (place) this.witness.at(...place);
  }

  private called(thread: number): void {
    const { runtime, frames } = this.lua;
    if (!this.threads.state.onResume) return void runtime.api.lua_sethook(thread, 0, 0, 0);
    const call = runtime.word(thread + Thread.call);
    const caller = runtime.word(call + Call.previous);
    const [outer, proto] = [this.protoOf(caller), this.protoOf(call)];
    const pc = runtime.word(caller + Call.savedPc);
    if (pc !== this.lastPc && this.chunks.has(outer)) {
      const file = frames.fileOf(outer);
      const line = file && frames.lineOf(outer, (pc - runtime.word(outer + Proto.code)) / Instruction.size - 1);
      if (line && (line !== this.place?.[1] || file !== this.place[0])) this.moveTo([file, line]);
      this.lastPc = pc;
    }
    if (proto === 0 || this.seen.has(proto)) return;
    this.seen.add(proto);
    const [file, line] = [frames.fileOf(proto), runtime.word(proto + Proto.lineDefined)];
    if (file !== undefined && line !== 0) this.witness.ran(file, line);
  }

  private protoOf(call: number): number {
    const { runtime } = this.lua;
    const fn = runtime.word(call + Call.function);
    return runtime.tag(fn) === LUA_FUNCTION ? runtime.word(runtime.word(fn) + Closure.proto) : 0;
  }
}

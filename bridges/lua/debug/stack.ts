// The calls of the game's own functions that are running. All of this only reads Lua's memory.
import type { Call as FollowedCall } from "../../../src/host/debug/frames.js";
import { Call, Closure, Instruction, LUA_FUNCTION, Proto, Status, Thread } from "../binary/layout.js";
import type { Lua } from "../parts.js";
import { eventLines } from "./lines.js";

/** One compiled function of a game's file. */
export interface Code {
  readonly file: string;
  /** The address of its first instruction. */
  readonly start: number;
  /** As `eventLines`. */
  readonly lines: readonly number[];
}

export interface Activation {
  readonly thread: number;
  readonly call: number;
  readonly proto: number;
  readonly code: Code;
}

interface Followed extends Activation {
  /** How many calls of its thread are below it. */
  readonly height: number;
}

export class Stack {
  private readonly codes = new Map<number, Code | null>();
  private readonly followed = new Set<Followed>();

  constructor(private readonly lua: Lua) {}

  /** An address may now be another function's, or a function may have other lines. */
  forgetCode(): void {
    this.codes.clear();
  }

  /** 0 for a function that is written in C. */
  protoOf(call: number): number {
    const { runtime } = this.lua;
    const fn = runtime.word(call + Call.function);
    return runtime.tag(fn) === LUA_FUNCTION ? runtime.word(runtime.word(fn) + Closure.proto) : 0;
  }

  codeOf(proto: number): Code | null {
    let code = this.codes.get(proto);
    if (code !== undefined) return code;
    const file = proto === 0 ? undefined : this.lua.frames.fileOf(proto);
    const start = this.lua.runtime.word(proto + Proto.code);
    code = file === undefined ? null : { file, start, lines: eventLines(this.lua, proto) };
    this.codes.set(proto, code);
    return code;
  }

  /** Innermost first. */
  threads(): number[] {
    return [...new Set(this.lua.runtime.running.toReversed())];
  }

  /** Innermost first, with those of the prelude and of C. */
  callsOf(thread: number): number[] {
    const { runtime } = this.lua;
    const calls: number[] = [];
    for (let call = runtime.word(thread + Thread.call); call; call = runtime.word(call + Call.previous))
      calls.push(call);
    return calls;
  }

  all(): Activation[] {
    const found: Activation[] = [];
    for (const thread of this.threads()) {
      for (const call of this.callsOf(thread)) {
        const proto = this.protoOf(call);
        const code = this.codeOf(proto);
        if (code) found.push({ thread, call, proto, code });
      }
    }
    return found;
  }

  depth(): number {
    const { runtime } = this.lua;
    let depth = 0;
    for (const thread of this.threads()) {
      for (let call = runtime.word(thread + Thread.call); call; call = runtime.word(call + Call.previous)) {
        if (this.codeOf(this.protoOf(call))) depth++;
      }
    }
    return depth;
  }

  /** The index of the instruction that it is running. */
  pcOf({ call, code }: Activation): number {
    return Math.max((this.lua.runtime.word(call + Call.savedPc) - code.start) / Instruction.size - 1, 0);
  }

  lineOf(activation: Activation): number {
    const pc = this.pcOf(activation);
    return activation.code.lines[pc] || this.lua.frames.lineOf(activation.proto, pc);
  }

  // Following a call

  /** Lua uses the record of a call that has ended for the next. A tail call counts as part of the call that made it. */
  began(call: number): void {
    if (this.followed.size === 0 || this.isTailCall(call)) return;
    for (const each of this.followed) if (each.call === call) this.followed.delete(each);
  }

  endAll(): void {
    this.followed.clear();
  }

  follow(activation: Activation): FollowedCall {
    const calls = this.callsOf(activation.thread);
    const followed = { ...activation, height: calls.length - 1 - calls.indexOf(activation.call) };
    this.followed.add(followed);
    return { state: () => this.stateOf(followed), release: () => void this.followed.delete(followed) };
  }

  private stateOf(followed: Followed): ReturnType<FollowedCall["state"]> {
    const { runtime } = this.lua;
    const { thread, call, proto } = followed;
    const isRunning = runtime.running.includes(thread);
    const isAlive = isRunning || runtime.byte(thread + Thread.status) === Status.yielded;
    const isThere = this.followed.has(followed) && isAlive && this.holds(followed);
    const isItself = isThere && this.protoOf(call) === proto;
    if (!isItself && !(isThere && this.isTailCall(call))) {
      this.followed.delete(followed);
      return "ended";
    }
    if (!isRunning) return "waiting";
    return isItself && this.all()[0]?.call === call ? "innermost" : "outer";
  }

  /** It counts its steps, since a coroutine that nothing resumes may have been freed. */
  private holds({ thread, call, height }: Followed): boolean {
    const { runtime } = this.lua;
    const innermost = runtime.word(thread + Thread.call);
    let at = thread + Thread.baseCall;
    for (let left = height; left > 0 && at !== innermost; left--) at = runtime.word(at + Call.next);
    return at === call;
  }

  private isTailCall(call: number): boolean {
    return (this.lua.runtime.byte(call + Call.status) & Call.tailBit) !== 0;
  }
}

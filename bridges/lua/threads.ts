// The coroutines on which the host runs a script's code, and what becomes of one that fails.
import type { StackFrame } from "../../src/host/errors.js";
import type { Copy } from "../../src/host/state/copy.js";
import { LIGHT_C_FUNCTION, SLOT, Status, Thread } from "./binary/layout.js";
import type { Lua } from "./parts.js";

/** What a thread is running. It is kept in the thread's extra space. */
export enum Role {
  /** The script made this coroutine itself. */
  Own,
  Callback,
  TopLevel,
  Borrowed,
  Answering,
  Evaluation,
}

interface State {
  /** Set while a top level is being traced. */
  onResume: ((thread: number) => void) | undefined;
  /** References to threads whose last function has returned. */
  readonly idle: number[];
}

export class Threads {
  /** `coroutine.wrap` calls it with a coroutine that failed and its error, to raise that in the caller. */
  readonly passOn: number;
  readonly state: State = { onResume: undefined, idle: [] };
  private readonly resultCount: number;

  constructor(private readonly lua: Lua) {
    this.resultCount = lua.runtime.api.malloc(4);
    this.passOn = lua.natives.add(() => (thread) => this.raiseFailure(thread));
  }

  /** Gives the reference of a thread with an empty stack. End it with `putBack`, or release it. */
  take(role: Role): number {
    const { runtime, references } = this.lua;
    const reference = this.state.idle.pop() ?? this.make();
    runtime.setWord(references.object(reference) + Thread.extra, role);
    return reference;
  }

  /** Gives the reference of a new thread. */
  make(): number {
    const { runtime, references } = this.lua;
    runtime.holdCollector();
    runtime.uncounted(() => runtime.api.lua_newthread(runtime.scratch));
    runtime.releaseCollector();
    return references.keep();
  }

  putBack(reference: number): void {
    const { runtime, references } = this.lua;
    const thread = references.object(reference);
    runtime.setTop(thread, runtime.base(thread));
    this.state.idle.push(reference);
  }

  role(thread: number): Role {
    return this.lua.runtime.word(thread + Thread.extra);
  }

  status(thread: number): number {
    return this.lua.runtime.byte(thread + Thread.status);
  }

  canYield(thread: number): boolean {
    const { runtime } = this.lua;
    return runtime.byte(thread + Thread.unyieldableCalls) + runtime.byte(thread + Thread.unyieldableCalls + 1) === 0;
  }

  /** It goes on counting the C calls of the running thread, so Lua's own bound on recursion spans the host's calls. */
  resume(thread: number, count: number): number {
    this.state.onResume?.(thread);
    return this.lua.runtime.api.lua_resume(thread, this.current(), count, this.resultCount);
  }

  /** For a debugger's code, which no top level's trace sees, and which has room also where the stack has overflowed. */
  evaluateOn(thread: number, count: number): number {
    this.lua.runtime.setWord(thread + Thread.extra, Role.Evaluation);
    return this.lua.runtime.api.lua_resume(thread, 0, count, this.resultCount);
  }

  /** Takes what the last `resume` yielded or returned off the thread's stack. */
  dropResults(thread: number): void {
    const { runtime } = this.lua;
    runtime.setTop(thread, runtime.top(thread) - runtime.word(this.resultCount) * SLOT);
  }

  /** Gives the stack of a thread that failed, and runs its `__close` metamethods. Its error is then on its top. */
  close(thread: number): StackFrame[] {
    const { runtime, frames } = this.lua;
    const fn = runtime.base(thread) - SLOT;
    const wasPassedOn = runtime.tag(fn) === LIGHT_C_FUNCTION && runtime.word(fn) === this.passOn;
    const inner = wasPassedOn ? this.lua.text(runtime.argument(thread, 0)) : undefined;
    const stack = [...(inner === undefined ? [] : (JSON.parse(inner) as StackFrame[])), ...frames.of(thread)];
    if (this.status(thread) > Status.yielded) runtime.api.lua_resetthread(thread, this.current());
    return stack;
  }

  save(copy: Copy): void {
    copy.fields(this.state);
  }

  private current(): number {
    const { running } = this.lua.runtime;
    return running.length > 0 ? (running[running.length - 1] as number) : 0;
  }

  /** The inner stack takes the place of the first argument, where `close` finds it if nothing catches the error. */
  private raiseFailure(thread: number): never {
    const { lua } = this;
    const { runtime } = lua;
    const failed = runtime.word(runtime.argument(thread, 0));
    if (this.status(failed) <= Status.yielded) lua.raise(thread, lua.text(runtime.argument(thread, 1)) ?? "");
    lua.strings.push(JSON.stringify(this.close(failed)));
    runtime.pushCopy(thread, runtime.pop(failed));
    runtime.copy(runtime.pop(runtime.scratch), runtime.base(thread));
    return runtime.api.lua_error(thread) as never;
  }
}

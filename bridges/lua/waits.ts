// Waiting: an async function suspends the coroutine that calls it, and the host resumes that directly.
import { VersionedMap } from "../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../src/host/state/copy.js";
import { FALSE, LIGHT_USERDATA, SLOT, Status, THREAD, TRUE } from "./binary/layout.js";
import type { Native } from "./natives.js";
import type { Lua } from "./parts.js";
import { Role, type Threads } from "./threads.js";

const USE_COROUTINE = "Wait in a coroutine of your own: coroutine.wrap(function() ... end)()";
const CANNOT_WAIT: Partial<Record<Role, string>> = {
  [Role.TopLevel]: "at the top level of a script",
  [Role.Borrowed]: "in a borrowed callback, which must finish before the call that it was passed to",
  [Role.Answering]: "in a callback whose caller needs its result, such as a service",
  [Role.Evaluation]: "in code that a debugger evaluates",
};

export class Waits {
  /** References to the threads that wait, or have been woken and are running. */
  private readonly references = new VersionedMap<number, true>();
  /** Threads that are inside an async function's implementation, and whether it has answered already, or how it failed. */
  private readonly starting = new Map<number, boolean | string>();
  /** The thread that the host is resuming. */
  private woken = 0;
  /** What it is to raise, if its wait has failed. */
  private failure: string | undefined;
  private readonly continuation: number;

  constructor(
    private readonly lua: Lua,
    private readonly threads: Threads,
  ) {
    this.continuation = lua.runtime.functions.add("iiii", (resumed: number, _status: number, _context: number) => {
      if (resumed !== this.woken) return this.suspend(resumed); // the script resumed it too early
      this.woken = 0;
      if (this.failure !== undefined) lua.raise(resumed, this.failure);
      lua.runtime.collect(resumed);
      return lua.runtime.count(resumed);
    });
  }

  /** Makes the function that scripts call out of an async function's thunk. */
  waiting(thunk: Native, name: string): Native {
    const { lua, threads } = this;
    const { runtime } = lua;
    return (thread) => {
      const place = CANNOT_WAIT[threads.role(thread)];
      if (place) lua.raise(thread, `${name}: cannot wait ${place}. ${USE_COROUTINE}`);
      if (!threads.canYield(thread)) {
        lua.raise(
          thread,
          `${name}: cannot wait in a function that a built-in such as table.sort calls. ${USE_COROUTINE}`,
        );
      }
      const base = runtime.base(thread);
      for (let slot = runtime.push(thread, FALSE, 0); slot > base; slot -= SLOT) runtime.copy(slot - SLOT, slot);
      runtime.set(base, LIGHT_USERDATA, thread);

      const count = runtime.count(thread);
      this.starting.set(thread, false);
      try {
        thunk(thread);
        const answer = this.starting.get(thread);
        if (typeof answer === "string") lua.raise(thread, answer);
        if (answer) return runtime.count(thread) - count;
      } finally {
        this.starting.delete(thread);
      }
      return this.suspend(thread);
    };
  }

  /** Gives the reference for the token that `waiting` passed as the `resume` callback. */
  retain(token: number): number {
    const { runtime, references } = this.lua;
    runtime.push(runtime.scratch, THREAD, runtime.word(token));
    const reference = references.keep();
    this.references.set(reference, true);
    return reference;
  }

  release(reference: number): void {
    this.references.delete(reference);
  }

  /** Resumes the thread with what `pushResults` gives it, or to raise `failure`. Gives its status then. */
  wake(thread: number, pushResults: () => number, failure?: string): number {
    if (this.starting.has(thread)) {
      pushResults();
      this.starting.set(thread, failure ?? true);
      return Status.ok;
    }
    if (this.threads.status(thread) !== Status.yielded) return Status.ok; // the script has closed it
    const count = pushResults();
    this.woken = thread;
    this.failure = failure;
    const status = this.threads.resume(thread, count);
    this.woken = 0;
    if (status <= Status.yielded) this.threads.dropResults(thread);
    return status;
  }

  count(): number {
    const threads = this.references.keys().map((reference) => this.lua.references.object(reference));
    const { running } = this.lua.runtime;
    return new Set(threads.filter((each) => this.threads.status(each) === Status.yielded || running.includes(each)))
      .size;
  }

  /** `coroutine.yield`. On one of the host's threads, nothing would ever resume it. */
  readonly yield: Native = (thread) => {
    const { lua } = this;
    if (this.threads.role(thread) === Role.Own)
      return lua.runtime.api.lua_yieldk(thread, lua.runtime.count(thread), 0, 0);
    return lua.raise(
      thread,
      "coroutine.yield cannot cross a call from the engine: it only works inside a coroutine that the script " +
        "resumes itself. To pause a callback until a later frame, use timers.wait.",
    );
  };

  /** `coroutine.isyieldable`, for a given thread. */
  readonly isYieldable: Native = (thread) => {
    const { runtime } = this.lua;
    const asked = runtime.word(runtime.argument(thread, 0));
    runtime.push(thread, this.threads.role(asked) === Role.Own && this.threads.canYield(asked) ? TRUE : FALSE, 0);
    return 1;
  };

  save(copy: Copy): void {
    copy.add(this.references);
  }

  /** A script that was stopped has left these behind. */
  load(): void {
    this.starting.clear();
    this.woken = 0;
  }

  private suspend(thread: number): number {
    const { runtime } = this.lua;
    runtime.setTop(thread, runtime.base(thread));
    return runtime.api.lua_yieldk(thread, 0, 0, this.continuation);
  }
}

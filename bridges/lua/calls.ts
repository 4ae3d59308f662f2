// Calls from the host into Lua. Each runs on a pooled coroutine, whose stack outlives an error in it.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { ScriptError } from "../../src/host/errors.js";
import type { Caller, Reader, Value, Writer } from "../../src/host/values/values.js";
import type { CallbackType } from "../../src/spec/model.js";
import { LIGHT_USERDATA, Status, THREAD } from "./binary/layout.js";
import type { Lua } from "./parts.js";
import { Role, type Threads } from "./threads.js";
import type { Waits } from "./waits.js";

/** An empty stack has room for this many arguments, beside the function and the collector's step. */
const FREE_SLOTS = 16;

export class Calls {
  constructor(
    private readonly lua: Lua,
    private readonly link: ScriptLink,
    private readonly threads: Threads,
    private readonly waits: Waits,
    /** Words for an error that is not a string. It may run the script's `__tostring`. */
    private readonly describe: (error: Value) => string,
  ) {}

  retain(fn: Value): number {
    const { runtime, references } = this.lua;
    if (runtime.tag(fn) === LIGHT_USERDATA) return this.waits.retain(fn);
    runtime.pushCopy(runtime.scratch, fn);
    return references.keep();
  }

  release(reference: number): void {
    this.waits.release(reference);
    this.lua.references.release(reference);
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    const { runtime, references } = this.lua;
    const role = type.lifetime === "borrowed" ? Role.Borrowed : result ? Role.Answering : Role.Callback;
    return (reference, args) =>
      runtime.tag(references.value(reference)) === THREAD
        ? this.wake(references.object(reference), params, args)
        : this.call(role, reference, params, args, result);
  }

  call(role: Role, fn: number, params: readonly Writer[], args: readonly unknown[], result?: Reader): unknown {
    const { threads } = this;
    const { runtime, references } = this.lua;
    const pooled = threads.take(role);
    const thread = references.object(pooled);
    runtime.pushCopy(thread, references.value(fn));
    try {
      this.pushArguments(thread, params, args);
    } catch (error) {
      threads.putBack(pooled);
      throw error;
    }
    runtime.collect(thread);
    const status = threads.resume(thread, params.length);
    if (status === Status.ok) {
      try {
        return result?.(runtime.argument(thread, 0));
      } finally {
        threads.putBack(pooled);
      }
    }
    const error = status === Status.yielded ? undefined : this.errorOf(thread);
    references.release(pooled); // if it waits, the wait keeps it alive
    if (error) throw error;
    return undefined;
  }

  reject(reference: number, message: string): void {
    const thread = this.lua.references.object(reference);
    if (this.waits.wake(thread, () => 0, message) > Status.yielded) this.link.report(this.errorOf(thread));
  }

  private wake(thread: number, params: readonly Writer[], args: readonly unknown[]): void {
    const status = this.waits.wake(thread, () => this.pushArguments(thread, params, args));
    if (status > Status.yielded) this.link.report(this.errorOf(thread));
  }

  private pushArguments(thread: number, params: readonly Writer[], args: readonly unknown[]): number {
    const { runtime } = this.lua;
    if (params.length > FREE_SLOTS) runtime.api.lua_checkstack(thread, params.length + 2);
    for (let index = 0; index < params.length; index++) {
      (params[index] as Writer)(args[index]);
      runtime.hand(thread);
    }
    return params.length;
  }

  private errorOf(thread: number): ScriptError {
    const { lua } = this;
    const stack = this.threads.close(thread);
    const error = lua.runtime.pop(thread);
    const { message, frames } = lua.frames.separate(lua.text(error) ?? this.describe(error), stack);
    return this.link.error(message, frames);
  }
}

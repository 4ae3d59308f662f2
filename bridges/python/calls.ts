// The host's calls into a script. A reference is the address of the callable, which it keeps alive.
import type { Rejection } from "../../src/host/promises.js";
import type { Caller, Reader, Value, Writer } from "../../src/host/values/values.js";
import type { CallbackType } from "../../src/spec/model.js";
import { ARGUMENTS, CODE, FUNCTION, MAX_ARGUMENTS, METHOD, OBJECT } from "./binary/layout.js";
import type { Heap } from "./heap.js";
import { isTorn, type Objects } from "./objects.js";
import type { Prelude } from "./prelude.js";
import type { Tables } from "./tables.js";

const MAX_DYING = 256;

export class Calls {
  private readonly heap: Heap;
  private readonly functionType: Value;
  private readonly methodType: Value;
  private readonly suspendedTypes: readonly Value[];
  /** The event loop's list of what is ready to run. */
  private readonly ready: Value;

  constructor(
    private readonly objects: Objects,
    private readonly prelude: Prelude,
    private readonly tables: Tables,
  ) {
    this.heap = objects.heap;
    this.functionType = objects.runtime.address("PyFunction_Type");
    this.methodType = objects.runtime.address("PyMethod_Type");
    this.suspendedTypes = (["PyCoro_Type", "PyGen_Type", "PyAsyncGen_Type"] as const).map((name) =>
      objects.runtime.address(name),
    );
    this.ready = prelude.exports.ready;
  }

  /** A reference is always a Python function or a method of one. The prelude wraps other callables. */
  retain(fn: Value): number {
    this.keepUp();
    const held = this.objects.hold(fn);
    return this.codeOf(fn) === 0 ? this.prelude.call("adapt_callback", held) : held;
  }

  /**
   * Dropping a last reference can run a `__del__` or a `finally`, and no limit is watching while
   * the host releases. So that waits until the script next runs.
   */
  release(reference: Value): void {
    this.tables.waits.delete(reference);
    if (this.heap.word(reference, OBJECT.count) > 1) this.objects.drop(reference);
    else this.tables.state.dying.push(reference);
  }

  /** Call this only while the script runs: one long callback may make and end any number of things. */
  keepUp(): void {
    if (this.tables.state.dying.length > MAX_DYING) this.dropDying();
  }

  private dropDying(): void {
    for (const value of this.tables.state.dying.splice(0)) this.objects.drop(value);
  }

  /** Two closures of one `lambda`, or two bindings of one method to one object, count as the same. */
  same(a: Value, b: Value): boolean {
    const self = (fn: Value): Value =>
      this.objects.typeOf(fn) === this.methodType ? this.heap.word(fn, METHOD.self) : 0;
    return a === b || (this.codeOf(a) !== 0 && this.codeOf(a) === this.codeOf(b) && self(a) === self(b));
  }

  /** Call this first on entering the script. Its result is for `leave`. */
  enter(): number {
    const queued = this.heap.word(this.ready, OBJECT.size);
    if (this.tables.state.dying.length === 0 && !this.tables.state.onEnter) return queued;
    this.dropDying();
    this.tables.state.onEnter?.();
    this.leave(queued);
    return queued;
  }

  /** Runs the tasks that became ready since `enter`. Earlier ones belong to a call further out. */
  leave(queued: number): void {
    if (this.heap.word(this.ready, OBJECT.size) <= queued) return;
    this.prelude.run("drain", this.objects.made(this.objects.c.PyLong_FromLong(queued)));
  }

  /** Runs `work` as one entry into the script. */
  entered<T>(work: () => T): T {
    const queued = this.enter();
    let result: T;
    try {
      result = work();
    } catch (error) {
      if (!isTorn(error)) this.leave(queued);
      throw error;
    }
    this.leave(queued);
    return result;
  }

  caller(type: CallbackType, params: readonly Writer[], read: Reader | undefined): Caller {
    const { objects, heap, prelude } = this;
    const mayWait = objects[!read && type.lifetime !== "borrowed" ? "true" : "false"];

    // A Python function copies its arguments before it runs, so calls that nest can share their room.
    const callFrom = (fn: Value, args: readonly unknown[], count: number): Value => {
      if (count === 0) return this.checked(objects.callAt(fn, ARGUMENTS, 0));
      if (count === 1) {
        const only = (params[0] as Writer)(args[0]);
        heap.setWord(ARGUMENTS, 0, only);
        const result = objects.callAt(fn, ARGUMENTS, 1);
        objects.drop(only);
        return this.checked(result);
      }
      const made: Value[] = [];
      try {
        for (let i = 0; i < count; i++) made.push((params[i] as Writer)(args[i]));
      } catch (error) {
        for (const value of made) objects.abandon(value, error);
        throw error;
      }
      for (let i = 0; i < count; i++) heap.setWord(ARGUMENTS, i, made[i] as Value);
      const result = objects.callAt(fn, ARGUMENTS, count);
      for (const value of made) objects.drop(value);
      return this.checked(result);
    };

    return (fn, args) => {
      objects.hold(fn); // it may cancel itself
      const queued = this.enter();
      let answer: unknown;
      try {
        let result = callFrom(fn, args, Math.min(params.length, this.arity(fn)));
        if (this.isSuspended(result)) result = prelude.call("check_result", result, mayWait);
        if (read) answer = objects.using(result, read);
        else objects.drop(result);
      } catch (error) {
        objects.abandon(fn, error);
        if (!isTorn(error)) this.leave(queued);
        throw error;
      }
      objects.drop(fn);
      this.leave(queued);
      return answer;
    };
  }

  rejecter(type: CallbackType): Caller {
    const newError: Writer = (rejection) =>
      this.prelude.call("EngineError", this.objects.strings.newString((rejection as Rejection).message));
    return this.caller(type, [newError], undefined);
  }

  private checked(result: Value): Value {
    if (result === 0) throw this.prelude.takeError();
    return result;
  }

  private isSuspended(result: Value): boolean {
    return result !== this.objects.none && this.suspendedTypes.includes(this.objects.typeOf(result));
  }

  /** 0 for a callable that is not written in Python. */
  private codeOf(fn: Value): Value {
    const inner = this.objects.typeOf(fn) === this.methodType ? this.heap.word(fn, METHOD.function) : fn;
    return this.objects.typeOf(inner) === this.functionType ? this.heap.word(inner, FUNCTION.code) : 0;
  }

  /** Read at each call, because a reload can change it. */
  private arity(fn: Value): number {
    const code = this.codeOf(fn);
    if (this.heap.word(code, CODE.flags) & CODE.takesRest) return MAX_ARGUMENTS;
    const bound = this.objects.typeOf(fn) === this.methodType ? 1 : 0;
    return Math.max(this.heap.word(code, CODE.argumentCount) - bound, 0);
  }
}

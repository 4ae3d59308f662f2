// The host's calls into a script. Each has a stack of its own, and the outermost is followed by the promise jobs.
import { ScriptError } from "../../src/host/errors.js";
import type { Rejection } from "../../src/host/promises.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Caller, Reader, Value, Writer } from "../../src/host/values/values.js";
import type { CallbackType } from "../../src/spec/model.js";
import { PLACE, RUNTIME, TAG, VALUE_BYTES } from "./binary/layout.js";
import type { Errors } from "./errors.js";
import type { Heap } from "./heap.js";
import { Refusal } from "./refusal.js";
import type { Waits } from "./waits.js";

export class Calls {
  /** The innermost frame of each entry that a later one hides, the outermost first. */
  readonly hidden: number[] = [];
  private readonly frame: number;

  constructor(
    private readonly heap: Heap,
    private readonly errors: Errors,
    private readonly waits: Waits,
  ) {
    this.frame = heap.runtime.pointer + RUNTIME.frame;
  }

  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller {
    const { heap, errors, waits } = this;
    const mayWait = !result && type.lifetime !== "borrowed";
    return (fn, args) => {
      const outer = this.enter();
      const base = heap.pushObject(fn); // it may cancel itself
      let answer: unknown;
      try {
        for (let index = 0; index < params.length; index++) (params[index] as Writer)(args[index]);
        const out = heap.pushUndefined();
        heap.exports.call(heap.context, fn, PLACE.undefined, params.length, base + VALUE_BYTES, out);
        if (heap.tag(out) === TAG.exception) throw errors.uncaught();
        if (result) answer = result(out);
        else if (mayWait && heap.tag(out) === TAG.object) waits.follow(heap.word(out));
      } catch (error) {
        if (error instanceof BadValue || error instanceof ScriptError) this.leave(base, outer);
        throw error;
      }
      this.leave(base, outer);
      return answer;
    };
  }

  /** A `resume` can only resolve its promise, so it gets another that is rejected. */
  rejecter(type: CallbackType): Caller {
    const { heap, errors } = this;
    const newRejected: Writer = (rejection) => {
      const { message, place } = rejection as Rejection;
      const [promise, resolve, reject] = [heap.pushUndefined(), heap.pushUndefined(), heap.pushUndefined()];
      heap.exports.newPromise(heap.context, resolve, promise);
      errors.raise(new Refusal(message, "error", place));
      const error = errors.takeException();
      heap.exports.call(heap.context, heap.word(reject), PLACE.undefined, 1, error, heap.pushUndefined());
      heap.unwind(resolve);
      return promise;
    };
    return this.caller(type, [newRejected], undefined);
  }

  /** A top level that fails is rolled back or thrown away, so its jobs must not run. */
  entered<T>(work: () => T, survivesErrors: boolean): T {
    const [base, outer] = [this.heap.top, this.enter()];
    let result: T;
    try {
      result = work();
    } catch (error) {
      if (survivesErrors && (error instanceof ScriptError || error instanceof BadValue)) this.leave(base, outer);
      throw error;
    }
    this.leave(base, outer);
    return result;
  }

  /** Hides the frames of any entry that is under way, so that a stack ends here. Gives them, for `leave`. */
  private enter(): number {
    const outer = this.heap.word(this.frame);
    if (outer === 0) return 0;
    this.hidden.push(outer);
    this.heap.setWord(this.frame, 0);
    return outer;
  }

  /** Only the outermost entry runs jobs: any other is in the middle of the script's own code. */
  private leave(base: Value, outer: number): void {
    const { heap, waits } = this;
    heap.unwind(base);
    if (outer !== 0) {
      this.hidden.pop();
      heap.setWord(this.frame, outer);
      return;
    }
    if (waits.hasWork()) waits.finish();
    if (heap.runtime.stackGuard.hasMoved) heap.runtime.stackGuard.reset();
  }
}

// Whether an exception will be caught: by a `try` around it, or, once it has rejected a promise, by what waits for that.
import { CLASS, COROUTINE, FRAME, JOB, MODE, OBJECT, OP, PROMISE, REACTION, REACTION_JOB } from "../binary/layout.js";
import type { ObjectPointer } from "../heap.js";
import { classOfCode } from "../reload/swap.js";
import { guardsAt } from "./code-map.js";
import type { Codes } from "./codes.js";
import type { Parts } from "./parts.js";

/** What these files of the test kit catch fails a test. The others catch what a test expects to be thrown. */
const FAILS_TEST = /^<kit>:(run|tree)\.js$/;

/** `undefined` if it rejects a promise that may yet be given a handler. */
export function isCaught(parts: Parts, codes: Codes, innermost: number): boolean | undefined {
  const { heap, strings, waits } = parts;
  const seen = new Set<ObjectPointer>();

  /** The frames below one that is waiting are gone. */
  function fromFrame(first: number, isRunning: boolean): boolean | undefined {
    for (let frame = first; frame !== 0; frame = isRunning ? heap.word(frame + FRAME.previous) : 0) {
      const code = codes.ofFrame(frame);
      if (!code) continue;
      const guards = guardsAt(code, heap.word(frame + FRAME.pc));
      if (guards.some(({ catches }) => catches)) return !FAILS_TEST.test(code.file);
      const isAsync = heap.word(frame + FRAME.mode) & MODE.coroutine && classOfCode(heap, code.pointer);
      if (isAsync === CLASS.asyncGeneratorFunction) return undefined;
      if (isAsync !== CLASS.asyncFunction) continue;
      const promise = waits.promiseSettledBy(heap.object(frame - COROUTINE.frame + COROUTINE.resolve));
      const caller = isRunning ? heap.word(frame + FRAME.previous) : 0;
      return caller !== 0 && reactionsOf(promise).length === 0 ? fromCaller(caller) : fromPromise(promise);
    }
    const { job } = waits;
    const isHandler = isRunning && job !== 0 && heap.word(job + JOB.count) === REACTION_JOB.count;
    return isHandler ? fromPromise(waits.promiseSettledBy(heap.object(job + REACTION_JOB.reject))) : false;
  }

  /** It has yet to get the promise. What it does with that first often tells. */
  function fromCaller(caller: number): boolean | undefined {
    if (!codes.ofFrame(caller)) return undefined;
    const pc = heap.word(caller + FRAME.pc);
    if (heap.byte(pc) === OP.await) return fromFrame(caller, true);
    const atom = new DataView(heap.runtime.u8.buffer).getInt32(pc + 1, true);
    return heap.byte(pc) === OP.getMethod && strings.ofAtom(atom) === "catch" ? true : undefined;
  }

  function fromPromise(promise: ObjectPointer): boolean | undefined {
    if (promise === 0 || seen.has(promise)) return false;
    seen.add(promise);
    const outcomes = reactionsOf(promise).map((reaction) => {
      const handler = heap.object(reaction + REACTION.handler);
      if (heap.classOf(handler) === CLASS.asyncReject) {
        return fromFrame(heap.word(handler + OBJECT.data) + COROUTINE.frame, false);
      }
      if (heap.hasBytecode(handler) || heap.classOf(handler) === CLASS.boundFunction) return true;
      // With no handler, or that of `finally`, it goes on to the promise that `then` gave.
      const next = waits.promiseSettledBy(handler) || waits.promiseSettledBy(heap.object(reaction + REACTION.reject));
      return heap.classOf(handler) === CLASS.nativeFunction ? true : fromPromise(next);
    });
    return outcomes.includes(true) || (outcomes.includes(undefined) ? undefined : false);
  }

  function reactionsOf(promise: ObjectPointer): number[] {
    return promise === 0 ? [] : heap.members(heap.word(promise + OBJECT.data) + PROMISE.onRejected);
  }

  return fromFrame(innermost, true);
}

// Promises: when their jobs run, which of them the script is waiting on, and those that nobody handles.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import {
  CLASS,
  COROUTINE,
  FRAME,
  JOB,
  LINK,
  OBJECT,
  PROMISE,
  PROMISE_STATE,
  REACTION,
  RUNTIME,
  TAG,
} from "./binary/layout.js";
import type { Errors } from "./errors.js";
import type { Frames } from "./frames.js";
import type { Heap, ObjectPointer } from "./heap.js";
import type { ModuleList } from "./module-list.js";

const LEAST_SWEEP = 64;
/** Past this many in one entry, rejections are kept without looking up their frames. */
const MOST_PLACED_REJECTIONS = 1000;

interface Parts {
  readonly heap: Heap;
  readonly link: ScriptLink;
  readonly errors: Errors;
  readonly stack: Frames;
  readonly modules: ModuleList;
}

export class Waits {
  private readonly state = {
    /** The pending promises of async callbacks and of the top level. Each is retained. */
    followed: new Set<ObjectPointer>(),
    /** How many more there were that nothing can settle any longer. */
    stuck: 0,
    topLevel: 0 as ObjectPointer,
    sweepAt: LEAST_SWEEP,
    /** Each is retained, until the jobs have run and had their chance to handle it. */
    rejected: [] as { promise: ObjectPointer; frames: StackFrame[] | undefined }[],
  };
  /** The job that is running, or 0. */
  job = 0;
  private readonly heap: Heap;
  private readonly queue: number;

  constructor(
    private readonly parts: Parts,
    private readonly afterJobs: () => void,
  ) {
    const { runtime } = parts.heap;
    this.heap = parts.heap;
    this.queue = runtime.pointer + RUNTIME.jobs;
    runtime.hook(
      RUNTIME.rejectionTracker,
      "vijjii",
      (_context: number, promise: bigint, _reason: bigint, handled: number) => {
        if (!handled) this.noteRejection(Number(BigInt.asIntN(32, promise)));
      },
    );
  }

  save(copy: Copy): void {
    copy.fields(this.state);
  }

  load(): void {
    this.job = 0;
  }

  /** Whether `finish` has anything to do. */
  hasWork(): boolean {
    return this.hasJobs() || this.state.rejected.length > 0;
  }

  hasJobs(): boolean {
    return this.heap.word(this.queue + LINK.next) !== this.queue;
  }

  /** Runs the jobs, and reports the rejections that they leave unhandled. */
  finish(): void {
    const { heap } = this;
    const { link, errors } = this.parts;
    this.runJobs();
    this.afterJobs();
    while (this.state.rejected.length > 0) {
      for (const { promise, frames } of this.state.rejected.splice(0)) {
        heap.runtime.spendCredit();
        if (!this.field(promise, PROMISE.isHandled))
          link.report(errors.describe(this.reasonOf(promise) as Value, frames));
        heap.release(promise);
      }
      this.runJobs(); // showing a reason can run its code
    }
  }

  runJobs(): void {
    const { heap, queue } = this;
    const { link, errors } = this.parts;
    while (heap.word(queue + LINK.next) !== queue) {
      const out = heap.pushUndefined();
      this.job = heap.word(queue + LINK.next);
      // A reload runs a module that `import()` has loaded again, so what it registers must be replaced then.
      if (heap.word(this.job + JOB.code) === JOB.importModule) {
        link.asTopLevel(() => heap.runtime.runJob(out));
      } else heap.runtime.runJob(out);
      this.job = 0;
      if (heap.tag(out) !== TAG.int) link.report(errors.describe(out, errors.framesOfThrown(out)));
      heap.unwind(out);
    }
  }

  /** The address of its reason, if the promise has been rejected. */
  reasonOf(promise: ObjectPointer): Value | undefined {
    return this.field(promise, PROMISE.state) === PROMISE_STATE.rejected
      ? this.record(promise) + PROMISE.result
      : undefined;
  }

  /** Its rejection has been passed on, and is not to be reported. */
  markHandled(promise: ObjectPointer): void {
    this.heap.setWord(this.record(promise) + PROMISE.isHandled, 1);
  }

  /** Counts what a callback or the top level gave, if it is a promise, until it settles. */
  follow(object: ObjectPointer): void {
    const { heap } = this;
    const { followed } = this.state;
    if (heap.classOf(object) !== CLASS.promise || !this.isPending(object) || followed.has(object)) return;
    if (followed.size >= this.state.sweepAt) this.sweep();
    followed.add(heap.retain(object));
  }

  waiting(): number {
    this.sweep();
    return this.state.followed.size + this.state.stuck;
  }

  /** The top level of a new version takes the place of the old one's. */
  followTopLevel(promise: ObjectPointer): void {
    if (this.state.topLevel !== 0) {
      this.forget(this.state.topLevel);
      this.heap.release(this.state.topLevel);
    }
    this.state.topLevel = this.heap.retain(promise);
    this.follow(promise);
  }

  private forget(promise: ObjectPointer): void {
    if (this.state.followed.delete(promise)) this.heap.release(promise);
  }

  /** If this is the `resume` of a wait that never fired, all that waits on it stops counting. */
  releasing(fn: ObjectPointer): void {
    const { heap } = this;
    const first = heap.classOf(fn) === CLASS.resolveFunction ? this.promiseSettledBy(fn) : 0;
    if (first === 0 || !this.isPending(first)) return;
    const dropped = new Set([first]);
    for (const promise of dropped) {
      for (const list of [PROMISE.onFulfilled, PROMISE.onRejected]) {
        for (const reaction of heap.members(this.record(promise) + list)) {
          for (const part of [REACTION.resolve, REACTION.handler]) {
            const next = this.promiseSettledBy(heap.object(reaction + part));
            if (next !== 0) dropped.add(next);
          }
        }
      }
    }
    for (const promise of dropped) this.forget(promise);
  }

  /** The promises that wait for this one to be fulfilled. */
  followersOf(promise: ObjectPointer): ObjectPointer[] {
    const { heap } = this;
    const settledBy = (place: Value): ObjectPointer => this.promiseSettledBy(heap.object(place));
    return heap
      .members(this.record(promise) + PROMISE.onFulfilled)
      .flatMap((reaction) => settledBy(reaction + REACTION.handler) || settledBy(reaction + REACTION.resolve) || []);
  }

  private noteRejection(promise: ObjectPointer): void {
    const { heap } = this;
    const { rejected } = this.state;
    const { errors, stack } = this.parts;
    if (this.isInsideModule()) return;
    heap.runtime.spendCredit();
    const reason = this.reasonOf(promise) as Value;
    const needsPlace = heap.classOf(heap.object(reason)) !== CLASS.error && rejected.length < MOST_PLACED_REJECTIONS;
    const place = errors.framesOfThrown(reason) ?? (needsPlace ? stack.running() : undefined);
    rejected.push({ promise: heap.retain(promise), frames: place });
  }

  /** A module that throws first rejects a promise of QuickJS's own, which it then reads and never handles. */
  private isInsideModule(): boolean {
    const { heap } = this;
    const { errors, modules } = this.parts;
    const { frame = 0, fn = 0 } = errors.takeUnwound() ?? {};
    if (fn === 0 || !modules.isRunningTopLevel(fn)) return false;
    let running = heap.word(heap.runtime.pointer + RUNTIME.frame);
    while (running !== 0 && running !== frame) running = heap.word(running + FRAME.previous);
    return running === 0;
  }

  private sweep(): void {
    for (const promise of this.state.followed) {
      const isStuck = this.isPending(promise) && this.heap.word(promise) === 1;
      if (isStuck) this.state.stuck++;
      if (isStuck || !this.isPending(promise)) this.forget(promise);
    }
    this.state.sweepAt = Math.max(2 * this.state.followed.size, LEAST_SWEEP);
  }

  /** For a promise's `resolve` or `reject`, and for what resumes an async function. Otherwise 0. */
  promiseSettledBy(fn: ObjectPointer): ObjectPointer {
    const { heap } = this;
    const classId = heap.classOf(fn);
    if (classId === CLASS.resolveFunction || classId === CLASS.rejectFunction) return heap.object(this.record(fn));
    if (classId !== CLASS.asyncResolve && classId !== CLASS.asyncReject) return 0;
    return this.promiseSettledBy(heap.object(this.record(fn) + COROUTINE.resolve));
  }

  isPending(promise: ObjectPointer): boolean {
    return this.field(promise, PROMISE.state) === PROMISE_STATE.pending;
  }

  private field(promise: ObjectPointer, offset: number): number {
    return this.heap.word(this.record(promise) + offset);
  }

  private record(object: ObjectPointer): number {
    return this.heap.word(object + OBJECT.data);
  }
}

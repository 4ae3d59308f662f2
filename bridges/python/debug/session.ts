// Runs sandbox/debugging.py inside a stopped script. Any Python code allocates, which would move the ids of the game's
// later objects. So the memory is copied first and put back afterwards, unless an evaluation was meant to change it.
import { ENDED_EARLY, EvaluationError } from "../../../src/host/debug/frames.js";
import { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { GC_STATE, INTERPRETER, THREAD } from "../binary/layout.js";
import type { Parts } from "../parts.js";

/** Calls that Python may still nest, also where the script has stopped for nesting too many. */
const SPARE_CALLS = 200;
/** As `ScriptLink.credit`. Each call of the host takes one off, so this shows whether there was any. */
const UNTOUCHED = 2 ** 30;
/** A copy takes milliseconds. A condition that is asked more often than this in one frame has to do without. */
const COPIED_CONDITIONS = 5;

export class Session {
  /** Its own code is running, or code that it evaluates. */
  isBusy = false;
  /** The memory as it was before the first look, while that is to come back. */
  private before: Copy | undefined;
  private isOpen = false;
  private isInterrupted = false;
  /** Its code has used up a pending call of garbage.ts, which the game must still get. */
  private owesCount = false;
  /** Ids have moved already, so a condition has none to spare. */
  private hasMovedIds = false;
  private conditions = { time: 0, count: 0 };
  private readonly thread: number;
  private readonly collector: number;
  private readonly copiers;

  constructor(
    private readonly parts: Parts,
    /** Has the interpreter tell of every instruction again. */
    private readonly listenAnew: () => void,
  ) {
    const { c, heap, runtime } = parts.objects;
    this.thread = c.PyThreadState_Get();
    this.collector = heap.word(this.thread, THREAD.interpreter) + 4 * INTERPRETER.gc;
    this.copiers = { stop: runtime.newCopier(), evaluation: runtime.newCopier() };
    runtime.setFunction(runtime.native("interrupt"), 1, () => this.raiseInterruption());
  }

  /** It lasts until `close`. */
  open(isForCondition = false): void {
    if (this.isOpen) return;
    this.isOpen = true;
    if (isForCondition) {
      const { time } = this.parts.link;
      this.conditions = { time, count: time === this.conditions.time ? this.conditions.count + 1 : 1 };
      this.hasMovedIds ||= this.conditions.count > COPIED_CONDITIONS;
      if (this.hasMovedIds) return;
    }
    this.before = this.copy("stop");
    this.listenAnew();
  }

  /** The script has changed in a way that has to last. */
  keepChanges(): void {
    this.hasMovedIds ||= this.before !== undefined;
    this.before = undefined;
  }

  close(): void {
    const { c, runtime } = this.parts.objects;
    if (this.before) this.putBack(this.before);
    else if (this.isOpen) {
      this.ask("finish");
      if (this.owesCount) c.Py_AddPendingCall(runtime.native("collect"), 0);
    }
    this.forget();
  }

  forget(): void {
    this.before = undefined;
    this.isOpen = this.isBusy = this.owesCount = false;
  }

  /** An argument that is a number is an object, which it borrows. */
  ask(request: string, ...args: (string | Value)[]): string[] {
    return this.apart(request, args, undefined);
  }

  /**
   * Runs the code that has been prepared. With `mayUndo`, one that runs too long is ended wherever it is, also inside a
   * built-in, and leaves no trace. That cannot be done once it has called the host.
   */
  run(wanted: string, { isChange, mayUndo }: { isChange: boolean; mayUndo: boolean }): string[] {
    if (isChange) this.keepChanges();
    return this.apart("run", [wanted], mayUndo ? this.copy("evaluation") : undefined);
  }

  /**
   * Gives an exception's fate and its message. A string is the level of a frame, and stands for an error of the engine's
   * there. It may come during a stop, from what another script evaluates.
   */
  judge(exception: Value | string): string[] {
    const wasOpen = this.isOpen;
    try {
      return this.ask("fate", exception);
    } finally {
      if (!wasOpen) this.close();
    }
  }

  interrupt(): void {
    if (this.isInterrupted || !this.isBusy) return;
    this.isInterrupted = true;
    const { c, runtime } = this.parts.objects;
    c.Py_AddPendingCall(runtime.native("interrupt"), 0);
  }

  /** It comes again at each turn of a loop and each call, so no `except` can go on with the evaluation. */
  private raiseInterruption(): number {
    const { objects } = this.parts;
    if (!this.isInterrupted) return 0;
    objects.c.Py_AddPendingCall(objects.runtime.native("interrupt"), 0);
    objects.raise(objects.heap.word(objects.runtime.address("PyExc_ValueError")), ENDED_EARLY);
    return -1;
  }

  private apart(request: string, args: readonly (string | Value)[], undo: Copy | undefined): string[] {
    const { objects, link } = this.parts;
    const { credit } = link;
    let isUndone = false;
    const onTick = (): void => {
      isUndone = undo !== undefined && this.isInterrupted && link.credit === UNTOUCHED;
      if (isUndone) throw new EvaluationError(ENDED_EARLY);
    };
    const onCountDue = (): void => {
      this.owesCount = true;
    };
    this.open();
    const restore = this.quieten();
    [this.isBusy, link.credit] = [true, UNTOUCHED];
    try {
      return objects.runtime.apart(onTick, onCountDue, () => this.call(request, args));
    } catch (error) {
      if (!isUndone) throw error;
      this.putBack(undo as Copy);
      throw new EvaluationError(ENDED_EARLY);
    } finally {
      if (link.credit !== UNTOUCHED && request !== "fate") this.keepChanges();
      // What has just run may be listed as quiet, and another script's call into this one must be noticed.
      if (this.before && request === "run") this.listenAnew();
      [this.isBusy, this.isInterrupted, link.credit] = [false, false, credit];
      restore();
    }
  }

  private call(request: string, args: readonly (string | Value)[]): string[] {
    const { objects, prelude, values } = this.parts;
    const give = (each: string | Value): Value =>
      typeof each === "string" ? values.newString(each.toWellFormed()) : objects.hold(each);
    const answer = objects.call(prelude.exports.debug, ...[request, ...args].map(give));
    const wasInterrupted = this.isInterrupted;
    this.isInterrupted = false;
    if (answer !== 0) return objects.using(answer, (list) => prelude.strings(list));
    const [words] = objects.using(objects.c.PyErr_GetRaisedException(), (error) =>
      wasInterrupted || request === "words_for" ? [] : this.call("words_for", [error]),
    );
    throw new EvaluationError(wasInterrupted ? ENDED_EARLY : (words ?? "It raised an error."));
  }

  /** No collection, and none of the script's `sys.settrace`. Gives what puts these back, with the exception in flight. */
  private quieten(): () => void {
    const { heap } = this.parts.objects;
    const { thread, collector } = this;
    const settings = [
      [thread, THREAD.callsLeft, Math.max(heap.word(thread, THREAD.callsLeft), SPARE_CALLS)],
      [thread, THREAD.tracing, 1],
      [thread, THREAD.exception, 0],
      [collector, GC_STATE.enabled, 0],
      [collector, GC_STATE.youngCount, 0],
    ] as const;
    const olds = settings.map(([at, word]) => [at, word, heap.word(at, word)] as const);
    for (const [at, word, value] of settings) heap.setWord(at, word, value);
    return () => {
      for (const [at, word, value] of olds) heap.setWord(at, word, value);
    };
  }

  private copy(of: keyof Session["copiers"]): Copy {
    const copy = new Copy(true);
    copy.add(this.copiers[of]);
    return copy;
  }

  private putBack(copy: Copy): void {
    copy.load();
    this.listenAnew();
  }
}

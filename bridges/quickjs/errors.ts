// Errors on their way into a script, and out of it.
import type { Failure, ScriptLink } from "../../src/host/bridge.js";
import type { ScriptError, StackFrame } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { CLASS, CONTEXT, ERROR_CLASS, FRAME, OP, PLACE, PROPERTY, RUNTIME, TAG, VALUE_BYTES } from "./binary/layout.js";
import type { Frames } from "./frames.js";
import type { ObjectPointer } from "./heap.js";
import { explainNoSuchExport } from "./import-errors.js";
import type { ModuleList } from "./module-list.js";
import type { Reading } from "./read.js";
import { Refusal } from "./refusal.js";
import type { Memory } from "./strings.js";

const MOST_STACK_CHARACTERS = 200_000;
/** What QuickJS says when a member that is not there is called, or has a member read. */
const USED_UNDEFINED = /^(not a function|not a constructor|cannot (read|set) property .* of undefined)$/;

/** A member that an interface or a handle lacks. */
export interface Absence {
  readonly message: string;
  /** It is so near to a real one that it must be a slip. */
  readonly isSlip: boolean;
}

/** What is known of the last errors, for the words about those that follow. */
interface Clues {
  /** The last frame that an exception reached, and its function. Neither may still exist. */
  unwound: { readonly frame: number; readonly fn: ObjectPointer } | undefined;
  /** The last thing thrown that was no Error, and so has no stack of its own. */
  thrown: { readonly payload: number; readonly tag: number; readonly frames: StackFrame[] } | undefined;
  absent: { readonly message: string; readonly place: StackFrame | undefined } | undefined;
}

interface Parts extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly modules: ModuleList;
  readonly stack: Frames;
}

export class Errors {
  private readonly last: Clues = { unwound: undefined, thrown: undefined, absent: undefined };

  constructor(
    private readonly parts: Parts,
    private readonly show: (value: Value) => string,
  ) {
    parts.heap.runtime.onException = (frame, pc) => this.noteException(frame, pc);
  }

  save(copy: Copy): void {
    copy.fields(this.last);
  }

  /** Runs work that must leave no trace in what is known of the last errors, nor in the one that is pending. */
  aside<T>(work: () => T): T {
    const { heap } = this.parts;
    const { pointer } = heap.runtime;
    const [clues, isUncatchable] = [{ ...this.last }, heap.byte(pointer + RUNTIME.isUncatchable)];
    const pending = this.takeException();
    const [payload, tag] = [heap.word(pending), heap.tag(heap.take(pending))];
    try {
      return work();
    } finally {
      Object.assign(this.last, clues);
      heap.setValue(pointer + RUNTIME.exception, payload, tag);
      heap.runtime.u8[pointer + RUNTIME.isUncatchable] = isUncatchable;
    }
  }

  /** It gives each only once. */
  takeUnwound(): Clues["unwound"] {
    const { unwound } = this.last;
    this.last.unwound = undefined;
    return unwound;
  }

  /** Gives what a native function returns in order to throw. */
  raise(failure: Failure | Refusal): Value {
    const { heap, strings } = this.parts;
    const prototype =
      failure.kind === "error"
        ? heap.classPrototype(CLASS.error)
        : heap.context + CONTEXT.errorPrototypes + ERROR_CLASS[failure.kind] * VALUE_BYTES;
    const error = heap.pushNew(prototype, CLASS.error);
    const set = (name: string, text: string): void =>
      heap.define(heap.word(error), strings.atom(name), strings.push(text), PROPERTY.configurable | PROPERTY.writable);
    set("message", failure.message);
    if ("place" in failure && failure.place) set("stack", `    at ${failure.place.file}:${failure.place.line}:1\n`);
    heap.exports.raise(heap.context, heap.take(error));
    return PLACE.exception;
  }

  failureOf(error: unknown, functionName: string): Failure | Refusal {
    return error instanceof Refusal ? error : this.parts.link.failure(error, functionName);
  }

  /** Reading what is not there gives `undefined`, as usual. The message is kept for the error that may follow. */
  missing({ message, isSlip }: Absence): void {
    if (isSlip) throw new Refusal(message);
    this.last.absent = { message, place: this.parts.stack.running(1)[0] };
  }

  /** Moves the pending exception to the value stack. */
  takeException(): Value {
    const { heap } = this.parts;
    const pending = heap.runtime.pointer + RUNTIME.exception;
    const value = heap.push(heap.word(pending), heap.tag(pending));
    heap.setValue(pending, 0, TAG.uninitialized);
    return value;
  }

  uncaught(): ScriptError {
    const value = this.takeException();
    const error = this.describe(value, this.framesOfThrown(value));
    this.parts.heap.unwind(value);
    return error;
  }

  /** Where this value was thrown, if it is no Error and was the last to be. */
  framesOfThrown(value: Value): StackFrame[] | undefined {
    const { heap } = this.parts;
    const { thrown } = this.last;
    return thrown?.payload === heap.word(value) && thrown.tag === heap.tag(value) ? thrown.frames : undefined;
  }

  /** `frames` serve for a value that has none of its own. */
  describe(value: Value, frames: readonly StackFrame[] = []): ScriptError {
    const { heap, link } = this.parts;
    heap.runtime.haltIfInterrupted();
    if (heap.classOf(heap.object(value)) !== CLASS.error) return link.error(`uncaught ${this.show(value)}`, frames);
    return link.error(...this.read(value, frames));
  }

  /** The message and frames of an Error. It runs none of the script's code. */
  read(value: Value, frames: readonly StackFrame[]): [message: string, frames: readonly StackFrame[]] {
    const { heap, values, modules } = this.parts;
    const error = heap.object(value);
    const text = (name: string): string => values.textOf(error, name, HOST_LIMITS.errorCharacters + 1) ?? "";
    const own = this.framesOfError(error);
    let [message, place] = [text("message").toWellFormed(), own.length > 0 ? own : frames];
    const { absent } = this.last;
    const [absentAt, top] = [absent?.place, place[0]];
    if (absent && absentAt?.file === top?.file && absentAt?.line === top?.line && USED_UNDEFINED.test(message)) {
      message = absent.message;
    }
    const badImport = explainNoSuchExport(this.parts, modules, message);
    if (badImport) [message, place] = [badImport.message, [badImport.place]];
    const name = ["", "Error"].includes(text("name")) ? values.typeName(value) : text("name");
    return [[name, message].filter(Boolean).join(": "), place];
  }

  /** The stack of a subclass starts in its own constructors, which is not where it went wrong. */
  private framesOfError(error: ObjectPointer): StackFrame[] {
    const { heap, strings, values, stack } = this.parts;
    const classNames = new Set<string | undefined>();
    for (let prototype = heap.prototypeOf(error); prototype !== 0; prototype = heap.prototypeOf(prototype)) {
      const maker = heap.own(prototype, strings.atom("constructor"));
      if (maker !== 0) classNames.add(values.textOf(heap.object(maker), "name", 100));
    }
    const all = stack.parse(values.textOf(error, "stack", MOST_STACK_CHARACTERS) ?? "");
    const first = all.findIndex((frame) => frame.function === undefined || !classNames.has(frame.function));
    return all.slice(Math.max(first, 0));
  }

  private noteException(frame: number, pc: number): void {
    const { heap, stack } = this.parts;
    this.last.unwound = { frame, fn: heap.word(frame + FRAME.function) };
    const value = heap.runtime.pointer + RUNTIME.exception;
    if (heap.classOf(heap.object(value)) === CLASS.error) return;
    if (heap.byte(pc - 1) !== OP.throw && this.framesOfThrown(value)) return;
    heap.runtime.spendCredit();
    this.last.thrown = { payload: heap.word(value), tag: heap.tag(value), frames: stack.running() };
  }
}

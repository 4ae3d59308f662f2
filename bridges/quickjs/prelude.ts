// The host's side of sandbox/: native functions, and calls to the bridge's own code in the instance.

import type { ScriptLink } from "../../src/host/bridge.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { LogLevel } from "../../src/host/log.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Value, Writer } from "../../src/host/values/values.js";
import { CLASS, CONTEXT, EVAL, NATIVE_FUNCTION, PLACE, PROPERTY, TAG, VALUE_BYTES } from "./binary/layout.js";
import type { Absence, Errors } from "./errors.js";
import { GlobalsLoader } from "./globals/loader.js";
import type { ObjectPointer } from "./heap.js";
import type { Reading } from "./read.js";
import type { NativeFunction } from "./runtime.js";
import files from "./sandbox.files.js";
import type { Memory } from "./strings.js";

const MOST_NATIVES = NATIVE_FUNCTION.mostMagic + 1;

type Guarded = (count: number, argv: number) => Value | undefined;

/** What prelude.js asks about the call table. */
interface Members {
  readonly engine: ObjectPointer;
  readonly binder: { readonly writers: { of(type: { kind: "data" }): Writer } };
  absence(receiver: ObjectPointer, name: string): Absence;
  refuseAssignment(receiver: ObjectPointer, name: string): never;
}

interface Parts extends Memory {
  readonly link: ScriptLink;
  readonly values: Reading;
  readonly errors: Errors;
}

export class Prelude {
  constructor(private readonly parts: Parts) {}

  start(api: Members): void {
    const { heap, strings, link, values, errors } = this.parts;
    const text = (argv: number, index: number): string =>
      strings.readStart(argv + index * VALUE_BYTES, HOST_LIMITS.logCharactersPerFrame + 1).toWellFormed();
    const globals = new GlobalsLoader(this.parts, this);
    const natives: Record<string, (argv: number) => Value | undefined> = {
      log: (argv) => void link.log(text(argv, 0) as LogLevel, text(argv, 1)),
      time: () => heap.pushNumber(link.time),
      handleId: (argv) => heap.pushNumber(values.handle(argv) ?? 0),
      loadInspect: () => this.check(this.evaluate(files["inspect.js"] as string, "<inspect>", EVAL.strict)),
      loadGlobals: (argv) => globals.load(text(argv, 0), argv + VALUE_BYTES, api.binder.writers.of({ kind: "data" })),
      engine: () => heap.pushObject(api.engine),
      missing: (argv) => void errors.missing(api.absence(heap.object(argv), text(argv, 1))),
      refuse: (argv) => api.refuseAssignment(heap.object(argv), text(argv, 1)),
    };
    // An instance that starts from the image has these functions already, under the same numbers.
    const magics = Object.values(natives).map((code) =>
      this.register(() => this.guarded("console", (_, argv) => code(argv))),
    );
    if (heap.object(PLACE.prelude) !== 0) return;
    const start = this.check(this.evaluate(files["prelude.js"] as string, "<prelude>", EVAL.strict));
    const host = heap.pushNew(heap.classPrototype(CLASS.object));
    for (const [index, name] of Object.keys(natives).entries()) {
      const fn = this.pushFunction(name, magics[index] as number);
      heap.define(heap.word(host), strings.atom(name), fn);
    }
    this.check(this.evaluate(files["globals.js"] as string, "<prelude>", EVAL.strict));
    heap.setValue(PLACE.prelude, heap.retain(heap.word(this.check(this.invoke(heap.word(start), host)))), TAG.object);
    heap.unwind(start);
  }

  /** The address of one of the things that prelude.js gave. */
  member(name: string): Value {
    const { heap, strings } = this.parts;
    return heap.own(heap.word(PLACE.prelude), strings.atom(name));
  }

  /** Replaces the values from `first` to the top of the stack with what this function of the prelude makes of them. */
  call(name: string, first: Value): Value {
    return this.check(this.invoke(this.parts.heap.word(this.member(name)), first));
  }

  /** As `call`, for any function. The result may be an exception. */
  invoke(fn: ObjectPointer, first: Value): Value {
    const { heap } = this.parts;
    const out = heap.pushUndefined();
    heap.exports.call(heap.context, fn, PLACE.undefined, (out - first) / VALUE_BYTES, first, out);
    const [payload, tag] = [heap.word(out), heap.tag(heap.take(out))];
    heap.unwind(first);
    return heap.push(payload, tag);
  }

  /** Pushes the result, which may be an exception. */
  evaluate(source: string, file: string, flags: number): Value {
    const { heap, strings } = this.parts;
    const [code, name] = [strings.newCString(source), strings.newCString(file)];
    const out = heap.pushUndefined();
    heap.exports.evaluate(heap.context, code.pointer, code.bytes, name.pointer, flags, out);
    heap.deallocate(code.pointer);
    heap.deallocate(name.pointer);
    return out;
  }

  /** Any value, as the console would show it inside another. */
  show(value: Value): string {
    const { heap, strings } = this.parts;
    const text = this.call("show", heap.pushCopy(value));
    const shown = strings.length(text) < 0 ? "" : strings.readStart(text, HOST_LIMITS.errorCharacters);
    heap.unwind(text);
    return shown.toWellFormed();
  }

  /** `make` gives the code, when the function is first called. */
  pushNative(name: string, make: () => NativeFunction): Value {
    return this.pushFunction(name, this.register(make));
  }

  /** A native function that is no thunk. What it throws is raised in the script, with `owner` in front. */
  pushGuarded(name: string, owner: string, code: Guarded): Value {
    return this.pushNative(name, () => this.guarded(owner, code));
  }

  private register(make: () => NativeFunction): number {
    const { natives } = this.parts.heap.runtime;
    const magic = natives.value.length;
    if (magic === MOST_NATIVES) throw new RangeError(`JavaScript can bind at most ${MOST_NATIVES} functions`);
    natives.edit().push((count, argv) => {
      const code = make();
      natives.value[magic] = code; // it means the same, so copies that share the list may have it too
      return code(count, argv);
    });
    return magic;
  }

  private pushFunction(name: string, magic: number): Value {
    const { heap, strings } = this.parts;
    const value = heap.pushNew(heap.context + CONTEXT.functionPrototype, CLASS.nativeFunction);
    const fn = heap.word(value);
    heap.setWord(fn + NATIVE_FUNCTION.realm, heap.retain(heap.context));
    heap.setWord(fn + NATIVE_FUNCTION.code, heap.runtime.callHost);
    heap.setWord(fn + NATIVE_FUNCTION.signature, (magic << NATIVE_FUNCTION.magicShift) | NATIVE_FUNCTION.withMagic);
    heap.define(fn, strings.atom("name"), strings.push(name), PROPERTY.configurable);
    return value;
  }

  private guarded(owner: string, code: Guarded): NativeFunction {
    const { heap, errors } = this.parts;
    return (count, argv) => {
      const { top } = heap;
      try {
        heap.runtime.spendCredit();
        const result = code(count, argv);
        return result === undefined ? PLACE.undefined : heap.take(result);
      } catch (error) {
        const failure = errors.failureOf(error, owner);
        heap.unwind(top);
        return errors.raise(failure);
      }
    };
  }

  /** The prelude fails only when the script has used up the stack. */
  private check(result: Value): Value {
    const { heap, errors } = this.parts;
    if (heap.tag(result) !== TAG.exception) return result;
    heap.unwind(errors.takeException());
    heap.take(result);
    throw new BadValue("cannot be made: stack overflow", "range");
  }
}

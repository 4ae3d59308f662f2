// Binds slots into one sandbox: compiles each generated thunk with the readers and writers it names.
import { type ThunkDialect, thunkParams, thunkSource } from "../generate/thunk.js";
import type { CallbackType, Fn, Param, Type } from "../spec/model.js";
import { qualifiedName } from "../spec/names.js";
import { callbackOf, isResume, mayBeAbsent, scriptParams, typeName } from "../spec/types.js";
import type { ScriptLink } from "./bridge.js";
import type { Slot } from "./call-table.js";
import type { Callback, CallbackSource } from "./callback.js";
import { messageOf } from "./errors.js";
import { followPromise, Rejection, refusePromise } from "./promises.js";
import { about, BadValue, mismatch } from "./values/bad-value.js";
import { absentValue } from "./values/defaults.js";
import { Readers } from "./values/read.js";
import type { Caller, Reader, Value, Values, Writer } from "./values/values.js";
import { Writers } from "./values/write.js";

type Thunk = (...args: never[]) => unknown;
type ThunkMaker = (scope: Record<string, unknown>) => Thunk;

let makersCompiled = 0;
const sharedMakers = new Map<string, ThunkMaker>();

/**
 * The number makes each source differ. V8 would otherwise share one optimised body between the
 * scripts that have this thunk, and could not fold any one script's scope into it.
 */
function compileMaker(source: string): ThunkMaker {
  return new Function("scope", `"use strict"; /* ${makersCompiled++} */ ${source}`) as ThunkMaker;
}

/** A script that lives for one test, or is one of a crowd, would spend more on compiling than its own code could win back. */
function sharedMaker(name: string, source: string): ThunkMaker {
  const key = `${name}\n${source}`;
  const maker = sharedMakers.get(key) ?? compileMaker(source);
  sharedMakers.set(key, maker);
  return maker;
}

export class Binder {
  readonly readers: Readers;
  readonly writers: Writers;
  private readonly thunks = new WeakMap<Slot, Thunk>();

  /** `scope` holds the names that the dialect's expressions use. */
  constructor(
    private readonly link: ScriptLink,
    private readonly values: Values,
    private readonly dialect: ThunkDialect,
    private readonly scope: Readonly<Record<string, unknown>>,
  ) {
    this.readers = new Readers(values, link.handles, () => {
      link.credit = 0;
    });
    this.writers = new Writers(values, link.handles, link);
  }

  /** The function's name as scripts in this language write it. */
  nameOf(fn: Fn): string {
    return qualifiedName(fn, (named) => this.values.spell(named));
  }

  /**
   * Compiling takes some tens of microseconds, so bind a function when it is first used. A restore can make that
   * happen again, and it then gets the same thunk.
   */
  thunk(fn: Fn, extraScope: () => Readonly<Record<string, unknown>> = () => ({})): Thunk {
    const slot = this.link.slot(fn);
    const thunk = this.thunks.get(slot) ?? this.compile(slot, extraScope());
    this.thunks.set(slot, thunk);
    return thunk;
  }

  private compile(slot: Slot, extraScope: Readonly<Record<string, unknown>>): Thunk {
    const { fn } = slot;
    const scope: Record<string, unknown> = {
      ...this.scope,
      ...extraScope,
      link: this.link,
      slot,
      name: this.nameOf(fn),
      tooMany: (count: number) => this.tooMany(fn, count),
      write: fn.result && this.resultWriter(fn.result),
      follow: (result: unknown, resume?: Callback) =>
        followPromise(result, resume, (reason) => this.rejected(fn, reason, resume)),
    };
    for (const [index, param] of thunkParams(fn).entries()) {
      const isReceiver = fn.self !== undefined && index === (fn.async ? 1 : 0);
      const subject = (path: string): string =>
        isReceiver ? "the receiver" : `argument "${this.values.spell(param)}${path}"`;
      const hint = isReceiver ? this.values.receiverHint : undefined;
      const callback = callbackOf(param.type);
      scope[`read${index}`] = naming(subject, this.argumentReader(fn, param, isReceiver));
      scope[`absent${index}`] = mayBeAbsent(param)
        ? () => absentValue(param)
        : () => {
            throw about(subject, mismatch(callback ? "a function" : typeName(param.type), "nothing", hint));
          };
      if (callback) scope[`open${index}`] = this.opener(fn, callback);
    }
    const source = `const { ${Object.keys(scope).join(", ")} } = scope;\nreturn ${thunkSource(fn, this.dialect)};`;
    return (this.link.shortLived || this.link.inCrowd ? sharedMaker(this.nameOf(fn), source) : compileMaker(source))(
      scope,
    );
  }

  private resultWriter(type: Type): Writer {
    const write = this.writers.of(type);
    return (result) => {
      refusePromise(result);
      try {
        return write(result);
      } catch (error) {
        throw about((path) => `the implementation's result${path}`, error);
      }
    };
  }

  /** A script that is not waiting cannot catch it, so it is reported. */
  private rejected(fn: Fn, reason: unknown, resume: Callback | undefined): void {
    const message = `${this.nameOf(fn)}: ${messageOf(reason)}`.toWellFormed();
    if (resume) resume(new Rejection(message, resume.registration.location, reason));
    else this.link.report(this.link.error(message, [], reason));
  }

  private argumentReader(fn: Fn, param: Param, isReceiver: boolean): Reader {
    if (isReceiver) return this.readers.ofHandle(fn.self, fn.staleOk, this.values.receiverHint);
    return this.readers.of(fn.rest ? { name: param.name, type: { kind: "any" } } : param);
  }

  private opener(fn: Fn, type: CallbackType): (value: Value) => unknown {
    const { link, values } = this;
    const name = this.nameOf(fn);
    const resumes = isResume(fn, type);
    const subject = (param: Param, path: string): string =>
      resumes ? `the implementation's result${path}` : `the callback's argument "${param.name}${path}"`;
    const params = type.params.map((param) =>
      naming((path) => `${name}: ${subject(param, path)}`, this.writers.ofParam(param)),
    );
    const result =
      type.result &&
      naming((path) => `${name}: the callback's result${path}`, this.readers.of({ name: "result", type: type.result }));
    const call = values.caller(type, params, result);
    const source: CallbackSource = { fn, type, call: resumes ? this.resumer(name, type, call) : call };
    return (value) => {
      const reference = values.retain(value);
      const callback = link.openCallback(source, reference);
      if (fn.async) values.waits?.(reference, callback);
      return callback;
    };
  }

  /** A result that cannot cross raises where the script waits, as a rejection does. */
  private resumer(name: string, type: CallbackType, resume: Caller): Caller {
    const reject = this.values.rejecter(type);
    return (reference, args) => {
      const [result] = args;
      if (result instanceof Rejection) {
        this.link.failure(result.cause, name);
        return reject(reference, args);
      }
      try {
        return resume(reference, args);
      } catch (error) {
        if (!(error instanceof BadValue)) throw error;
        return reject(reference, [new Rejection(error.message, this.link.registeredAt())]);
      }
    };
  }

  private tooMany(fn: Fn, count: number): BadValue {
    const names = scriptParams(fn).map((param) => this.values.spell(param));
    const given = count - (thunkParams(fn).length - names.length);
    const takes = names.length === 0 ? "no arguments" : `at most ${names.length} (${names.join(", ")})`;
    return new BadValue(`too many arguments: expected ${takes}, got ${given}`);
  }
}

function naming<A, R>(subject: (path: string) => string, convert: (value: A) => R): (value: A) => R {
  return (value) => {
    try {
      return convert(value);
    } catch (error) {
      throw about(subject, error);
    }
  };
}

// Runs code for a debugger, on a thread of its own and with a stopped function's own variables.
import { ENDED_EARLY, EvaluationError } from "../../../src/host/debug/frames.js";
import { MEGABYTE } from "../../../src/host/limits.js";
import { VersionedMap } from "../../../src/host/runtime/versioned-map.js";
import type { Copy } from "../../../src/host/state/copy.js";
import { Closure, COLLECTABLE, LUA_FUNCTION, NIL, Proto, SLOT, Status, Upvalue } from "../binary/layout.js";
import { Objects } from "../reload/objects.js";
import type { Variables } from "../reload/variables.js";
import type { Borrowed } from "./borrowed.js";
import type { Held, Reader } from "./held.js";
import type { Texts } from "./text.js";
import type { Place, Places } from "./variables.js";

export const NOTHING: Held = { tag: NIL, low: 0, high: 0 };
/** Its code uses no fuel, as the prelude's does not. */
const CHUNK = "=trestle/evaluation";
const PLACE = /^(?:[^\n:]+:\d+: )+/;
const MAX_COMPILED = 200;
/** Until evaluations have allocated this much, the collector does not come sooner for it. */
const FREE_BYTES = 8 * MEGABYTE;

export class Evaluator {
  /** The running evaluation is to end. */
  isInterrupted = false;
  /** References to chunks, by their text. A condition is asked again and again. */
  private readonly compiled = new VersionedMap<string, number>();
  private readonly state = { thread: 0, freeBytes: FREE_BYTES };
  /** What has been shown in this event, and the references that keep it from being collected. */
  private readonly shown: Held[] = [];
  private readonly kept: number[] = [];
  private readonly objects: Objects;

  constructor(
    private readonly borrowed: Borrowed,
    private readonly reader: Reader,
    private readonly texts: Texts,
    private readonly variables: Variables,
  ) {
    this.objects = new Objects(borrowed.lua.runtime);
  }

  /** It stays alive until `release`. That costs nothing unless code is run. */
  keep(held: Held): void {
    if (held.tag & COLLECTABLE) this.shown.push(held);
  }

  release(): void {
    this.shown.length = 0;
    for (const reference of this.kept.splice(0).reverse()) this.borrowed.lua.references.release(reference);
  }

  /** `places` are the variables that it may name, with `_ENV`. Gives all its results. */
  run(code: string, places: Places, args: readonly Held[], mayBeStatements: boolean): Held[] {
    return this.apart(() => {
      const { runtime } = this.borrowed.lua;
      const proto = this.compile(code, [...places.keys()], mayBeStatements);
      const copies: [place: Place, upvalue: number][] = [];
      const upvalues = this.variables.capturedBy(proto).map(({ name }) => {
        const place = places.get(name) as Place;
        if (place.upvalue()) return place.upvalue();
        const upvalue = this.objects.newUpvalue();
        runtime.copy(place.address(), upvalue + Upvalue.closedValue);
        if (!place.isLeftOver) copies.push([place, upvalue]);
        return upvalue;
      });
      const closure = { tag: LUA_FUNCTION, low: this.objects.newClosure(proto, upvalues), high: 0 };
      this.keep(closure);
      try {
        return this.resume(closure, args);
      } finally {
        for (const [place, upvalue] of copies) runtime.copy(upvalue + Upvalue.closedValue, place.address());
      }
    });
  }

  call(fn: Held, args: readonly Held[]): Held[] {
    return this.apart(() => this.resume(fn, args));
  }

  save(copy: Copy): void {
    copy.add(this.compiled);
    copy.fields(this.state);
  }

  load(): void {
    this.shown.length = this.kept.length = 0;
  }

  private apart(work: () => Held[]): Held[] {
    const { runtime } = this.borrowed.lua;
    const { state } = this;
    this.anchor();
    const debt = runtime.debt;
    runtime.shiftDebt(-state.freeBytes);
    const lowered = runtime.debt;
    try {
      return runtime.uncounted(work);
    } finally {
      this.isInterrupted = false;
      const used = runtime.debt - lowered; // unless the collector has run, and set a debt of its own
      if (used >= 0 && used <= state.freeBytes) runtime.shiftDebt(debt - runtime.debt);
      state.freeBytes -= Math.min(Math.max(used, 0), state.freeBytes);
    }
  }

  private anchor(): void {
    for (const held of this.shown.splice(0)) {
      this.reader.push(held);
      this.kept.push(this.borrowed.lua.references.keep());
    }
  }

  private resume(fn: Held, args: readonly Held[]): Held[] {
    const { runtime, references } = this.borrowed.lua;
    const { reader, state } = this;
    this.anchor();
    state.thread ||= this.borrowed.threads.make();
    const thread = references.object(state.thread);
    runtime.api.lua_checkstack(thread, args.length + 1);
    for (const value of [fn, ...args]) reader.push(value, thread);
    const status = this.borrowed.threads.evaluateOn(thread, args.length);
    if (status !== Status.ok) {
      runtime.api.lua_resetthread(thread, 0);
      const error = reader.at(runtime.top(thread) - SLOT);
      runtime.setTop(thread, runtime.base(thread));
      const message = reader.text(error)?.replace(PLACE, "") ?? `it raised ${this.texts.of(error)}`;
      throw new EvaluationError(this.isInterrupted ? ENDED_EARLY : message);
    }
    const results = Array.from({ length: runtime.count(thread) }, (_, at) => reader.at(runtime.argument(thread, at)));
    runtime.setTop(thread, runtime.base(thread));
    for (const result of results) this.keep(result);
    return results;
  }

  /** It becomes a function among locals of these names, whose upvalues `run` exchanges for the real ones. */
  private compile(code: string, names: readonly string[], mayBeStatements: boolean): number {
    const { lua } = this.borrowed;
    const { runtime, references } = lua;
    const key = `${mayBeStatements} ${names} ${code}`;
    let reference = this.compiled.get(key);
    if (reference === undefined) {
      const forms = mayBeStatements ? [`return ${code}`, code] : [`return ${code}`];
      // Alone first, so that the words of a syntax error are about the code itself.
      const problems = forms.map((form) => this.problemIn(form));
      const body = forms[problems.indexOf(undefined)];
      const problem = body === undefined ? problems.at(-1) : this.problemIn(wrapped(names, body), true);
      if (problem !== undefined) throw new EvaluationError(problem.replace(PLACE, ""));
      if (this.compiled.size >= MAX_COMPILED)
        references.release(this.compiled.delete(this.compiled.keys()[0] as string) as number);
      reference = this.compiled.set(key, references.keep());
    }
    return runtime.word(runtime.word(runtime.word(references.object(reference) + Closure.proto) + Proto.children));
  }

  /** With `keeps`, a chunk that compiles stays on the scratch stack. */
  private problemIn(source: string, keeps = false): string | undefined {
    const { lua } = this.borrowed;
    const isCompiled = lua.compile(CHUNK, source);
    if (isCompiled && keeps) return undefined;
    const result = lua.runtime.pop(lua.runtime.scratch);
    return isCompiled ? undefined : lua.text(result);
  }
}

const wrapped = (names: readonly string[], body: string): string => `local ${names} return function(...) ${body}\nend`;

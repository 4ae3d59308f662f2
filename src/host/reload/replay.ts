// Answers the engine calls of statements that run again, and keeps account of the old calls that were not repeated.
import type { Fn } from "../../spec/model.js";
import { qualifiedName } from "../../spec/names.js";
import { SUBSCRIPTION } from "../../spec/subscription.js";
import { namedTypesIn } from "../../spec/types.js";
import type { Registration } from "../callback.js";
import type { Core } from "../core.js";
import { objectsIn } from "../values/objects-in.js";
import { type Call, callbacksOf, filesChangedBy, lendsCallback, Pool, withInner } from "./call-log.js";
import type { Thing } from "./editor.js";
import { type Lessons, Retry, StartAgain } from "./lessons.js";
import type { Statement } from "./outline.js";
import type { Program } from "./program.js";

/** A callback that stays registered, and the one that a repeated call offered in its place. */
export interface Offer {
  readonly call: Call;
  readonly index: number;
  readonly kept: Registration;
  readonly offered: Registration;
  readonly start: Thing | undefined;
}

export class Replay {
  readonly offers: Offer[] = [];
  /** Calls that were made for real. */
  readonly fresh = new Set<Call>();
  private readonly pools: Pool[] = [];
  /** Every old call that it has been given. */
  readonly all: Call[] = [];
  private readonly places = new Map<Pool, string>();
  private own: Pool;
  /** The statement that is running, if it runs after the others and not in its place. */
  private late: Statement | undefined;
  /** The calls of statements that are gone. Another statement may make them now. */
  private readonly orphans: Pool;

  constructor(
    private readonly core: Core,
    private readonly program: Program,
    private readonly lessons: Lessons,
    orphans: readonly Call[],
  ) {
    this.orphans = this.own = this.pool(orphans);
  }

  /** The old calls that nothing has repeated. */
  get left(): Call[] {
    return this.pools.flatMap(({ left }) => [...left]);
  }

  /** The next calls come from the statement that made these. */
  expect(calls: readonly Call[], place: string, late: Statement | undefined): void {
    this.late = late;
    this.own = this.pool(calls);
    this.places.set(this.own, place);
  }

  /** What a statement began again with other arguments, such as a timer or a sound. */
  get begunAgain(): { fn: Fn; place: string }[] {
    return [...this.places].flatMap(([{ left, fresh }, place]) =>
      [...left].flatMap((call) =>
        call.fn && fresh.has(call.fn) && call.made.length + callbacksOf(call).length > 0 ? { fn: call.fn, place } : [],
      ),
    );
  }

  /** `make` makes the call for real. It gives the call to log. `changed` are the files that have been saved. */
  answer(call: Call, make: () => void, changed: ReadonlySet<string>): Call {
    const { fn, args } = call;
    const old = this.own.take(fn, args) ?? this.orphans.take(fn, args, true);
    if (lendsCallback(call)) return this.lend(call, old, make);
    if (old && ![...(old.files ?? [])].some((file) => changed.has(file))) return this.repeat(call, old);
    const amend = fn && this.core.amends.get(fn);
    const amended = amend && this.own.takeToAmend(fn);
    if (amended) {
      amend(amended.result, amended.args, args);
      return this.repeat(call, amended);
    }
    this.fresh.add(call);
    this.own.fresh.add(fn);
    if (!fn || !this.hasEnded(fn, call)) make();
    this.checkChange(call, changed);
    return call;
  }

  /** Call it after the last statement. */
  finish(changed: ReadonlySet<string>): void {
    for (const file of withInner(this.left).flatMap(filesChangedBy))
      if (!changed.has(file)) this.lessons.reread.add(file);
    for (const call of this.left.filter(lendsCallback)) this.remake(call);
    this.lessons.check();
  }

  /** Whether a new call has done the like of this old one, as a second assignment to a property does. */
  hasOutdone({ fn, args }: Call): boolean {
    return [...this.fresh].some((call) => call.fn === fn && (!fn?.self || call.args[0] === args[0]));
  }

  /** After a new change to a map, the log's answers about it are out of date, and the order of the changes matters. */
  private checkChange(call: Call, changed: ReadonlySet<string>): void {
    const { lessons, late } = this;
    const files = filesChangedBy(call);
    const isOutOfPlace = late !== undefined && !lessons.early.has(late);
    if (files.length === 0 || (!isOutOfPlace && files.some((file) => changed.has(file)))) return;
    for (const file of files) lessons.reread.add(file);
    if (late) lessons.early.add(late);
    lessons.verdict ??= new Retry();
    throw new Error("the top level has to run again");
  }

  private repeat(call: Call, old: Call): Call {
    const [kept, offered] = [callbacksOf(old), callbacksOf(call)];
    const args = call.args.map((arg, index) => (typeof arg === "function" ? old.args[index] : arg));
    const repeated = { ...old, number: call.number, args };
    for (const [index, each] of offered.entries()) {
      this.offers.push({
        call: repeated,
        index,
        kept: kept[index] as Registration,
        offered: each,
        start: old.functions[index],
      });
    }
    return repeated;
  }

  /** The callback has to run. If it does other things to a bitmap now, that is made anew, as paint does not come off. */
  private lend(call: Call, old: Call | undefined, make: () => void): Call {
    const outer = this.own;
    const [inner, freshBefore] = [this.pool(old?.inner ?? []), this.fresh.size];
    this.own = inner;
    try {
      if (!call.fn || !this.hasEnded(call.fn, call)) make();
    } finally {
      this.own = outer;
    }
    if (old && (inner.left.size > 0 || this.fresh.size > freshBefore)) this.remake(old);
    return call;
  }

  private remake({ args }: Call): void {
    for (const arg of args)
      if (typeof arg === "object" && arg && this.core.handles.entryOf(arg)?.topLevel) this.lessons.remade.add(arg);
  }

  /**
   * What the top level does to an entity that the game has destroyed since would have ended with it, and it may still
   * ask about one. Nothing new can be built on one.
   */
  private hasEnded(fn: Fn, call: Call): boolean {
    const types = [...(fn.self ? [fn.self] : []), ...fn.params.map(({ type }) => type)];
    const ended = types
      .flatMap((type, index) => objectsIn(call.args[index], type))
      .filter((object) => typeof object === "object" && this.core.handles.entryOf(object)?.live === false);
    if (ended.length === 0) return false;
    const givesHandle = namedTypesIn(fn.result).some((type) => type.kind === "handle" && type !== SUBSCRIPTION);
    if (givesHandle || ended.some((object) => !call.args.includes(object))) this.doWithout(fn, ended);
    if (fn.result && fn.result !== SUBSCRIPTION) return false;
    for (const registration of callbacksOf(call)) registration.cancel();
    return true;
  }

  /** What the top level looked up, it can look up again. Making its own object again would undo what the game did. */
  private doWithout(fn: Fn, ended: readonly object[]): never {
    const { lessons } = this;
    const calls = [...this.program.statementCalls(), ...withInner(this.all)];
    const made = new Set(calls.flatMap((call) => call.made.map(({ object }) => object)));
    const lookedUp = ended.filter((object) => !made.has(object) && !lessons.remade.has(object));
    for (const object of lookedUp) lessons.remade.add(object);
    const why = `the edit gives ${qualifiedName(fn)} something that has ended`;
    lessons.verdict ??= lookedUp.length > 0 ? new Retry() : new StartAgain(why);
    throw new Error(why);
  }

  private pool(calls: readonly Call[]): Pool {
    const pool = new Pool(this.core, calls, this.lessons);
    this.pools.push(pool);
    for (const call of calls) this.all.push(call);
    return pool;
  }
}

// The engine calls of a top level. When a statement runs again, the calls that it makes as before are answered
// from here and do nothing: it gets the same entity, the same subscription and the same random number.
import type { Fn } from "../../spec/model.js";
import { callbackOf } from "../../spec/types.js";
import type { Callback, Registration } from "../callback.js";
import type { Core } from "../core.js";
import type { HandleEntry } from "../handle-entry.js";
import type { Owner } from "../owner.js";
import { addTo } from "./align.js";
import type { Thing } from "./editor.js";
import type { Lessons } from "./lessons.js";

export interface Call {
  /** Rises with each call. */
  readonly number: number;
  /** None for a line of the log, and for `Witness.drawn`. */
  readonly fn: Fn | undefined;
  readonly args: readonly unknown[];
  result: unknown;
  /** Its callbacks have this as theirs, and so do the waits and timers that go on from them. */
  readonly origin: object;
  /** What it made for the script to own. */
  made: readonly HandleEntry[];
  /** The calls that its callback made. */
  inner: Call[];
  /** The files that its result or effect follows. Once one has changed, it is made again for real. */
  files?: Set<string>;
  /** Its callbacks as the top level left them. */
  functions: readonly (Thing | undefined)[];
}

/** Brings what an earlier call made in line with new arguments. */
export type Amend = (result: unknown, before: readonly unknown[], after: readonly unknown[]) => void;

export function callbacksOf({ fn, args }: Pick<Call, "fn" | "args">): Registration[] {
  return args.flatMap((arg, index) =>
    typeof arg === "function" && fn && !isHandleArgument(fn, index) ? (arg as Callback).registration : [],
  );
}

/** A `Subscription` is a function too. */
function isHandleArgument(fn: Fn, index: number): boolean {
  const param = fn.params[index - (fn.self ? 1 : 0)];
  return !param || !callbackOf(param.type);
}

export function lendsCallback(call: Pick<Call, "fn" | "args">): boolean {
  return callbacksOf(call).some(({ source }) => source.type.lifetime === "borrowed");
}

/** The files of what it has changed, such as a map. Other calls that follow those files may have seen the change. */
export function filesChangedBy({ fn, files }: Call): string[] {
  return files && fn && !fn.result ? [...files] : [];
}

/** Each call, and then those inside it. */
export function withInner(calls: readonly Call[]): Call[] {
  return calls.flatMap((call) => (call.inner.length === 0 ? call : [call, ...withInner(call.inner)]));
}

/** Old calls that a new one may turn out to be. */
export class Pool {
  readonly left: Set<Call>;
  /** The functions of the new calls that it had no answer to. */
  readonly fresh = new Set<Fn | undefined>();
  private byKey: Map<string, Call[]> | undefined;
  private readonly amended = new Map<string, Call[]>();

  constructor(
    private readonly core: Core,
    calls: readonly Call[],
    private readonly lessons: Lessons,
  ) {
    this.left = new Set(calls);
  }

  /** Of several that are alike, it takes one with the same function as its callback, or else the first. */
  take(fn: Fn | undefined, args: readonly unknown[], needsSameFunction = false): Call | undefined {
    if (this.left.size + this.amended.size === 0) return undefined;
    if (!this.byKey) {
      this.byKey = new Map();
      for (const call of [...this.left].reverse()) addTo(this.byKey, this.keyOf(call), call);
    }
    const key = this.keyOf({ fn, args });
    const alike = this.byKey.get(key) ?? [];
    const [callback] = callbacksOf({ fn, args });
    const isSame = (call: Call): boolean => {
      const [old] = callbacksOf(call);
      return !callback || !old?.callback.active || old.owner.sameFunction(old.reference, callback.reference);
    };
    const same = alike.findLastIndex(isSame);
    const [call] = same >= 0 || !needsSameFunction ? alike.splice(same, 1) : [];
    if (!call) {
      const wanted = this.amended.get(key)?.pop();
      if (wanted) this.lessons.repeated.add(wanted);
    }
    if (!call || this.lessons.remade.has(call.result)) return undefined;
    this.left.delete(call);
    return call;
  }

  /** The first call of this function that nothing has repeated. */
  takeToAmend(fn: Fn): Call | undefined {
    for (const call of this.left) {
      if (call.fn !== fn || this.lessons.repeated.has(call) || this.lessons.remade.has(call.result)) continue;
      const key = this.keyOf(call);
      const alike = this.byKey?.get(key);
      alike?.splice(alike.indexOf(call), 1);
      addTo(this.amended, key, call);
      this.left.delete(call);
      return call;
    }
    return undefined;
  }

  private keyOf({ fn, args }: Pick<Call, "fn" | "args">): string {
    const spell = (value: unknown): string => {
      if (typeof value === "string") return JSON.stringify(value);
      if (Object(value) !== value) return String(value);
      if (ArrayBuffer.isView(value)) return `[${(value as Uint8Array).join()}]`;
      if (Array.isArray(value)) return `[${value.map(spell).join()}]`;
      const entry = this.core.handles.entryOf(value as object);
      if (typeof value === "function" && !(fn && isHandleArgument(fn, args.indexOf(value)))) return "callback";
      // The order of a table's keys is not the same each time.
      return entry
        ? `#${entry.id}`
        : `{${Object.entries(value as object)
            .map(spell)
            .sort()
            .join()}}`;
    };
    // A call that is waiting goes on, whatever a new one would wait for.
    return `${fn?.owner} ${fn?.name} ${fn?.role} ${fn?.async ? "" : spell(args)}`;
  }
}

/** Ends what these calls began. Gives those whose effect stays. */
export function endCalls(core: Core, owner: Owner, calls: readonly Call[]): Call[] {
  const all = withInner(calls);
  const origins = new Set(all.map(({ origin }) => origin));
  for (const { origin, topLevel, callback } of owner.callbacks)
    if (origin && topLevel && origins.has(origin)) callback.cancel();
  const made = all.flatMap((call) => call.made);
  for (const { object } of made) for (const tied of core.handles.entryOf(object)?.tied ?? []) tied.cancel();
  core.afterCommit(() => {
    for (const entry of made) if (entry.owner === owner) core.handles.dispose(entry);
  });
  const ending = new Set<unknown>(made.map(({ object }) => object));
  return calls.filter(
    (call) =>
      call.fn &&
      !call.fn.result &&
      !call.files &&
      callbacksOf(call).length === 0 &&
      !call.args.some((arg) => ending.has(arg)),
  );
}

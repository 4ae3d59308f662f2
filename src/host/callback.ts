// A script's function as the host holds it, from its registration to its release.
import type { CallbackType, Fn } from "../spec/model.js";
import { qualifiedName } from "../spec/names.js";
import type { Core, Tracer } from "./core.js";
import { ScriptError, type StackFrame } from "./errors.js";
import { HOST_LIMITS } from "./limits.js";
import type { Owner } from "./owner.js";
import type { Caller } from "./values/values.js";

export interface Subscription {
  /** Whether the callback can still fire. */
  readonly active: boolean;
  /** Ends the callback. Does nothing if it has ended already. */
  cancel(): void;
}

/**
 * A `once` or `kept` callback, which is its own `Subscription`. The script that passed it owns it,
 * and it ends with that script at the latest. Calling one that has ended does nothing.
 *
 * If the script raises while another script's engine call is running, the call throws that
 * `ScriptError`. At any other time the error goes to `onError`, and the call gives `undefined`.
 */
export interface Callback<Args extends unknown[] = unknown[], Result = unknown> extends Subscription {
  (...args: Args): Result | undefined;
  /** Ends the callback when this handle object is released. */
  tieTo(handle: object): void;
  /** Runs `action` once, when the callback has ended for any reason. */
  onEnd(action: () => void): void;
  /** @internal */
  readonly registration: Registration;
}

/** One callback parameter of one function, as one owner binds it. */
export interface CallbackSource {
  readonly fn: Fn;
  readonly type: CallbackType;
  readonly call: Caller;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

const NO_TIES: readonly object[] = [];

export class Registration {
  readonly callback: Mutable<Callback> & ((...args: unknown[]) => unknown);
  sequence: number;
  /** Stands for the top-level call that registered it, or that it goes on from. */
  origin: object | undefined;
  /** A reload replaces it, since the new top level will register its like again. */
  topLevel: boolean;
  /** It fires by the clock alone, so its replacement is sure to fire too. */
  replays: boolean;
  /** The handle objects that it ends with. */
  private ties: readonly object[] = NO_TIES;
  /** The first timer that it set, while it fires. */
  private firstTimer: Registration | undefined;
  private hasSetTimer = false;
  private endActions: (() => void)[] | undefined;
  private released = false;

  constructor(
    private readonly core: Core,
    readonly owner: Owner,
    readonly source: CallbackSource,
    public reference: number,
    public location: StackFrame | undefined,
  ) {
    const callback = ((...args: unknown[]) => this.fire(args)) as Registration["callback"];
    callback.active = true;
    callback.cancel = () => this.cancel();
    callback.tieTo = tieTo;
    callback.onEnd = onEnd;
    callback.registration = this;
    this.callback = callback;
    this.sequence = ++core.registrations;
    this.replays = source.fn.async ?? false;
    this.topLevel = false;
    if (source.type.lifetime === "borrowed") return;

    if (owner.callbacks.size >= HOST_LIMITS.callbacksPerScript) {
      owner.release(reference);
      throw new RangeError(`${owner.name} has ${owner.callbacks.size} live callbacks, which is the limit`);
    }
    this.topLevel = owner.loading || this.continuesTopLevel(core.calls.running);
    if (this.topLevel && !owner.loading) this.origin = core.calls.running?.origin;
    owner.callbacks.add(this);
    if (core.transactions.id !== 0) core.transactions.onRollback(callback.cancel);
  }

  get tiedTo(): object | undefined {
    return this.ties.at(-1);
  }

  /**
   * A top level can go on after loading: through a coroutine that waits, or a timer that sets
   * itself again. The new top level starts those anew, so keeping the old ones would double them.
   */
  private continuesTopLevel(parent: Registration | undefined): boolean {
    if (!parent?.topLevel || parent.owner !== this.owner || parent.source.type.lifetime !== "once") return false;
    if (this.source.fn.async || this.source.type.lifetime === "kept") return parent.replays;
    const isOnlyTimer = parent.replays && parent.source.fn === this.source.fn && parent.noteTimer(this);
    return isOnlyTimer || this.owner.sameFunction(parent.reference, this.reference);
  }

  /**
   * A timer that sets one other is a chain, like a coroutine's waits: `show` sets `hide`, which sets
   * `show`. Where it sets several, only one with its own function is known to go on with it.
   */
  private noteTimer(timer: Registration): boolean {
    const first = this.firstTimer;
    if (first?.callback.active) first.topLevel &&= this.owner.sameFunction(this.reference, first.reference);
    this.firstTimer = this.hasSetTimer ? undefined : timer;
    this.hasSetTimer = true;
    return this.firstTimer !== undefined;
  }

  fire(args: readonly unknown[]): unknown {
    const { core, source } = this;
    const { lifetime } = source.type;
    if (!this.callback.active) {
      if (lifetime !== "borrowed") return undefined;
      throw new Error(`The borrowed callback of ${qualifiedName(source.fn)} was called after that call returned`);
    }
    const { calls } = core;
    const { running } = calls;
    if (lifetime === "once") this.deactivate();
    if (lifetime !== "borrowed") calls.running = this;
    try {
      return core.tracer ? this.traced(core.tracer, args) : this.owner.invoke(source, this.reference, args);
    } catch (error) {
      if (calls.hasCaller || !(error instanceof ScriptError)) throw error;
      if (core.owners.has(this.owner)) core.errors.report(error); // not if it was unloaded from inside this call
      return undefined;
    } finally {
      calls.running = running;
      if (lifetime === "once") core.transactions.afterCommit(() => this.release());
    }
  }

  /** Apart from `fire`, which would otherwise pay for the closure on every call. */
  private traced(tracer: Tracer, args: readonly unknown[]): unknown {
    return tracer.callback(this, () => this.owner.invoke(this.source, this.reference, args));
  }

  cancel(): void {
    if (!this.callback.active) return;
    if (this.source.type.lifetime === "borrowed") {
      this.callback.active = false;
      this.owner.release(this.reference);
    } else {
      this.deactivate();
      this.core.transactions.afterCommit(() => this.release());
    }
  }

  /** It keeps its timing, place and identity, and calls the other's function from now on. */
  tradeFunctions(other: Registration): void {
    const trade = (): void => {
      [this.reference, other.reference] = [other.reference, this.reference];
    };
    trade();
    this.core.transactions.onRollback(trade);
  }

  tieTo(handle: object): void {
    const { core, ties, topLevel } = this;
    if (!this.callback.active || ties.includes(handle)) return;
    if (ties.length >= HOST_LIMITS.tiesPerCallback) {
      throw new RangeError(`this callback is tied to ${ties.length} handles, which is the limit`);
    }
    if (!this.owner.loading) this.topLevel = false;
    this.ties = [...ties, handle];
    const untie = core.handles.tie(handle, this.callback);
    this.onEnd(untie);
    if (core.transactions.id === 0) return;
    core.transactions.onRollback(() => {
      untie();
      [this.ties, this.topLevel] = [ties, topLevel];
    });
  }

  onEnd(action: () => void): void {
    if (this.released) action();
    else if (this.endActions) this.endActions.push(action);
    else this.endActions = [action];
  }

  private deactivate(): void {
    const { callback, core, owner } = this;
    callback.active = false;
    owner.callbacks.delete(this);
    core.handles.release(callback);
    if (core.transactions.id === 0) return;
    core.transactions.onRollback(() => {
      callback.active = true;
      owner.callbacks.add(this);
    });
  }

  private release(): void {
    this.released = true;
    this.firstTimer = undefined;
    this.owner.release(this.reference);
    if (this.endActions) for (const action of this.endActions.splice(0)) this.core.cleanUp(action, this.owner.name);
  }
}

function tieTo(this: Callback, handle: object): void {
  this.registration.tieTo(handle);
}

function onEnd(this: Callback, action: () => void): void {
  this.registration.onEnd(action);
}

/** Rises whenever callbacks change places, so that a list which has sorted them knows to do so again. */
export let resequenced = 0;

export function resequence(sequences: ReadonlyMap<Registration, number>): void {
  for (const [registration, sequence] of sequences) registration.sequence = sequence;
  resequenced++;
}

/** Scripts in their load order; in one script, the top level's first; then oldest first. */
export function firingOrder(a: Registration, b: Registration): number {
  return a.owner.rank - b.owner.rank || Number(b.topLevel) - Number(a.topLevel) || a.sequence - b.sequence;
}

// A script's function as the host holds it, from its registration to its release.
import type { CallbackType, Fn } from "../spec/model.js";
import { qualifiedName } from "../spec/names.js";
import { isResume } from "../spec/types.js";
import type { Core, Tracer } from "./core.js";
import { place, ScriptError, type StackFrame } from "./errors.js";
import { HOST_LIMITS } from "./limits.js";
import type { Owner } from "./owner.js";
import type { Copy, Stateful } from "./state/copy.js";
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

/** An index of live callbacks, such as the timers by frame. It needs no saving: its callbacks enter and leave it. */
export interface Roster<Member> {
  insert(member: Member): void;
  remove(member: Member): void;
}

/** One callback's places in rosters, the latest first. */
interface Place {
  readonly roster: Roster<unknown>;
  readonly member: unknown;
  readonly next: Place | undefined;
}

/** All that changes while it is active. Only an active one is saved. */
interface Saved {
  readonly reference: number;
  readonly location: StackFrame | undefined;
  readonly sequence: number;
  readonly topLevel: boolean;
  readonly ties: readonly object[];
  readonly places: Place | undefined;
  readonly endActions: readonly (() => void)[];
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

const NONE: readonly never[] = [];

export class Registration implements Stateful<Saved> {
  readonly callback: Mutable<Callback> & ((...args: unknown[]) => unknown);
  sequence: number;
  /** Stands for the top-level call that registered it, or that it goes on from. */
  origin: object | undefined;
  /** A reload replaces it, since the new top level will register its like again. */
  topLevel: boolean;
  /** It fires by the clock alone, so its replacement is sure to fire too. */
  replays: boolean;
  /** It resumes a script when an implementation's promise settles. */
  awaitsPromise = false;
  /** For the `resume` of a wait: the serial number of the handles when that began. */
  private readonly waitsSince: number | undefined;
  /** The handle objects that it ends with. */
  private ties: readonly object[] = NONE;
  private places: Place | undefined;
  /** The first timer that it set, while it fires. */
  private firstTimer: Registration | undefined;
  private hasSetTimer = false;
  private endActions: readonly (() => void)[] = NONE;
  private released = false;

  constructor(
    private readonly core: Core,
    readonly owner: Owner,
    readonly source: CallbackSource,
    public reference: number,
    /** In its owner's own paths. */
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
    this.waitsSince = isResume(source.fn, source.type) ? core.handles.serial : undefined;
    this.topLevel = false;
    if (source.type.lifetime === "borrowed") return;

    if (owner.callbacks.size >= owner.allowance(HOST_LIMITS.callbacksPerScript)) {
      owner.release(reference);
      throw new RangeError(`${owner.name} has ${owner.callbacks.size} live callbacks, which is the limit`);
    }
    this.topLevel = owner.loading || this.continuesTopLevel(core.calls.running);
    if (this.topLevel && !owner.loading) this.origin = core.calls.running?.origin;
    owner.callbacks.add(this);
    const { transactions } = core;
    if (!transactions.isOpen) return;
    transactions.began(this);
    transactions.onRollback(() => this.abandon());
    transactions.afterRollback(() => core.handles.release(callback));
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
    if (first?.callback.active) first.changed().topLevel &&= this.owner.sameFunction(this.reference, first.reference);
    this.firstTimer = this.hasSetTimer ? undefined : timer;
    this.hasSetTimer = true;
    return this.firstTimer !== undefined;
  }

  fire(args: readonly unknown[]): unknown {
    const { core, source } = this;
    const { lifetime } = source.type;
    if (this.waitsSince !== undefined) core.tenure.claim(this, args[0], this.waitsSince);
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
    [this.changed().reference, other.changed().reference] = [other.reference, this.reference];
  }

  /** `member` stands for it in the roster for as long as it is active. */
  enrol<Member>(roster: Roster<Member>, member: Member): void {
    if (!this.callback.active) return;
    this.changed().places = { roster: roster as Roster<unknown>, member, next: this.places };
    roster.insert(member);
  }

  tieTo(handle: object): void {
    const { ties, callback } = this;
    if (!callback.active || ties.includes(handle)) return;
    if (ties.length >= HOST_LIMITS.tiesPerCallback) {
      throw new RangeError(`this callback is tied to ${ties.length} handles, which is the limit`);
    }
    this.changed().ties = [...ties, handle];
    if (this.topLevel && !this.owner.loading) {
      this.topLevel = false;
      resequenced++;
    }
    const entry = this.core.handles.entryFor(handle);
    if (entry.live) this.enrol(entry, callback);
    else this.cancel();
  }

  onEnd(action: () => void): void {
    if (this.released) action();
    else this.changed().endActions = [...this.endActions, action];
  }

  /** Ends one that began after a copy which is about to be loaded. */
  abandon(): void {
    if (this.callback.active) this.deactivate();
    if (!this.released) this.release();
  }

  save(copy: Copy): Saved {
    if (this.awaitsPromise && !copy.isBrief) {
      const where = place(this.owner.inGame(this.location));
      throw new Error(`${where} is waiting for a promise of ${qualifiedName(this.source.fn)}. Let that settle first.`);
    }
    const { reference, location, sequence, topLevel, ties, places, endActions } = this;
    return { reference, location, sequence, topLevel, ties, places, endActions };
  }

  checkLoad(): void {
    const { fn } = this.source;
    if (this.callback.active) return;
    this.core.state.checkCanReturn(fn, () => `a callback that ${this.owner.name} gave to ${qualifiedName(fn)}`);
  }

  load(saved: Saved): void {
    const isInPlace = this.callback.active && this.places === saved.places;
    if (this.sequence !== saved.sequence || this.topLevel !== saved.topLevel) resequenced++;
    if (!isInPlace && this.callback.active) this.leaveRosters();
    Object.assign(this, saved);
    [this.callback.active, this.released, this.hasSetTimer, this.firstTimer] = [true, false, false, undefined];
    this.owner.callbacks.add(this);
    if (!isInPlace) for (let at = this.places; at; at = at.next) at.roster.insert(at.member);
  }

  /** Comes before each change. */
  private changed(): this {
    if (this.callback.active && this.source.type.lifetime !== "borrowed") this.core.transactions.willChange(this);
    return this;
  }

  private leaveRosters(): void {
    for (let at = this.places; at; at = at.next) at.roster.remove(at.member);
  }

  private deactivate(): void {
    this.changed().callback.active = false;
    this.owner.callbacks.delete(this);
    this.leaveRosters();
    this.core.handles.release(this.callback);
  }

  private release(): void {
    this.released = true;
    this.firstTimer = undefined;
    this.owner.release(this.reference);
    const { endActions } = this;
    this.endActions = NONE;
    for (const action of endActions) this.core.cleanUp(action, this.owner.name);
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

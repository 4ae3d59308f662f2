// Whatever calls the engine and owns callbacks: a script, or a native plugin.
import type { CallbackSource, Registration } from "./callback.js";
import type { StackFrame } from "./errors.js";
import type { HandleEntry } from "./handle-entry.js";
import { shareOf } from "./limits.js";
import type { Copy } from "./state/copy.js";

/** A bound copy skips the check of `this` that each call of the method makes. */
export const now: () => number = performance.now.bind(performance);

/** What a script has used in one frame, of what its limits count. */
export class Usage {
  ms = 0;
  steps = 0;
  work = 0;
  /** For what another script has set off: the limit that this has passed, in words. */
  excess: string | undefined;
  isReported = false;
}

export abstract class Owner {
  readonly callbacks = new Set<Registration>();
  /** What it made through `ApiContext.own`. */
  readonly resources = new Set<HandleEntry>();
  /** The live handles that it has been given. Each enters and leaves by itself, so this needs no saving. */
  readonly held = new Set<HandleEntry>();
  /** Its top level is running. */
  loading = false;
  /** Only the statements that an edit needs are running, so whatever they register is new. */
  editing = false;
  /** It takes part in every frame without any callback, as a plugin does. */
  hasFrameHooks = false;
  /** Its top level has run to its end. */
  loaded = false;
  /** It has been through the start of a frame, so `on_start` is behind it. */
  started = false;
  /** Time spent in it since the frame began. */
  frameMs = 0;
  /** What its own callbacks have used. A service is paid for by whoever calls it. */
  readonly usage = new Usage();
  /** What the events and entities of each other script have made it use. That is counted apart, so that no script can stop another. */
  private usageBySender: Map<Owner, Usage> | undefined;
  loggedLines = 0;
  loggedCharacters = 0;

  constructor(
    readonly name: string,
    /** Its place in the order of callbacks. */
    readonly rank: number,
  ) {}

  /** Whether it is safe to call. */
  get canRun(): boolean {
    return true;
  }

  get handleQuota(): number {
    return Number.POSITIVE_INFINITY;
  }

  /** For a script that was loaded with a name or a folder: that name, or else that folder. */
  get guest(): string | undefined {
    return undefined;
  }

  /** As `Limits.share`. */
  get share(): number {
    return 1;
  }

  /** Its share of a limit that is for one script. */
  allowance(limit: number): number {
    return shareOf(limit, this.share);
  }

  /** One of its own places, with the path that the game has for the file. */
  inGame(frame: StackFrame | undefined): StackFrame {
    return frame ?? { file: this.name };
  }

  beginFrame(): void {
    this.frameMs = this.usage.ms = this.usage.steps = this.usage.work = 0;
    this.usageBySender = undefined;
    this.renewLog();
  }

  usageFor(sender: Owner | undefined): Usage {
    if (sender === undefined || sender === this) return this.usage;
    this.usageBySender ??= new Map();
    let usage = this.usageBySender.get(sender);
    if (!usage) {
      usage = new Usage();
      this.usageBySender.set(sender, usage);
    }
    return usage;
  }

  renewLog(): void {
    this.loggedLines = 0;
    this.loggedCharacters = 0;
  }

  /** What a snapshot holds of any owner. */
  protected saveOwned(copy: Copy): void {
    if (!copy.isBrief) copy.fields<Owner>(this, ["callbacks", "resources", "loaded", "started"]);
    copy.members(this.callbacks);
  }

  /** Runs one of its functions. A failure is thrown as a `ScriptError`. */
  abstract invoke(source: CallbackSource, reference: number, args: readonly unknown[]): unknown;
  abstract release(reference: number): void;
  abstract sameFunction(a: number, b: number): boolean;
}

/** Who is running. */
export class Calls {
  current: Owner | undefined;
  /** The innermost `once` or `kept` callback that is running. */
  running: Registration | undefined;
  depth = 0;
  /** Time that counts against no script. Scripts note it on entry, and take off what is added. */
  refundedMs = 0;
  /** Whose callbacks the loop is firing, and since when. A run of them is timed as one. */
  lapOwner: Owner | undefined;
  lapStart = 0;
  /** Whose events or overlaps the loop is handing out. */
  sender: Owner | undefined;
  /** In this frame, some script has had all that it can take of what another sets off. */
  hasExcess = false;
  private embedderWaits = false;

  /** Adds the lap that is ending to its owner's `frameMs`, and begins the next. */
  lap(next: Owner | undefined): void {
    if (next === this.lapOwner) return;
    const time = now();
    if (this.lapOwner) {
      this.lapOwner.frameMs += time - this.lapStart;
      this.lapOwner.usageFor(this.sender).ms += time - this.lapStart;
    }
    [this.lapOwner, this.lapStart] = [next, time];
  }

  sendFor(sender: Owner | undefined): void {
    if (sender === this.sender) return;
    this.lap(undefined);
    this.sender = sender;
  }

  /** The running callback has taken its script past a limit for one frame. Gives whether that is the script's doing. */
  blame(owner: Owner, excess: string): boolean {
    const usage = owner.usageFor(this.sender);
    if (usage === owner.usage) return true;
    usage.excess = excess;
    this.hasExcess = true;
    return false;
  }

  refund(ms: number): void {
    this.refundedMs += ms;
    this.lapStart += ms;
  }

  /** Someone is waiting for the running callback's answer, so its error is thrown and not reported. */
  get hasCaller(): boolean {
    return this.current !== undefined || this.embedderWaits;
  }

  /** Runs work whose callbacks throw their errors, though no script is calling. */
  asCaller<T>(work: () => T): T {
    const { embedderWaits } = this;
    this.embedderWaits = true;
    try {
      return work();
    } finally {
      this.embedderWaits = embedderWaits;
    }
  }

  /**
   * Runs work as if no script had asked for it: its time is free, and errors in the callbacks that
   * it fires are reported, not thrown.
   */
  outside<T>(work: () => T): T {
    if (!this.hasCaller) return work();
    const { current, running, refundedMs, embedderWaits } = this;
    const started = now();
    [this.current, this.running, this.embedderWaits] = [undefined, undefined, false];
    try {
      return work();
    } finally {
      [this.current, this.running, this.embedderWaits] = [current, running, embedderWaits];
      this.refundedMs = refundedMs + now() - started;
    }
  }
}

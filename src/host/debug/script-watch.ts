// One script under a monitor: the host's side of its `DebugLink`.
import { messageOf } from "../errors.js";
import { LONG_TIME_FACTOR, MEGABYTE } from "../limits.js";
import type { Calls, Owner } from "../owner.js";
import type { Script } from "../script.js";
import type { ScriptErrors } from "../script-errors.js";
import { type Debuggee, type DebugLink, type Filter, NO_EVENTS } from "./debuggee.js";
import { type Call, type DebugFrame, EvaluationError } from "./frames.js";
import type { Monitor } from "./monitor.js";
import { isCaughtByCaller } from "./stack.js";

const ENDED: Call = { state: () => "ended", release() {} };

export class ScriptWatch implements DebugLink {
  readonly stops: boolean;
  readonly covers: boolean;
  filter = NO_EVENTS;
  /** The monitor's filter that the sandbox has taken in. */
  private applied: Filter | undefined;
  private entered = 0;
  private isAside = false;
  /** An evaluation may take a third of the memory that the script has left. */
  private mostBytes = 0;

  constructor(
    private readonly monitor: Monitor,
    readonly script: Script,
    readonly calls: Calls,
    private readonly errors: ScriptErrors,
  ) {
    this.stops = monitor.options.debugger !== undefined;
    this.covers = monitor.options.cover !== undefined;
  }

  private get debuggee(): Debuggee | undefined {
    return this.script.live?.debug;
  }

  // From the bridge

  line(file: string, line: number): void {
    if (!this.filter.everyLine && !this.filter.lines.get(file)?.has(line)) return;
    this.monitor.send((listener) => listener.line(this.script.folder.outer(file), line));
  }

  error(message: string, isCaught: boolean | undefined): void {
    const { monitor } = this;
    const { errors } = this.filter;
    if (errors === "none" || monitor.isInEvent || this.errors.isEarlyEnd(message)) return;
    if (errors === "uncaught" && isCaught) return;
    const isSpared = isCaught === false && isCaughtByCaller(monitor.entries);
    // One that a caller has caught and raises again is news.
    const isPassedOn = this.errors.isPassedOn(message) && (isSpared || isCaught === true || !monitor.hasSpared);
    if (!isPassedOn) monitor.hasSpared = isSpared;
    if (errors === "uncaught" && isSpared) return;
    monitor.send((listener) => listener.error({ message, isCaught: isSpared || isCaught, isPassedOn }));
  }

  breakHere(): void {
    this.monitor.send((listener) => listener.breakHere());
  }

  cover(file: string, line: number): void {
    this.monitor.options.cover?.(this.script.folder.outer(file), line);
  }

  // From the script

  enter(caller: Owner | undefined): void {
    const { entries } = this.monitor;
    const below = this.entered > 0 && this.stops && !this.monitor.isInEvent ? this.depth() : 0;
    this.entered++;
    const passesErrors = caller !== undefined && caller === entries.at(-1)?.watch.script;
    if (!this.monitor.isInEvent) entries.push({ watch: this, below, passesErrors });
    this.refilter();
  }

  leave(): void {
    this.entered--;
    if (!this.monitor.isInEvent) this.monitor.entries.pop();
  }

  /** A copy of the script has been loaded. */
  rewound(): void {
    this.applied = undefined;
  }

  /** The script's own limits do not hold now. */
  get isExempt(): boolean {
    return this.monitor.isInEvent;
  }

  /** Gives the reason to stop the script, if there is one. */
  tick(): string | undefined {
    const { monitor } = this;
    if (!monitor.isInEvent) return monitor.options.debugger?.poll();
    const { lateness } = monitor;
    const isLarge = (this.script.live?.memoryBytes() ?? 0) > this.mostBytes;
    if (this.isAside && (lateness > 1 || isLarge)) this.debuggee?.interrupt();
    if (lateness <= (this.isAside ? LONG_TIME_FACTOR / 2 : 1)) return undefined;
    return `the debugger's evaluation ran past its time limit of ${monitor.evaluationMs} ms, and could not be ended`;
  }

  // From the monitor

  refilter(): void {
    const { filter } = this.monitor;
    if (filter === this.applied) return;
    this.applied = filter;
    const lines = new Map<string, ReadonlySet<number>>();
    for (const [path, numbers] of filter.lines) {
      const file = this.script.folder.inner(path);
      if (file !== undefined && numbers.size > 0) lines.set(file, numbers);
    }
    this.filter = { ...filter, lines };
    this.debuggee?.refilter();
  }

  depth(): number {
    return this.debuggee?.depth() ?? 0;
  }

  wouldCatch(level: number): boolean {
    return this.debuggee?.wouldCatch(level) ?? false;
  }

  frames(): DebugFrame[] {
    return this.debuggee ? this.aside(() => this.debuggee?.frames() ?? []) : [];
  }

  follow(level: number): Call {
    const { debuggee } = this;
    if (!debuggee) return ENDED;
    const call = this.aside(() => debuggee.follow(level));
    return {
      state: () => (this.debuggee === debuggee ? call.state() : "ended"),
      release: () => void (this.debuggee === debuggee && call.release()),
    };
  }

  resume(): void {
    if (this.debuggee) this.aside(() => this.debuggee?.resume());
  }

  /** Reaches into the sandbox during an event, at no cost to the script. */
  aside<T>(work: () => T): T {
    const { script, monitor } = this;
    if (!monitor.isInEvent) throw new EvaluationError("The game has gone on since then.");
    let outcome: { value: T } | EvaluationError | undefined;
    const attempt = (): void => {
      try {
        outcome = { value: work() };
      } catch (error) {
        if (!(error instanceof EvaluationError)) throw error;
        outcome = error;
      }
    };
    const { credit } = script;
    this.isAside = true;
    this.mostBytes = (2 * (script.live?.memoryBytes() ?? 0) + script.limits.memoryMb * MEGABYTE) / 3;
    try {
      monitor.timed(() => script.use(() => (script.fuel ? script.fuel.apart(attempt) : attempt())));
    } catch (error) {
      throw new EvaluationError(messageOf(error), { cause: error });
    } finally {
      this.isAside = false;
      if (script.live) script.credit = credit;
    }
    if (outcome instanceof EvaluationError) throw outcome;
    return (outcome as { value: T }).value;
  }
}

// Watches the scripts of any number of hosts, for a debugger or for coverage. Give it to each as `EngineParts.monitor`.
import { now } from "../owner.js";
import { type Filter, NO_EVENTS } from "./debuggee.js";
import type { Call } from "./frames.js";
import type { ScriptWatch } from "./script-watch.js";
import { type Entry, type GameFrame, joinedDepth, joinedStack } from "./stack.js";

/**
 * Paths are the game's. The game is stopped until a method returns, and that time counts against no limit. None may
 * throw, and none is called while another is running. See `DebugLink` for when each fires.
 */
export interface Debugger {
  line(file: string, line: number): void;
  error(error: RaisedError): void;
  breakHere(): void;
  /**
   * Called very often while a script runs for long, also in an endless loop, so it must be quick. It may only use
   * `setFilter`: to pause, ask for every line. A short callback may never get here, so also look between frames.
   * If it gives a reason, the script is stopped as for its time limit.
   */
  poll(): string | undefined;
}

export interface RaisedError {
  readonly message: string;
  /** By the script that raised it, or by one that has called that one. */
  readonly isCaught: boolean | undefined;
  /** It has come out of another script, where it has had its event already. */
  readonly isPassedOn: boolean;
}

interface MonitorOptions {
  debugger?: Debugger;
  /** Hears of each line that runs, at least once, with the game's path. */
  cover?(file: string, line: number): void;
  /** How long one evaluation may run. */
  evaluationMs?: number;
}

const EVALUATION_MS = 2000;

export class Monitor {
  private current = NO_EVENTS;
  /** Each way in from a host to a script that has not yet returned, outermost first. */
  readonly entries: Entry[] = [];
  /** For `ScriptWatch`: the last error that left a script was going to be caught by another. */
  hasSpared = false;
  /** During an event: the scripts whose frames have been handed out. */
  private seen: Set<ScriptWatch> | undefined;
  /** When the running evaluation began. */
  private evaluatingSince: number | undefined;

  constructor(readonly options: MonitorOptions) {}

  get filter(): Filter {
    return this.current;
  }

  /** At any time. Its paths are the game's. It outlasts reloads, restarts and snapshots. */
  setFilter(filter: Filter): void {
    this.current = filter;
    for (const { watch } of this.entries) watch.refilter();
  }

  get isInEvent(): boolean {
    return this.seen !== undefined;
  }

  /** During an event: the length of `stack`, but quicker. */
  depth(): number {
    return joinedDepth(this.entries);
  }

  /** During an event: the frames of all scripts, innermost first. They last until it ends. */
  stack(): GameFrame[] {
    for (const { watch } of this.entries) this.seen?.add(watch);
    return joinedStack(this.entries);
  }

  /**
   * During an event: follows the call of `stack()[level]`, for a step over or out. Keep `everyLine` set until it is
   * released. Here it is "innermost" only if it is `stack()[0]`.
   */
  follow(level: number): Call {
    const { watch, level: own } = this.stack()[level] as GameFrame;
    const call = watch.follow(own);
    return {
      release: () => call.release(),
      state: () => {
        const state = call.state();
        return state === "innermost" && this.entries.at(-1)?.watch !== watch ? "outer" : state;
      },
    };
  }

  /** For `ScriptWatch`: tells the debugger of an event. */
  send(tell: (listener: Debugger) => void): void {
    const listener = this.options.debugger;
    if (!listener || this.seen) return;
    const [seen, started] = [new Set<ScriptWatch>(), now()];
    this.seen = seen;
    try {
      tell(listener);
    } finally {
      try {
        for (const watch of seen) watch.resume();
      } finally {
        this.seen = undefined;
        const elapsed = now() - started;
        for (const calls of new Set(this.entries.map(({ watch }) => watch.calls))) calls.refund(elapsed);
      }
    }
  }

  /** For `ScriptWatch`: runs work that is given `evaluationMs`. */
  timed<T>(work: () => T): T {
    this.evaluatingSince = now();
    try {
      return work();
    } finally {
      this.evaluatingSince = undefined;
    }
  }

  /** How many times over the running evaluation has used its time. */
  get lateness(): number {
    const since = this.evaluatingSince;
    return since === undefined ? 0 : (now() - since) / this.evaluationMs;
  }

  get evaluationMs(): number {
    return this.options.evaluationMs ?? EVALUATION_MS;
  }
}

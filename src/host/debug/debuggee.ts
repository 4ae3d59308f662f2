// Where a debugger or a count of coverage meets a language. A bridge is given a `DebugLink`, and implements `Debuggee`.
//
// All of it is synchronous: a script is stopped for as long as the host does not return from an event. Paths are the
// script's own, as in `ScriptLink`. Lines count from 1, in the text that was last loaded. Only the game's files have
// lines and frames: a prelude, a test kit, the standard library and code made from a string have none.
import type { Call, DebugFrame } from "./frames.js";

/** Which events are wanted. It never changes: a new one takes its place. */
export interface Filter {
  /** By file. It may name files that have not been loaded, and lines that cannot fire. */
  readonly lines: ReadonlyMap<string, ReadonlySet<number>>;
  /** For stepping and pausing. */
  readonly everyLine: boolean;
  /** "uncaught" leaves out only those of which the language knows that they will be caught. */
  readonly errors: "none" | "uncaught" | "all";
}

export const NO_EVENTS: Filter = { lines: new Map(), everyLine: false, errors: "none" };

/** What the host gives a bridge, for one script. It ignores the events of code that an evaluation runs. */
export interface DebugLink {
  /** Whether the script can be stopped and looked at. If not, `filter` stays empty. It never changes. */
  readonly stops: boolean;
  /** Whether `cover` is wanted. It never changes. */
  readonly covers: boolean;
  /** The same object until it has changed. See `Debuggee.refilter`. */
  readonly filter: Filter;

  /**
   * The innermost frame is about to run this line: it has come from another line, has just been called, or has jumped
   * back for the next turn of a loop, also within one line. Coming back to a line from a call or a wait does not fire.
   * A run gives the same events each time, and those of `lines` are just those that `everyLine` gives for these lines.
   * The host drops what the filter does not ask for, so a bridge may send more.
   */
  line(file: string, line: number): void;
  /**
   * An error has been raised, and the innermost frame is still at the line that raised it, or that called what did.
   * It fires once for each raise, and not for each frame that the error leaves. `message` is as for `ScriptLink.error`,
   * but runs none of the script's code. `isCaught` tells whether this script will catch it before it gets back to the
   * host, if the language can tell. What a test kit catches in order to fail a test is not caught.
   */
  error(message: string, isCaught: boolean | undefined): void;
  /** `breakpoint()` or `debugger;`, whatever the filter is. Without `ScriptLink.debug` these do nothing. */
  breakHere(): void;
  /** This line has run. Needed only for the first time, but at once, since the instance may be lost or rewound. */
  cover(file: string, line: number): void;
}

/**
 * A sandbox as a debugger sees it. None of this may change what the script goes on to do, apart from what an evaluated
 * piece of code does itself: not its random numbers, orders of keys, ids or fuel, nor when it collects garbage.
 */
export interface Debuggee {
  /**
   * `DebugLink.filter` has changed, or a copy has been loaded and the instance's memory holds an older one. The host
   * calls it before it enters the script (so also before the first `run`), and at once if the script is running. That
   * may be from an event, or from `ScriptLink.tick` inside any built-in, where it must not run the runtime's code. It
   * takes effect by the next line, also in calls and coroutines that have begun.
   */
  refilter(): void;
  /**
   * The length that `frames` would have. The host asks at line events while it steps, and when it enters a script that
   * is running already, which is how it joins the stacks of several scripts. It must be quick.
   */
  depth(): number;
  /**
   * All that is running, innermost first: through coroutines to what resumed them, and through the host to the
   * script's earlier entries. Only called during an event, which may be another script's that this one has called.
   */
  frames(): DebugFrame[];
  /**
   * Whether the script would catch an error of another script's, which is running for it. The host was called by the
   * entry that has `frames()[level]` as its innermost. It is asked before any event, and gives no frames out.
   */
  wouldCatch(level: number): boolean;
  /** Begins to follow the call of `frames()[level]`. The host only follows calls while `everyLine` is set. */
  follow(level: number): Call;
  /**
   * An evaluation has run too long or taken much memory, and is to end with an error that its code cannot catch. Called
   * from `ScriptLink.tick`, so inside any built-in, and again at each tick. If it goes on all the same, the script is stopped.
   */
  interrupt(): void;
  /** The event in which `frames` was called is ending, and with it all frames, scopes and values. */
  resume(): void;
  /**
   * The lines of this text that can fire, in order, also in functions that nothing calls. None of it runs. It throws
   * a `ScriptError` if the text does not compile. Only called on a sandbox that is kept for this, and never runs.
   */
  linesOf(file: string, source: string): number[];
}

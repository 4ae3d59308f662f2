// Where the host and a script language meet. A language implements Bridge, Sandbox and Values.
import type { Constant, Fn, HandleType, Interface, NamedType } from "../spec/model.js";
import type { Slot } from "./call-table.js";
import type { Callback, CallbackSource } from "./callback.js";
import type { Debuggee, DebugLink } from "./debug/debuggee.js";
import type { ScriptError, StackFrame } from "./errors.js";
import type { Fuel } from "./fuel.js";
import type { HandleHolder } from "./handle-entry.js";
import type { Handles } from "./handles.js";
import type { Limits } from "./limits.js";
import type { LogLevel } from "./log.js";
import type { Platform } from "./platform.js";
import type { Editor, Witness } from "./reload/editor.js";
import type { Copy } from "./state/copy.js";

export interface Language {
  readonly name: string;
  readonly endings: readonly string[];
  /** Only called when a script needs the language. */
  load(): Promise<{ bridge: Bridge }>;
}

export interface Bridge {
  /** A new WebAssembly instance with the call table bound. None of the script's code has run yet. */
  create(link: ScriptLink, platform: Platform): Promise<Sandbox>;
}

/**
 * One script's instance. Anything thrown out of it that is neither a `ScriptError` nor a
 * `BadValue` (a trap, `Halt`, the host's stack running out) means that its memory may be torn.
 * The host then calls nothing but `dispose`, or loads a copy of it.
 */
export interface Sandbox {
  /** Awaited before each `run`, for what can only be loaded asynchronously. */
  prepare?(): Promise<void>;
  /**
   * Runs the script's top level. The rule "rerun" calls it again: it then reads the script and its modules
   * anew, and points what older code still holds (callbacks, closures, waiting coroutines) at the new
   * module-level functions and handles.
   */
  run(): void;
  /** It has one if `ScriptLink.journal` is there. */
  readonly editor?: Editor | undefined;
  /** It has one if `ScriptLink.debug` is there. */
  readonly debug?: Debuggee | undefined;
  /**
   * Hands `copy` its memory, its stack pointer and all of the bridge's own tables. Only called while it is not running.
   * It changes nothing in the instance, and loading the copy works however torn that is.
   */
  save(copy: Copy): void;
  /** The call table has new interfaces. It may be called while the script is inside an engine call. */
  extend(interfaces: readonly Interface[], types: readonly NamedType[]): void;
  /** A rebuilt plugin has added to an interface or a handle. Only called between frames, and outside a load. */
  addMembers(additions: Additions): void;

  /** Ends a reference from `Values.retain`. Its function may be running. */
  release(reference: number): void;
  sameFunction(a: number, b: number): boolean;
  /** The handle has ended: drop what keeps its object alive. The id may be unknown. */
  forget(handle: number): void;

  /** The innermost line of the script's own code, during an engine call. It must be quick. */
  location(): StackFrame | undefined;
  /** The running stack, for a script that is being stopped. It may be called from inside any built-in. */
  frames(): StackFrame[];

  /** The ids of the handles anywhere in `engine.state`. */
  stateHandles(): number[];
  /** A copy of `engine.state`, through `Readers.readState`; null if there is none. */
  state(): unknown;
  /** Runs an expression or statements beside the script's top level, and shows the result. */
  evaluate(code: string): string;
  /** How many callbacks or coroutines have begun to wait and have not ended. */
  waiting(): number;
  /** Whether a test has started one that `waiting` cannot count, since nothing awaits it. It may be slow. */
  hasUnawaited?(): boolean;
  /** Goes on from the script's name, if it holds something whose order a harmless edit can change. */
  unstableOrder?(): string | undefined;
  memoryBytes(): number;
  /**
   * Lets go of the instance without calling into it. Its frames may still be on the stack. One that a
   * snapshot has saved may be loaded again at any time, and is only disposed with its host.
   */
  dispose(): void;
}

/** `to` lists them already. */
export interface Additions {
  readonly to: Interface | HandleType;
  readonly functions: readonly Fn[];
  readonly constants: readonly Constant[];
}

/** What a bridge raises in its language. It picks the language's own class by `kind`. */
export interface Failure {
  readonly kind: "type" | "range" | "error";
  readonly message: string;
}

/** Source files by name, which a bridge runs in a test file's sandbox, around its top level. Stacks leave them out. */
export type TestKit = Readonly<Record<string, string>>;

/** What the host gives a bridge, for one script. */
export interface ScriptLink extends HandleHolder {
  /** The script's path. Like every path here, it begins at the folder that the script sees. */
  readonly file: string;
  /** Where that folder is in the game's: "" for all of it. */
  readonly folder: { readonly path: string };
  /** A u32 that fixes the language's own random numbers and hash order. */
  readonly seed: number;
  readonly limits: Readonly<Limits>;
  /** Only there if `limits.fuel` is set. The bridge counts the script's steps for it, and gives it to `attachMeter`. */
  readonly fuel: Fuel | undefined;
  /** It is one of very many, so its memory should be a shared one, and its thunks too. See runtime/crowds.ts. */
  readonly inCrowd: boolean;
  readonly interfaces: readonly Interface[];
  readonly types: readonly NamedType[];
  readonly handles: Handles;
  /** Seconds of game time. A language's own clocks run on it, so that runs repeat. */
  readonly time: number;
  /** Only there under the rule "keep". */
  readonly journal: Witness | undefined;
  /** Only there for a test file under `trestle test`. */
  readonly testKit: TestKit | undefined;
  /** Only there under a debugger, or for coverage. */
  readonly debug: DebugLink | undefined;
  /** A top level is running. */
  readonly loading: boolean;

  /**
   * A file of the game as text, or `undefined`. The script reloads when a file that it asked for
   * changes or appears. It throws for a path that leaves the game; show that as a script error.
   * For a bad encoding it throws a `ScriptError` with the file and line.
   */
  readSource(path: string): string | undefined;
  /** The same as bytes. Under the rule "keep", what a top level reads this way counts as part of it. */
  readBytes(path: string): Uint8Array | undefined;
  fileKind(path: string): "file" | "folder" | undefined;
  /** The names in a folder, sorted; none if it is no folder. A top level that asks reloads when they change. */
  listFolder(path: string): string[];
  /**
   * Runs a module that a callback is the first to import. What it registers and makes then counts as
   * the top level's, for a bridge whose next `run` runs that module again.
   */
  asTopLevel(work: () => void): void;
  log(level: LogLevel, message: string): void;
  /** `engine.state` kept an old value in place of a default that holds this handle. */
  discardDefault(handle: number): void;

  /** Runs `work` as the host runs a callback, for a bridge that must run script code at another time. */
  use<T>(work: () => T): T;
  /** For `attachMeter`: false once the script is past its time or its fuel, and has been stopped. */
  tick(): boolean;
  /** Whether `tick` would stop it, for a bridge that first wants to get to a known line. */
  overdue(): boolean;
  /** Takes this much of the host's own work off the time of the running call. */
  refund(ms: number): void;
  /** Call before memory grows to this size. Past the limit it stops the script and throws `Halt`. */
  claimMemory(bytes: number): void;

  /** Words for an error that a thunk caught. It throws `Halt` instead if the script is stopped. */
  failure(error: unknown, functionName: string): Failure;
  /**
   * The error that a script did not catch. `message` has no file or line in it, and `frames` are the
   * script's own, innermost first, back to where the host last entered it. If it came from another
   * script through a thunk, the host joins the two stacks; if from an implementation, that error is its `cause`.
   */
  error(message: string, frames: readonly StackFrame[], cause?: unknown): ScriptError;
  /** Where the running callback was registered, or the wait began that is ending. */
  registeredAt(): StackFrame | undefined;
  /** For an error with no caller to throw to, such as that of an `async` callback. */
  report(error: ScriptError): void;

  // For generated thunks.
  /** Its host is one of many that come and go, as under test. */
  readonly shortLived: boolean;
  slot(fn: Fn): Slot;
  /** Engine calls left until `checkCall`. */
  credit: number;
  /** Throws `Halt` if `tick` gives false. */
  checkCall(): void;
  openCallback(source: CallbackSource, reference: number): Callback;
}

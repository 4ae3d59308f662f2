// A host, as an embedder holds it.
import type { Data } from "../host/data.js";
import type { ScriptError } from "../host/errors.js";
import type { ReloadReport } from "../host/reload/report.js";
import type { Snapshot } from "../host/state/snapshots.js";
import type { Picture } from "./drawing/surface.js";
import type { Engine } from "./engine.js";
import type { InputEvent } from "./input/input-event.js";
import type { LoadOptions } from "./options.js";

/** Under the rule "keep", `report` says what the reload did to the scripts. */
export type ReloadResult =
  { ok: true; error?: undefined; report?: ReloadReport } | { ok: false; error: ScriptError; report?: undefined };

export interface ScriptStats {
  readonly name: string;
  /** Its file, if it was loaded under another name. */
  readonly path?: string;
  readonly language: string;
  /** False if it failed to load or was stopped. */
  readonly running: boolean;
  readonly callbacks: number;
  readonly memoryBytes: number;
  /** The time that it took in the last frame. */
  readonly frameMs: number;
  /** The fuel that it used in the last frame, if it has `limits.fuel`. */
  readonly frameFuel?: number;
}

export interface HostStats {
  /** The `once` and `kept` callbacks that are alive. */
  readonly callbacks: number;
  readonly handles: number;
  /** How many errors scripts have left uncaught, with repeats. */
  readonly errors: number;
  readonly scripts: readonly ScriptStats[];
}

export interface CallbackInfo {
  /** The function that took it, such as "timers.every". */
  readonly function: string;
  readonly lifetime: "once" | "kept";
  readonly script: string;
  /** Its script, or the handle that it is tied to, such as "Entity 7". */
  readonly owner: string;
  /** Where it was registered. */
  readonly file: string;
  readonly line: number | undefined;
}

/**
 * Paths are relative to the game's folder. A script's name is its path, unless `load` gave it another.
 * After `dispose`, methods that run scripts throw.
 */
export interface Host {
  /** Frames finished so far. */
  readonly frame: number;
  readonly seed: number;
  /** Whether the game has asked to end. `step` then does nothing, until `resume`. */
  readonly quitting: boolean;
  /** The distinct errors of the scripts' present versions, each with its count. */
  readonly errors: readonly ScriptError[];
  /** The screen. Its pixels are the host's own, and the next step draws over them: copy them to keep them. */
  readonly screen: Picture;
  /** The last frame's sound at 44,100 Hz: left, right, left and so on, from -1 to 1. The next step writes over it. */
  readonly sound: Float32Array;

  /**
   * Runs a script's top level. It rejects with a `ScriptError`, and leaves nothing behind, if that fails.
   * If the machine has no room for one more script, that is a `RangeError` named "NoRoomError".
   */
  load(path: string, options?: LoadOptions): Promise<void>;
  /**
   * Loads a native plugin from the game's folder, unless it is loaded already. The platform's file
   * ending is added to `name`. A plugin is trusted code: no sandbox or limit holds it.
   */
  loadPlugin(name: string): Promise<void>;
  /**
   * Adds or replaces a file of a host that was made from `files`; `undefined` removes it. Like saving a file on disk,
   * it runs nothing: `load` or `reload` does that.
   */
  setFile(path: string, content: string | Uint8Array | undefined): void;
  /**
   * Takes in a changed file: a script, a module that scripts import, a plugin, an image or a sound. It then runs
   * `files.on_change`, and the report has a note for each script that read the file in a callback and does not hear of it.
   * Given the name that `load` gave a script, it reloads that script alone.
   */
  reload(pathOrName: string): Promise<ReloadResult>;
  /** Starts one script, or all, from nothing: state and entities go, and `on_start` runs again. */
  restart(name?: string): Promise<ReloadResult>;
  unload(name: string): void;
  step(frames?: number): void;
  /** Takes back a script's `engine.quit`, so that `step` runs frames again. */
  resume(): void;

  /**
   * Copies the whole game, between frames. It throws for what cannot be copied: a script that waits for a promise,
   * or a plugin without save and restore hooks.
   */
  snapshot(): Snapshot;
  /**
   * Goes to any snapshot of this host, any number of times. The same input then gives the same frames, log and sound.
   * Scripts have the code that they had then. Saves on disk stay as they are. If it cannot, it rejects with the
   * reason, and nothing has changed.
   */
  restore(snapshot: Snapshot): Promise<void>;

  /** Queues a key, mouse or gamepad event for the next frame. */
  input(event: InputEvent): void;
  /** Queues an event, as `events.emit` does. */
  emit(name: string, payload?: Data): void;
  /** Calls a script's service, as `services.call` does. A guest's is "guest:service". An error in it is thrown. */
  call(service: string, request?: Data): Data;
  /** Runs an expression or statements in a script, and gives the result as that language prints it. */
  evaluate(name: string, code: string): string;
  /** A copy of a script's `engine.state`. A handle in it becomes a name such as "<Entity 7>". */
  state(name: string): Data;
  stats(): HostStats;
  callbacks(): CallbackInfo[];

  /** Runs `on_shutdown`, and frees everything. A second call does nothing. */
  dispose(): void;

  /** @internal */
  readonly engine: Engine;
}

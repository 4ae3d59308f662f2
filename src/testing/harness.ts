// One fresh game under test. Test files and TypeScript tests both drive it through this.
import type { EngineHost } from "../engine/create-host.js";
import type { EngineParts } from "../engine/engine.js";
import { type Game, type GameOptions, hostFor } from "../engine/game.js";
import { checkWhole } from "../engine/options.js";
import { gamePath } from "../host/paths.js";
import type { Folder, WritableFolder } from "../host/platform.js";
import { DiskFolder } from "../platform/disk-folder.js";
import { type Controls, createControls } from "./controls.js";
import { ScriptErrors } from "./errors.js";
import { Fakes } from "./fakes.js";
import { History } from "./history.js";
import { MAX_RECORDING_BYTES, type Recording, readRecording } from "./recording.js";
import { Replay } from "./replay.js";
import { matchScreen } from "./screen.js";

/** @internal */
export interface HarnessSettings extends EngineParts {
  readonly update: boolean;
  readonly maxFrames: number;
  /** The test file, if the test is a script. */
  readonly testScript?: string;
  /** These run between frames. They may throw to end the stepping. */
  beforeFrame?(): void;
  afterFrame?(): void;
}

/** @internal Its host has nothing loaded at first. */
export class Harness {
  readonly host: EngineHost;
  readonly history: History;
  readonly fakes: Fakes;
  readonly errors: ScriptErrors;
  readonly controls: Controls;
  private readonly hands: ReturnType<typeof createControls>;
  private readonly budget = { framesLeft: 0 };
  private replaying: Replay | undefined;

  constructor(
    private readonly game: Game,
    options: GameOptions,
    private readonly settings: HarnessSettings,
  ) {
    this.errors = new ScriptErrors(settings.testScript);
    const listening: GameOptions = {
      ...options,
      onLog: (entry) => {
        this.history.addLog(entry);
        this.replaying?.checks.addLog(entry);
        options.onLog?.(entry);
      },
      onError: (error) => {
        this.errors.add(error);
        options.onError?.(error);
      },
    };
    this.host = hostFor(game, listening, { ...settings, shortLived: true });
    // The history goes on last, and so outermost: a call of a fake is a call too.
    this.fakes = new Fakes(this.host.engine.core);
    this.history = new History(this.host.engine.core);
    this.hands = createControls((event) => this.host.input(event));
    this.controls = this.hands.controls;
    this.budget.framesLeft = settings.maxFrames;
    this.host.engine.core.state.addForSnapshots({
      save: (copy) => {
        for (const record of [this.errors, this.fakes, this.hands.state, this.budget]) copy.fields(record);
        copy.add(this.history);
      },
    });
  }

  get canStep(): boolean {
    return this.budget.framesLeft > 0 && !this.host.quitting;
  }

  step(frames: number): void {
    checkWhole("frames", frames, 0, Number.MAX_SAFE_INTEGER);
    this.errors.throwUnexpected();
    for (let left = frames; left > 0 && !this.host.quitting; left--) {
      if (this.budget.framesLeft-- <= 0) {
        const { maxFrames } = this.settings;
        throw new Error(
          `the test has run ${maxFrames} frames and has not ended. If it needs more, raise --max-frames.`,
        );
      }
      this.runFrame();
    }
  }

  stepUntil(condition: () => unknown, maxFrames: number): number {
    checkWhole("maxFrames", maxFrames, 0, Number.MAX_SAFE_INTEGER);
    this.errors.throwUnexpected();
    let frames = 0;
    for (; !condition(); frames++) {
      if (this.host.quitting) throw new Error(`the game quit after ${frames} frames, with the condition still false`);
      if (frames === maxFrames) throw new Error(`the condition was still false after ${frames} frames`);
      this.step(1);
    }
    return frames;
  }

  /** A recording has an end, so its frames do not count against the test's. */
  replay(recording: Recording, path: string): void {
    if (this.host.frame > 0 || this.host.engine.core.inFrame) {
      throw new Error("a recording starts at the first frame, so play it before any step");
    }
    this.errors.throwUnexpected();
    const replay = new Replay(this.host.engine, recording, path, this.settings.testScript);
    this.replaying = replay;
    try {
      while (this.host.frame < recording.frames && !replay.findDifference()) this.runFrame();
    } finally {
      replay.stop();
      this.replaying = undefined;
    }
    const difference = replay.findDifference();
    if (difference) throw new Error(difference.message);
  }

  /** A game that has not begun does not shut down, which could write over the saves that a test has set up. */
  async restart(): Promise<void> {
    const { loop, scripts } = this.host.engine;
    const game = scripts.all.filter(({ name }) => name !== this.settings.testScript);
    for (const script of game) scripts.end(script, script.started);
    loop.quitting = false;
    for (const { name, settings } of game) await scripts.start(name, settings).catch((error) => this.errors.add(error));
    this.errors.throwUnexpected();
  }

  /** Gives whether it stored the screen. */
  assertScreen(path: string): boolean {
    const { root, folder } = this.game;
    const pictures = root === undefined ? (folder as WritableFolder) : new DiskFolder(root);
    this.errors.throwUnexpected(); // a broken game's screen must not be stored
    return matchScreen(this.host.screen, pictures, path, this.settings.update);
  }

  private runFrame(): void {
    if (this.host.engine.core.inFrame) {
      throw new Error("a frame is running. Step from the test itself, not from a callback that a frame fires.");
    }
    this.settings.beforeFrame?.();
    this.hands.beforeFrame();
    this.host.step();
    this.hands.afterFrame();
    this.settings.afterFrame?.();
    this.errors.throwUnexpected();
  }
}

/** @internal */
export function recordingIn(folder: Folder, path: string): Recording {
  const bytes = folder.read(gamePath(path), MAX_RECORDING_BYTES);
  if (!bytes) throw new Error(`there is no file "${path}" in the game's folder. Make one with trestle run --record.`);
  return readRecording(bytes, path);
}

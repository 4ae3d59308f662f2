// A fresh game with a fresh run of one test file in it. Each test starts from a snapshot of that.
import { type Game, type GameOptions, loadInto } from "../engine/game.js";
import type { Callback } from "../host/callback.js";
import type { Monitor } from "../host/debug/monitor.js";
import { asScriptError, EarlyEnd, messageOf, place, ScriptError } from "../host/errors.js";
import { LONG_TIME_FACTOR } from "../host/limits.js";
import type { LogEntry } from "../host/log.js";
import { EVERY_INTERFACE } from "../host/permissions.js";
import { Script } from "../host/script.js";
import type { ScriptSettings } from "../host/script-settings.js";
import type { Snapshot } from "../host/state/snapshots.js";
import { awaitPromises } from "../play/apis/promises.js";
import { Harness, recordingIn } from "./harness.js";
import { type KitListener, kitFor, runnerApi } from "./kits.js";
import {
  type DeclaredTest,
  type Problem,
  problemAt,
  type TestFile,
  type TestOutcome,
  type TestSettings,
} from "./outcome.js";
import { type RecordedStart, unmetNeed } from "./recording.js";
import { testingApi } from "./script-api.js";
import { Waits } from "./waits.js";

const KEPT_LOG_LINES = 200;
const KEPT_LINE_CHARACTERS = 2000;
/** How `console.assert` begins its line. It raises nothing by itself. */
const FAILED_ASSERT = "Assertion failed";
/** A loop that nothing awaits may be meant to run for ever, as an autopilot is. It gets this long to end. */
const UNAWAITED_LOOP_FRAMES = 600;
const RESTART_PENDING = "the game has yet to restart. Await testing.restart(), in a test that is async.";

/** @internal What follows each game of a run from outside. */
export interface Watchers extends Pick<GameOptions, "limits" | "onLog"> {
  readonly monitor?: Monitor | undefined;
  /** It is about to load, or to run a test. */
  onTrial?(trial: Trial): void;
}

/** @internal */
export class Trial implements KitListener {
  readonly harness: Harness;
  private readonly declared: { name: string; body: Callback<[], void>; line: number | undefined }[] = [];
  private readonly waits: Waits;
  private readonly state = {
    hasBegun: false,
    notes: [] as string[],
    log: [] as string[],
    /** The test plays a recording of another seed or other fuel, so this run is void and it needs a new one. */
    wanted: undefined as RecordedStart | undefined,
    /** Set once the test has skipped itself: what was wrong until then. */
    beforeSkip: undefined as Problem[] | undefined,
    /** Resumes a test that has asked for a restart. */
    restarting: undefined as Callback<[], void> | undefined,
  };
  private fresh: Snapshot | undefined;
  private isDisposed = false;

  constructor(
    private readonly game: Game,
    readonly file: TestFile,
    private readonly settings: TestSettings & Partial<RecordedStart>,
    onFrame: () => void,
    private readonly watchers: Watchers,
  ) {
    this.harness = new Harness(
      game,
      // A test cannot reload, so its game need not load for it.
      { seed: settings.seed, reload: "rerun", apis: [runnerApi(this)], onLog: (entry) => this.addLog(entry) },
      {
        ...settings,
        monitor: watchers.monitor,
        testScript: file.path,
        extraApis: () => ({ testing: testingApi(this) }),
        beforeFrame: () => {
          if (this.state.restarting) throw new Error(RESTART_PENDING);
        },
        afterFrame: () => {
          onFrame();
          this.waits.resume();
        },
      },
    );
    watchers.onTrial?.(this);
    this.waits = new Waits(this.harness.host.engine.core, file.path);
    this.harness.host.engine.core.state.addForSnapshots({ save: (copy) => copy.fields(this.state) });
  }

  get hasBegun(): boolean {
    return this.state.hasBegun;
  }

  get wanted(): RecordedStart | undefined {
    return this.state.wanted;
  }

  get tests(): DeclaredTest[] {
    return this.declared.map(({ name, line }, index) => ({ index, name, line }));
  }

  /** Gives whether the test file loaded. A script of the game that does not is left to fail each test. */
  async load(): Promise<boolean> {
    const { host, errors } = this.harness;
    const { manifest } = this.game;
    await loadInto(host, manifest, { limits: this.watchers.limits });
    const timeMs = this.settings.timeoutSeconds * 1000;
    const granted = manifest.scripts.flatMap(({ options }) => options.permissions ?? []);
    const permissions = [EVERY_INTERFACE, ...granted.filter((name) => name === "plugins")];
    const { path } = this.file;
    const { scripts } = host.engine;
    const testKit = await kitFor(scripts.languageOf(path)?.name);
    const settingsWith = (timeMs: number): ScriptSettings => ({
      ...host.engine.settingsFor(path, { permissions, limits: { timeMs } }),
      testKit,
    });
    const before = errors.unexpected.length;
    if (scripts.find(path) && this.file.mayBeEmpty) return true;
    try {
      if (scripts.find(path)) throw new Error("this is one of the game's own scripts, so it cannot be a test file too");
      // Loading gets a multiple of the limit. Twice a test's time leaves room for imports.
      await scripts.start(path, settingsWith((2 * timeMs) / LONG_TIME_FACTOR));
    } catch (error) {
      errors.add(asScriptError(error, path));
      return false;
    }
    this.script.settings = settingsWith(timeMs);
    return this.declared.length > 0 || errors.unexpected.length === before;
  }

  /** Makes the game fresh for a test. It gives false if it cannot, and is then of no more use. */
  reset(): boolean {
    const { host } = this.harness;
    if (this.isDisposed) return false;
    if (this.fresh) host.engine.snapshots.restore(this.fresh);
    else if (this.declared.length > 1 && !this.hasOuterState) this.fresh = host.snapshot();
    return true;
  }

  async run(test: DeclaredTest): Promise<void> {
    const found = this.declared[test.index];
    this.state.hasBegun = true;
    this.watchers.onTrial?.(this);
    try {
      if (found?.name !== test.name) throw new Error("the file declared other tests this time. Has it just changed?");
      if (!found.body.active) this.skip("cancelled");
      this.waits.beginTest(this.script);
      found.body();
      while (await this.settle()) await this.restartGame();
    } catch (error) {
      const { message, script, frames } = problemAt(messageOf(error), this.file.path, test.line);
      this.harness.errors.add(error instanceof ScriptError ? error : new ScriptError(message, script, frames));
    }
  }

  /** Ends the game, whose `on_shutdown` can still fail the test. `problem` is one that no script raised. */
  finish(test?: DeclaredTest, problem?: string): TestOutcome {
    const { host, errors } = this.harness;
    if (this.fresh && !this.hasOuterState) host.engine.scripts.shutDown();
    else this.dispose();
    const { beforeSkip, notes, log } = this.state;
    const found = beforeSkip ?? this.problems();
    const others = problem ? [problem] : found.length > 0 || beforeSkip ? [] : errors.missing;
    const problems = [...found, ...others.map((message) => problemAt(message, this.file.path, test?.line))];
    const status = problems.length > 0 ? "failed" : beforeSkip ? "skipped" : "passed";
    return { status, problems, notes: [...notes], log: log.slice(-KEPT_LOG_LINES) };
  }

  dispose(): void {
    this.isDisposed = true;
    this.harness.host.dispose();
  }

  /** A game must behave under test as it does in play. */
  checkCaller(): void {
    const { script } = this.harness.host.engine.core;
    if (script !== this.file.path) throw new Error("only a test file can call this");
  }

  declare(name: string, body: Callback<[], void>, line?: number): Callback<[], void> {
    const { owner, location } = body.registration;
    if (!owner.loading || this.hasBegun) throw new Error("declare each test at the top level of its file");
    this.declared.push({ name, body, line: line ?? (location?.file === this.file.path ? location.line : undefined) });
    return body;
  }

  fail(message: string, script = this.file.path): void {
    const owner = this.harness.host.engine.scripts.find(script);
    const location = owner?.live?.location();
    this.harness.errors.add(new ScriptError(message, script, owner && location && [owner.inGame(location)]));
  }

  note(text: string): void {
    this.state.notes.push(text);
  }

  /** A script cannot start while another is running, so the test waits for it. */
  restart(resume: Callback<[], void>): void {
    if (this.state.restarting) throw new Error(RESTART_PENDING);
    this.state.restarting = resume;
  }

  skip(reason: string): never {
    this.state.beforeSkip ??= this.problems();
    if (reason) this.note(reason);
    throw new EarlyEnd("the test is skipped");
  }

  replay(path: string): void {
    const { host } = this.harness;
    const recording = recordingIn(this.game.folder, path);
    const need = host.frame === 0 && unmetNeed(recording, host.engine);
    if (need) {
      this.state.wanted ??= { seed: recording.seed, fuel: recording.fuel };
      throw new EarlyEnd(`${path} needs ${need.wanted}, and this test has ${need.found}`);
    }
    this.harness.replay(recording, path);
  }

  private get script(): Script {
    return this.harness.host.engine.scripts.get(this.file.path);
  }

  /** Plugins and the game's APIs keep state where no snapshot sees it, so only a new host is sure to be fresh. */
  private get hasOuterState(): boolean {
    return (
      this.game.apis !== undefined ||
      [...this.harness.host.engine.core.owners].some((owner) => !(owner instanceof Script))
    );
  }

  private async restartGame(): Promise<void> {
    await this.harness.restart();
    const resume = this.state.restarting;
    this.state.restarting = undefined;
    resume?.();
  }

  /** Runs frames for as long as the test waits. Gives whether it now waits for a restart. */
  private async settle(): Promise<boolean> {
    const { harness, script } = this;
    const bodies = new Set(this.declared.map(({ body }) => body.registration));
    let loopFrames = UNAWAITED_LOOP_FRAMES;
    while (!this.state.restarting) {
      if (this.game.apis) await awaitPromises(harness.host.engine.core);
      if (this.state.restarting) break;
      if (!this.waits.isTestWaiting(script)) {
        if (!script.live?.hasUnawaited?.()) break;
        if (this.waits.hasLooped && (loopFrames-- <= 0 || !harness.canStep)) break;
      }
      harness.errors.throwUnexpected();
      if (harness.host.quitting) throw new Error("the game quit while the test was still waiting");
      if (!someOutside(script.callbacks, bodies)) throw new Error("the test waits for something that can never come");
      harness.step(1);
    }
    return this.state.restarting !== undefined;
  }

  /** An error that a step passed on to the test is there twice, and the later one has the longer stack. */
  private problems(): Problem[] {
    const errors = this.harness.errors.unexpected;
    const repeats = (later: ScriptError, error: ScriptError): boolean =>
      later.script === this.file.path && place(later) === place(error) && later.message.includes(error.message);
    return errors
      .filter((error, index) => !errors.slice(index + 1).some((later) => repeats(later, error)))
      .map(({ message, script, frames, kind }) => {
        const isTimeout = kind === "time" && script === this.file.path;
        return { message: isTimeout ? `${message}. If it needs longer, raise --timeout.` : message, script, frames };
      });
  }

  private addLog(entry: LogEntry): void {
    const [{ level, message, script }, { log }] = [entry, this.state];
    this.watchers.onLog?.(entry);
    if (log.length === 2 * KEPT_LOG_LINES) log.splice(0, KEPT_LOG_LINES);
    log.push(`[${level.toUpperCase()}] ${message.slice(0, KEPT_LINE_CHARACTERS)}`);
    if (script !== undefined && level === "error" && message.startsWith(FAILED_ASSERT)) this.fail(message, script);
  }
}

function someOutside<T>(items: Iterable<T>, set: ReadonlySet<T>): boolean {
  for (const item of items) if (!set.has(item)) return true;
  return false;
}

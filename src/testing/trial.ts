// One run of one test: a fresh game, a fresh run of the test's file in it, and then the test's body.
import { type Game, loadInto } from "../engine/game.js";
import type { Callback } from "../host/callback.js";
import { asScriptError, messageOf, place, ScriptError } from "../host/errors.js";
import { LONG_TIME_FACTOR } from "../host/limits.js";
import type { LogEntry } from "../host/log.js";
import { EVERY_INTERFACE } from "../host/permissions.js";
import type { Script } from "../host/script.js";
import { Harness, recordingIn } from "./harness.js";
import {
  type DeclaredTest,
  type Problem,
  problemAt,
  type TestFile,
  type TestOutcome,
  type TestSettings,
} from "./outcome.js";
import { testingApi } from "./script-api.js";
import { undeclaredTest } from "./undeclared.js";
import { Waits } from "./waits.js";

const KEPT_LOG_LINES = 200;
const KEPT_LINE_CHARACTERS = 2000;
/** How `console.assert` begins its line. It raises nothing by itself. */
const FAILED_ASSERT = "Assertion failed";

/** @internal */
export class Trial {
  readonly harness: Harness;
  readonly notes: string[] = [];
  hasBegun = false;
  /** The test plays a recording of another seed, so this run is void and it needs a new one. */
  wantedSeed: number | undefined;
  private readonly declared: { name: string; body: Callback<[], void> }[] = [];
  private readonly waits: Waits;
  private readonly log: string[] = [];
  /** Set once the test has skipped itself: what was wrong until then. */
  private beforeSkip: Problem[] | undefined;

  constructor(
    private readonly game: Game,
    readonly file: TestFile,
    private readonly settings: TestSettings,
    onFrame: () => void,
  ) {
    this.harness = new Harness(
      game,
      // A test cannot reload, so its game need not load for it.
      { seed: settings.seed, reload: "rerun", onLog: (entry) => this.addLog(entry) },
      {
        ...settings,
        testScript: file.path,
        extraApis: () => ({ testing: testingApi(this) }),
        afterFrame: () => {
          onFrame();
          this.waits.resume();
        },
      },
    );
    this.waits = new Waits(this.harness.host.engine.core, file.path);
  }

  get tests(): DeclaredTest[] {
    return this.declared.map(({ name, body }, index) => {
      const { location } = body.registration;
      return { index, name, line: location?.file === this.file.path ? location.line : undefined };
    });
  }

  /** Gives whether the test file loaded. A script of the game that does not is left to fail each test. */
  async load(): Promise<boolean> {
    const { host, errors } = this.harness;
    const { manifest } = this.game;
    await loadInto(host, manifest, {});
    const timeMs = this.settings.timeoutSeconds * 1000;
    const granted = manifest.scripts.flatMap(({ options }) => options.permissions ?? []);
    const permissions = [EVERY_INTERFACE, ...granted.filter((name) => name === "plugins")];
    try {
      // Loading gets a multiple of the limit. Twice a test's time leaves room for imports.
      await host.load(this.file.path, { permissions, limits: { timeMs: (2 * timeMs) / LONG_TIME_FACTOR } });
    } catch (error) {
      errors.add(asScriptError(error, this.file.path));
      return false;
    }
    this.script.settings = host.engine.settingsFor({ permissions, limits: { timeMs } });
    const { path } = this.file;
    const stray =
      this.declared.length > 0 && path.endsWith(".py") && undeclaredTest(this.script.readSource(path) ?? "");
    if (!stray) return true;
    const message = `${stray.name} would never run. Put @engine.testing.test("its name") above it, or rename it.`;
    errors.add(new ScriptError(message, path, [{ file: path, line: stray.line }]));
    return false;
  }

  run(test: DeclaredTest): void {
    const found = this.declared[test.index];
    this.hasBegun = true;
    try {
      if (found?.name !== test.name) throw new Error("the file declared other tests this time. Has it just changed?");
      if (!found.body.active) this.skip("cancelled");
      this.waits.beginTest(this.script);
      found.body();
      this.settle();
    } catch (error) {
      const { message, script, frames } = problemAt(messageOf(error), this.file.path, test.line);
      this.harness.errors.add(error instanceof ScriptError ? error : new ScriptError(message, script, frames));
    }
  }

  /** Ends the game, whose `on_shutdown` can still fail the test. `problem` is one that no script raised. */
  finish(test?: DeclaredTest, problem?: string): TestOutcome {
    const { host, errors } = this.harness;
    host.dispose();
    const found = this.beforeSkip ?? this.problems();
    const others = problem ? [problem] : found.length > 0 || this.beforeSkip ? [] : errors.missing;
    const problems = [...found, ...others.map((message) => problemAt(message, this.file.path, test?.line))];
    const status = problems.length > 0 ? "failed" : this.beforeSkip ? "skipped" : "passed";
    return { status, problems, notes: this.notes, log: this.log.slice(-KEPT_LOG_LINES) };
  }

  declare(name: string, body: Callback<[], void>): Callback<[], void> {
    if (!body.registration.owner.loading) throw new Error("declare each test at the top level of its file");
    this.declared.push({ name, body });
    return body;
  }

  skip(reason: string): never {
    this.beforeSkip ??= this.problems();
    if (reason) this.notes.push(reason);
    throw new Error("the test is skipped");
  }

  replay(path: string): void {
    const { host } = this.harness;
    const recording = recordingIn(this.game.folder, path);
    if (recording.seed !== host.seed && host.frame === 0) {
      this.wantedSeed ??= recording.seed;
      throw new Error(`${path} needs the seed ${recording.seed}, and this test has ${host.seed}`);
    }
    this.harness.replay(recording, path);
  }

  private get script(): Script {
    return this.harness.host.engine.scripts.get(this.file.path);
  }

  /** Runs frames for as long as the test waits. */
  private settle(): void {
    const { harness, script } = this;
    const bodies = new Set(this.declared.map(({ body }) => body.registration));
    while (this.waits.isTestWaiting(script)) {
      harness.errors.throwUnexpected();
      if (harness.host.quitting) throw new Error("the game quit while the test was still waiting");
      if (!someOutside(script.callbacks, bodies)) throw new Error("the test waits for something that can never come");
      harness.step(1);
    }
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

  private addLog({ level, message, script }: LogEntry): void {
    if (this.log.length === 2 * KEPT_LOG_LINES) this.log.splice(0, KEPT_LOG_LINES);
    this.log.push(`[${level.toUpperCase()}] ${message.slice(0, KEPT_LINE_CHARACTERS)}`);
    if (script === undefined || level !== "error" || !message.startsWith(FAILED_ASSERT)) return;
    const location = this.harness.host.engine.scripts.find(script)?.live?.location();
    this.harness.errors.add(new ScriptError(message, script, location && [location]));
  }
}

function someOutside<T>(items: Iterable<T>, set: ReadonlySet<T>): boolean {
  for (const item of items) if (!set.has(item)) return true;
  return false;
}

// Lists the tests of a file, and runs each in a fresh game.
import { platform } from "#platform";
import { findGame, type Game } from "../engine/game.js";
import { readManifest } from "../engine/manifest.js";
import { messageOf } from "../host/errors.js";
import { withFreshApis } from "../play/apis/fresh-apis.js";
import { type DeclaredTest, failure, type TestFile, type TestOutcome, type TestSettings } from "./outcome.js";
import type { RecordedStart } from "./recording.js";
import { Trial, type Watchers } from "./trial.js";

const NO_TESTS = "this file declares no test. Write one as for busted, pytest or Vitest, or rename the file.";

/** @internal */
export class TestRunner {
  /** The one that listed the tests, or its successor. */
  private trial: Trial | undefined;

  /** `onProgress` is called as a game begins to load, as its test begins, and after each frame. */
  constructor(
    private readonly onProgress: (phase: "loading" | "running") => void = () => undefined,
    private readonly watchers: Watchers = {},
  ) {}

  /** Gives an outcome if the file has no tests to give. */
  async list(file: TestFile, settings: TestSettings): Promise<DeclaredTest[] | TestOutcome> {
    this.dispose();
    const trial = await this.prepare(file, settings);
    if (!(trial instanceof Trial)) return trial;
    if (trial.tests.length > 0) {
      this.trial = trial;
      return trial.tests;
    }
    const outcome = trial.finish(undefined, NO_TESTS);
    return file.mayBeEmpty ? { ...outcome, status: "skipped", problems: [], notes: ["it declares no test"] } : outcome;
  }

  /** `file` and `settings` are those of the last `list`, if there has been one. */
  async run(file: TestFile, test: DeclaredTest, settings: TestSettings): Promise<TestOutcome> {
    const trial = this.trial?.reset() ? this.trial : await this.prepare(file, settings);
    if (!(trial instanceof Trial)) return trial;
    if (trial !== this.trial) trial.reset();
    this.trial = trial;
    const outcome = await this.runIn(trial, test);
    if (trial.wanted === undefined) return outcome;
    const seeded = await this.prepare(file, { ...settings, ...trial.wanted });
    return seeded instanceof Trial ? this.runIn(seeded, test) : seeded;
  }

  /** Ends the game that is kept, if there is one. */
  dispose(): void {
    this.trial?.dispose();
    this.trial = undefined;
  }

  private async runIn(trial: Trial, test: DeclaredTest): Promise<TestOutcome> {
    this.onProgress("running");
    await trial.run(test);
    return trial.finish(test);
  }

  private async prepare(file: TestFile, settings: TestSettings & Partial<RecordedStart>): Promise<Trial | TestOutcome> {
    this.onProgress("loading");
    try {
      const trial = new Trial(await gameOf(file), file, settings, () => this.onProgress("running"), this.watchers);
      return (await trial.load()) ? trial : trial.finish();
    } catch (error) {
      return failure(messageOf(error), file.path);
    }
  }
}

async function gameOf({ root, path, hasGame }: TestFile): Promise<Game> {
  if (hasGame) return withFreshApis(await findGame(root));
  const folder = platform.openFolder(root);
  return { root, folder, manifest: { ...(await readManifest(folder, path)), scripts: [] } };
}

// Lists the tests of a file and runs them, each in a trial of its own.
import { platform } from "#platform";
import { findGame, type Game } from "../engine/game.js";
import { readManifest } from "../engine/manifest.js";
import { messageOf } from "../host/errors.js";
import { type DeclaredTest, failure, type TestFile, type TestOutcome, type TestSettings } from "./outcome.js";
import { Trial } from "./trial.js";

const NO_TESTS = "this file declares no test. Declare one with engine.testing.test(name, fn), or rename the file.";

/** @internal */
export class TestRunner {
  /** The trial that listed the tests is still fresh, so the first of them runs in it. */
  private spare: Trial | undefined;

  /** `onProgress` is called as a game begins to load, as its test begins, and after each frame. */
  constructor(private readonly onProgress: (phase: "loading" | "running") => void = () => undefined) {}

  /** Gives an outcome, a failure, if the file has no tests to give. */
  async list(file: TestFile, settings: TestSettings): Promise<DeclaredTest[] | TestOutcome> {
    this.dispose();
    const trial = await this.prepare(file, settings);
    if (!(trial instanceof Trial)) return trial;
    if (trial.tests.length === 0) return trial.finish(undefined, NO_TESTS);
    this.spare = trial;
    return trial.tests;
  }

  /** `file` and `settings` are those of the last `list`, if there has been one. */
  async run(file: TestFile, test: DeclaredTest, settings: TestSettings, maySwapSeed = true): Promise<TestOutcome> {
    const trial = this.spare ?? (await this.prepare(file, settings));
    this.spare = undefined;
    if (!(trial instanceof Trial)) return trial;
    this.onProgress("running");
    trial.run(test);
    const outcome = trial.finish(test);
    const seed = trial.wantedSeed;
    return seed !== undefined && maySwapSeed ? this.run(file, test, { ...settings, seed }, false) : outcome;
  }

  /** Ends the spare game, if there is one. */
  dispose(): void {
    this.spare?.finish();
    this.spare = undefined;
  }

  private async prepare(file: TestFile, settings: TestSettings): Promise<Trial | TestOutcome> {
    this.onProgress("loading");
    try {
      const trial = new Trial(await gameOf(file), file, settings, () => this.onProgress("running"));
      return (await trial.load()) ? trial : trial.finish();
    } catch (error) {
      return failure(messageOf(error), file.path);
    }
  }
}

async function gameOf({ root, path, hasGame }: TestFile): Promise<Game> {
  if (hasGame) return findGame(root);
  const folder = platform.openFolder(root);
  return { root, folder, manifest: { ...(await readManifest(folder, path)), scripts: [] } };
}

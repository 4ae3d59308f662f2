// A test file under `trestle debug`.
import type { Launch, Program } from "../../debug/launch.js";
import { TestReel } from "../../debug/past/test-reel.js";
import type { Session } from "../../debug/session.js";
import { findGame } from "../../engine/game.js";
import { TEST_DEFAULTS } from "../../testing/defaults.js";
import type { DeclaredTest, TestFile, TestOutcome } from "../../testing/outcome.js";
import { findTestFiles } from "../test/find.js";
import { readableReporter } from "../test/readable.js";
import { runFiles } from "../test/run-files.js";
import type { TestFlags } from "../test.js";

export async function testProgram(path: string, launch: Launch, session: Session): Promise<Program> {
  const [file] = findTestFiles([path]) as [TestFile];
  const scripts = file.hasGame ? (await findGame(file.root)).manifest.scripts.map((script) => script.path) : [];
  return { root: file.root, scripts: [...scripts, file.path], run: () => runTests(file, launch, session) };
}

async function runTests(file: TestFile, launch: Launch, session: Session): Promise<boolean> {
  const { seed = TEST_DEFAULTS.seed, frames: maxFrames = TEST_DEFAULTS.maxFrames, test: filter, noDebug } = launch;
  const timeout = noDebug ? TEST_DEFAULTS.timeoutSeconds : Number.POSITIVE_INFINITY;
  const flags: TestFlags = { seed, maxFrames, timeout, filter, reporter: "readable" };
  const reel = new TestReel(file, { seed, maxFrames, timeoutSeconds: timeout, update: false }, session, !noDebug);
  const write = (output: string): void => session.link.event("output", { category: "console", output });
  const tests = {
    async list(): Promise<DeclaredTest[] | TestOutcome> {
      const listing = await reel.list();
      if (!Array.isArray(listing)) return { ...listing, log: [] };
      const exact = listing.filter(({ name }) => name === filter);
      return exact.length > 0 ? exact : listing;
    },
    // Its log has been printed as it came.
    run: async (_: TestFile, test: DeclaredTest): Promise<TestOutcome> => ({ ...(await reel.run(test)), log: [] }),
  };
  try {
    return await runFiles([file], tests, flags, [readableReporter(write, (_, text) => text, flags)]);
  } finally {
    reel.dispose();
  }
}

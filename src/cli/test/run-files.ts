// Runs the chosen tests of each file in turn, and tells the reporters.
import { TEST_NAMES } from "../../testing/file-names.js";
import type { TestFile } from "../../testing/outcome.js";
import { inert, painterFor } from "../terminal.js";
import type { TestFlags } from "../test.js";
import { displayPath } from "./find.js";
import { countOf, type Reporter, type TestResult } from "./reporter.js";
import type { TestProcess } from "./test-process.js";

/** Stands for the tests of a file that did not get as far as declaring them. */
const LOADING = "(loading the file)";

/** Gives whether the run has passed. */
export async function runFiles(
  files: readonly TestFile[],
  child: Pick<TestProcess, "list" | "run">,
  { filter = "", shard = { index: 1, count: 1 } }: TestFlags,
  reporters: readonly Reporter[],
): Promise<boolean> {
  const results: TestResult[] = [];
  let started = performance.now();
  let matching = 0;

  for (const file of files) {
    const report = (result: Omit<TestResult, "root" | "file" | "ms">): void => {
      const whole = {
        ...result,
        root: file.root,
        file: displayPath(file.root, file.path),
        ms: performance.now() - started,
      };
      results.push(whole);
      for (const reporter of reporters) reporter.result(whole);
      started = performance.now();
    };
    const listing = await child.list(file);
    // Every shard reports this: none can know whose tests are lost, nor whether the others count as it does.
    if (!Array.isArray(listing)) report({ ...listing, name: LOADING, line: undefined });
    else {
      for (const test of listing) {
        if (!test.name.toLowerCase().includes(filter.toLowerCase())) continue;
        if (matching++ % shard.count === shard.index - 1) report({ ...test, ...(await child.run(file, test)) });
      }
    }
  }

  for (const reporter of reporters) reporter.end(results);
  const failed = countOf(results, "failed");
  if (matching > 0 || failed > 0) return failed === 0;
  const why =
    files.length > results.length ? `None has "${inert(filter)}" in its name.` : `Test files are named ${TEST_NAMES}.`;
  process.stderr.write(`${painterFor(process.stderr)("red", "error")} No tests found. ${why}\n`);
  return false;
}

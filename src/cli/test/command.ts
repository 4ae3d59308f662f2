// `trestle test`, from finding the files to the exit status.
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf } from "../../host/errors.js";
import { isMismatchPicture } from "../../testing/screen.js";
import { lcovIn } from "../coverage/lcov.js";
import { onSignal, outputClosed } from "../interruptions.js";
import { checkOutput, writeOutput } from "../output-files.js";
import { inert, notice, painterFor } from "../terminal.js";
import type { TestFlags } from "../test.js";
import { EXIT, UsageError } from "../usage.js";
import { findTestFiles, folderToWatch } from "./find.js";
import { junitReporter } from "./junit.js";
import { readableReporter } from "./readable.js";
import type { Reporter } from "./reporter.js";
import { runFiles } from "./run-files.js";
import { tapReporter } from "./tap.js";
import { TestProcess } from "./test-process.js";

export async function testCommand(paths: string[], flags: TestFlags): Promise<void> {
  const { seed, timeout: timeoutSeconds, maxFrames, update = false } = flags;
  if (flags.out !== undefined) checkOutput("--out", flags.out);
  if (flags.coverage !== undefined) checkOutput("--coverage", lcovIn(flags.coverage));
  else if (flags.coverageExclude) throw new UsageError("--coverage-exclude needs --coverage");
  const child = new TestProcess({ seed, timeoutSeconds, maxFrames, update }, flags.coverage !== undefined);
  const runOnce = async (): Promise<void> => {
    let text = "";
    const reporters = chooseReporters(flags, (more) => {
      text += more;
    });
    const files = findTestFiles(paths);
    const passed = await runFiles(files, child, flags, reporters);
    if (flags.out !== undefined) writeOutput(flags.out, text);
    process.exitCode = passed ? 0 : EXIT.failure;
    if (flags.coverage === undefined) return;
    const { reportCoverage } = await import("../coverage/measure.js");
    // The table must not get into a report that a program reads.
    const stream = flags.reporter === "readable" || flags.out !== undefined ? process.stdout : process.stderr;
    await reportCoverage(new Set(files.map(({ root }) => root)), child.linesRun.splice(0), flags, stream);
  };
  // A child that is stuck in native code would not notice that this process had gone.
  const interrupt = (): void => process.exit(child.isBusy ? EXIT.failure : undefined);
  onSignal(interrupt);
  if (flags.watch) outputClosed.addEventListener("abort", interrupt);
  process.once("exit", () => child.stop());
  if (flags.watch) return watch(paths, flags, runOnce);
  await runOnce().finally(() => child.stop());
}

function chooseReporters(flags: TestFlags, writeFile: (text: string) => void): Reporter[] {
  const print = (text: string): void => void process.stdout.write(text);
  const forTerminal = readableReporter(print, painterFor(process.stdout), flags);
  if (flags.out === undefined && flags.reporter === "readable") return [forTerminal];
  const write = flags.out === undefined ? print : writeFile;
  const chosen = {
    readable: () => readableReporter(write, (_, text) => text, flags),
    tap: () => tapReporter(write),
    junit: () => junitReporter(write),
  }[flags.reporter]();
  return flags.out === undefined ? [chosen] : [forTerminal, chosen];
}

async function watch(paths: string[], flags: TestFlags, runOnce: () => Promise<void>): Promise<void> {
  const { watchFolder } = await import("../../play/watch.js");
  const complain = (error: unknown): void => notice(inert(messageOf(error)));
  let runs = Promise.resolve();
  let isQueued = false;
  const queueRun = (): void => {
    if (isQueued) return;
    isQueued = true;
    runs = runs.then(async () => {
      isQueued = false;
      await runOnce().catch(complain);
      notice("Watching for changes. Press Ctrl-C to end.");
    });
  };
  for (const folder of new Set(paths.map(folderToWatch))) {
    const isOutput = (path: string): boolean => isMismatchPicture(path) || isWrittenHere(resolve(folder, path), flags);
    await watchFolder(folder, {
      onChange: (changed) => (changed.every(isOutput) ? undefined : queueRun()),
      onError: complain,
      isNeeded: (path) => !isOutput(path),
    });
  }
  queueRun();
}

/** The report, the coverage, or a file that this command's output is sent to. Links may give it any name. */
function isWrittenHere(file: string, { out, coverage }: TestFlags): boolean {
  const identify = (path: string): BigIntStats | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });
  const outputs = [process.stdout, process.stderr].map(({ fd }) => fstatSync(fd, { bigint: true }));
  const found = identify(file);
  const written = [out, coverage === undefined ? undefined : lcovIn(coverage)].filter((path) => path !== undefined);
  return [...outputs, ...written.map(identify)].some(
    (output) => found && output?.dev === found.dev && output.ino === found.ino,
  );
}

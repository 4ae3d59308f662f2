// The commands of `trestle`, and its exit status.
import { Command, CommanderError } from "commander";
import { ManifestError } from "../engine/manifest.js";
import { messageOf } from "../host/errors.js";
import { hasImportedApis } from "../play/apis/fresh-apis.js";
import { VERSION } from "../version.js";
import { addBuildCommand } from "./build.js";
import { addCoverageCommand } from "./coverage.js";
import { addDebugCommand, DEBUG_CHILD } from "./debug.js";
import { addGenCommand } from "./gen.js";
import { surviveClosedOutput } from "./interruptions.js";
import { addNewCommand } from "./new.js";
import { addRunCommand } from "./run.js";
import { addRuntimesCommand } from "./runtimes.js";
import { inert, painterFor } from "./terminal.js";
import { TEST_CHILD } from "./test/child-argument.js";
import { addTestCommand } from "./test.js";
import { EXIT, UsageError } from "./usage.js";

/** What an API still has under way when the command is done, such as a write, gets this long. */
const LINGER_MS = 1000;

export async function main(): Promise<void> {
  if (process.argv[2] === TEST_CHILD && process.send) return (await import("./test/child.js")).serveTests();
  if (process.argv[2] === DEBUG_CHILD) return (await import("./debug/child.js")).serveSession();
  const program = new Command("trestle")
    .description("Runs, tests and ships games that are scripted in Lua, Python and JavaScript.")
    .version(VERSION)
    .showHelpAfterError("Add --help for more.")
    .exitOverride();

  // Each command imports what it needs only when it runs.
  addNewCommand(program);
  addRunCommand(program);
  addTestCommand(program);
  addCoverageCommand(program);
  addDebugCommand(program);
  addGenCommand(program);
  addBuildCommand(program);
  addRuntimesCommand(program);

  surviveClosedOutput();
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.usage;
    else {
      process.stderr.write(`${painterFor(process.stderr)("red", "error")} ${inert(messageOf(error))}\n`);
      process.exitCode = error instanceof UsageError || error instanceof ManifestError ? EXIT.usage : EXIT.failure;
    }
  }
  if (hasImportedApis()) setTimeout(exitOnceWritten, LINGER_MS).unref();
}

function exitOnceWritten(): void {
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
}

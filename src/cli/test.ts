// `trestle test`: its flags.
import { type Command, InvalidArgumentError, Option } from "commander";
import { MAX_SEED } from "../engine/options.js";
import { TEST_DEFAULTS } from "../testing/defaults.js";
import { wholeNumber } from "./usage.js";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface TestFlags {
  filter?: string;
  watch?: boolean;
  update?: boolean;
  seed: number;
  shard?: Shard;
  timeout: number;
  maxFrames: number;
  reporter: "readable" | "tap" | "junit";
  out?: string;
  verbose?: boolean;
  coverage?: string;
  coverageExclude?: string[];
}

export function addTestCommand(program: Command): void {
  const { seed, timeoutSeconds, maxFrames } = TEST_DEFAULTS;
  program
    .command("test")
    .summary("run a game's tests, with no display")
    .description(
      "Runs tests that are written as for busted, pytest, unittest, Vitest or node:test, each in a fresh copy of the game.",
    )
    .argument("[paths...]", "games, folders or test files (default: the working directory)")
    .option("--filter <text>", "run only the tests with this in their name")
    .option("--watch", "run again whenever a file is saved")
    .option("--update", "store the screen wherever a picture is missing or differs")
    .option("--seed <n>", "fix every random number", wholeNumber(0, MAX_SEED), seed)
    .option("--shard <i/n>", "run part i of n, such as 2/3", parseShard)
    .option("--timeout <seconds>", "a test's own time, without the frames it steps", parseSeconds, timeoutSeconds)
    .option("--max-frames <n>", "the frames that one test may step", wholeNumber(1), maxFrames)
    .addOption(
      new Option("--reporter <name>", "the form of the report")
        .choices(["readable", "tap", "junit"])
        .default("readable"),
    )
    .option("--out <file>", "write the report here, and the readable one to standard output")
    .option("--verbose", "show the log of passing tests too")
    .option("--coverage <dir>", "print which lines of the game have run, and write lcov.info to this folder")
    .option(
      "--coverage-exclude <pattern>",
      "leave these files out of it, such as lib/ (may be repeated)",
      (pattern: string, earlier: string[] = []) => [...earlier, pattern],
    )
    .addHelpText(
      "after",
      `
Examples:
  trestle test
  trestle test my-game --watch --filter jump
  trestle test --shard 2/3 --reporter junit --out results.xml
  trestle test --coverage coverage

Exit status: 0 all passed, 1 a test failed or there were none, 2 wrong usage.`,
    )
    .action(async (paths: string[], flags: TestFlags) => {
      const { testCommand } = await import("./test/command.js");
      await testCommand(paths.length > 0 ? paths : ["."], flags);
    });
}

function parseShard(text: string): Shard {
  const [index = 0, count = 0] =
    text
      .match(/^(\d+)\/(\d+)$/)
      ?.slice(1)
      .map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/3.");
}

function parseSeconds(text: string): number {
  const DAY = 86_400;
  if (Number(text) > 0 && Number(text) <= DAY) return Number(text);
  throw new InvalidArgumentError(`It must be a number of seconds above 0, and at most ${DAY}.`);
}

// `trestle run`: its flags.
import type { Command } from "commander";
import { MAX_SEED } from "../engine/options.js";
import { wholeNumber } from "./usage.js";

export const DEFAULT_PORT = 7878;

export interface RunFlags {
  headless?: boolean;
  port?: number;
  open?: boolean;
  timeline?: boolean;
  frames?: number;
  seed?: number;
  watch?: boolean;
  screenshot?: string;
  wav?: string;
  record?: string;
  replay?: string;
  saves?: string;
  profile?: string;
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .summary("play a game in the browser, or run it headless")
    .description(
      "Plays a game in the browser, and reloads each file as you save it. With --headless it needs no display.",
    )
    .argument("[path]", "a game's folder, or a single script", ".")
    .option("--headless", "run with no page, as fast as possible, until the game quits or has nothing left to do")
    .option(
      "--port <n>",
      `serve the page here; 0 is any port (default: the first free one from ${DEFAULT_PORT})`,
      wholeNumber(0, 65535),
    )
    .option("--no-open", "print the page's address, and open no browser")
    .option("--no-timeline", "keep no history, so the page cannot rewind")
    .option("--frames <n>", "end after this many frames", wholeNumber(0))
    .option("--seed <n>", "fix every random number (default: a random seed)", wholeNumber(0, MAX_SEED))
    .option("--watch", "when headless, run in real time and reload files as they are saved")
    .option("--screenshot <file.png>", "write the last frame")
    .option("--wav <file.wav>", "write all the sound")
    .option("--record <file>", "write the seed and the input, for --replay or a test")
    .option("--replay <file>", "play a recording, and fail if a frame differs")
    .option("--saves <dir>", "keep saves here (default: your data folder; a headless run keeps none)")
    .option("--profile <file.json>", "write a trace for Perfetto or Chrome, and print where the time went")
    .addHelpText(
      "after",
      `
Examples:
  trestle run my-game
  trestle run my-game --headless --frames 600 --seed 1 --screenshot out.png

Exit status: 0 success, 1 a script failed, 2 wrong usage.`,
    )
    .action(async (path: string, flags: RunFlags) => {
      const { runGame } = await import("./run/run-game.js");
      await runGame(path, flags);
    });
}

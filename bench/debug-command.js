// What the whole of `trestle debug` costs, with the snapshots that it takes for going back.
import { strictEqual } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { atMost, median, table, timeMs } from "./measure.js";

const COMMAND = join(import.meta.dirname, "../dist/src/cli/main.js");
const SAMPLE = join(import.meta.dirname, "../sample-game");
const [FRAMES, ROUNDS] = [6000, 5];

/** It is in a function that runs in every frame, but only a held mouse reaches it. */
const path = join(SAMPLE, "player.lua");
const line = readFileSync(path, "utf8").split("input.mouse_x()")[0].split("\n").length;

async function play(noDebug) {
  const adapter = spawn(process.execPath, [COMMAND, "debug"], { stdio: ["pipe", "pipe", "inherit"] });
  const client = new DebugClient(process.execPath, COMMAND, "trestle");
  client.connect(adapter.stdout, adapter.stdin);
  const launch = { program: SAMPLE, headless: true, seed: 1, frames: FRAMES, noDebug };
  await Promise.all([once(client, "initialized"), client.launch(launch)]);
  await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line }] });
  const [[exited]] = await Promise.all([once(client, "exited"), client.configurationDoneRequest()]);
  strictEqual(exited.body.exitCode, 0);
  adapter.stdin.end();
  await once(adapter, "close");
}

const rounds = [];
for (let round = 0; round < ROUNDS; round++)
  rounds.push([await timeMs(() => play(true)), await timeMs(() => play(false))]);
table(
  `${FRAMES} headless frames under trestle debug, from start to exit`,
  ["", "ms with noDebug", "times that, with a breakpoint that is not hit"],
  [
    [
      "The sample game",
      median(rounds.map(([plain]) => plain)),
      atMost(median(rounds.map(([plain, held]) => held / plain)), 2),
    ],
  ],
);

// Starting a TypeScript game of 500 lines, beside the same in JavaScript: the CPU time of `trestle run`, on all its threads.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LANGUAGES, median, table } from "./measure.js";
import { scriptFor } from "./reload-scripts.js";

const ROUNDS = 7;

function measure(folder) {
  const probe = join(folder, "cpu.cjs");
  writeFileSync(probe, 'process.on("exit", () => console.error(JSON.stringify(process.cpuUsage())));\n');
  const env = { ...process.env, TRESTLE_CACHE_DIR: join(folder, "cache"), NODE_EXTRA_CA_CERTS: undefined };
  const command = ["--require", probe, join(import.meta.dirname, "../dist/src/cli/main.js"), "run"];

  /** The cache has never seen a script with a new `offset`. */
  function cpuMs(ending, offset) {
    const script = join(folder, `main${ending}`);
    writeFileSync(script, scriptFor(ending, { offset, speed: 0 }, false));
    const args = [...command, script, "--headless", "--frames", "1"];
    const { status, stderr } = spawnSync(process.execPath, args, { env, encoding: "utf8" });
    if (status !== 0) throw new Error(`${script} did not start: ${stderr}`);
    const { user, system } = JSON.parse(stderr);
    return (user + system) / 1000;
  }

  cpuMs(".ts", ROUNDS);
  const rounds = Array.from({ length: ROUNDS }, (_, round) => [".js", ".ts", ".ts"].map((each) => cpuMs(each, round)));
  const [plain, first, second] = [0, 1, 2].map((index) => median(rounds.map((round) => round[index])));
  table(
    "Starting a game of 500 lines, in ms of CPU time",
    ["", "", "times JavaScript"],
    [
      ["JavaScript", plain, ""],
      ["TypeScript, with the compiler", first, first / plain],
      ["TypeScript, from the cache", second, second / plain],
    ],
  );
}

if (LANGUAGES.some(({ id }) => id === "javascript")) {
  const folder = mkdtempSync(join(tmpdir(), "trestle-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  measure(folder);
}

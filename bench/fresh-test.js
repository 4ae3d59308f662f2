// One more test of the sample game: `trestle test` with many one-frame tests, less the same with few.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atMost, LANGUAGES, median, table, timeMs } from "./measure.js";

const [FEW, MANY, ROUNDS] = [1, 41, 3];
const root = join(import.meta.dirname, "..");

const TEST_FILES = {
  lua: [
    "many_test.lua",
    (count) => `local testing = require("engine").testing
for i = 1, ${count} do testing.test("test " .. i, function() testing.step(1) end) end`,
  ],
  python: [
    "many_test.py",
    (count) => `from engine import testing
for i in range(${count}): testing.test(f"test {i}", lambda: testing.step(1))`,
  ],
  javascript: [
    "many.test.js",
    (count) => `import { testing } from "engine";
for (let i = 0; i < ${count}; i++) testing.test("test " + i, () => testing.step(1));`,
  ],
};

const PYODIDE = `import { loadPyodide } from "pyodide";
  const started = performance.now();
  await loadPyodide();
  process.stdout.write(String(performance.now() - started));`;

const node = (...args) => spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });

const game = mkdtempSync(join(tmpdir(), "trestle-bench-"));
process.on("exit", () => rmSync(game, { recursive: true }));
cpSync(join(root, "sample-game"), game, { recursive: true });

function runMs([name, source], count) {
  writeFileSync(join(game, name), source(count));
  return timeMs(() => {
    const { stdout, stderr } = node("dist/src/cli/main.js", "test", join(game, name));
    if (!stdout.includes(`${count} passed (`)) throw new Error(stdout + stderr);
  });
}

const rows = [];
for (const { id, name } of LANGUAGES) {
  await runMs(TEST_FILES[id], FEW); // fills the start-up cache
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(((await runMs(TEST_FILES[id], MANY)) - (await runMs(TEST_FILES[id], FEW))) / (MANY - FEW));
    theirs.push(Number.parseFloat(node("--input-type=module", "-e", PYODIDE).stdout));
  }
  rows.push([name, median(ours), median(theirs), atMost(median(ours) / median(theirs), 1 / 20)]);
}
table("One more test of the sample game, in ms", ["the test is in", "one test", "loadPyodide()", "times that"], rows);

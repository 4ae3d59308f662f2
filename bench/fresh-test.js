// One more test of the sample game: the time from one result of `trestle test` to the next.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atMost, LANGUAGES, median, table } from "./measure.js";

const TESTS = 16;
const root = join(import.meta.dirname, "..");

const TEST_FILES = {
  lua: [
    "many_test.lua",
    `local testing = require("engine").testing
for i = 1, ${TESTS} do testing.test("test " .. i, function() testing.step(1) end) end`,
  ],
  python: [
    "many_test.py",
    `from engine import testing
for i in range(${TESTS}): testing.test(f"test {i}", lambda: testing.step(1))`,
  ],
  javascript: [
    "many.test.js",
    `import { testing } from "engine";
for (let i = 0; i < ${TESTS}; i++) testing.test("test " + i, () => testing.step(1));`,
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

/** Each test gets a fresh game, runs one frame and ends it. The first also pays for starting up, and is left out. */
function testTimes([name, source]) {
  writeFileSync(join(game, name), source);
  const { status, stdout, stderr } = node("dist/src/cli/main.js", "test", join(game, name), "--reporter", "junit");
  if (status !== 0) throw new Error(stdout + stderr);
  return [...stdout.matchAll(/<testcase .* time="(.*?)"/g)].slice(1).map(([, seconds]) => seconds * 1000);
}

const runs = LANGUAGES.map(({ id, name }) => ({
  name,
  ours: median(testTimes(TEST_FILES[id])),
  theirs: Number.parseFloat(node("--input-type=module", "-e", PYODIDE).stdout),
}));
const baseline = median(runs.map(({ theirs }) => theirs));
table(
  "One more test of the sample game, in ms",
  ["the test is in", "one test", "loadPyodide()", "times that"],
  runs.map(({ name, ours }) => [name, ours, baseline, atMost(ours / baseline, 1 / 20)]),
);

// 200 small tests that need no game: the whole command, beside each language's real runner on the same file.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atMost, LANGUAGES, median, skip, table } from "./measure.js";

const [TESTS, ROUNDS] = [200, 7];
const command = join(import.meta.dirname, "../dist/src/cli/main.js");
const each = (test) => Array.from({ length: TESTS }, (_, index) => test(index)).join("\n");
const PAIR = "export const pair = (n) => ({ n, double: 2 * n });";

/** `peers` are the ways to call the real runner, and `passed` is what it prints then. */
const SUITES = [
  {
    language: "lua",
    name: "busted",
    peers: [["busted"]],
    passed: `${TESTS} successes`,
    files: {
      "pair.lua": "return function(n) return { n = n, double = 2 * n } end",
      "spec/pair_spec.lua": `local pair = require("pair")
describe("pair", function()
${each((n) => `  it("doubles ${n}", function() assert.are.same({ n = ${n}, double = ${2 * n} }, pair(${n})) end)`)}
end)`,
    },
  },
  {
    language: "python",
    name: "pytest",
    peers: [["pytest-3"], ["pytest"]],
    passed: `${TESTS} passed`,
    files: {
      "pair.py": 'def pair(n): return {"n": n, "double": 2 * n}',
      "test_pair.py": `from pair import pair
${each((n) => `def test_doubles_${n}(): assert pair(${n}) == {"n": ${n}, "double": ${2 * n}}`)}`,
    },
  },
  {
    language: "javascript",
    name: "Vitest",
    peers: [["vitest", "run"]],
    passed: `${TESTS} passed`,
    files: {
      "pair.mjs": PAIR,
      "pair.test.mjs": `import { expect, it } from "vitest";
import { pair } from "./pair.mjs";
${each((n) => `it("doubles ${n}", () => expect(pair(${n})).toEqual({ n: ${n}, double: ${2 * n} }));`)}`,
    },
  },
  {
    language: "javascript",
    name: "node --test",
    peers: [[process.execPath, "--test"]],
    passed: `pass ${TESTS}`,
    files: {
      "pair.mjs": PAIR,
      "pair.test.mjs": `import assert from "node:assert/strict";
import test from "node:test";
import { pair } from "./pair.mjs";
${each((n) => `test("doubles ${n}", () => assert.deepEqual(pair(${n}), { n: ${n}, double: ${2 * n} }));`)}`,
    },
  },
];

/** Milliseconds; `undefined` if there is no such program. A run that skipped its tests would pass for speed. */
function timeRun([program, ...args], cwd, passed) {
  const started = performance.now();
  const { error, stdout, stderr } = spawnSync(program, args, {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  if (error) return undefined;
  if (!stdout.includes(passed)) throw new Error(`${program} did not pass:\n${stdout}${stderr}`);
  return performance.now() - started;
}

const scratch = mkdtempSync(join(tmpdir(), "trestle-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

const rows = [];
for (const { language, name, peers, passed, files } of SUITES) {
  if (!LANGUAGES.some(({ id }) => id === language)) continue;
  const cwd = mkdtempSync(join(scratch, "suite-"));
  mkdirSync(join(cwd, "spec"));
  for (const [path, text] of Object.entries(files)) writeFileSync(join(cwd, path), text);
  const peer = peers.find((way) => timeRun(way, cwd, passed) !== undefined);
  if (!peer) {
    skip(name, `${peers[0][0]} is not on the PATH`);
    continue;
  }
  const ours = () => timeRun([process.execPath, command, "test"], cwd, `${TESTS} passed`);
  ours(); // both have warm caches
  const rounds = Array.from({ length: ROUNDS }, () => [ours(), timeRun(peer, cwd, passed)]);
  const [own, theirs] = [0, 1].map((index) => median(rounds.map((times) => times[index])));
  rows.push([name, own, theirs, atMost(own / theirs, 3)]);
}
table(
  `${TESTS} small tests, from start to exit, in ms`,
  ["written for", "trestle test", "that runner", "times that"],
  rows,
);

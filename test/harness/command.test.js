// Finding tests, choosing among them, and the reports.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { until } from "../support/browser.js";
import { commandPath, trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { luaTests, testsIn } from "./support.js";

const gameNamed = (name) => `require("engine").services.provide("name", function() return "${name}" end)`;
const inGame = (name) => `assert(engine.services.call("name") == "${name}")`;

const project = folderWith({
  "one/main.lua": gameNamed("one"),
  "one/tests/deep/a_test.lua": luaTests({ a1: inGame("one"), a2: "", a3: "" }),
  "one/inner/game.toml": 'scripts = ["inner.lua"]',
  "one/inner/inner.lua": gameNamed("inner"),
  "one/inner/b_test.lua": luaTests({ b1: inGame("inner") }),
  "plain/sums.lua": "return { two = 2 }",
  "plain/c_test.lua": luaTests({ c1: 'assert(require("sums").two == 2)', c2: "" }),
  "plain/test.lua": "not a test",
  "node_modules/x_test.lua": "not ours",
  ".hidden/x_test.lua": "not ours",
});
const ALL = ["b1", "a1", "a2", "a3", "c1", "c2"];

test("each file runs with the nearest game, or with none", () => {
  const { names, status, stdout } = testsIn(project);
  assert.equal([names, status], [ALL, 0], stdout);
});

test("a path is a game, a folder inside one or a file, and each test runs once", () => {
  const { names, status } = testsIn(project, "one/tests", "plain/c_test.lua", "one");
  assert.equal([names, status], [["a1", "a2", "a3", "c1", "c2", "b1"], 0]);
  assert.is(testsIn(join(project, "one/tests/deep")).status, 0);
});

test("--filter chooses by name, and fails if nothing is left", () => {
  assert.equal(testsIn(project, "--filter", "A").names, ["a1", "a2", "a3"]);
  const { status, stderr } = testsIn(project, "--filter", "nothing");
  assert.equal([status, /No tests found/.test(stderr)], [1, true]);
});

test("shards are even and cover every test once, and an empty one passes", () => {
  const shards = [1, 2, 3, 4].map((index) => testsIn(project, "--shard", `${index}/4`).names);
  assert.equal(shards.flat().sort(), ALL.toSorted());
  assert.equal(
    shards.map(({ length }) => length),
    [2, 2, 1, 1],
  );
  const { names, status } = testsIn(project, "--shard", "7/7");
  assert.equal([names, status], [[], 0]);
});

test("the seed is the same for each test and each run, until --seed changes it", () => {
  const roll = "error(engine.random.integer(1, 1e9) .. ' ' .. math.random(1e9))";
  const game = folderWith({ "a_test.lua": luaTests({ a: roll, b: roll }) });
  const rolls = (...args) =>
    Object.values(testsIn(game, ...args).tests).map(({ detail }) => detail.match(/\d+ \d+/)[0]);
  const [first, second] = rolls();
  assert.is(first, second);
  assert.is(rolls("--seed", "1")[0], first);
  assert.is.not(rolls("--seed", "2")[0], first);
});

test("wrong usage gives status 2", () => {
  const wrong = [
    ["missing"],
    ["plain/test.lua"],
    ["--shard", "3/2"],
    ["--reporter", "x"],
    ["--timeout", "0"],
    ["--out", "one"],
  ];
  for (const args of wrong) assert.is(trestle(["test", ...args], { cwd: project }).status, 2, args.join(" "));
});

const awkward = folderWith({
  "a_test.lua": `local t = require("engine").testing
    local text = '<b a="1">&]]> # SKIP \\27[31m\\0\\r\\nok 9 - é😀'
    t.test(text, function() print(text); error(text, 0) end)
    t.test("skipped", function() t.skip(text) end)
    t.test("differs", function() t.assert_equal({ hp = 2, name = "a" }, { hp = 3, name = "a" }, "the boss") end)
    t.test("passes", function() print("quiet") end)`,
});
const SPELT_OUT = '<b a="1">&]]> # SKIP \\x1b[31m\\x00\\x0d\nok 9 - é😀';

test("the readable report shows the source, the difference and the log of what failed", () => {
  const { stdout } = trestle(["test"], { cwd: awkward });
  for (const part of [
    "✓ passes",
    "> 5 |",
    "the boss: at hp: expected 3, got 2",
    "-   hp: 3",
    "+   hp: 2",
    "[INFO] <b",
  ]) {
    assert.match(stdout, part);
  }
  assert.match(stdout, /^1 passed, 2 failed, 1 skipped \(.* s, seed 1\)$/m);
  assert.not.match(stdout, /\[INFO\] quiet|(?!\n)\p{Cc}/u);
  assert.match(trestle(["test", "--verbose"], { cwd: awkward }).stdout, "[INFO] quiet");
});

test("in TAP a test's text starts no test and no directive", () => {
  const { stdout } = testsIn(awkward);
  assert.equal(stdout.match(/^(not )?ok \d+|^1\.\.\d+/gm), ["not ok 1", "ok 2", "not ok 3", "ok 4", "1..4"]);
  assert.is(stdout.match(/^(not )?ok.*[^\\]# SKIP/gm).length, 1);
  assert.is(JSON.parse(stdout.match(/message: (.*)/)[1]), '<b a="1">&]]> # SKIP \x1b[31m\0\r\nok 9 - é😀');
});

needing(test, "python3")("an XML parser reads the JUnit report, and gets the text back", () => {
  const { stdout, status } = trestle(["test", "--reporter", "junit", "--out", "out/r.xml"], { cwd: awkward });
  assert.equal([status, /2 failed/.test(stdout)], [1, true]);
  const reader = `import json, sys, xml.etree.ElementTree as xml
root = xml.parse(sys.stdin.buffer).getroot()
case = root.find("testsuite/testcase")
print(json.dumps([root.attrib, case.attrib["name"], case.find("failure").attrib["message"], case.find("system-out").text]))`;
  const read = spawnSync("python3", ["-c", reader], {
    input: readFileSync(join(awkward, "out/r.xml")),
    encoding: "utf8",
  });
  const [totals, ...texts] = JSON.parse(read.stdout);
  assert.equal([totals.tests, totals.failures, totals.skipped], ["4", "2", "1"]);
  assert.equal(texts, [SPELT_OUT, SPELT_OUT, `[INFO] ${SPELT_OUT}`]);
});

test("--watch runs again when the game is saved, and finds new files", async () => {
  const game = folderWith({ "main.lua": gameNamed("old"), "tests/a_test.lua": luaTests({ a: inGame("new") }) });
  const child = spawn(process.execPath, [commandPath, "test", "tests", "--watch"], { cwd: game, timeout: 120_000 });
  const lines = child.stdout.setEncoding("utf8")[Symbol.asyncIterator]();
  async function until(text) {
    for (let seen = ""; !seen.includes(text); ) {
      const { value, done } = await lines.next();
      assert.not.ok(done, `it ended before "${text}":\n${seen}`);
      seen += value;
    }
  }
  try {
    await until("1 failed");
    writeFiles(game, { "main.lua": gameNamed("new") });
    await until("1 passed");
    writeFiles(game, { "tests/b_test.lua": luaTests({ b: "" }) });
    await until("2 passed");
  } finally {
    child.kill();
    await once(child, "exit");
  }
});

test("--watch follows a link to the game, and its own log in the game's folder starts no run", async () => {
  const real = folderWith({ "main.lua": gameNamed("old"), "a_test.lua": luaTests({ a: inGame("new") }) });
  const [game, log] = [join(folderWith(), "link"), join(real, "tests.log")];
  symlinkSync(real, game, "junction");
  const output = openSync(log, "a");
  const child = spawn(process.execPath, [commandPath, "test", game, "--watch"], { stdio: ["ignore", output, output] });
  const runs = () => readFileSync(log, "utf8").split("Watching").length - 1;
  try {
    await until(() => runs() === 1);
    writeFiles(real, { "main.lua": gameNamed("new") });
    await until(() => runs() > 1);
    await sleep(1000);
    assert.equal([runs(), /^1 passed \(/m.test(readFileSync(log, "utf8"))], [2, true]);
  } finally {
    child.kill();
    await once(child, "exit");
    closeSync(output);
  }
});

test.run();

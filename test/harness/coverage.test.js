// `trestle test --coverage`, and `trestle coverage`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { commandPath, trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { luaTests, testsIn } from "./support.js";

const MAIN = `local engine = require("engine")
local state = engine.state({ x = 0 })
if engine.files.load("seen", false) then
  state.x = 100
end
engine.on_update(function()
  if engine.input.held("right") then
    state.x = state.x + 1
  end
  if engine.input.held("left") then
    state.x = state.x - 1

    state.x = math.max(state.x, 0)
  end
end)
`;
const HUD = `import engine from "engine";
engine.services.provide("label", (n) => {
  if (n > 9) {
    return "many";
  }
  if (n < 0) {
    throw new Error("negative");
  }
  return String(n);
});
`;
const GAME = {
  "game.toml": 'scripts = ["main.lua", "hud.js"]',
  "main.lua": MAIN,
  "hud.js": HUD,
  "tests/game_test.lua": luaTests({
    walks: 't.hold("right"); t.step(1)',
    restarts: 'engine.files.save("seen", true); t.restart()',
    labels: 'engine.services.call("label", 10)',
    fails: 't.assert_equal(engine.services.call("label", 1), "2")',
  }),
};
const rowsOf = (text) => [...text.matchAll(/^(\S+) +(\d+ +\d+ +\d+%.*)$/gm)].map(([row]) => row.replace(/ +/g, " "));
const lcovOf = (folder, name) => readFileSync(join(folder, name, "lcov.info"), "utf8");

let game;
let whole;
test.before(() => {
  game = folderWith(GAME);
  whole = testsIn(game, "--coverage", "whole");
});

test("it counts what any test has run, changes no result, and keeps the table out of a report", () => {
  assert.equal(rowsOf(whole.stderr), ["hud.js 6 5 83% 7", "main.lua 11 9 81% 11-13", "all 17 14 82%"]);
  const plain = testsIn(game);
  assert.equal([whole.status, whole.stdout], [1, plain.stdout]);
  whole.passed("restarts");
  const hud = "TN:\nSF:hud.js\nDA:2,1\nDA:3,1\nDA:4,1\nDA:6,1\nDA:7,0\nDA:9,1\nLF:6\nLH:5\nend_of_record\n";
  assert.ok(lcovOf(game, "whole").startsWith(hud), lcovOf(game, "whole"));
});

needing(test, "genhtml")("genhtml takes the file with no warning", () => {
  const run = spawnSync("genhtml", ["whole/lcov.info", "-o", folderWith()], { cwd: game, encoding: "utf8" });
  assert.equal([run.status, run.stderr], [0, ""]);
  assert.match(run.stdout, "14 of 17 lines");
});

test("shards that run at once merge into the whole run", async () => {
  const shard = (index) => [commandPath, "test", "--shard", `${index}/2`, "--coverage", `part${index}`];
  await Promise.all([1, 2].map((index) => once(spawn(process.execPath, shard(index), { cwd: game }), "close")));
  for (const part of ["part1", "part2"]) assert.is.not(lcovOf(game, part), lcovOf(game, "whole"));
  const merged = trestle(["coverage", "part1", "part2/lcov.info", "--out", "merged"], { cwd: game });
  assert.equal([merged.status, rowsOf(merged.stdout)], [0, rowsOf(whole.stderr)]);
  assert.is(lcovOf(game, "merged"), lcovOf(game, "whole"));
});

test("what cannot be merged is refused by name", () => {
  const good = lcovOf(game, "whole");
  const cwd = folderWith({
    good,
    other: good.replace("DA:7,", "DA:8,"),
    cut: good.slice(0, good.indexOf("LF:")),
    junk: "TN:\nhello",
  });
  for (const [file, status, words] of [
    ["other", 1, "good and other are of different versions of hud.js"],
    ["cut", 1, "cut has been cut short"],
    ["junk", 1, "junk:2: This is not a line of LCOV"],
    ["missing", 2, 'There is no file "missing"'],
  ]) {
    const run = trestle(["coverage", "good", file], { cwd });
    assert.equal([run.status, run.stdout], [status, ""]);
    assert.match(run.stderr, words);
  }
});

test("every language's own files count, loaded or not, and one that does not compile is named", () => {
  const cwd = folderWith({
    "main.py": 'import engine\n\ndef jump() -> int:\n    """Up."""\n    return 1\n',
    "test_main.py": "import rules\n\ndef test_rules():\n    assert rules.speed(1) == 2\n",
    "rules.py": "def speed(n):\n    if n > 5:\n        return 5\n    return n * 2\n",
    "idle/a.lua": "local a = 1\n\nreturn a",
    "idle/b.ts": "type A = number;\nexport const b: A = 1;\n",
    "idle/c.cjs": "if (!module.parent) return;",
    "idle/types.ts": "export type B = string;",
    "broken.js": "let a;\nlet = = 1;",
    "broken.py": "a = 1\nb = = 2",
    ...Object.fromEntries(
      [
        "tests/fake.lua",
        "conftest.py",
        "node_modules/a/index.js",
        "libs/six.py",
        "vite.config.js",
        "vendor/json.lua",
      ].map((file) => [file, "a = 1"]),
    ),
    "libs/six-1.0.dist-info/RECORD": "six.py,,",
    "types/engine.lua": "---@meta\nlocal engine = {}",
  });
  const run = trestle(["test", "--coverage", "out", "--coverage-exclude", "vendor/"], { cwd });
  assert.is(run.status, 0, run.stdout + run.stderr);
  assert.equal(rowsOf(run.stdout), [
    "idle/a.lua 2 0 0% 1-3",
    "idle/b.ts 1 0 0% 2",
    "idle/c.cjs 1 0 0% 1",
    "main.py 3 2 66% 5",
    "rules.py 4 3 75% 3",
    "all 11 5 45%",
  ]);
  assert.match(run.stdout, /warning broken\.js:2 is not counted: SyntaxError.*\nwarning broken\.py:2 is not counted/);
});

test("a recording that needs another seed counts, and --watch begins each run afresh", async () => {
  const cwd = folderWith({ "main.lua": MAIN.replace('engine.input.held("left")', "engine.frame() > 1") });
  trestle(["run", "--headless", "--frames", "4", "--seed", "7", "--record", "run.json"], { cwd });
  writeFiles(cwd, { "a_test.lua": luaTests({ replays: 't.replay("run.json")' }) });
  const child = spawn(process.execPath, [commandPath, "test", "--watch", "--coverage", "out"], {
    cwd,
    timeout: 120_000,
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const totals = () => rowsOf(output).filter((row) => row.startsWith("main.lua"));
  const afterRuns = async (count) => {
    while (totals().length < count && child.exitCode === null && child.signalCode === null) await sleep(20);
  };
  try {
    await afterRuns(1);
    await sleep(400); // its own lcov.info must start no run
    writeFiles(cwd, { "a_test.lua": luaTests({ rests: "" }) });
    await afterRuns(2);
    assert.equal(totals(), ["main.lua 11 9 81% 4, 8", "main.lua 11 4 36% 4, 7-15"], output);
  } finally {
    child.kill();
  }
});

test.run();

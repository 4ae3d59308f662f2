// Every way in which a test must fail, and that the following tests still run.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { luaTests, SQUARE, testsOf } from "./support.js";

test("a script's error fails the test, unless the test expects it", () => {
  const run = testsOf({
    "main.lua": SQUARE,
    "a_test.lua": luaTests({
      surprised: 't.press("b"); t.step(5)',
      swallows: 't.press("b"); pcall(t.step, 5)',
      expects: 't.expect_error("boom"); t.press("b"); t.step(5); assert(engine.frame() == 5)',
      "expects another": 't.expect_error("bang"); t.press("b"); t.step()',
      disappointed: 't.expect_error("boom"); t.step()',
      "expects its own": 't.expect_error(); error("own")',
      "at shutdown": 'engine.on_shutdown(function() error("bye") end)',
      "in a frame": "engine.on_update(function() t.step() end); t.step()",
      nested: 't.test("inner", print)',
      skips: 't.skip("later"); error("reached")',
      "skips too late": 't.press("b"); pcall(t.step); t.skip()',
    }),
  });
  run.failed("surprised", "boom", "main.lua:4", "a_test.lua:2");
  run.failed("swallows", "boom");
  run.passed("expects");
  run.failed("expects another", "boom");
  run.failed("disappointed", "no script raised one");
  run.failed("expects its own", "own");
  run.failed("at shutdown", "bye");
  run.failed("in a frame", "Step from the test itself");
  run.failed("nested", "top level");
  assert.ok(run.tests.skips.ok && run.tests.skips.skipped);
  run.failed("skips too late", "boom");
});

test("a hang of any kind is stopped, and the frames that a test steps are not its own time", () => {
  const run = testsOf(
    {
      "main.lua": `local engine = require("engine")
        engine.events.on("toil", function() for _ = 1, 3e6 do end end)`,
      "a_test.lua": luaTests({
        loops: "while true do pcall(function() while true do end end) end",
        "steps for ever": "while true do t.step() end",
        "catches the stop": "while true do pcall(t.step) end",
        "waits for ever": 'engine.events.wait("never")',
        "is never true": "t.step_until(function() return false end, 50)",
        "outlives the game": "engine.quit(); engine.timers.wait(1)",
        "slow game": 'for _ = 1, 60 do engine.events.emit("toil"); t.step() end',
      }),
      "b_test.lua": "while true do end",
      "c_test.lua": luaTests({ last: "t.step()" }),
    },
    ...["--timeout", "0.5", "--max-frames", "500"],
  );
  run.failed("loops", "time limit", "--timeout", "a_test.lua:2");
  run.failed("steps for ever", "500 frames", "--max-frames");
  run.failed("catches the stop", "time limit");
  run.failed("waits for ever", "500 frames");
  run.failed("is never true", "still false after 50 frames");
  run.failed("outlives the game", "the game quit");
  run.passed("slow game");
  run.failed("(loading the file)", "time limit", "b_test.lua");
  run.passed("last");
});

test("a hang that no limit covers costs one test", () => {
  const run = testsOf(
    {
      "game.toml": "[limits]\ntime_ms = inf",
      "main.lua": 'require("engine").events.on("hang", function() while true do end end)',
      "a_test.lua": luaTests({ stuck: 'engine.events.emit("hang"); t.step()', next: "t.step()" }),
    },
    ...["--timeout", "0.2"],
  );
  run.failed("stuck", "hung for", "a_test.lua:2");
  run.passed("next");
});

test("a coroutine of the top level neither holds a test up nor ends it early", () => {
  const run = testsOf({
    "a_test.lua": `${luaTests({ quick: "t.step()", slow: 'engine.timers.wait(2); error("seen")' })}
      coroutine.wrap(function() while true do engine.timers.wait(0.1) end end)()
      coroutine.wrap(function() engine.timers.wait(0.5) end)()`,
  });
  run.passed("quick");
  run.failed("slow", "seen");
});

for (const [what, files, pattern] of [
  ["a test file that does not parse", { "a_test.lua": "\nlocal = =" }, /a_test\.lua:2/],
  ["a test file with no test", { "test_a.py": "def check(): pass" }, /declares no test/],
  ["a step outside a test", { "a_test.lua": `${luaTests({ a: "" })}\nt.step()` }, /inside a test/],
  ["a game that does not load", { "main.lua": 'error("broken")', "a_test.lua": luaTests({ a: "" }) }, /broken/],
  ["a bad game.toml", { "game.toml": "widht = 3", "a_test.lua": luaTests({ a: "" }) }, /game\.toml:1/],
  [
    "a game that drives its own test",
    { "main.lua": 'require("engine").testing.press("a")', "a_test.lua": luaTests({ a: "" }) },
    /only a test file/,
  ],
  ["no tests", { "main.lua": "" }, /No tests found/],
]) {
  test(`${what} gives status 1`, () => {
    const { status, stdout, stderr } = testsOf(files);
    assert.match(stdout + stderr, pattern);
    assert.is(status, 1);
  });
}

test("a test file that is run as a game says how to run tests", () => {
  const cwd = folderWith({ "a_test.lua": luaTests({ a: "" }) });
  const { status, stderr } = trestle(["run", "a_test.lua", "--headless"], { cwd });
  assert.equal([status, /a_test\.lua:2.*trestle test/.test(stderr)], [1, true], stderr);
});

test("a Python test that is not declared runs beside those that are, and a helper does not", () => {
  const declared = `from engine import testing
def test_data(): return 1
@testing.test(
    "declared"
)
def test_declared(): assert test_data() == 1
`;
  const run = testsOf({ "test_stray.py": `${declared}def test_stray(): assert False` });
  assert.equal(run.names, ["declared", "test_stray"]);
  run.passed("declared");
  run.failed("test_stray", "test_stray.py:7");
});

test.run();

// What the runner does for every language: which files it finds, a fresh game for each test, and restarts.
import { loadTestGame } from "trestle-engine/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { languages } from "../support/languages.js";
import { luaTests, testsIn, testsOf } from "./support.js";

const LUA_TEST = luaTests({ found: "" });
const JS_TEST = 'import { testing } from "engine";\ntesting.test("found", () => {});';
const PY_TEST = 'from engine import testing\ntesting.test("found", lambda: None)';

test("whatever looks like a test runs, or fails the run", () => {
  const found = {
    "a.spec.ts": JS_TEST,
    "a.test.cjs": 'require("engine").testing.test("found", () => {});',
    "a.test.mjs": JS_TEST,
    "a.test.mts": JS_TEST,
    "spec/a_spec.lua": LUA_TEST,
    "test/any.js": JS_TEST,
    "test_a.lua": LUA_TEST,
    "tests.py": PY_TEST,
  };
  const broken = {
    "b.test.cjs": 'throw new Error("never run")',
    "b.test.mjs": 'throw new Error("never run")',
    "test_b.lua": 'error("never run")',
  };
  const { stdout, status } = testsOf({ ...found, ...broken });
  const files = (pattern) => [...stdout.matchAll(pattern)].map(([, file]) => file);
  assert.equal(files(/^ok \d+ - (\S+) > found$/gm), Object.keys(found));
  assert.equal([files(/^not ok \d+ - (\S+)/gm), status], [Object.keys(broken), 1]);
});

test("a helper, a script of the game or a test for Node that has such a name fails nothing", () => {
  const raising = 'throw new Error("not for the sandbox");';
  const others = {
    "game.toml": 'scripts = ["test_level.lua"]',
    "test_level.lua": "",
    "test_helpers.lua": "return {}",
    "node.test.mjs": `import { loadTestGame } from "trestle-engine/testing";\n${raising}`,
    "uvu.spec.js": `import { test } from "uvu";\ntest("a", () => {});`,
    "tests/helpers.js": raising,
    "test.py": "raise SystemExit",
  };
  const { status, stdout } = testsOf({
    ...others,
    "tests/test_tools.lua": "return { test_overlap = function() end }",
    "a_test.lua": `require("tests.test_tools")\n${LUA_TEST}`,
  });
  assert.is(status, 0, stdout);
  assert.match(stdout, /test_helpers\.lua .*# SKIP it declares no test/);
  const alone = testsOf(others);
  assert.is(alone.status, 1);
  assert.match(alone.stderr, "No tests found. Test files are named");
});

test("tests in a folder such as spec import from the folder above it, however they are named", () => {
  const cwd = folderWith({
    "double.lua": "return function(n) return 2 * n end",
    "spec/unit/a_spec.lua": 'it("doubles", function() assert(require("double")(2) == 4) end)',
  });
  for (const path of [".", "spec", "spec/unit/a_spec.lua"]) testsIn(cwd, path).passed("doubles");

  const inPackage = {
    "shop/__init__.py": "PRICE = 2",
    "shop/test_a.py": "# testing\nimport shop\ndef test_price(): assert shop.PRICE == 2",
  };
  testsOf(inPackage, "shop").passed("test_price");
});

test("nothing that one test does to the harness reaches the next", () => {
  const check = `assert(#t.logs() == 1 and #t.events() == 0 and #t.calls("world.spawn") == 0 and engine.frame() == 0)
    assert(not engine.services.has("fake") and #engine.files.list_saves() == 0)
    t.step(60); assert(not engine.input.held("a") and not engine.input.released("b"))`;
  const spoil = `print("more"); engine.events.emit("e"); engine.world.spawn(); engine.files.save("s", 1)
    t.fake_service("fake", print); t.hold("a"); t.press("b"); t.expect_error("never"); engine.quit()`;
  const tests = luaTests({
    first: `${check}; ${spoil}`,
    hangs: "while true do end",
    skips: 't.skip("why")',
    last: check,
  });
  const run = testsOf({ "main.lua": 'print("loaded")', "a_test.lua": tests }, "--max-frames", "100", "--timeout", "1");
  run.failed("first", "expected an error containing");
  run.failed("hangs", "time limit");
  assert.ok(run.tests.skips.skipped);
  run.passed("last");
});

const SAVING = `local engine = require("engine")
local state = engine.state({ best = engine.files.load("best", 0) })
engine.world.spawn()
engine.on_update(function() state.best = state.best + 1 end)
engine.on_shutdown(function() engine.files.save("best", state.best) end)`;

test("a test starts the game from a save of its own, and again from the game's", () => {
  const files = languages.map((L) => {
    const bestIs = (best) => L.call("testing.assert_equal", L.call("testing.state", '"main.lua"'), L.literal({ best }));
    const restart = L.call("testing.restart");
    const source = L.script(
      L.asyncDef(
        "body",
        "",
        L.call("files.save", '"best"', "9"),
        L.await(restart),
        bestIs(9),
        L.call("testing.step", "2"),
        L.await(restart),
        bestIs(11),
        L.call("testing.assert_equal", L.call("world.count"), "1"),
      ),
      L.def("hasty", "", restart, L.call("testing.step")),
      L.call("testing.test", `"${L.name}"`, "body"),
      L.name === "Lua" ? [] : L.call("testing.test", `"hasty ${L.name}"`, "hasty"),
    );
    return [`a${L.ending === ".js" ? ".test" : "_test"}${L.ending}`, source];
  });
  const run = testsOf({ "main.lua": SAVING, ...Object.fromEntries(files) });
  for (const { name } of languages) {
    run.passed(name);
    if (name !== "Lua") run.failed(`hasty ${name}`, "Await testing.restart()");
  }
});

test("so does a test from Node, and a game that cannot start again fails it", async () => {
  const game = await loadTestGame({ "main.lua": `${SAVING}\nassert(state.best < 5, "a bad save")` });
  game.step(3);
  await game.restart();
  assert.equal(game.state("main.lua"), { best: 3 });
  game.step(3);
  assert.match(await game.restart().catch(({ message }) => message), "a bad save");
});

test.run();

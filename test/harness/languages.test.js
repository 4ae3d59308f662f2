// A test in each language drives one game that is written in all three.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { javascript, lua, python, typescript } from "../support/languages.js";
import { SQUARE, testsOf } from "./support.js";

const GAME = {
  "main.lua": SQUARE,
  "main.py": `import engine
state = engine.state({"doubled": 0})
engine.events.on("moved", lambda moved: state.update(doubled=engine.services.call("double", moved["x"])))`,
  "main.js": `import * as engine from "engine";
engine.services.provide("double", (n) => { console.log("doubling", n); return n * 2; });`,
};

const PATCHES = {
  Lua: ["string.patched = true", "string.patched == nil"],
  Python: ['__import__("json").patched = True', 'not hasattr(__import__("json"), "patched")'],
  JavaScript: ["JSON.patched = true", "!JSON.patched"],
};

const FILES = new Map([
  [lua, "tests/drive_test.lua"],
  [python, "tests/test_drive.py"],
  [javascript, "tests/drive.test.js"],
  [typescript, "tests/drive.test.ts"],
]);

function sourceFor(language) {
  const { call, literal, def, asyncDef, lambda, raise, key } = language;
  const t = (name, ...args) => call(`testing.${name}`, ...args);
  const equal = (actual, expected) => t("assert_equal", actual, literal(expected));
  const doubled = key(t("state", '"main.py"'), "doubled");
  const wait = language.await(call("timers.wait", "1"));
  const [patch, isUnpatched] = PATCHES[language.name] ?? PATCHES.JavaScript;
  const hold = t("hold", '"right"');
  const definitions = {
    raises: def("raises", "", raise("mine")),
    drives: def("drives", "", hold, t("step", "3"), equal(doubled, 6)),
    until: def("stepping", "", hold, equal(t("step_until", lambda("", `${doubled} == 8`)), 4)),
    fakes: def(
      "fakes",
      "",
      t("fake_service", '"double"', lambda("n", "n + 100")),
      hold,
      t("step"),
      equal(doubled, 101),
    ),
    waits: asyncDef("waits", "", wait, t("step", "2"), wait, equal(call("frame"), 122)),
    late: asyncDef("late", "", wait, raise("too late")),
    dirties: def("dirties", "", patch, call("world.spawn"), call("files.save", '"best"', "1"), t("step")),
    fresh: def(
      "fresh",
      "",
      t("assert_true", isUnpatched),
      equal(`${call("world.count")} + ${call("frame")} + ${call("files.load", '"best"', "0")}`, 0),
    ),
  };
  const declarations = Object.keys(definitions).map((name) =>
    t("test", `"${language.name} ${name}"`, name === "until" ? "stepping" : name),
  );
  return language.script(Object.values(definitions), declarations);
}

const run = testsOf({
  ...GAME,
  ...Object.fromEntries([...FILES].map(([language, file]) => [file, sourceFor(language)])),
  "own_test.py": `import asyncio
import engine
@engine.testing.test("assert")
def _(): assert 1 == 2, "not two"
@engine.testing.test("event")
async def _(): await asyncio.Event().wait()`,
  "own.test.js": `import { testing, timers } from "engine";
testing.test("console.assert", () => console.assert(false, "not true"));
testing.test("promise", () => new Promise(() => {}));
testing.test("rejection", () => { Promise.reject(new Error("dropped")); });
testing.test("setTimeout", async () => { await new Promise((go) => timers.after(1, go)); throw new Error("woke"); });`,
});

for (const [{ name }, file] of FILES) {
  test(`${name}: steps, presses keys, reads state and fakes a service`, () => {
    for (const each of ["drives", "until", "fakes"]) run.passed(`${name} ${each}`);
  });

  test(`${name}: an error fails the test, with its line`, () => run.failed(`${name} raises`, "mine", `${file}:2`));

  test(`${name}: frames run while a test waits, and it can step afterwards`, () => {
    run.passed(`${name} waits`);
    run.failed(`${name} late`, "too late");
  });

  test(`${name}: the next test sees no patch, entity, save or frame`, () => {
    run.passed(`${name} dirties`);
    run.passed(`${name} fresh`);
  });
}

test("a language's own assertions and dropped errors fail a test", () => {
  run.failed("assert", "not two", "own_test.py:4");
  run.failed("console.assert", "not true", "own.test.js:2");
  run.failed("rejection", "dropped");
  run.failed("setTimeout", "woke");
  assert.is(run.status, 1);
});

test("a test that never settles fails", () => {
  run.failed("event", "can never come");
  run.failed("promise", "can never come");
});

test.run();

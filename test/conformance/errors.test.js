// Errors and limits, in every language.
import { ScriptError } from "trestle-engine";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf, gameOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";

const BYSTANDER = lua.script(lua.call("on_update", lua.lambda("dt", lua.say("alive"))));

for (const L of languages) {
  const test = suite(`errors in ${L.name}`);
  const main = `main${L.ending}`;

  test("a callback that fails before its first line is blamed on the line that registered it", async () => {
    const { host, errors } = await gameOf({ [main]: L.script("", L.call("on_update", L.prop("engine", "print_log"))) });
    host.step();
    assert.equal([errors[0].file, errors[0].line], [main, 3]);
  });

  test("an uncaught error has file, line and stack, and is reported once with a count", async () => {
    const { host, errors, takeLog } = await gameOf({
      [main]: L.script(
        L.def("inner", "", L.raise("boom")),
        L.def("update", "dt", "inner()", L.say("never")),
        L.call("on_update", "update"),
        L.call("on_draw", L.lambda("", L.say("drawn"))),
      ),
    });
    host.step(600);
    assert.is(errors.length, 1);
    const [error] = errors;
    assert.instance(error, ScriptError);
    assert.equal([error.file, error.line, error.count, error.kind], [main, 2, 600, "error"]);
    assert.equal(
      error.frames.map(({ line }) => line),
      [2, 3],
    );
    assert.is(error.frames[0].function, "inner");
    assert.equal(takeLog(), Array(600).fill("drawn"));
    assert.is(host.stats().errors, 600);
  });

  test("a bad call points at the script's line", async () => {
    const { host } = await emptyGame({ [main]: L.script("", L.call("timers.after", '"soon"', L.lambda("", "1"))) });
    const error = await failureOf(() => host.load(main));
    assert.equal([error.file, error.line], [main, 3]);
    assert.match(error.message, /^(TypeError: )?timers.after: argument "seconds" expected f64, got \w+ "soon"$/);
  });

  test("a script that fails to load leaves nothing behind", async () => {
    for (const fault of [L.syntaxError, L.raise("halfway")]) {
      const game = await emptyGame({ [main]: L.script(L.call("on_update", L.lambda("dt", L.say("tick"))), fault) });
      const error = await failureOf(() => game.host.load(main));
      assert.equal([error.file, error.line], [main, 3]);
      assert.equal(game.step(), []);
      assert.is(game.host.stats().callbacks, 0);
    }
  });

  test("an error in a module names the module", async () => {
    const { host, errors } = await gameOf(
      { [main]: L.script(L.importFrom("part", "value"), L.def("f", "dt", "value()"), L.call("on_update", "f")) },
      { modules: { [`part${L.ending}`]: `\n${L.module("value", "missing.field")}` } },
    );
    host.step();
    assert.equal([errors[0].file, errors[0].line, errors[0].script], [`part${L.ending}`, 2, main]);
  });

  test("an error after a wait is reported like any other", async () => {
    const { host, errors } = await gameOf({
      [main]: L.script(L.asyncDef("f", "", L.await(L.call("timers.wait")), L.raise("late")), L.call("on_start", "f")),
    });
    host.step(3);
    assert.equal(
      errors.map(({ file, line }) => [file, line]),
      [[main, 2]],
    );
    assert.match(errors[0].message, "late");
  });

  for (const [kind, fault, limits, words] of [
    ["time", "hang", { timeMs: 300 }, "time limit of 300 ms"],
    ["memory", "hoard", { memoryMb: 96 }, "memory limit of 96 MB"],
  ]) {
    test(`past its ${kind} limit a script is stopped, the others run on, and a reload brings it back`, async () => {
      const game = await emptyGame({
        [main]: L.script(L[fault], L.call("timers.after", "0", fault), L.call("on_draw", L.lambda("", L.say("drawn")))),
        "other.lua": BYSTANDER,
      });
      await game.host.load(main, { limits });
      await game.host.load("other.lua");
      game.host.step(2);
      const [error, ...others] = game.errors.splice(0);
      assert.equal([error.kind, error.script, others], [kind, main, []]);
      assert.match(error.message, `${main} was stopped`);
      assert.match(error.message, words);
      assert.ok([2, 3].includes(error.line), `line ${error.line}`);
      assert.equal(game.takeLog(), ["alive", "alive"]);
      assert.is(game.host.stats().callbacks, 1);

      await game.edit(main, L.script(L.call("on_update", L.lambda("dt", L.say("back")))));
      assert.equal(game.step(), ["back", "alive"]);
      game.host.dispose();
    });
  }

  test("a service that hangs is stopped, and its caller is not", async () => {
    const game = await emptyGame({
      [main]: L.script(L.hang, L.call("services.provide", '"slow"', L.lambda("_", "hang()"))),
      [`caller${L.ending}`]: L.script(
        L.attempt,
        L.def(
          "busy",
          "",
          L.log(`attempt(${L.lambda("", L.call("services.call", '"slow"'))})`),
          "count()",
          L.say("done"),
        ),
        L.call("on_start", "busy"),
      ).replace("count()", Array(200).fill(L.call("frame")).join("; ")),
    });
    await game.host.load(main, { limits: { timeMs: 1500 } });
    await game.host.load(`caller${L.ending}`, { limits: { timeMs: 1400 } });
    game.host.step();
    assert.equal(
      game.errors.map(({ script }) => script),
      [main],
    );
    const [caught, done] = game.takeLog();
    assert.match(caught, `${main} was stopped`);
    assert.is(done, "done");
  });

  test("a script is held to its permissions", async () => {
    const attempt = (code) => L.log(`attempt(${L.lambda("", code)})`);
    const source = L.script(L.attempt, attempt(L.call("events.emit", '"a"')), attempt(L.call("services.has", '"a"')));
    const { step } = await gameOf({ [main]: source }, { permissions: ["events"] });
    const [allowed, refused] = step();
    assert.is(allowed, "no error");
    assert.match(refused, `${main} lacks the permission "services"`);
  });

  test.run();
}

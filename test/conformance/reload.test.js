// Hot reload, in every language and in TypeScript.
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf, gameOf } from "../support/game.js";
import { javascript, languages, lua, typescript } from "../support/languages.js";

for (const L of languages.includes(javascript) ? [...languages, typescript] : languages) {
  const test = suite(`reload in ${L.name}`);
  const main = `main${L.ending}`;
  const state = (defaults) => L.let("state", L.call("state", L.literal(defaults)));
  const field = (key) => L.key("state", key);
  const onUpdate = (expression) => L.call("on_update", L.lambda("dt", expression));
  const counter = (label) => [
    state({ n: 0 }),
    L.def("update", "dt", `${field("n")} = ${field("n")} + 1`, L.say(label), L.log(field("n"))),
    L.call("on_update", "update"),
  ];

  test("state survives, on_start does not run again, and on_reload does", async () => {
    const version = (label) =>
      L.script(
        counter(label),
        L.call("on_start", L.lambda("", L.say("start"))),
        L.call("on_reload", L.lambda("", L.say(`reloaded ${label}`))),
      );
    const game = await gameOf({ [main]: version("old") });
    assert.equal(game.step(), ["start", "old", "1"]);
    await game.edit(main, version("new"));
    assert.equal(game.step(), ["reloaded new", "new", "2"]);
    assert.ok((await game.host.restart(main)).ok);
    assert.equal(game.step(), ["start", "new", "1"]);
  });

  test("old values stay and new defaults appear, whatever their type", async () => {
    const game = await gameOf({ [main]: L.script(state({ a: 1, b: { c: 2 }, list: [1], gone: "x" })) });
    await game.edit(main, L.script(state({ a: { was: "a number" }, b: { c: 9, d: 3 }, list: [5, 6], e: true })));
    assert.equal(game.host.state(main), { a: 1, b: { c: 2, d: 3 }, list: [1], gone: "x", e: true });
  });

  test("the state holds functions, and a key that the game deleted stays deleted", async () => {
    const brain = `${L.key(field("hero"), "brain")} = ${L.lambda("", "1")}`;
    const game = await gameOf({ [main]: L.script(state({ hero: {}, boss: 1 })) });
    game.host.evaluate(main, { Lua: "state.boss = nil", Python: 'del state["boss"]' }[L.name] ?? "delete state.boss");
    for (const _ of [1, 2]) await game.edit(main, L.script(state({ hero: {}, boss: 1 }), brain));
    assert.equal(game.host.state(main), { hero: { brain: "<function>" } });
  });

  test("after three reloads a handler fires once a frame, in its place; deleted, it never does", async () => {
    const game = await gameOf({
      [main]: L.script(onUpdate(L.say("v0"))),
      "last.lua": lua.script(lua.call("on_update", lua.lambda("", lua.say("last")))),
    });
    for (const label of ["v1", "v2", "v3"]) await game.edit(main, L.script(onUpdate(L.say(label))));
    assert.equal(game.step(2), ["v3", "last", "v3", "last"]);
    await game.edit(main, L.script());
    assert.equal(game.step(), ["last"]);
  });

  test("a version that fails leaves no trace, in this script or another, and the next good one loads", async () => {
    const other = lua.script(
      lua.let("state", lua.call("state", "{ calls = 0 }")),
      lua.def("bump", "", "state.calls = state.calls + 1"),
      lua.call("services.provide", '"bump"', "bump"),
      lua.call("events.on", '"noise"', lua.lambda("", lua.say("noise"))),
    );
    const good = (label) => L.script(counter(label), L.call("services.provide", '"who"', L.lambda("_", `"${label}"`)));
    const game = await gameOf({ [main]: good("old"), "other.lua": other });
    game.step();
    const before = game.host.stats();
    const halfway = [
      `${field("n")} = 100`,
      L.call("events.emit", '"noise"'),
      L.call("services.call", '"bump"'),
      L.call("timers.after", "0", L.lambda("", L.say("timer"))),
      L.call("world.spawn"),
      L.call("quit"),
    ];
    for (const fault of [L.syntaxError, L.raise("halfway")]) {
      const source = [good("bad"), ...halfway, fault].join("\n");
      const { ok, error } = await game.save(main, source);
      assert.equal([ok, error.file, error.line], [false, main, source.split("\n").length]);
    }
    assert.equal([game.host.stats().callbacks, game.host.stats().handles], [before.callbacks, before.handles]);
    assert.equal(game.step(), ["old", "2"]);
    assert.is(game.host.call("who"), "old");
    assert.equal(game.host.state("other.lua"), { calls: 0 });
    await game.edit(main, good("new"));
    assert.equal(game.step(), ["new", "3"]);
    assert.is(game.host.call("who"), "new");
  });

  for (const [fault, kind, limits] of [
    ["hang", "time", { timeMs: 300 }],
    ["hoard", "memory", { memoryMb: 96 }],
  ]) {
    test(`a version that passes its ${kind} limit while loading leaves the old one running`, async () => {
      const game = await emptyGame({ [main]: L.script(counter("old")) });
      await game.host.load(main, { limits });
      const { error } = await game.save(main, L.script(counter("bad"), L[fault], `${fault}()`));
      assert.is(error.kind, kind);
      assert.equal(game.step(), ["old", "1"]);
      await game.edit(main, L.script(counter("new")));
      assert.equal(game.step(), ["new", "2"]);
    });
  }

  test("a script that never loaded starts on its first good save", async () => {
    const game = await emptyGame({ [main]: L.syntaxError });
    await failureOf(() => game.host.load(main));
    game.step();
    await game.edit(main, L.script(L.call("on_start", L.lambda("", L.say("start")))));
    assert.equal(game.step(), ["start"]);
  });

  test("editing a module reloads the scripts that import it", async () => {
    const part = `part${L.ending}`;
    const user = L.script(L.importFrom("part", "value"), onUpdate(L.log("value()")));
    const game = await gameOf(
      { [main]: user, [`second${L.ending}`]: user },
      { modules: { [part]: L.module("value", "1") } },
    );
    assert.equal(game.step(), ["1", "1"]);
    await game.edit(part, L.module("value", "2"));
    assert.equal(game.step(), ["2", "2"]);
    assert.is((await game.save(part, L.syntaxError)).error.file, part);
    assert.equal(game.step(), ["2", "2"]);
  });

  test("later callbacks and waits are neither lost nor doubled, and run the new bodies", async () => {
    const version = (label) =>
      L.script(
        L.def("direct", "", L.say(`direct ${label}`)),
        L.def("named", "", L.say(`named ${label}`)),
        L.def("resumed", "", L.say(`resumed ${label}`)),
        L.asyncDef(
          "begin",
          "",
          L.call("timers.after", "1", "direct"),
          L.call("timers.after", "1", L.lambda("", "named()")),
          L.await(L.call("timers.wait", "1")),
          "resumed()",
        ),
        L.call("on_start", "begin"),
      );
    const game = await gameOf({ [main]: version("v0") });
    for (const label of ["v1", "v2", "v3"]) {
      assert.equal(game.step(10), []);
      await game.edit(main, version(label));
    }
    assert.equal(game.step(120), ["direct v3", "named v3", "resumed v3"]);
  });

  test("a loop that the top level set going is replaced, not doubled", async () => {
    const version = (label) =>
      L.script(
        L.asyncLoop("loop", L.await(L.call("timers.wait")), L.say(`loop ${label}`)),
        L.call("timers.after", "0", "loop"),
        L.def("again", "", L.say(`again ${label}`), L.call("timers.after", "0", "again")),
        L.call("timers.after", "0", "again"),
      );
    const game = await gameOf({ [main]: version("old") });
    game.step(5);
    await game.edit(main, version("new"));
    game.step(5);
    assert.equal(game.step().sort(), ["again new", "loop new"]);
  });

  test("timers that set each other in turn are replaced, not doubled", async () => {
    const source = L.script(
      L.let("steps", L.map([])),
      L.def("show", "", L.say("show"), L.call("timers.after", "0", L.key("steps", "hide"))),
      L.def("hide", "", L.say("hide"), L.call("timers.after", "0", "show")),
      `${L.key("steps", "hide")} = hide`,
      "show()",
    );
    const game = await gameOf({ [main]: source });
    for (const frames of [1, 2, 5]) {
      game.step(frames);
      await game.edit(main, source);
    }
    assert.equal(game.step(3), ["show", "hide", "show", "hide"]);
  });

  test("what a repeating timer of the top level sets beside itself stays", async () => {
    const [clearUp, again] = [L.call("timers.after", "1", "clear"), L.call("timers.after", "2", "wave")];
    for (const body of [
      [clearUp, again],
      [again, clearUp],
    ]) {
      const game = await gameOf({
        [main]: L.script(
          L.def("clear", "", L.say("clear")),
          L.def("wave", "", L.say("wave"), ...body),
          L.call("timers.after", "0", "wave"),
        ),
      });
      assert.equal(game.step(), ["wave"]);
      await game.edit(main, L.script());
      assert.equal(game.step(200), ["clear"]);
    }
  });

  test("a version that fails does not end an older callback that it tied to its entity", async () => {
    const beat = L.call("timers.every", "0", L.lambda("", L.say("beat")));
    const good = L.let("state", L.call("state", L.map([['"beat"', beat]])));
    const game = await gameOf({ [main]: L.script(good) });
    const tie = L.method(L.call("world.spawn"), "tie", field("beat"));
    assert.match((await game.save(main, L.script(good, tie, L.raise("halfway")))).error.message, "halfway");
    assert.equal(game.step(), ["beat"]);
  });

  test("the top level's entities are replaced, unless the state holds them", async () => {
    const source = L.script(
      L.let("scenery", L.call("world.spawn")),
      L.let("state", L.call("state", L.map([['"hero"', L.call("world.spawn")]]))),
      L.def("look", "", L.log(L.prop("scenery", "alive")), L.log(L.prop(field("hero"), "id"))),
      L.call("on_start", L.lambda("", L.call("on_draw", L.lambda("", "look()")))),
    );
    const game = await gameOf({ [main]: source });
    const seen = game.step();
    const { handles } = game.host.stats();
    for (let i = 0; i < 3; i++) await game.edit(main, source);
    assert.equal(game.step(), seen);
    assert.is(game.host.stats().handles, handles);
  });

  test("1,000 reloads leave the callbacks unchanged and memory flat", async () => {
    const version = (n) =>
      L.script(
        state({ n: 0 }),
        L.let("ballast", L.literal(Array.from({ length: 200 }, (_, i) => `${n} ${i} ${"x".repeat(100)}`))),
        L.def("tick", "", `${field("n")} = ${n}`, "return ballast"),
        L.call("on_start", L.lambda("", L.call("timers.every", "0", L.lambda("", "tick()")))),
        L.call("on_draw", "tick"),
      );
    const game = await gameOf({ [main]: version(0) });
    const reloads = async (from, to) => {
      for (let n = from; n <= to; n++) {
        await game.edit(main, version(n));
        game.step();
      }
      const { callbacks, handles, scripts } = game.host.stats();
      return { callbacks, handles, memory: scripts[0].memoryBytes };
    };
    const warm = await reloads(1, 200);
    assert.equal(await reloads(201, 1200), warm);
    assert.equal(game.host.state(main), { n: 1200 });
  });

  test.run();
}

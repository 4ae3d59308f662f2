// What only Lua's side of the debugger has.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scopeOf, textsOf, watchedScript } from "../support/watched.js";

const script = (source, options) => watchedScript("main.lua", `local engine = require("engine") ${source}`, options);

test("a function is made at its first line, and a call of several lines fires each of them once", async () => {
  const game = script(`
    local function first(...)
      return ...
    end
    local value = first(
      tostring(1),
      function()
      end)
    for _ = 1, 2 do value = 1 end`);
  assert.equal(await game.loading({ everyLine: true }, ({ line }) => line), [1, 2, 5, 6, 7, 3, 9, 9]);
});

for (const reload of ["keep", "rerun"]) {
  test(`under "${reload}", the last line of a call does not fire again for what is done with its result`, async () => {
    const source = `
      local function first(...) return ... end
      value = first(
        1)
      return first(
        {}
      )`;
    const seen = await script(source, { reload }).loading({ everyLine: true }, ({ line }) => line);
    assert.equal(seen, [1, 2, 3, 4, 2, 5, 2]);
  });
}

test("the stack goes through coroutines, and a call is followed through its yields and tail calls", async () => {
  const game = script(`
    local function last() return 1 end
    local function walk(from, ...)
      coroutine.yield(from)
      return last()
    end
    local step = coroutine.wrap(walk)
    step(5, "more")
    step()
    step = nil`);
  let call;
  const seen = await game.loading({ everyLine: true }, ({ line }) => {
    if (line !== 4) return call && `${line} ${call.state()}`;
    call = game.monitor.follow(0);
    const [inner, outer] = game.monitor.stack();
    return [outer.line, textsOf(scopeOf(inner, "locals")), inner.evaluate("from, ...").text];
  });
  const atYield = [8, { from: "5", "...[1]": '"more"' }, '5, "more"'];
  assert.equal(seen, [atYield, "9 waiting", "5 innermost", "2 outer", "10 ended"]);
});

for (const reload of ["keep", "rerun"]) {
  test(`a callback is named by its variable, under the rule "${reload}"`, async () => {
    const source = `
      local function inner()
        return 1 end
      local function update() inner() end
      engine.on_update(update)
      engine.on_update(function() inner() end)`;
    const game = script(source, { reload });
    await game.loading({}, () => undefined);
    const names = () => game.monitor.stack().map((frame) => frame.function ?? frame.findName());
    const seen = await game.during({ lines: { "main.lua": [3] } }, () => game.host.step(), names);
    assert.equal(seen, [
      ["inner", "update"],
      ["inner", undefined],
    ]);
  });
}

test("an error is caught by pcall, coroutine.resume and a finalizer, but not by coroutine.wrap", async () => {
  const game = script(`
    local function fail(how) error(how) end
    coroutine.resume(coroutine.create(fail), "resume")
    pcall(coroutine.wrap(fail), "pcall")
    xpcall(fail, tostring, { code = 4 })
    setmetatable({}, { __gc = function() fail("gc") end }) collectgarbage()
    coroutine.wrap(function() local inner = coroutine.wrap(fail) inner("wrap") end)()`);
  const seen = await game.loading({ errors: "all", fails: true }, ({ message, isCaught }) => `${message} ${isCaught}`);
  assert.equal(seen, ["resume true", "pcall true", "the script raised { code = 4 } true", "gc true", "wrap false"]);
});

test("a stack that has overflowed can be looked at", async () => {
  const game = script("local function down(n) return 1 + down(n + 1) end down(1)");
  const seen = await game.loading({ errors: "uncaught", fails: true }, () => game.top().test("n > 1000"));
  assert.equal(seen, [true]);
});

for (const reload of ["keep", "rerun"]) {
  test(`under "${reload}", a name that a function takes for a global is not the local below it`, async () => {
    const game = script(
      `engine.services.provide("look", function() written = speed; debug.debug() end)
      local speed, written, other = 1, 2, 3`,
      { reload },
    );
    await game.loading({});
    const look = () => [game.top().print("speed, written, other"), Object.keys(textsOf(scopeOf(game.top(), "module")))];
    assert.equal(await game.during({}, () => game.host.call("look"), look), [["nil\tnil\t3", ["engine", "other"]]]);
  });

  test(`under "${reload}", a function sees all of its file's variables, also after an edit`, async () => {
    const source = (start) => `local shared, alone = ${start}, "only here"
      function bump() shared = shared + 1 end
      engine.services.provide("look", function()
        return 0
      end)`;
    const game = script(source(1), { reload });
    await game.loading({});
    const look = (line) =>
      game.during(
        { lines: { "main.lua": [line] } },
        () => game.host.call("look"),
        () => {
          const { shared, alone } = textsOf(scopeOf(game.top(), "module"));
          return [
            shared,
            alone,
            game.top().evaluate("bump() return shared").text,
            Object.keys(textsOf(scopeOf(game.top(), "globals"))),
          ];
        },
      );
    assert.equal(await look(4), [["1", '"only here"', "2", ["bump"]]]);
    game.host.setFile("main.lua", `local engine = require("engine")\n\n${source(10)}`);
    assert.ok((await game.host.reload("main.lua")).ok);
    const start = reload === "keep" ? 2 : 10; // "keep" leaves a value that has changed since
    assert.equal(await look(6), [[`${start}`, '"only here"', `${start + 1}`, ["bump"]]]);
  });
}

test("what is shown, and the stopped function's own values, outlive a collection and a stack that moves", async () => {
  const game = script(`
    local function run()
      local gone, kept = { "shown" }, { "kept" }
      engine.print_log(kept[1] .. #kept)
    end
    local function deep(n) return n > 0 and 1 + deep(n - 1) or 0 end
    deep(5000) run()`);
  const seen = await game.loading({ lines: { "main.lua": [4] } }, () => {
    const shown = game.top().evaluate("gone");
    game.top().evaluate("gone = nil; for _ = 1, 3 do collectgarbage() end; for i = 1, 99 do local _ = { i } end");
    return textsOf(shown);
  });
  assert.equal([seen, game.log], [[{ 1: '"shown"' }], ["kept1"]]);
});

test("a watch that takes ever more memory ends before the script's limit", async () => {
  const game = script("\nengine.print_log('alive')", { limits: { memoryMb: 32 } });
  await game.loading({ lines: { "main.lua": [2] } }, () =>
    assert.throws(() => game.top().evaluate("local all = {} while true do all = { all } end"), /was ended/),
  );
  assert.equal(game.log, ["alive"]);
});

test.run();

import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createHost, defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { HOST_LIMITS } from "../../dist/src/host/limits.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { emptyGame, failureOf, gameOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";

const messageOf = async (work) => (await failureOf(work)).message;
const CALC = "interface calc { fn add_up(a: f64, b: f64) -> f64; fn to_string(); }";

test("a missing implementation is an error at start-up, which names each function", async () => {
  const message = await messageOf(() => createHost({ apis: [defineApi(CALC, { calc: { add_up() {} } })] }));
  assert.match(message, 'calc.addUp is not implemented. The implementation has "add_up"');
  assert.match(message, "calc.toString is not implemented");
});

test("wrong options and paths are named", async () => {
  assert.match(await messageOf(() => createHost({ onlog() {} })), 'Did you mean "onLog"');
  assert.match(await messageOf(() => createHost({ width: 0 })), "width must be a whole number");
  assert.match(await messageOf(() => createHost({ limits: { time: 1 } })), 'no limit "time"');
  assert.match(await messageOf(() => createHost({ interfaces: ["timer"] })), 'Did you mean "timers"');
  assert.match(await messageOf(() => createHost({ root: join(folderWith(), "none") })), "There is no folder");
  const { host } = await emptyGame({ "main.lua": "", "notes.txt": "" });
  assert.match(await messageOf(() => host.load("mian.lua")), 'Did you mean "main.lua"');
  assert.match(await messageOf(() => host.load("notes.txt")), "Cannot tell the language");
  assert.match(await messageOf(() => host.load("main.lua", { permissions: ["drawnig"] })), 'Did you mean "drawing"');
  await host.load("main.lua");
  assert.match(await messageOf(() => host.load("main.lua")), "loaded already");
  assert.match((await host.reload("other.png")).error.message, "Nothing that is loaded uses");
  host.dispose();
  host.dispose();
  assert.throws(() => host.step(), /disposed/);
});

test("no script is loaded from outside the folder", async () => {
  const outside = folderWith({ "secret.lua": "" });
  const { host, root } = await emptyGame({});
  symlinkSync(join(outside, "secret.lua"), join(root, "link.lua"));
  symlinkSync(outside, join(root, "linked"));
  assert.match(await messageOf(() => host.load("../secret.lua")), "leaves the folder");
  assert.match(await messageOf(() => host.load(join(outside, "secret.lua"))), "is absolute");
  for (const path of ["link.lua", "linked/secret.lua"])
    assert.match(await messageOf(() => host.load(path)), "is a link that leaves");
});

test("the game interfaces can be left out, or replaced", async () => {
  const source = lua.script(
    lua.log('rawget(engine, "drawing") == nil and not pcall(function() engine.drawing.clear() end)'),
    lua.log("engine.world.size()"),
  );
  const world = defineApi("interface world { fn size() -> i32; }", { world: { size: () => 7 } });
  for (const interfaces of [[], ["world", "events"]]) {
    const { step } = await gameOf({ "main.lua": source }, { interfaces, apis: [world] });
    assert.equal(step(), ["true", "7"]);
  }
});

test("scripts load in the order asked for, and hosts share nothing, not even a global", async () => {
  const globalsBefore = Reflect.ownKeys(globalThis);
  const listenersBefore = process.eventNames();
  const files = Object.fromEntries(
    languages.map((L) => [`main${L.ending}`, L.script(L.call("events.on", '"hi"', L.lambda("_", L.say(L.name))))]),
  );
  const [one, two] = [await emptyGame(files), await emptyGame(files)];
  await Promise.all([one, two].flatMap(({ host }) => Object.keys(files).map((name) => host.load(name))));
  one.host.emit("hi");
  assert.equal([one.step(), two.step()], [languages.map(({ name }) => name), []]);
  one.host.dispose();
  two.host.emit("hi");
  assert.is(two.step().length, languages.length);
  assert.equal(Reflect.ownKeys(globalThis), globalsBefore);
  assert.equal(process.eventNames(), listenersBefore);
});

test("evaluate runs code in a script", async () => {
  for (const L of languages) {
    const name = `main${L.ending}`;
    const { host } = await gameOf({ [name]: L.script(L.let("state", L.call("state", L.literal({ score: 20 })))) });
    assert.is(host.evaluate(name, `${L.key("state", "score")} + 22`), "42");
    host.evaluate(name, `${L.key("state", "score")} = 1`);
    assert.equal(host.state(name), { score: 1 });
    assert.throws(() => host.evaluate(name, L.raise("typed")), /typed/);
  }
});

test("get_version is the package's version", async () => {
  const { version } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
  assert.equal((await gameOf({ "main.lua": lua.script(lua.log("engine.get_version()")) })).step(), [version]);
});

test("timers keep time without drift, and quit ends the stepping", async () => {
  const { host, step } = await gameOf({
    "main.lua": lua.script(
      "local ticks, beats = 0, 0",
      "engine.timers.every(0.1, function() ticks = ticks + 1 end)",
      "engine.timers.every(0.025, function() beats = beats + 1 end)",
      "engine.timers.after(100, function() engine.on_draw(function() print(ticks, beats) end); engine.quit() end)",
    ),
  });
  assert.equal(step(10_000), ["1000\t4000"]);
  assert.equal([host.frame, host.quitting], [6000, true]);
});

test("what a script can make the host hold is limited", async () => {
  for (const [code, message] of [
    ["while true do engine.on_draw(print) end", `${HOST_LIMITS.callbacksPerScript} live callbacks`],
    ['while true do engine.events.emit("e") end', "too many queued events"],
    ['local s = string.rep("x", 1e6); while true do engine.events.emit("e", s) end', "too many queued events"],
    ['local t = {}; for i = 1, 60 do t = { t, t } end; engine.events.emit("e", t)', "larger than 64 MB"],
    ['engine.events.on(string.rep("n", 1000), print)', "at most 256 characters"],
  ]) {
    const { host } = await emptyGame({ "main.lua": lua.script(code) });
    assert.match(await messageOf(() => host.load("main.lua")), message);
    assert.is(host.stats().handles, 0);
  }
});

test("a flood of log lines, errors or events cannot hold up a frame", async () => {
  const game = await gameOf({
    "log.lua": lua.script("engine.on_update(function() for i = 1, 50000 do print(i) end end)"),
    "errors.lua": lua.script("for i = 1, 500 do engine.on_update(function() error(i .. '') end) end"),
    "echo.lua": lua.script('engine.events.on("e", function() engine.events.emit("e") end)', 'engine.events.emit("e")'),
  });
  game.host.step();
  const log = game.takeLog();
  assert.is(log.length, HOST_LIMITS.logLinesPerFrame + 1);
  assert.match(log.at(-1), "The rest is dropped");
  assert.equal([game.errors.length, game.host.stats().errors], [HOST_LIMITS.distinctErrorsPerScript, 500]);
});

test("many short callbacks are held to the limit for one frame", async () => {
  const source = lua.script("for i = 1, 10000 do engine.on_update(function() for j = 1, 2e6 do end end) end");
  const { host, errors } = await emptyGame({ "main.lua": source });
  await host.load("main.lua", { limits: { timeMs: 500 } });
  host.step();
  assert.match(errors[0].message, "5000 ms for one frame");
});

test("an implementation may take its context apart, and clean-up that throws holds up no other", async () => {
  const ended = [];
  const failing = (what) => () => {
    ended.push(what);
    throw new Error(`${what} failed`);
  };
  const api = defineApi("interface a { handle Thing; fn make(action: kept fn()) -> Thing; }", ({ own, onDispose }) => {
    onDispose(failing("host"));
    const make = (action) => {
      const thing = {};
      own(thing, failing("thing"));
      action.onEnd(failing("action"));
      return thing;
    };
    return { a: { make } };
  });
  const source = lua.script("engine.a.make(print)", "engine.a.make(print)");
  const { host, errors } = await gameOf({ "main.lua": source }, { apis: [api] });
  host.unload("main.lua");
  assert.equal(host.stats(), { callbacks: 0, handles: 0, errors: 4, scripts: [] });
  host.dispose();
  assert.equal(ended, ["action", "action", "thing", "thing", "host"]);
  assert.equal(
    errors.map(({ message }) => message),
    ["action failed", "thing failed", "host failed"],
  );
});

test("a callback ends if its function's result is refused", async () => {
  const on = (action) => [].push(action);
  const apis = [defineApi("interface a { fn on(action: kept fn()) -> Subscription; }", { a: { on } })];
  const { host } = await gameOf({ "main.lua": lua.script("a = engine.a") }, { apis });
  assert.throws(() => host.evaluate("main.lua", "a.on(print)"), /expected Subscription, got number 1/);
  assert.is(host.stats().callbacks, 0);
  host.dispose();
});

test("an embedder's own mistakes are thrown at the embedder, and harm no script", async () => {
  assert.match(await messageOf(() => createHost({ apis: defineApi(CALC, {}) })), "`apis` must be a list");
  assert.match(await messageOf(() => createHost({ onLog: console })), "`onLog` must be a function");
  assert.match(await messageOf(() => createHost({ apis: [defineApi(CALC, async () => ({}))] })), "cannot be a promise");
  const game = await gameOf({ "main.lua": lua.script('engine.events.on("e", function(e) print(e.at[1]) end)') });
  const { host } = game;
  const cycle = [];
  cycle.push(cycle);
  assert.throws(() => host.emit("e", { at: [new Date()] }), /payload.at\[0\] must be plain data, not Date/);
  assert.throws(() => host.emit("e", cycle), /holds itself/);
  assert.throws(() => host.evaluate("main.lua"), /code must be a string, not undefined/);
  assert.match(await messageOf(() => host.load(new URL("file:///main.lua"))), "path must be a string, not URL");
  const payload = { at: [1] };
  host.emit("e", payload);
  payload.at[0] = 2;
  assert.equal(game.step(), ["1"]);
  host.dispose();
});

test.run();

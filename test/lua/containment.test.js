import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf, gameOf } from "../support/game.js";

const NEIGHBOUR = 'require("engine").on_update(function() print("alive") end)';

/** Runs `code` as line 3, in a callback. Gives the one error that follows. */
async function errorOf(code, limits) {
  const game = await gameOf({ "other.lua": NEIGHBOUR }, { modules: { "large.txt": "x".repeat(100_000) } });
  await game.save("main.lua", `local engine = require("engine")\nengine.on_start(function()\n${code}\nend)`);
  await game.host.load("main.lua", { limits });
  game.host.step(2);
  assert.equal(game.takeLog(), ["alive", "alive"]);
  assert.is(game.errors.length, 1);
  game.host.dispose();
  return game.errors[0];
}

const ENDLESS = {
  "a loop": "while true do end",
  "a goto": "::again:: goto again",
  "tail calls": "local function again() return again() end again()",
  "a loop under pcall": "while true do pcall(function() while true do end end) end",
  "a message handler": "xpcall(error, function() while true do end end)",
  "a coroutine": "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
  "a backtracking pattern": 'string.find(("a"):rep(60), ("a*"):rep(30) .. "b")',
  "a repeat of nothing": 'string.rep("", math.maxinteger)',
  "a huge move": "table.move({}, 1, math.maxinteger - 1, 2)",
  "large copies": 'local text = ("x"):rep(1 << 23) while true do local _ = text .. "y" end',
  "a finalizer": "setmetatable({}, { __gc = function() while true do end end }) collectgarbage()",
  "a __close after an error":
    "local _ <close> = setmetatable({}, { __close = function() while true do end end }) error()",
  "an error's __tostring": "error(setmetatable({}, { __tostring = function() while true do end end }))",
  "engine calls": "while true do pcall(engine.frame) end",
  "reading one emptied table many times over":
    'local t, all = {}, {} for i = 1, 1e5 do t[i] = i end for i = 1, 1e5 do t[i], all[i] = nil, t end engine.events.emit("x", all)',
  "opening a file": 'while true do pcall(io.open, "main.lua") end',
  writing: 'while true do io.write("") end',
  "a loop after taking the hook away": "debug.sethook() while true do debug.sethook() end",
  "counting levels": "local function dive(n) if n > 0 then dive(n - 1) end debug.getinfo(1e5) end dive(1e5)",
  "waiting for the clock": "while os.clock() < 1 do end",
};

for (const [what, code] of Object.entries(ENDLESS)) {
  test(`${what} is stopped at the time limit, on its line`, async () => {
    const error = await errorOf(code, { timeMs: 30 });
    assert.equal([error.kind, error.file, error.line], ["time", "main.lua", 3]);
  });
}

const GREEDY = {
  "many buffers": 'local kept = {} while true do pcall(function() kept[#kept + 1] = ("x"):rep(1 << 20) end) end',
  "one huge string": 'pcall(string.rep, "x", 1 << 30)',
  "a huge join":
    'local big = ("x"):rep(1 << 20) table.concat(setmetatable({}, { __index = function() return big end }), "", 1, 1e6)',
  "open files": 'local kept = {} while true do kept[#kept + 1] = { io.open("large.txt") } end',
  "a deep stack": "local function dive() return 1 + dive() end pcall(dive)",
};

for (const [what, code] of Object.entries(GREEDY)) {
  test(`${what} is stopped at the memory limit, on its line`, async () => {
    const error = await errorOf(code, { memoryMb: 12 });
    assert.equal([error.kind, error.file, error.line], ["memory", "main.lua", 3]);
  });
}

test("garbage does not stop a script that keeps most of its limit alive", async () => {
  const source = `local kept = {}
    for index = 1, 2000 do kept[index] = ("x"):rep(10000) .. index end
    for turn = 1, 300000 do local cycle = { turn }; cycle.self = cycle end
    print(#kept)`;
  const game = await gameOf({ "main.lua": source }, { limits: { memoryMb: 32, timeMs: 60_000 } });
  assert.equal(game.step(), ["2000"]);
  game.host.dispose();
});

test("a finalizer does not run when the host is disposed", async () => {
  const game = await gameOf({ "main.lua": 'kept = setmetatable({}, { __gc = function() print("late") end })' });
  game.host.dispose();
  assert.equal(game.takeLog(), []);
});

test("recursion through built-ins, under calls between scripts, is an ordinary error", async () => {
  const script = (own, other) => `local services = require("engine.services")
    local function dive() return (string.gsub("a", ".", dive)) end
    services.provide("${own}", function(left)
      if left > 0 then return services.call("${other}", left - 1) end
      return select(2, pcall(dive))
    end)`;
  const game = await gameOf({ "a.lua": script("a", "b"), "b.lua": script("b", "a") });
  assert.match(game.host.call("a", 60), "stack overflow");
  assert.throws(() => game.host.call("a", 1000), /nested 64 deep/);
  assert.equal(game.step(), []);
  game.host.dispose();
});

test("a reload that is stopped leaves the old version running", async () => {
  const game = await gameOf({ "main.lua": NEIGHBOUR }, { limits: { timeMs: 50, memoryMb: 12 } });
  for (const [kind, code] of [
    ["time", ENDLESS["a coroutine"]],
    ["memory", GREEDY["many buffers"]],
  ]) {
    assert.is((await game.save("main.lua", code)).error.kind, kind);
    assert.equal(game.step(), ["alive"]);
  }
  game.host.dispose();
});

test("the seed fixes math.random and the order of pairs", async () => {
  const source = `local set, order = {}, {}
    for code = 97, 122 do set[string.char(code)] = true end
    for key in pairs(set) do order[#order + 1] = key end
    print(table.concat(order))
    print(math.random(1 << 40))
    math.randomseed()
    print(math.random(1 << 40))`;
  const logWith = async (seed) => (await gameOf({ "main.lua": source }, { seed })).step();
  const [first, again, other] = [await logWith(1), await logWith(1), await logWith(2)];
  assert.equal(again, first);
  for (const [index, line] of first.entries()) assert.is.not(other[index], line);
});

test("bytecode in a file is refused", async () => {
  const game = await emptyGame({ "main.lua": "\x1bLuaT" });
  assert.match((await failureOf(() => game.host.load("main.lua"))).message, "binary chunk");
  game.host.dispose();
});

test("bytecode is refused by every way to compile", async () => {
  const source = `print(select(2, loadfile("code.luac", "bt")))
    print(select(2, pcall(dofile, "code.luac")))
    print(select(2, loadstring(io.open("code.luac"):read("a"))))`;
  const log = (await gameOf({ "main.lua": source }, { modules: { "code.luac": "\x1bLuaT" } })).step();
  assert.equal(log, Array(3).fill("attempt to load a binary chunk (mode is 't')"));
});

test.run();

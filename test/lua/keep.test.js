// The rule "keep", on what is Lua's own.
import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'local engine = require("engine"); local timers = engine.timers\n';

/** Plays a frame of each version in turn. Gives what each logged, and the notes of each reload. */
async function through(source, count = 2, modules = {}) {
  const game = await gameOf({ "main.lua": HEADER + source(0) }, { modules, reload: "keep" });
  const [logs, notes] = [[game.step().join(" ")], []];
  for (let version = 1; version < count; version++) {
    const { error, report } = await game.save("main.lua", HEADER + source(version));
    if (error) throw error;
    notes.push(...report.notes);
    logs.push(game.step().join(" "));
  }
  return { logs, notes, game };
}

function gives(what, source, logs) {
  test(what, async () => {
    const played = await through(source, logs.length);
    assert.equal([played.logs, played.notes], [logs, []]);
  });
}

gives(
  "a constant is edited like any variable",
  (v) => `local SPEED <const> = ${v + 1}
    local hero = { x = 0, speed = SPEED }
    engine.on_update(function() hero.x = hero.x + hero.speed print(hero.x + SPEED, "<const>") end)`,
  ["2\t<const>", "5\t<const>"],
);
gives(
  "a global that keeps itself, and a wrapped built-in, stay as they are",
  (v) => `game = game or { frames = 0, step = ${v + 1} }
    local plain = print
    print = function(text) plain("> " .. text) end
    engine.on_update(function() game.frames = game.frames + game.step print(game.frames) end)`,
  ["> 1", "> 3", "> 6"],
);
gives(
  "a global that becomes a local, and a global again, keeps its value",
  (v) => `${v === 1 ? "local hero" : ""}
    engine.on_start(function() hero = { x = 0 } end)
    engine.on_update(function() hero.x = hero.x + 1 print(hero.x) end)`,
  ["1", "2", "3"],
);
gives(
  "two locals of one name stay two",
  (v) => `local n = ${v}
    local function first() return n end
    local n = n + 10
    engine.on_update(function() print(first(), n) end)`,
  ["0\t10", "1\t11"],
);
gives(
  "a name means the earlier variable again when the later one is removed",
  (v) => `local speed = 1
    ${v ? "" : "local speed = 2"}
    local hero = { speed = speed }
    engine.on_update(function() print(hero.speed) end)`,
  ["2", "1"],
);
gives(
  "a variable that only a finished callback has set is there for later code",
  (v) => `local name
    engine.on_start(function() name = "set" end)
    engine.on_update(function() collectgarbage() print(${v < 2 ? v : "name"}) end)`,
  ["0", "1", "set"],
);
gives(
  "a function that outgrows its variables stays the same key and callback",
  (v) => `local a, b, c, listeners = 1, 2, 3, {}
    local function tick() return ${v ? "a + b + c" : 0} end
    engine.on_start(function() listeners[tick] = "here" end)
    engine.on_update(function() print(next(listeners)(), listeners[tick]) end)`,
  ["0\there", "6\there"],
);
gives(
  "a variable of a block reaches a function that did not use it",
  (v) => `do
      local count, step = 0, 5
      function tick() count = count + ${v ? "step" : 1} print(count) end
    end
    engine.on_update(tick)`,
  ["1", "6"],
);
gives(
  "a new method reaches a subclass that was made by copying",
  (
    v,
  ) => `local function extend(base) local class = {} for k, f in pairs(base) do class[k] = f end class.__index = class return class end
    local Actor = {}
    function Actor:move() self.x = self.x + 1 end
    ${v ? "function Actor:show() return 'at ' .. self.x end" : ""}
    local Bat = extend(Actor)
    engine.on_start(function()
      local bat = setmetatable({ x = 0 }, Bat)
      engine.on_update(function() bat:move() print(${v ? "bat:show()" : "bat.x"}) end)
    end)`,
  ["1", "at 2"],
);
gives(
  "a global that a function of the top level looked for is added",
  (v) => `${v ? "BONUS = 5" : ""}
    local function make() return { hp = 1 + (BONUS or 0) } end
    local hero = make()
    engine.on_update(function() print(hero.hp) end)`,
  ["1", "6"],
);
gives(
  "whole floats, big integers and bytes are merged as they are",
  (v) => `local t = { 2.0, math.maxinteger, "\\xff", n = ${v}, [0.5] = ${v} }
    engine.on_update(function() print(t[1], t[2], t[3]:byte(), t[0.5]) t[1], t[2], t[3] = 3.0, math.mininteger, "\\xfe" end)`,
  ["2.0\t9223372036854775807\t255\t0", "3.0\t-9223372036854775808\t254\t1"],
);
gives(
  "a waiting loop makes the new version of a function inside it",
  (v) => `engine.on_start(function()
      while true do timers.after(0, function() print(${v}) end) timers.wait() end
    end)`,
  ["", "1", "2"],
);

test("a constant still cannot be set, and errors have their lines after edits above them", async () => {
  const source = (v) => `local function above()${"\n".repeat(v * 200)} end
    local function fail()
      error("here")
    end
    engine.services.provide("fail", fail)`;
  const { game } = await through(source, 3);
  assert.throws(
    () => game.host.call("fail"),
    ({ line }) => line === 404,
  );
  const constant = (body) => `${HEADER}local A <const> = 1\nlocal function set() ${body} end`;
  await game.edit("main.lua", constant(""));
  const { error } = await game.save("main.lua", constant("A = 2"));
  assert.equal([/const/.test(error.message), error.line], [true, 3]);
});

test("an edit that opens a long comment, or a block, is read to the end of the file", async () => {
  const lines = ["a", "b", "c", "d", "e", "f"].map((name) => `engine.on_draw(function() print("${name}") end)`);
  const versions = [lines, lines.with(1, `--[[${lines[1]}`), lines, lines.with(1, `if false then ${lines[1]}`)];
  const { logs } = await through((v) => `${versions[v].join("\n")}\n${v === 3 ? "end" : "--]]"}`, 4);
  assert.equal(logs, ["a b c d e f", "a", "a b c d e f", "a"]);
});

test("a field reaches instances that a class library made, or the notice says that it could not", async () => {
  const library = `return function(members)
    local methods = {} for name, member in pairs(members) do methods[name] = member end
    local meta = { __index = methods }
    return function(...) local self = setmetatable({}, meta) self:init(...) return self end end`;
  const source = (v) => `local Orc = require("class") { init = function(self, name, hp)
      self.x = 0
      ${v ? "self.hp = hp or 3 self.name = name" : ""}
    end }
    engine.on_start(function() local orc = Orc("Gor") engine.on_draw(function() print(orc.hp) end) end)`;
  const { logs, notes } = await through(source, 2, { "class.lua": library });
  assert.equal([logs, notes.length], [["nil", "3"], 1]);
  assert.match(notes[0], "Instances of Orc that were made before the edit lack name");
});

test("a module that has moved is loaded again, into the same table", async () => {
  const module = "local M = { n = 0 }\nfunction M.count() M.n = M.n + 1 return M.n end\nreturn M";
  const source = () => 'local m = require("m")\nengine.on_update(function() print(m.count()) end)';
  const { game } = await through(source, 1, { "m.lua": module });
  mkdirSync(join(game.root, "m"));
  renameSync(join(game.root, "m.lua"), join(game.root, "m/init.lua"));
  assert.match((await game.host.reload("m.lua")).report.notes[0], "m.lua is gone");
  assert.equal(game.step(), ["2"]);
  await game.edit("m/init.lua", module.replace("+ 1", "+ 10"));
  assert.equal(game.step(), ["12"]);
});

test("the prompt sees the present version's variables", async () => {
  const { game } = await through((v) => `local speed = ${v}\n${v ? "local added = {}" : ""}`);
  game.host.evaluate("main.lua", "speed = speed + 1");
  assert.is(game.host.evaluate("main.lua", "speed, added"), "2, {}");
});

test("tables, functions and coroutines as keys come in one order, whatever the comments, the rule and the reloads", async () => {
  const source = (v) => `-- ${"x".repeat(v * 77)}
    local set, edited = { [{}] = 0 }, { rawlen({}) }
    edited[1] = rawlen(set) + ${v}
    engine.on_update(function()
      for i = 1, 9 do set[{}], set[function() return i end], set[coroutine.create(print)] = i, -i, i * 10 end
      set[next(set)] = nil
      local order = {} for _, value in pairs(set) do order[#order + 1] = value end
      print(table.concat(order, ","))
    end)`;
  const plain = await gameOf({ "main.lua": HEADER + source(9) });
  assert.equal((await through(source, 4)).logs, plain.step(4));
});

test.run();

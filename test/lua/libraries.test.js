// `io`, `dofile` and the script's own searchers, under reload, rewind and the sandbox's limits.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { emptyGame, gameOf } from "../support/game.js";

const HEADER = 'local engine = require("engine")\n';

/** As Fennel does, it reads files with another ending, and compiles them. */
const SEARCHER = `table.insert(package.searchers, function(name)
  local file = io.open(name .. ".txt")
  if not file then return nil end
  local code = file:read("a"):gsub("fn", "function")
  file:close()
  return function(...) return setfenv(assert(loadstring(code, "@./" .. name .. ".txt")), _G)(...) end
end)\n`;

/** Plays a frame of each version in turn, and saves only the files that differ. No reload may have a note. */
async function through(filesOf, count, reload) {
  const versionOf = (version) => {
    const files = filesOf(version);
    return { ...files, "main.lua": HEADER + files["main.lua"] };
  };
  const game = await emptyGame(versionOf(0), { reload });
  await game.host.load("main.lua");
  const logs = [game.step().join(" ")];
  for (let version = 1; version < count; version++) {
    for (const [file, text] of Object.entries(versionOf(version))) {
      if (text === versionOf(version - 1)[file]) continue;
      const { error, report } = await game.save(file, text);
      if (error) throw error;
      assert.equal(report?.notes ?? [], []);
    }
    logs.push(game.step().join(" "));
  }
  game.host.dispose();
  return logs;
}

function follows(what, filesOf, logs, rules = ["keep", "rerun"]) {
  for (const rule of rules)
    test(`"${rule}" follows ${what}`, async () => assert.equal(await through(filesOf, logs.length, rule), logs));
}

const keeps = (what, filesOf, logs) => follows(what, filesOf, logs, ["keep"]);
const SHOW = "\nengine.on_update(function() print(value) end)";

for (const [how, code] of Object.entries({
  "a file that is read over several statements": 'local f = io.open("n.txt")\nlocal value = f:read("n")\nf:close()',
  "a file that is left open": 'local f = io.open("n.txt")\nlocal value = f:read("n")',
  "io.lines": 'local value\nfor line in io.lines("n.txt") do value = line end',
  "an iterator in a variable": 'local line = io.lines("n.txt")\nlocal value = line()',
  "the default input": 'io.input("n.txt")\nlocal value = io.read("n")',
})) {
  follows(how, (v) => ({ "main.lua": code + SHOW, "n.txt": `${v + 1}\n` }), ["1", "2", "3"]);
}
follows(
  "an edit to what reads a file that is closed",
  (v) => ({
    "main.lua": `local f = io.open("n.txt")\nlocal value = f:read(${v + 1})\nf:close()${SHOW}`,
    "n.txt": "abc",
  }),
  ["a", "ab"],
);
follows(
  "a file that appears",
  (v) => ({ "main.lua": `local value = io.open("n.txt") ~= nil${SHOW}`, ...(v > 0 && { "n.txt": "" }) }),
  ["false", "true"],
);
follows(
  "the globals that dofile sets and reads",
  (v) => ({
    "main.lua": `BASE = ${v > 1 ? 100 : 0}\ndofile("a.lua")\ndofile("b.lua")\nlocal value = DOUBLE + 1${SHOW}`,
    "a.lua": `SPEED = BASE + ${v > 0 ? 7 : 5}`,
    "b.lua": "DOUBLE = SPEED * 2",
  }),
  ["11", "15", "215"],
);
follows(
  "the callbacks that dofile registers",
  (v) => ({
    "main.lua": 'dofile("game.lua")',
    "game.lua": v === 2 ? "" : `require("engine").on_update(function() print(${v}) end)`,
  }),
  ["0", "1", "", "3"],
);
follows(
  "one built-in in place of another",
  (v) => ({ "main.lua": `local fn = math.${["sinh", "cosh"][v]}\nengine.on_update(function() print(fn(0)) end)` }),
  ["0.0", "1.0"],
);
follows(
  "a strict mode, which lets only top levels make globals",
  (v) => ({
    "main.lua": `setmetatable(_G, { __newindex = function(t, k, v) rawset(t, k, debug.getinfo(2, "S").what) end })
      ${["a", "b"][v]} = 1\nengine.on_update(function() print(${["a", "b"][v]}) end)`,
  }),
  ["main", "main"],
);

const hero = (v) => `local hero, extra = { x = 0, speed = ${v > 1 ? 10 : 1} }, 100
  ${v > 0 ? "-- a line\n" : ""}
  require("engine").on_update(function() hero.x = hero.x + hero.speed print(hero.x${v > 2 ? " + extra" : ""}) end)`;
keeps(
  "a file that dofile runs, and keeps its variables",
  (v) => ({ "main.lua": 'dofile("game.lua")', "game.lua": hero(v) }),
  ["1", "2", "12", "122"],
);
keeps(
  "a searcher's module, and keeps its variables",
  (v) => ({ "main.lua": `${SEARCHER}require("game")`, "game.txt": hero(v) }),
  ["1", "2", "12", "122"],
);
follows(
  "a searcher's modules, in each statement and callback that requires them",
  (v) => ({
    "main.lua": `${"\n".repeat(v)}${SEARCHER}local outer = require("outer")
      local inner = require("inner")
      local double = inner.speed * 2
      engine.on_update(function() print(outer.get(), double, require("inner") == inner) end)`,
    "outer.txt": `local inner = require("inner")
      require("engine").on_update(fn() print("once") end)
      return { get = fn() return inner.speed end }`,
    "inner.txt": `return { speed = ${v + 1} }`,
  }),
  ["once 1\t2\ttrue", "once 2\t4\ttrue", "once 3\t6\ttrue"],
);
keeps(
  "the instances of a searcher's class",
  (v) => ({
    "main.lua": `${SEARCHER}local Orc = require("orc")
      local first, later = Orc.new()
      engine.on_start(function() later = Orc.new() end)
      engine.on_update(function() print(first:walk(), later:walk()) end)`,
    "orc.txt": `local Orc = {}
      Orc.__index = Orc
      fn Orc.new() return setmetatable({ x = 0 }, Orc) end
      fn Orc:walk() self.x = self.x + ${v * 9 + 1} return self.x end
      return Orc`,
  }),
  ["1\t1", "11\t11"],
);
follows(
  "a searcher's module that is taken out and put back",
  (v) => ({
    "main.lua": `${SEARCHER}${v === 1 ? "" : 'require("game")\n'}engine.on_update(function() print("main") end)`,
    "game.txt": 'require("engine").on_update(fn() print("game") end)',
  }),
  ["game main", "main", "game main"],
);

test("a file that only a callback reads reloads nothing, and is read anew each time", async () => {
  const source = `${HEADER}print("top") engine.on_update(function() print(dofile("n.lua")) end)`;
  const game = await gameOf({ "main.lua": source }, { modules: { "n.lua": "return 1" } });
  assert.equal(game.step(), ["top", "1"]);
  assert.match((await game.save("n.lua", "return 2")).report.notes.join(), "n.lua");
  assert.equal(game.step(), ["2"]);
});

test("a mistake in a file that dofile runs has its line, and changes nothing", async () => {
  const options = { modules: { "game.lua": hero(0) }, reload: "keep" };
  const game = await gameOf({ "main.lua": 'dofile("game.lua")' }, options);
  for (const text of ["\nx = = 1", '\nerror("no")']) {
    const { error } = await game.save("game.lua", text);
    assert.equal([error.file, error.line], ["game.lua", 2]);
  }
  assert.equal(game.step(2), ["1", "2"]);
});

test("an error in a searcher's module has that file's line", async () => {
  const modules = { "game.txt": 'require("engine").on_start(fn()\n  error("no")\nend)' };
  const { host, errors } = await gameOf({ "main.lua": `${SEARCHER}require("game")` }, { modules });
  host.step();
  assert.equal([errors[0].message, errors[0].frames], ["no", [{ file: "game.txt", line: 2 }]]);
});

test("a restore takes back an open file's place, and the compiling of a part", async () => {
  const source = `${HEADER}local file
    engine.on_update(function()
      file = file or io.open("n.txt")
      io.write(file:read(1), require("bit").bnot(0), tostring({}), debug.getinfo(1, "l").currentline)
    end)`;
  const { host, step } = await gameOf({ "main.lua": source }, { modules: { "n.txt": "abcd" } });
  const [start, first] = [host.snapshot(), step()];
  const [middle, rest] = [host.snapshot(), step(2)];
  assert.equal([...first, ...rest].map((line) => line[0]).join(""), "abc");
  await host.restore(middle);
  assert.equal(step(2), rest);
  await host.restore(start);
  assert.equal(step(3), [...first, ...rest]);
});

test("a game's own bit.lua and io.lua win", async () => {
  const modules = {
    "bit.lua": 'return "own bit"',
    "lib/io.lua": 'return { same = require("io") == io }',
    "mod/io.lua": 'return "own io"',
  };
  const scripts = {
    "main.lua": 'print((require("bit")), require("lib.io").same)',
    "mod/a.lua": 'print((require("io")))',
  };
  assert.equal((await gameOf(scripts, { modules })).step(), ["own bit\ttrue", "own io"]);
});

test("the first use of a part leaves the order of object keys as it was", async () => {
  const orderAfter = async (code) => {
    const source = `${code} local set, order = {}, {}
      for index = 1, 40 do set[{ index }] = true end
      for key in pairs(set) do order[#order + 1] = key[1] end
      print(table.concat(order, " "))`;
    return (await gameOf({ "main.lua": source })).step();
  };
  assert.equal(await orderAfter("math.pow(2, 2) io.type(1) debug.gethook()"), await orderAfter(""));
});

test("no path leads out of the game's folder", async () => {
  const outside = folderWith({ "secret.lua": 'return "secret"' });
  const game = await emptyGame({});
  symlinkSync(outside, join(game.root, "link"), "junction");
  const paths = [join(outside, "secret.lua"), "link/secret.lua", `../${outside.split(/[\\/]/).at(-1)}/secret.lua`];
  const source = `for _, path in ipairs({ ${paths.map((path) => `[[${path}]]`).join()}, "main.lua\\0" }) do
      for _, use in ipairs({ io.open, io.lines, io.input, loadfile, dofile }) do
        print(select(2, pcall(function() assert(use(path)) end)))
      end
    end`;
  await game.save("main.lua", source);
  await game.host.load("main.lua");
  const log = game.step();
  assert.is(log.length, 20);
  for (const line of log) assert.match(line, /is absolute|leaves the folder|NUL/);
});

test("what is written has the log's levels and limits, and outlasts an error", async () => {
  const source = `${HEADER}engine.events.on("fail", function() io.stderr:write("half") error("no") end)
    engine.events.on("flood", function() io.write(("\\n"):rep(20000)) end)
    engine.events.on("long", function() for _ = 1, 3000 do io.write(("x"):rep(1000)) end end)`;
  const log = [];
  const { host } = await gameOf({ "main.lua": source }, { onLog: (entry) => log.push(entry) });
  const after = (event) => {
    host.emit(event);
    host.step();
    return log.splice(0).map(({ level, message }) => `${level} ${message.slice(0, 25)}`);
  };
  assert.equal(after("fail"), ["error half"]);
  assert.equal(after("flood").slice(9999), ["info ", "warn main.lua logged more than"]);
  assert.equal(after("long"), ["warn main.lua logged more than"]);
});

test("an unfinished line is logged before its script is stopped", async () => {
  for (const code of ["while true do end", 'string.rep("x", 1 << 30)']) {
    const source = `${HEADER}io.write() engine.on_start(function() io.write("last") ${code} end)`;
    const game = await gameOf({ "main.lua": source }, { limits: { timeMs: 200 } });
    game.host.step();
    assert.equal([game.takeLog(), game.errors.length], [["last"], 1]);
  }
});

test("a file is no handle, and shows in the state as a file", async () => {
  const source = `${HEADER}local state = engine.state({ file = io.open("main.lua") })
    print(pcall(engine.drawing.bitmap, state.file, 0, 0))`;
  const game = await gameOf({ "main.lua": source });
  assert.match(game.step()[0], /^false.*handle/);
  assert.equal(game.host.state("main.lua"), { file: "<file>" });
});

test.run();

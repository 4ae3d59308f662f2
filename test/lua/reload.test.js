// What older callbacks and coroutines see after a reload.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'local engine = require("engine"); local timers = engine.timers\n';

/** Each file is a function of the version. Checks what a frame logs after each of three reloads. */
function follows(what, main, expected = (version) => [version], modules = {}) {
  test(what, async () => {
    const sources = (version) => Object.entries(modules).map(([name, source]) => [name, source(version)]);
    const game = await gameOf({ "main.lua": HEADER + main("v0") }, { modules: Object.fromEntries(sources("v0")) });
    game.step(3);
    for (const version of ["v1", "v2", "v3"]) {
      for (const [name, source] of sources(version)) await game.edit(name, source);
      await game.edit("main.lua", HEADER + main(version));
      assert.equal(game.step(), expected(version));
    }
    game.host.dispose();
  });
}

const later = (code) => `engine.on_start(function() ${code} end)`;
const eachFrame = (code) => `engine.on_update(function() ${code} end)`;

follows(
  "a local function that is the callback",
  (v) => `local function tick() print("${v}") end ${later("engine.on_update(tick)")}`,
);
follows(
  "a global function that is the callback",
  (v) => `function tick() print("${v}") end ${later("engine.on_update(tick)")}`,
);
follows(
  "a function that only older code still names",
  (v) => `local function tick() print("${v}") end ${v === "v0" ? later(eachFrame("tick()")) : ""}`,
);
follows(
  "a function that a waiting coroutine holds in a local",
  (v) => `local function tick() print("${v}") end ${later("local held = tick while true do held() timers.wait() end")}`,
);
follows(
  "a function in a set of listeners",
  (v) => `local function tick() print("${v}") end
    ${later(`local set = { [tick] = true } ${eachFrame("for listener in pairs(set) do listener() end")}`)}`,
);
follows(
  "old and new methods of an object that was made before",
  (v) => `local Foe = {} Foe.__index = Foe
    function Foe:think() self:say_${v}() end
    function Foe:say_${v}() print("${v}", self.name) end
    ${later(`local foe = setmetatable({ name = "old" }, Foe) ${eachFrame("foe:think()")}`)}`,
  (v) => [`${v}\told`],
);
follows(
  "a module-level variable, which old and new code share",
  (v) => `local label, count = "${v}", 0 ${eachFrame("count = count + 10")} ${later(eachFrame("print(label, count)"))}`,
  (v) => [`${v}\t10`],
);
follows(
  "a module-level handle",
  () => `local timer = timers.after(99, print) ${later(eachFrame("print(timer.active)"))}`,
  () => ["true"],
);
follows(
  "a variable that only on_start sets keeps its value for older code",
  () => `local name ${later(`name = "set once" ${eachFrame("print(name)")}`)}`,
  () => ["set once"],
);
follows(
  "a variable of a block is not taken for the module's one of that name",
  (v) => `local early do local name = "inner" early = function() return name end end
    local name = "${v}"
    ${later(`local kept = { early } local name2 = name ${eachFrame("print(kept[1](), name, name2)")}`)}`,
  (v) => [`inner\t${v}\tv0`],
);
follows(
  "a function keeps its own name when an alias moves on",
  (v) => `local action
    local function jump() print("jump ${v}") end
    local function run() print("run ${v}") end
    action = ${v === "v0" ? "jump" : "run"}
    ${later("engine.on_update(jump)")}`,
  (v) => [`jump ${v}`],
);
follows(
  "a wrapped built-in is wrapped once",
  (v) => `local plain = print function print(text) plain("${v} " .. text) end ${later(eachFrame('print("x")'))}`,
  (v) => [`${v} x`],
);
follows(
  "a global that a callback set, or that the new version dropped, stays",
  (v) => `${v === "v0" ? 'dropped = "a"' : ""} ${later(`late = "b" ${eachFrame("print(dropped .. late)")}`)}`,
  () => ["ab"],
);
follows("a module's function", () => later('engine.on_update(require("m").tick)'), undefined, {
  "m.lua": (v) => `local M = {} function M.tick() print("${v}") end return setmetatable(M, {})`,
});
follows(
  "a module that is a function",
  () => `local tick = require("m") ${later("engine.on_update(tick)")}`,
  undefined,
  {
    "m.lua": (v) => `return function() print("${v}") end`,
  },
);

follows(
  "a module that a callback was first to require, whose own callbacks are not doubled",
  () => later('engine.on_update(require("m").tick)'),
  (v) => [`own ${v}`, v],
  {
    "m.lua": (v) => `${HEADER} ${eachFrame(`print("own ${v}")`)} return { tick = function() print("${v}") end }`,
  },
);

test("the state holds anything, and shows what is not plain by its kind", async () => {
  const source = `${HEADER} local state = engine.state({})`;
  const game = await gameOf({ "main.lua": source });
  await game.edit("main.lua", `${source} state.foes = { [2.5] = { brain = coroutine.create(print), all = state } }`);
  game.host.evaluate("main.lua", "state.grid = { [0] = 1, [true] = print, 3 }");
  assert.equal(game.host.state("main.lua"), {
    foes: { 2.5: { brain: "<coroutine>", all: "<cycle>" } },
    grid: { 0: 1, 1: 3, true: "<function>" },
  });
  game.host.dispose();
});

test("evaluate reads and sets the module-level variables", async () => {
  const game = await gameOf({
    "main.lua": `${HEADER} local speed, unused = 1, "u" ${eachFrame("speed = speed + 1 print(speed)")}`,
  });
  const run = (code) => game.host.evaluate("main.lua", code);
  game.step();
  assert.is(run("speed, unused, { 1, a = { 'x' } }"), '2, "u", { 1, a = { "x" } }');
  assert.is(run("speed = 10"), "");
  assert.equal(game.step(), ["11"]);
  assert.throws(() => run("speed +"), /near/);
  game.host.dispose();
});

test("a wait counts until it ends or is cancelled", async () => {
  const game = await gameOf({
    "main.lua": `${HEADER} coroutine.wrap(engine.events.wait)("never") ${later("timers.wait()")}`,
  });
  const waiting = () => game.host.engine.scripts.get("main.lua").sandbox.waiting();
  const counts = [waiting(), game.step() && waiting(), game.step() && waiting()];
  await game.edit("main.lua", "");
  assert.equal([...counts, waiting()], [1, 2, 1, 0]);
  game.host.dispose();
});

test("1,000 reloads, some of which fail, leave Lua's heap flat", async () => {
  const source = (version) => `${HEADER} package.path = package.path .. ";lib/?.lua"
    local Foe = { label = "${String(version).padStart(4)}" } Foe.__index = Foe
    function Foe:think() return self.label end
    ${eachFrame("Foe:think()")} ${later("local foe = setmetatable({}, Foe) while true do foe:think() timers.wait() end")}`;
  const game = await gameOf({ "main.lua": source(0) });
  const kilobytes = () => Number(game.host.evaluate("main.lua", 'collectgarbage() return collectgarbage("count")'));
  let early;
  for (let version = 1; version <= 1000; version++) {
    const fails = version % 10 === 5;
    assert.is((await game.save("main.lua", source(version) + (fails ? " error()" : ""))).ok, !fails);
    game.step();
    if (version === 50) early = kilobytes();
  }
  assert.ok(kilobytes() < early + 4, `${early} KB became ${kilobytes()} KB`);
  game.host.dispose();
});

test.run();

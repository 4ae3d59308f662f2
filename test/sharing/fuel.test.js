// `limits.fuel` stops a script at the same place, whatever else differs between two runs.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { createHost, loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { failureOf, gameOf } from "../support/game.js";
import { countingGame, countsOf, FUEL, IMPORTERS, MODULES } from "./fuel-runs.js";

const expected = countsOf(await countingGame(IMPORTERS, { reload: "rerun" }));

test("a callback that imports, allocates and calls the engine is stopped for its fuel, at its line", () => {
  assert.equal(Object.keys(expected), Object.keys(IMPORTERS));
  for (const [name, { calls, kind, message, line }] of Object.entries(expected)) {
    assert.ok(calls > FUEL / 10 && calls < FUEL, `${name} made ${calls} calls`);
    assert.is(kind, "fuel");
    assert.is(message, `${name} was stopped: it ran past its fuel limit of ${FUEL} for one callback`);
    assert.type(line, "number");
  }
});

test("the count is the same under the rule keep, after a harmless edit, and after each rewind", async () => {
  const game = await countingGame(IMPORTERS, { reload: "keep" });
  const before = game.host.snapshot();
  assert.equal(countsOf(game), expected);
  await game.host.restore(before);
  assert.equal(countsOf(game), expected);
  await game.host.restore(before);
  for (const [name, code] of Object.entries(IMPORTERS)) {
    game.host.setFile(name, `${code}\n${{ lua: "--", py: "#", js: "//" }[name.split(".")[1]]} a comment`);
    assert.ok((await game.host.reload(name)).ok);
  }
  assert.equal(countsOf(game), expected);
});

test("the count is the same in a process whose cache is cold", () => {
  const env = { ...process.env, TRESTLE_CACHE_DIR: folderWith({}) };
  const printed = execFileSync(process.execPath, [join(import.meta.dirname, "fuel-runs.js"), "print"], { env });
  assert.equal(JSON.parse(printed), expected);
});

test("loading gets ten times the fuel, under either rule", async () => {
  const files = {
    "top.lua": 'local e = require("engine") require("part") local ON <const> = true\nwhile ON do e.tally.add() end',
    "top.py": "import engine, part\nwhile True: engine.tally.add()",
    "top.js": 'import e from "engine"; import "./part.js";\nwhile (true) e.tally.add();',
  };
  const counts = [];
  for (const reload of ["rerun", "keep"]) {
    const { host, calls } = await countingGame({}, { reload, files: { ...files, ...MODULES } });
    for (const name of Object.keys(files)) {
      const { message, line } = await failureOf(() => host.load(name));
      assert.equal([message, line], [`${name} was stopped: it ran past its fuel limit of ${10 * FUEL} for loading`, 2]);
      assert.ok(calls[name] > 2 * FUEL);
    }
    counts.push(calls);
  }
  assert.equal(counts[0], counts[1]);
});

test("a loop that catches errors is stopped, and so is one with no step of its own", async () => {
  const { host, errors } = await gameOf(
    {
      "catch.lua":
        'require("engine").on_start(function()\nwhile true do pcall(function() while true do end end) end end)',
      "load.lua": 'require("engine").on_start(load("for i = 1, 2000 do end", "=trestle/io"))',
      "catch.py":
        "import engine\ndef go():\n while True:\n  try:\n   while True: pass\n  except BaseException: pass\nengine.on_start(go)",
      "catch.js": 'import e from "engine"; e.onStart(() => {\nfor (;;) try { for (;;); } catch {} });',
      "jobs.js": 'import e from "engine"; e.onStart(async () => { for (;;) await 0; });',
      "calls.py": "import engine\nengine.on_start(lambda: min(iter(engine.frame, -1)))",
      "built-in.py": "import engine, itertools\nengine.on_start(lambda: any(itertools.repeat(0)))",
    },
    { limits: { fuel: 1000 } },
  );
  host.step();
  assert.equal(
    errors.map(({ script, kind, message }) => [script, kind, message.endsWith("in built-in functions")]),
    host.stats().scripts.map(({ name }) => [name, "fuel", name === "built-in.py"]),
  );
});

test("an engine call costs more for a large value, and for much drawing", async () => {
  const costOf = async (code) => {
    const main = `local e = require("engine") local text = ("x"):rep(25600) e.on_start(function() ${code} end)`;
    const { host, step } = await gameOf({ "main.lua": main }, { limits: { fuel: 10_000 } });
    step();
    return host.stats().scripts[0].frameFuel;
  };
  assert.is(await costOf(""), 1);
  assert.is(await costOf("for i = 1, 10 do e.frame() end"), 1 + 9 + 10);
  assert.is(await costOf('e.events.emit("", text)'), 1 + 1 + 100);
  assert.is(await costOf("e.bitmaps.create(160, 160)"), 1 + 1 + 100);
});

const SERVICES = {
  "worker.py": "import engine\ndef work(n):\n for i in range(int(n)): pass\nengine.services.provide('work', work)",
  "boss.lua": `local e = require("engine")
    e.services.provide("order", function(r) for i = 1, r.times do print((pcall(e.services.call, "work", r.size))) end end)`,
};

test("a script pays for the services that it calls, unless they are stopped", async () => {
  const game = await gameOf(SERVICES, { limits: { fuel: 1000 } });
  const before = game.host.snapshot();
  assert.throws(() => game.host.call("order", { times: 100, size: 300 }), /boss.lua was stopped.*fuel limit of 1000/);
  assert.is(game.takeLog().length, 3);
  assert.is(game.host.call("work", 900), null);
  await game.host.restore(before);
  game.host.call("order", { times: 1, size: 5000 });
  assert.equal(game.takeLog(), ["false"]);
  assert.equal(
    game.host.stats().scripts.map(({ running }) => running),
    [false, true],
  );
});

test("all of a script's callbacks in one frame get ten times the fuel", async () => {
  const many = (count) =>
    `for i = 1, ${count} do require("engine").on_update(function() for i = 1, 100 do end end) end`;
  const { host, errors } = await gameOf({ "ten.lua": many(10), "more.lua": many(11) }, { limits: { fuel: 100 } });
  host.step(3);
  assert.equal(
    errors.map(({ message }) => message),
    ["more.lua was stopped: it ran past its fuel limit of 1000 for one frame"],
  );
});

test("with fuel, there is a time limit only if one is given", async () => {
  const files = { "a.lua": "", "b.lua": 'require("engine").on_start(function() while true do end end)' };
  const host = await createHost({ files, limits: { fuel: 10 ** 12 } });
  await host.load("a.lua");
  await host.load("b.lua", { limits: { timeMs: 20 } });
  assert.is(host.engine.scripts.get("a.lua").limits.timeMs, Number.POSITIVE_INFINITY);
  host.step();
  assert.is(host.errors[0].kind, "time");
});

test("game.toml sets it, and it must be a whole number", async () => {
  const spin = 'require("engine").on_start(function() while true do end end)';
  const host = await loadGame({ "game.toml": "limits = { fuel = 500 }", "main.lua": spin });
  host.step();
  assert.match(host.errors[0].message, "fuel limit of 500");
  const wrong = await failureOf(() => loadGame({ "game.toml": "[limits]\nfuel = 1.5", "main.lua": "" }));
  assert.is(wrong.message, "game.toml:2: fuel must be a whole number, or inf");
  assert.match((await failureOf(() => createHost({ limits: { fuel: 0.5 } }))).message, "must be a whole number");
});

test.run();

// Snapshots across all that can happen to a script, in each language.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf, gameOf } from "../support/game.js";
import { languages } from "../support/languages.js";

for (const L of languages) {
  const [main, other] = [`main${L.ending}`, `other${L.ending}`];
  const count = L.key("state", "count");
  const ownRandom = { Lua: "math.random()", Python: '__import__("random").random()', JavaScript: "Math.random()" }[
    L.name
  ];
  /** Counts in a loop that waits, and logs both kinds of random number. */
  const version = (label, ...more) =>
    L.script(
      L.let("state", L.call("state", L.literal({ count: 0 }))),
      L.def("show", "", L.say(label), L.log(count), L.log(ownRandom), L.log(L.call("random.integer", "0", "9999"))),
      L.asyncLoop("loop", `${count} = ${count} + 1`, "show()", L.await(L.call("timers.wait"))),
      L.call("on_start", "loop"),
      ...more,
    );
  /** A snapshot, with the three frames that follow it. */
  function moment(game) {
    game.takeLog();
    return { snapshot: game.host.snapshot(), log: game.step(3) };
  }
  async function revisit(game, ...moments) {
    for (const { snapshot, log } of [...moments, ...moments.toReversed(), ...moments]) {
      await game.host.restore(snapshot);
      assert.is(game.host.frame, snapshot.frame);
      assert.equal(game.step(3), log);
    }
  }

  test(`${L.name}: a loop that waits goes on from any snapshot, in any order`, async () => {
    const game = await gameOf({ [main]: version("a") });
    const moments = [moment(game), moment(game), moment(game)];
    assert.equal(
      moments.map(({ snapshot, log }) => [snapshot.frame, log[1]]),
      [
        [0, "1"],
        [3, "4"],
        [6, "7"],
      ],
    );
    await revisit(game, ...moments);
  });

  for (const reload of ["keep", "rerun"]) {
    test(`${L.name}, ${reload}: each snapshot has the code of its time, and takes the file in again`, async () => {
      const game = await gameOf({ [main]: version("old") }, { reload });
      const old = moment(game);
      await game.edit(main, version("new", L.call("on_draw", "show")));
      const edited = moment(game);
      assert.not.ok((await game.save(main, version("bad", L.raise("no")))).ok);
      await revisit(game, old, edited, moment(game));

      await game.host.restore(old.snapshot);
      assert.equal(game.step(3), old.log);
      await game.edit(main, version("new", L.call("on_draw", "show")));
      assert.equal(game.step(3), edited.log);
      await game.edit(main, version("third"));
      const third = moment(game);
      assert.is(third.log[0], "third");
      await revisit(game, edited, third, old);
    });
  }

  test(`${L.name}: scripts come and go with the snapshot, and none shuts down for it`, async () => {
    const farewell = L.call("on_shutdown", L.lambda("", L.say("farewell")));
    const game = await gameOf({ [main]: version("a", farewell) }, { modules: { [other]: version("b", farewell) } });
    const { host } = game;
    const alone = moment(game);
    await host.load(other);
    const both = moment(game);
    host.unload(main);
    const second = moment(game);
    await host.restart();
    await revisit(game, alone, both, second, moment(game));

    await host.restore(alone.snapshot);
    assert.equal(
      host.stats().scripts.map(({ name }) => name),
      [main],
    );
    await host.load(other);
    game.takeLog();
    host.dispose();
    assert.equal(game.takeLog(), ["farewell", "farewell"]);
  });

  for (const [kind, fault, limits] of [
    ["time", "hang", { timeMs: 500 }],
    ["memory", "hoard", { timeMs: 60_000, memoryMb: 64 }],
  ]) {
    test(`${L.name}: a script that was stopped for ${kind} runs again, and is stopped again`, async () => {
      const game = await gameOf(
        { [main]: version("a", L[fault], L.call("events.on", '"fault"', L.lambda("_", `${fault}()`))) },
        { limits },
      );
      const { host } = game;
      const before = moment(game);
      host.emit("fault");
      host.step();
      assert.equal(
        game.errors.splice(0).map(({ kind }) => kind),
        [kind],
      );
      const stopped = moment(game);
      assert.equal(stopped.log, []);
      await revisit(game, stopped, before);
      assert.equal([host.errors, host.stats().scripts[0].running], [[], true]);
      await host.restore(stopped.snapshot);
      assert.equal([host.errors.length, host.stats().scripts[0].running], [1, false]);
      assert.ok((await host.reload(main)).ok);
      await revisit(game, moment(game), before);
    });
  }

  test(`${L.name}: memory that has grown holds either moment`, async () => {
    const big = { Lua: 'string.rep("x", 40000000)', Python: '"x" * 40000000', JavaScript: '"x".repeat(40000000)' }[
      L.name
    ];
    const size = { Lua: '#state["big"]', Python: 'len(state["big"])', JavaScript: 'state["big"].length' }[L.name];
    const game = await gameOf({ [main]: version("a") });
    const { host } = game;
    const [small, bytes] = [moment(game), host.stats().scripts[0].memoryBytes];
    host.evaluate(main, `state["big"] = ${big}`);
    assert.ok(host.stats().scripts[0].memoryBytes > bytes);
    await revisit(game, small, moment(game));
    assert.is(host.evaluate(main, size), "40000000");
    await host.restore(small.snapshot);
    assert.equal(Object.keys(host.state(main)), ["count"]);
  });

  test(`${L.name}: an error is news again once it has been taken back`, async () => {
    const game = await gameOf({ [main]: L.script(L.def("fail", "_", L.raise("boom")), L.call("on_update", "fail")) });
    const { host } = game;
    const clean = host.snapshot();
    host.step(2);
    const twice = host.snapshot();
    host.step(5);
    await host.restore(twice);
    assert.equal([host.errors[0].count, host.stats().errors, game.errors.length], [2, 2, 1]);
    await host.restore(clean);
    assert.equal(host.errors, []);
    host.step();
    assert.equal([host.errors[0].count, game.errors.length], [1, 2]);
  });

  test(`${L.name}: a restore changes no save on disk, though the game sees the saves of its time`, async () => {
    const saves = folderWith();
    const runs = L.call("files.load", '"runs"', "0");
    const source = L.script(
      L.def("count", "_", L.log(runs), L.call("files.save", '"runs"', `${runs} + 1`)),
      L.call("on_update", "count"),
    );
    const game = await gameOf({ [main]: source }, { saves });
    const { host } = game;
    const stored = () => readFileSync(join(saves, "runs"), "utf8");
    const [none, some] = [moment(game), moment(game)];
    const latest = stored();
    await host.restore(none.snapshot);
    assert.is(stored(), latest);
    assert.equal(game.step(), ["0"]);
    assert.is.not(stored(), latest);
    await revisit(game, some, none);
    rmSync(join(saves, "runs"));
    assert.equal(game.step(), ["0"], "what the game last stored is read from the disk");
    assert.ok(existsSync(join(saves, "runs")));
  });
}

test("an image and a sound that were saved since show what they did then", async () => {
  const files = (level) => ({
    "a.png": encodePng({ width: 1, height: 1, pixels: Uint8Array.of(0, 0, level, 255) }),
    "a.wav": encodeWav([new Float32Array(2 * 441 * level)]),
  });
  const source = `local engine = require("engine")
    local part, sound = engine.bitmaps.load("a.png"):region(0, 0, 1, 1), engine.audio.load("a.wav")
    engine.on_update(function() print(part:color_at(0, 0), sound.duration) end)`;
  const game = await gameOf({ "main.lua": source }, { modules: files(1) });
  const old = game.host.snapshot();
  writeFiles(game.root, files(2));
  for (const file of Object.keys(files(2))) assert.ok((await game.host.reload(file)).ok);
  const saved = game.host.snapshot();
  await game.host.restore(old);
  assert.equal(game.step(), ["1\t0.01"]);
  await game.host.restore(saved);
  assert.equal(game.step(), ["2\t0.02"]);
});

test("what a script may still make is as it was", async () => {
  const fill = 'local made = 0; while pcall(require("engine").audio.tone, 440, 9) do made = made + 1 end; return made';
  const { host } = await gameOf({ "main.lua": 'for _ = 1, 200 do require("engine").audio.tone(440, 0.1) end' });
  const before = host.snapshot();
  host.step(30);
  await host.restore(before);
  assert.is(host.evaluate("main.lua", fill), "56");
});

test("a callback of the top level that is tied to an entity has one place in the order, restored or not", async () => {
  const source = `local engine = require("engine")
    first = engine.on_draw(function() print("first") end)
    engine.on_draw(function() print("second") end)`;
  const game = await gameOf({ "main.lua": source });
  const untied = game.host.snapshot();
  assert.equal(game.step(), ["first", "second"]);
  game.host.evaluate("main.lua", 'require("engine").world.spawn():tie(first)');
  const [tied, log] = [game.host.snapshot(), game.step()];
  for (const snapshot of [untied, tied]) await game.host.restore(snapshot);
  assert.equal(game.step(), log);
});

test("what is no snapshot of this host, or no time for one, is refused by name", async () => {
  const [first, second] = [await gameOf({}, { modules: { "a.lua": "" } }), await gameOf({})];
  const snapshot = first.host.snapshot();
  for (const wrong of [snapshot, { frame: 0 }, undefined]) {
    assert.match((await failureOf(() => second.host.restore(wrong))).message, "a snapshot that this host has made");
  }
  const loading = first.host.load("a.lua");
  await null;
  assert.throws(() => first.host.snapshot(), /a\.lua is loading/);
  const restoring = first.host.restore(snapshot);
  await Promise.all([loading, restoring]);
  assert.equal(first.host.stats().scripts, []);
  first.host.dispose();
  assert.throws(() => first.host.snapshot(), /disposed/);
  assert.match((await failureOf(() => first.host.restore(snapshot))).message, "disposed");
});

test.run();

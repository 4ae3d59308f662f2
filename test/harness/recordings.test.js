// --record, --replay, and tests that play a recording.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { loadTestGame } from "trestle-engine/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf } from "../support/game.js";
import { luaTests, testsOf } from "./support.js";

const fixture = (name) => readFileSync(join(import.meta.dirname, "fixtures/recorded", name), "utf8");
/** This file stays as it is: every later release must play it. */
const RECORDING = fixture("format-1.json");
const GAME = fixture("main.lua");

const gameWith = (more = "") => ({ "main.lua": GAME + more, "play.json": RECORDING });
const run = (cwd, ...args) => trestle(["run", "--headless", ...args], { cwd });
const inFrame = (frame, code) => `engine.on_draw(function() if engine.frame() == ${frame} then ${code} end end)`;

test("a recording of format 1 plays, and recording that gives its input again", () => {
  const game = folderWith(gameWith());
  const { status, stdout, stderr } = run(game, "--replay", "play.json", "--record", "again.json");
  assert.equal([status, stdout], [0, "[INFO] é\n[INFO] start\n"]);
  assert.match(stderr, "Replayed 60 of 60 frames");
  const withoutChecks = (text) => ({ ...JSON.parse(text), checks: null });
  assert.equal(withoutChecks(readFileSync(join(game, "again.json"), "utf8")), withoutChecks(RECORDING));
});

test("a run with a random seed replays to the same picture, from a small file", () => {
  const game = folderWith(gameWith("engine.on_draw(function() drawing.pixel(math.random(300), 50, 0xffffff) end)"));
  assert.is(run(game, "--frames", "3600", "--record", "new/a.json", "--screenshot", "a.png").status, 0);
  assert.is(run(game, "--replay", "new/a.json", "--screenshot", "b.png").status, 0);
  assert.equal(readFileSync(join(game, "a.png")), readFileSync(join(game, "b.png")));
  assert.ok(statSync(join(game, "new/a.json")).size < 11_000);
});

test("objects as keys keep their order through an edit, or the replay names them", () => {
  const inLua = `local engine, enemies = require("engine"), {}
    engine.on_update(function()
      enemies[{ id = engine.frame() }] = true
      for enemy in pairs(enemies) do print(enemy.id) end
    end)`;
  const inPython = (collection) => `import engine
class Enemy:
    def __init__(self): self.id = engine.frame()
enemies = ${collection}()
@engine.on_update
def update(dt):
    enemies.update(dict.fromkeys([Enemy()]))
    print([enemy.id for enemy in enemies])`;
  const replayed = (file, source, edited) => {
    const game = folderWith({ [file]: source });
    assert.is(run(game, "--frames", "40", "--seed", "1", "--record", "a.json").status, 0);
    writeFiles(game, { [file]: edited });
    return run(game, "--replay", "a.json").stderr;
  };
  assert.match(replayed("main.lua", inLua, `-- ${"a comment ".repeat(9)}\n${inLua}`), "all as recorded");
  const unused = "unused = [type('Other', (), {})() for _ in range(999)]\n";
  assert.match(replayed("main.py", inPython("set"), unused + inPython("set")), "main.py has a set of Enemy objects");
  assert.match(replayed("main.py", inPython("dict"), unused + inPython("dict")), "all as recorded");
  const changed = replayed("main.py", inPython("dict"), `${inPython("dict")}\n    print("more")`);
  assert.match(changed, "it differs in its log. To see it");
});

for (const [code, frame, how] of [
  ["drawing.pixel(300, 200, 0xffffff)", 17, "it differs in its screen"],
  ['engine.events.emit("extra")', 17, "it differs in its events"],
  ['print("extra")', 17, "it differs in its log"],
  ["engine.quit()", 18, "the game quit before it"],
]) {
  test(`a replay names the frame when ${how}`, () => {
    const { status, stderr } = run(folderWith(gameWith(inFrame(17, code))), "--replay", "play.json");
    assert.match(stderr, `frame ${frame} is the first that is not as in play.json: ${how}`);
    assert.is(status, 1);
  });
}

test("a run with a page replays and records too, and keeps no saves", () => {
  const game = folderWith(gameWith('engine.files.save("runs", 1)'));
  const args = ["run", "--no-open", "--port", "0", "--replay", "play.json", "--record", "again.json"];
  const { status, stderr } = trestle(args, { cwd: game, env: { XDG_DATA_HOME: join(game, "data") } });
  assert.equal([status, /Recorded 60 frames.*Replayed 60 of 60/s.test(stderr)], [0, true], stderr);
  assert.not.ok(existsSync(join(game, "data")));
});

test("a test plays a recording with its seed, and can go on from there", () => {
  const tests = luaTests({
    plays: `engine.on_update(function() print("mine") end); t.replay("play.json")
      t.assert_equal(t.events("click")[1].payload, { x = 12.5, y = 30 })
      t.press("a"); t.step(); assert(engine.input.held("a") and engine.frame() == 61)`,
    ignores: 'engine.on_update(function() t.hold("right") end); t.replay("play.json")',
    differs: `local drawing = engine.drawing; ${inFrame(33, "drawing.clear()")}; t.replay("play.json")`,
    late: 't.step(); t.replay("play.json")',
    missing: 't.replay("none.json")',
  });
  const result = testsOf({ ...gameWith(), "a_test.lua": tests }, "--seed", "9");
  result.passed("plays");
  result.passed("ignores");
  result.failed("differs", "frame 33 is the first");
  result.failed("late", "before any step");
  result.failed("missing", "--record");
});

test("so does a TypeScript test", async () => {
  const game = await loadTestGame(gameWith(), { seedFrom: "play.json" });
  game.replay("play.json");
  assert.is(game.host.frame, 60);
  game.dispose();
  const unseeded = await loadTestGame(gameWith());
  assert.throws(() => unseeded.replay("play.json"), /seedFrom/);
});

test("a damaged or newer recording is refused with the reason", async () => {
  const changed = (fields) => JSON.stringify({ ...JSON.parse(RECORDING), ...fields });
  for (const [text, reason] of [
    [RECORDING.slice(0, 200), "not a whole recording"],
    ["null", "format must be"],
    [changed({ format: 2 }), "A newer Trestle"],
    [changed({ seed: -1 }), "seed must be"],
    [changed({ frames: 61 }), "not for 61 frames"],
    [changed({ input: [[60, "text", "a"]] }), "frame must be"],
    [changed({ input: [[1, "key", "rihgt", true]] }), '"right"'],
    [changed({ checks: {} }), "checks must have"],
  ]) {
    const error = await failureOf(() => loadTestGame({ "main.lua": "", "a.json": text }, { seedFrom: "a.json" }));
    assert.match(error.message, /^a\.json /);
    assert.match(error.message, reason);
  }
});

test("what cannot work is refused before the game starts", () => {
  const game = folderWith(gameWith('print("started")'));
  for (const args of [
    ["--replay", "none.json"],
    ["--replay", "main.lua"],
    ["--replay", "play.json", "--seed", "1"],
    ["--record", "a.json", "--saves", "saves"],
    ["--record", "."],
    ["--record", "main.lua"],
    ["--record", "main.lua/a.json"],
  ]) {
    const { status, stdout } = run(game, "--frames", "1", ...args);
    assert.equal([status, stdout], [2, ""], args.join(" "));
  }
});

test.run();

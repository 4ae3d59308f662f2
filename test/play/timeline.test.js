// Rewinding, editing and recording a game under `trestle run`, without a browser.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { wav } from "../../dist/src/cli/run/outputs.js";
import { attachRecordings } from "../../dist/src/cli/run/recordings.js";
import { Profiler } from "../../dist/src/play/profiler.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { sessions } from "./session.js";

const open = sessions(test);
const seek = (frame) => ({ type: "seek", frame });
const PLAY = { type: "pause", paused: false };

/** Each press of Space moves a pixel by `stride`, says where to, and beeps. */
function hopper(L, stride, ...more) {
  const x = L.key("s", "x");
  const pressed = L.call("input.pressed", '"space"');
  const hop = {
    Lua: `if ${pressed} then hop() end`,
    Python: `${pressed} and hop()`,
    JavaScript: `${pressed} && hop()`,
  };
  return L.script(
    L.let("s", L.call("state", L.literal({ x: 0 }))),
    L.let("STRIDE", String(stride)),
    L.def("hop", "", `${x} = ${x} + STRIDE`, L.log(x), L.call("audio.tone", `200 + ${x}`, "0.1")),
    L.def("update", "dt", hop[L.name]),
    L.def("draw", "", L.call("drawing.clear", "0"), L.call("drawing.fill_rect", x, "0", "1", "1", "0xff0000")),
    L.call("on_update", "update"),
    L.call("on_draw", "draw"),
    more,
  );
}

/** Ten frames for each hop, which comes in the first of them. */
function hop(game, times) {
  for (let left = times; left > 0; left--) {
    game.key("space", true);
    game.tick(5);
    game.key("space", false);
    game.tick(5);
  }
}

async function hopped(times, more = [], settings = undefined) {
  const game = await open({ "main.lua": hopper(lua, 1, ...more) }, settings);
  hop(game, times);
  return game;
}

const replayed = (root, file) => trestle(["run", root, "--headless", "--replay", file]).stderr;

for (const L of languages) {
  const main = `main${L.ending}`;

  test(`${L.name}: the picture, the log, the state and the prompt show the frame that is sought`, async () => {
    const game = await open({ [main]: hopper(L, 1) });
    hop(game, 10);
    await game.send(seek(25), { type: "view", view: "state" });
    const { frame, log, paused } = game.look();
    assert.equal([frame, paused, game.x(), log], [25, true, 3, ["Started", "1", "2", "3"]]);
    await game.send({ type: "skip", frames: -5 }, { type: "evaluate", script: main, code: 's["x"]' });
    assert.is(game.look().log.at(-1), "2");
    await game.send({ type: "step" });
    assert.equal([game.x(), game.tick(5), game.look().timeline.end, game.printed.length], [3, 0, 100, 10]);
  });

  test(`${L.name}: each edit in the past replays the input from the chosen frame, and a bad one does nothing`, async () => {
    const game = await open({ [main]: hopper(L, 1) });
    hop(game, 10);
    await game.send(seek(75));
    for (const stride of [5, 3]) {
      await game.save({ [main]: hopper(L, stride) });
      game.key("space", true);
      assert.equal([game.look().frame, game.look().paused], [75, false]);
      assert.equal([game.tick(50), game.x(), game.look().paused], [25, 8 + 2 * stride, true]);
    }
    await game.save({ [main]: hopper(L, 9, L.syntaxError) });
    const { frame, timeline, problems } = game.look();
    assert.equal([frame, timeline.from, problems.length, game.tick(5), game.x()], [100, 75, 1, 0, 14]);
    await game.save({ [main]: hopper(L, 3) });
    assert.equal([game.tick(50), game.x(), game.look().problems], [25, 14, []]);
    const hops = game.look().log.filter((line) => /^\d+$/.test(line));
    assert.equal(hops.slice(-3), ["8", "11", "14"]);
  });

  test(`${L.name}: playing on from before an edit takes it in again`, async () => {
    const game = await open({ [main]: hopper(L, 1) });
    hop(game, 2);
    await game.save({ [main]: hopper(L, 10) });
    hop(game, 2);
    await game.send(seek(35));
    assert.is(game.x(), 22);
    await game.send(seek(15));
    assert.is(game.x(), 2);
    await game.send(seek(8), PLAY);
    hop(game, 1);
    assert.equal([game.x(), game.look().timeline.end, game.look().timeline.reloads], [11, 18, [8]]);
  });
}

test("in the past, a file that the game does not use replays nothing, and one that it uses later does", async () => {
  const late = 'engine.on_update(function() if engine.frame() == 20 then s.x = require("far") end end)';
  const game = await open({ "main.lua": hopper(lua, 1, late), "far.lua": "return 30" });
  game.tick(30);
  await game.send(seek(10));
  await game.save({ "notes.txt": "higher" });
  assert.is(game.tick(50), 0);
  await game.save({ "far.lua": "return 40" });
  assert.equal([game.tick(50), game.x()], [20, 40]);
});

test("a save in the past that lacks a module is mended by that module", async () => {
  const game = await hopped(3);
  await game.send(seek(5));
  await game.save({ "main.lua": hopper(lua, 2) });
  game.tick(50);
  await game.save({ "main.lua": hopper(lua, 'require("stride")') });
  await game.save({ "stride.lua": "return 10" });
  assert.equal([game.tick(50), game.x(), game.look().problems], [25, 21, []]);
});

test("looking at the state leaves no trace that a replay would lack", async () => {
  const game = await hopped(1, ['engine.on_update(function() s.used = collectgarbage("count") end)']);
  await game.send({ type: "view", view: "state" });
  game.tick(10);
  const played = game.running.host.state("main.lua").used;
  game.page.take({ type: "view", view: "log" });
  await game.send(seek(5));
  await game.send(seek(20));
  assert.is(game.running.host.state("main.lua").used, played);
});

test("of the seeks of a drag only the last is made", async () => {
  const game = await hopped(7);
  let frames = 0;
  game.running.host.engine.loop.on("end", () => frames++);
  await game.send(seek(60), seek(50), seek(40), seek(30));
  assert.is(frames, 30);
});

test("on playing on, the game holds just the keys that the player does", async () => {
  const says = (how) => `for _, key in ipairs({"a", "b", "c", "d"}) do
    if engine.input.${how}(key) then print("${how} " .. key) end end`;
  const game = await hopped(0, [`engine.on_update(function() ${says("pressed")} ${says("released")} end)`]);
  for (const key of "ab") game.key(key, true);
  game.tick(10);
  game.key("a", false);
  game.tick(10);
  await game.send(seek(5));
  for (const key of "cd") game.key(key, true);
  game.key("d", false);
  game.printed.length = 0;
  await game.send(PLAY);
  game.tick(1);
  assert.equal(game.printed, ["pressed c", "released a"]);
});

test("what the prompt changes in the past lasts only if the game goes on from there", async () => {
  const game = await hopped(3);
  const move = { type: "evaluate", script: "main.lua", code: "s.x = 40" };
  await game.send(seek(15), move, { type: "step" });
  assert.is(game.x(), 2);
  await game.send(move, PLAY);
  game.tick(10);
  await game.send(seek(20));
  assert.is(game.x(), 40);
});

test("the end of the slider is the present, where an edit replays nothing", async () => {
  const game = await hopped(3);
  await game.send(seek(5));
  await game.send(seek(1000));
  await game.save({ "main.lua": hopper(lua, 7) });
  assert.equal([game.look().timeline.from, game.tick(5)], [undefined, 0]);
  game.key("space", true);
  await game.send({ type: "step" });
  assert.equal([game.tick(5), game.x()], [1, 10]);
});

test("an error leads to the frame before it, and keeps its lines after it has been mended", async () => {
  const fault = 'engine.on_update(function() if s.x >= 2 then error("too far") end end)';
  const game = await hopped(3, [fault]);
  const [{ frameBefore, excerpt }] = game.look().problems;
  await game.save({ "main.lua": hopper(lua, 1) });
  await game.send(seek(frameBefore));
  assert.equal([frameBefore, game.look().problems], [10, []]);
  await game.send({ type: "step" });
  const [again] = game.look().problems;
  assert.equal([again.count, again.frameBefore, again.excerpt], [1, 10, excerpt]);
  assert.is(game.printed.filter((line) => line.includes("too far")).length, 1);
});

test("an edit that makes the game quit stops the replay, and the next edit has all the input", async () => {
  const game = await hopped(4);
  await game.send(seek(5));
  await game.save({
    "main.lua": hopper(lua, 1, "engine.on_update(function() if s.x == 2 then engine.quit() end end)"),
  });
  assert.equal([game.tick(50), game.look().paused], [6, true]);
  await game.save({ "main.lua": hopper(lua, 2) });
  assert.equal([game.tick(50), game.x()], [35, 7]);
});

test("a change of game.toml begins a new history in the present, and a restart one from nothing", async () => {
  const game = await hopped(3);
  await game.send(seek(5));
  await game.save({ "game.toml": 'width = 64\nheight = 8\ntitle = "New"' });
  const span = ({ first, at, end, from } = game.look().timeline) => [first, at, end, from];
  assert.equal(span(), [30, 30, 30, undefined]);
  await game.send(PLAY);
  game.tick(10);
  await game.send(seek(32), { type: "restart" });
  game.tick(3);
  assert.equal(span(), [0, 3, 3, undefined]);
});

test("a run that ends while rewound shuts down in the present", async () => {
  const saves = folderWith();
  const more = ['engine.on_shutdown(function() engine.files.save_text("x", tostring(s.x)) end)'];
  const game = await hopped(3, more, { options: { saves } });
  await game.send(seek(5));
  await game.running.close();
  assert.is(readFileSync(join(saves, readdirSync(saves)[0]), "utf8"), "3");
});

test("--wav, --record and --profile hold the line of play that was kept", async () => {
  const [sound, again, file] = ["a.wav", "b.wav", "run.json"].map((name) => join(folderWith(), name));
  const profiler = new Profiler();
  const attach = (running) => {
    running.listen(({ type, host }) => type === "host" && profiler.attach(host.engine.core));
    return [wav(running, sound), ...attachRecordings(running, { record: file })];
  };
  const game = await hopped(9, [], { attach });
  await game.send(seek(70));
  await game.send(seek(33), PLAY);
  game.tick(4);
  hop(game, 2);
  await game.send(seek(45));
  await game.view.play(AbortSignal.abort());
  await game.finish();
  const { stderr } = trestle(["run", game.root, "--headless", "--replay", file, "--wav", again]);
  assert.match(stderr, "Replayed 57 of 57 frames, all as recorded", stderr);
  assert.ok(readFileSync(sound).equals(readFileSync(again)));
  assert.is(profiler.totals.find(({ kind }) => kind === "frame").count, 90 + 24);
});

test("--replay goes on with its own input after a rewind, up to --frames", async () => {
  const file = join(folderWith(), "run.json");
  writeFileSync(file, (await (await hopped(3)).record()).text);
  const game = await hopped(0, [], { attach: (running) => attachRecordings(running, { replay: file }) });
  game.tick(25);
  await game.send(seek(20), PLAY);
  await game.view.play(new AbortController().signal, 30);
  await game.finish();
  assert.equal([game.running.host.frame, game.x()], [30, 3]);
});

test("the run up to the shown frame is saved as a recording that replays", async () => {
  const game = await hopped(5);
  await game.send(seek(35));
  const { name, text } = await game.record();
  assert.is(game.look().log.at(-1), `Recorded 35 frames as ${name}`);
  writeFileSync(join(game.root, name), text);
  assert.match(replayed(game.root, join(game.root, name)), "Replayed 35 of 35 frames, all as recorded");
});

test("a recording says what makes it inexact, and why there is none", async () => {
  const game = await hopped(1, [], { options: { saves: folderWith({ best: "1" }) } });
  const notes = async (count) => [await game.record(), game.look().log.slice(-count).join("\n")][1];
  assert.match(await notes(2), /began with saves.*\n.*last frame is the same/);
  await game.send({ type: "evaluate", script: "main.lua", code: "s.x = 40" });
  await game.save({ "main.lua": hopper(lua, 2) });
  hop(game, 1);
  assert.match(await notes(4), /edited.*\n.*prompt.*\n.*saves.*\n.*last frame differs/);
  await game.save({ "main.lua": lua.syntaxError });
  assert.match(await notes(2), /Made no recording\nThe game does not load.*main\.lua:1/);
  game.running.past.kept.history.input.fit(0, 5);
  assert.match(await notes(1), "no longer kept");
});

/** The files of a game with a plugin, which is compiled with these flags. */
async function pluginFiles(...flags) {
  const { compile, ENDING } = await import("../native/plugins.js");
  const source = readFileSync(join(import.meta.dirname, "fixtures/still.c"), "utf8");
  return { [`still${ENDING}`]: compile(source, ...flags), "game.toml": 'plugins = ["still"]', "main.lua": "-- idle" };
}

needing(test, "cc")("a plugin that cannot be captured is named once, and the game goes on", async () => {
  const game = await open(await pluginFiles());
  game.tick(200);
  await game.send(seek(5));
  const { frame, log, timeline } = game.look();
  assert.equal([frame, log.filter((line) => line.includes("still")).length], [200, 1]);
  assert.match(timeline.refusal, "still");
});

needing(test, "cc")("a seek stops at the rebuild of a plugin, and says why once", async () => {
  const game = await open(await pluginFiles("-DVERSION=1"));
  game.tick(200);
  await game.save(await pluginFiles("-DVERSION=2"));
  game.tick(10);
  await game.send(seek(5));
  const { frame, log, timeline } = game.look();
  assert.equal([frame, timeline.first, log.filter((line) => line.includes("rebuilt")).length], [200, 200, 1]);
});

test.run();

// A history over a bare host.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { defineApi, loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { History } from "../../dist/src/play/history/history.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { gameOf } from "../support/game.js";
import { lua } from "../support/languages.js";

const MB = 2 ** 20;
/** With it, no snapshot is slow, however busy the machine. */
const STOPPED_CLOCK = { now: () => 0 };

const hosts = [];
test.after.each(() => {
  for (const host of hosts.splice(0)) host.dispose();
});

/** `update` is Lua, with `s` for the state. `framesRun` counts also those of seeks. */
async function kept(update, historyOptions = {}, hostOptions = {}) {
  const source = lua.script(
    "s = engine.state({ n = 0, big = {} })",
    `engine.on_update(function() s.n = s.n + 1; ${update} end)`,
  );
  const game = await gameOf({ "main.lua": source }, { width: 8, height: 8, ...hostOptions });
  const { host } = game;
  hosts.push(host);
  const refusals = [];
  const history = new History(host, { ...STOPPED_CLOCK, onRefusal: (why) => refusals.push(why), ...historyOptions });
  let framesRun = 0;
  host.engine.loop.on("end", () => framesRun++);
  return {
    ...game,
    history,
    refusals,
    play(frames) {
      for (let left = frames; left > 0; left--) history.step();
    },
    /** Gives how many frames it took. */
    seek(frame) {
      framesRun = 0;
      history.seek(frame);
      assert.is(host.frame, frame);
      return framesRun;
    },
    value: (name) => host.engine.scripts.get("main.lua").unobserved(() => host.state("main.lua"))[name],
  };
}

/** New text in each 75 frames, which makes a snapshot about 100 KB. */
const CHURN = 'if s.n % 75 == 1 then s.text = string.rep(string.format("%10d", s.n), 2000) end';

test("each frame of the sample game comes back as it was played, in any order", async () => {
  const host = await loadGame(join(projectRoot, "sample-game"), { seed: 1, limits: { timeMs: 60_000 } });
  hosts.push(host);
  const history = new History(host, STOPPED_CLOCK);
  const look = () => [host.frame, crc32(host.screen.pixels), host.stats().callbacks];
  const seen = [look()];
  const keys = ["space", "up", "right", "down", "left"];
  for (let frame = 0; frame < 400; frame++) {
    if (frame % 11 === 0) host.input({ type: "key", key: keys[(frame / 11) % 5], down: frame % 110 < 55 });
    history.step();
    seen.push(look());
  }
  for (const frame of [399, 0, 76, 75, 74, 301, 302, 149, 150, 400]) {
    host.input({ type: "key", key: "left", down: true });
    history.seek(frame);
    assert.equal(look(), seen[frame]);
  }
});

test("a seek replays fewer than 75 frames, and a step forward only one", async () => {
  const { play, seek } = await kept("");
  play(400);
  assert.equal([seek(149), seek(100), seek(101), seek(374), seek(375)], [74, 25, 1, 74, 0]);
});

test("a seek that runs out of time goes on where it was", async () => {
  let time = 0;
  const { play, history, host } = await kept("", { now: () => time });
  play(100);
  host.engine.loop.on("end", () => time++);
  assert.equal([history.seek(50, 30), host.frame, history.seek(50, 30), host.frame], [false, 30, true, 50]);
});

test("no replay crosses a change that was kept, and a seek undoes one that was not", async () => {
  const { play, seek, history, host, value } = await kept("");
  play(20);
  host.evaluate("main.lua", "s.n = 1000");
  history.keepChange();
  play(20);
  const at = (frame) => [seek(frame), value("n")][1];
  assert.equal([19, 20, 5, 30].map(at), [19, 1000, 5, 1010]);
  host.evaluate("main.lua", "s.n = 0");
  history.touch();
  assert.is(at(31), 1011);
});

test("after a change in the past the old input plays again, until the future is dropped", async () => {
  const cuts = [];
  const update = 'if engine.input.pressed("a") then s.hits = (s.hits or 0) + (s.worth or 1) end';
  const { play, seek, history, host, value } = await kept(update, { onCut: (frame) => cuts.push(frame) });
  for (const down of [true, false, true, false]) {
    host.input({ type: "key", key: "a", down });
    play(50);
  }
  seek(60);
  host.evaluate("main.lua", "s.worth = 10");
  history.keepChange();
  assert.equal([history.played, history.end], [60, 200]);
  seek(200);
  assert.is(value("hits"), 11);
  seek(70);
  history.dropFuture();
  play(100);
  seek(120);
  assert.equal([value("hits"), history.end, cuts], [1, 170, [60, 70]]);
});

test("a seek changes no save on disk, and playing on does", async () => {
  const saves = folderWith();
  const { play, seek, history } = await kept(
    'if s.n % 10 == 0 then engine.files.save_text("n", tostring(s.n)) end',
    {},
    { saves },
  );
  const saved = () => readFileSync(join(saves, readdirSync(saves)[0]), "utf8");
  play(50);
  seek(25);
  assert.is(saved(), "50");
  history.dropFuture();
  play(5);
  assert.is(saved(), "30");
});

test("a script that was stopped by the clock is not run into its limit again", async () => {
  const { play, seek, host } = await kept("if s.n == 10 then while true do end end", {}, { limits: { timeMs: 200 } });
  play(20);
  assert.equal([seek(9), host.errors.length, seek(12), host.errors[0].kind], [9, 0, 2, "time"]);
});

test("it keeps about five minutes at most", async () => {
  const { play, history } = await kept("", {}, { stepsPerSecond: 1 });
  play(1000);
  assert.is(history.first, 675);
});

test("over its budget the oldest goes, while there is more than a minute", async () => {
  const { play, seek, history } = await kept(CHURN, { maxBytes: 3 * MB }, { stepsPerSecond: 10 });
  play(3000);
  assert.ok(history.bytes <= 3 * MB && history.first > 1000 && history.first < 3000 - 2 * 600);
  assert.is(seek(history.first + 149), 74);
});

test("snapshots are thinned out before the minute is given up, but not one that follows a change", async () => {
  const { play, seek, history, host, value } = await kept(CHURN, { maxBytes: 3 * MB });
  play(6010);
  host.evaluate("main.lua", "s.n = s.n + 75000");
  history.keepChange();
  play(2990);
  assert.ok(history.bytes <= 3 * MB && history.first > 0 && history.first <= 9000 - 3600);
  const costs = [5500, 6009, 6500, 7000, 8000].map(seek);
  assert.ok(Math.max(...costs) > 75 && Math.max(...costs) < 1200, String(costs));
  assert.is(value("n"), 83_000);
});

test("old input counts against the budget too, and goes from its beginning", async () => {
  const update = "s.typed = (s.typed or 0) + #engine.input.typed()";
  const { seek, history, host, value } = await kept(update, { maxBytes: 3 * MB }, { stepsPerSecond: 1 });
  for (let frame = 0; frame < 2000; frame++) {
    host.input({ type: "text", text: "x".repeat(1000) });
    history.step();
    if (frame % 75 === 74) assert.ok(history.bytes <= 3 * MB);
  }
  assert.ok(history.input.first > 0 && history.input.first <= history.first);
  seek(history.first + 5);
  assert.is(value("typed"), host.frame * 1000);
});

test("slow snapshots are spaced out", async () => {
  let time = 0;
  const { play, seek } = await kept("", { now: () => (time += 50) });
  play(1000);
  assert.equal([seek(149), seek(449), seek(451)], [74, 299, 1]);
});

test("a game that is too large has no history, and plays on", async () => {
  const { play, history, host, refusals } = await kept("", { maxBytes: 1000 });
  play(100);
  history.seek(10);
  assert.equal([host.frame, history.first], [100, undefined]);
  assert.match(refusals[0], "larger than");
});

test("a change that cannot be captured ends the history before it, and a later snapshot begins another", async () => {
  let isBusy = false;
  const api = defineApi("interface pump { fn nothing(); }", (context) => {
    context.onSnapshot(() => {
      if (isBusy) throw new Error("the pump is running");
      return () => {};
    });
    return { pump: { nothing() {} } };
  });
  const { play, history, refusals } = await kept("", {}, { apis: [api] });
  isBusy = true;
  play(100);
  assert.is(history.first, 0);
  history.keepChange();
  isBusy = false;
  play(100);
  assert.is(history.first, 175);
  assert.match(refusals[0], "the pump is running");
});

test.run();

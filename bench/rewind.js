// The sample game with its history kept, seeks in that, and the rollback of a networked game.
import { equal } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { crc32 } from "node:zlib";
import { loadGame } from "trestle-engine";
import { History } from "../dist/src/play/history/history.js";
import { atMost, figure, median, onError, scriptText, table } from "./measure.js";

const SAMPLE = join(import.meta.dirname, "../sample-game");
const [MINUTE, FRAME_MS, MEGABYTE] = [3600, 1000 / 60, 2 ** 20];
const [WARM_FRAMES, TURN_FRAMES, MINUTES, SEEKS] = [1200, 300, 4, 53];
const [ROLLBACK_FRAMES, ROLLBACKS] = [8, 600];

const start = (source) => loadGame(source, { seed: 1, reload: "keep", onError });
const sum = (values) => values.reduce((total, value) => total + value, 0);

function timed(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** The heap and all buffers, but for WebAssembly's. Buffers are freed a little after their collection. */
async function heldMegabytes() {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / MEGABYTE;
}

async function measureHistory() {
  const [plain, kept] = [await start(SAMPLE), await start(SAMPLE)];
  for (const host of [plain, kept]) host.step(WARM_FRAMES);
  const before = await heldMegabytes();
  const history = new History(kept);
  const [without, withHistory] = [[], []];
  // The two games take turns, and the pointer moves in every frame, which is the most input that a player gives.
  const turn = (host, step, times) => {
    for (let left = TURN_FRAMES; left > 0; left--) {
      host.input({ type: "mouseMove", x: left, y: 0 });
      times.push(timed(step));
    }
  };
  for (let minute = 0; minute < MINUTES; minute++) {
    for (let frame = 0; frame < MINUTE; frame += TURN_FRAMES) {
      turn(plain, () => plain.step(), without);
      turn(kept, () => history.step(), withHistory);
    }
  }
  const held = (await heldMegabytes()) - before;
  const late = (times) => times.filter((ms) => ms > FRAME_MS).length;
  const worst = (times) => times.reduce((most, each) => Math.max(most, each));
  table(
    `The sample game over ${MINUTES} minutes`,
    ["", "without history", "with", ""],
    [
      [
        "mean frame, ms",
        sum(without) / without.length,
        sum(withHistory) / without.length,
        atMost(sum(withHistory) / sum(without), 1.15),
      ],
      ["slowest frame, ms", worst(without), atMost(worst(withHistory), FRAME_MS), ""],
      [`of ${without.length} frames, over ${figure(FRAME_MS)} ms`, late(without), late(withHistory), ""],
      [
        "MB held at the end, when it is full",
        "",
        atMost(held, 150),
        `for ${figure((history.end - history.first) / 60)} s`,
      ],
    ],
  );

  // A seek is set beside the 100 frames before its target, which the other game plays again just then.
  const { end } = history;
  plain.dispose();
  const twin = await start(SAMPLE);
  twin.step(end - MINUTE - 100);
  const ratios = [];
  for (let index = 0; index < SEEKS; index++) {
    const target = end - MINUTE + Math.floor((index * MINUTE) / SEEKS);
    twin.step(target - 100 - twin.frame);
    const earlier = twin.snapshot();
    const [frames, seeks] = [[], []];
    for (let round = 0; round < 3; round++) {
      frames.push(timed(() => twin.step(100)));
      await twin.restore(earlier);
      history.seek(end);
      seeks.push(timed(() => history.seek(target)));
    }
    ratios.push((100 * median(seeks)) / median(frames));
  }
  table(
    "A seek into the last minute, in frames' worth",
    ["median", "slowest"],
    [[median(ratios), atMost(worst(ratios), 100)]],
  );
  for (const host of [kept, twin]) host.dispose();
}

function withoutPython() {
  const paths = readdirSync(SAMPLE, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  const files = Object.fromEntries(
    paths.map((path) => [relative(SAMPLE, path).replaceAll("\\", "/"), readFileSync(path)]),
  );
  const manifest = String(files["game.toml"]).replace("enemies.py", "enemies.lua");
  return { ...files, "game.toml": manifest, "enemies.lua": scriptText("enemies.lua") };
}

/** Each turn plays a wrong guess at the input, which is not timed, and puts it right. The other game never guesses. */
async function measureRollback(name, source, target) {
  const [plain, rolled] = [await start(source), await start(source)];
  for (const host of [plain, rolled]) host.step(WARM_FRAMES);
  let snapshot = rolled.snapshot();
  const take = () => {
    snapshot = rolled.snapshot();
  };
  const [frames, restores, replays, snapshots] = [[], [], [], []];
  for (let turn = 0; turn < ROLLBACKS; turn++) {
    frames.push(timed(() => plain.step(ROLLBACK_FRAMES)));
    rolled.input({ type: "key", key: "space", down: true });
    rolled.step(ROLLBACK_FRAMES);
    const started = performance.now();
    await rolled.restore(snapshot);
    restores.push(performance.now() - started);
    replays.push(timed(() => rolled.step(ROLLBACK_FRAMES)));
    snapshots.push(timed(take));
  }
  equal(crc32(rolled.screen.pixels), crc32(plain.screen.pixels));
  for (const host of [plain, rolled]) host.dispose();
  const ratio = (sum(restores) + sum(replays) + sum(snapshots)) / sum(frames);
  return [
    name,
    ...[frames, restores, replays, snapshots].map((times) => sum(times) / ROLLBACKS),
    target ? atMost(ratio, target) : ratio,
  ];
}

table(
  `A restore, ${ROLLBACK_FRAMES} frames and a snapshot; means in ms`,
  ["", "the frames alone", "restore", "the frames again", "snapshot", "all three ÷ the frames alone"],
  [await measureRollback("Lua and JavaScript", withoutPython(), 2), await measureRollback("with Python", SAMPLE)],
);
await measureHistory();

// Reloading a script of 500 lines: under each rule, with and without a large library, and a thousand times over.
import { deepEqual } from "node:assert";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createHost } from "trestle-engine";
import { atMost, figure, LANGUAGES, median, onError, table, timeMs } from "./measure.js";
import { answerFor, libraryFor, scriptFor } from "./reload-scripts.js";

const FRAME_MS = 1000 / 60;
const ROUNDS = 41;
const [WARM_RELOADS, RELOADS] = [100, 1000];
const MEGABYTE = 2 ** 20;

const scratch = mkdtempSync(join(tmpdir(), "trestle-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

async function start(ending, reload, library) {
  const [root, file, values] = [mkdtempSync(join(scratch, "game-")), `main${ending}`, { offset: 0, speed: 0 }];
  for (const [path, text] of Object.entries(library ?? {})) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const save = () => writeFileSync(join(root, file), scriptFor(ending, values, library !== undefined));
  save();
  const host = await createHost({ root, reload, limits: { timeMs: 60_000 }, onError });
  const loadMs = await timeMs(() => host.load(file));
  return {
    host,
    loadMs,
    /** Gives the time of the reload. One that took no effect would pass for speed. */
    async edit(name) {
      host.step(2);
      values[name]++;
      save();
      const ms = await timeMs(() => host.reload(file).then(({ error }) => error && onError(error)));
      deepEqual(host.call("answer"), answerFor(values));
      return ms;
    },
  };
}

/** The games take turns, so that a change in the machine's load falls on all of them. */
async function timeEdits(games, name) {
  const samples = games.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, game] of games.entries()) samples[index].push(await game.edit(name));
  }
  return samples.map((times) => ({ first: times[0], ms: median(times) }));
}

/** Megabytes of the script's sandbox and of Node's heap, before and after edits of both kinds in turn. */
async function growth(game) {
  const after = async (reloads) => {
    for (let count = 0; count < reloads; count++) await game.edit(count % 2 ? "offset" : "speed");
    globalThis.gc();
    return [game.host.stats().scripts[0].memoryBytes, process.memoryUsage().heapUsed].map((bytes) => bytes / MEGABYTE);
  };
  const [before, end] = [await after(WARM_RELOADS), await after(RELOADS)];
  return before.map((megabytes, index) => `${figure(megabytes)} → ${figure(end[index])}`);
}

const withTypeScript = LANGUAGES.flatMap((each) =>
  each.id === "javascript" ? [each, { name: "TypeScript", ending: ".ts" }] : each,
);
const [bodies, libraries, values, memory] = [[], [], [], []];
for (const { name, ending } of withTypeScript) {
  const games = [await start(ending, "rerun"), await start(ending, "keep")];
  const [rerun, keep] = await timeEdits(games, "offset");
  const frames = atMost(keep.ms / FRAME_MS, ending === ".ts" ? 3 : 1);
  bodies.push([name, rerun.ms, keep.ms, atMost(keep.ms / rerun.ms, 1), frames, keep.first]);

  const library = libraryFor(ending);
  const [unrecorded, large] = [await start(ending, "rerun", library), await start(ending, "keep", library)];
  unrecorded.host.dispose();
  const [without, loaded] = await timeEdits([games[1], large], "offset");
  const ratio = atMost(loaded.ms / without.ms, 2);
  libraries.push([name, without.ms, loaded.ms, ratio, unrecorded.loadMs, large.loadMs]);

  const [rerunValue, keepValue, loadedValue] = await timeEdits([...games, large], "speed");
  values.push([name, rerunValue.ms, keepValue.ms, keepValue.ms / rerunValue.ms, loadedValue.ms]);
  for (const { host } of [games[0], large]) host.dispose();

  memory.push([name, ...(await growth(games[1]))]);
  games[1].host.dispose();
}
table(
  "A body edit in 500 lines, in ms",
  ["", "rerun", "keep", "keep ÷ rerun", "frames at 60 Hz", "keep, first time"],
  bodies,
);
table(
  'The same under "keep" with a large library, in ms',
  ["", "without", "with", "with ÷ without", "first load, rerun", "first load, keep"],
  libraries,
);
table("An edit to a top-level value, in ms", ["", "rerun", "keep", "keep ÷ rerun", "keep, with the library"], values);
table(`Memory over ${figure(RELOADS)} reloads under "keep", in MB`, ["", "the script", "Node's heap"], memory);

// What a debugger and coverage cost: the sample game's frame, and scripts that only compute.
import { deepEqual } from "node:assert";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { findGame, startGame } from "../dist/src/engine/game.js";
import { Monitor } from "../dist/src/host/debug/monitor.js";
import { atMost, LANGUAGES, median, onError, scriptText, table } from "./measure.js";
import { benchApi } from "./workloads.js";

const SAMPLE = join(import.meta.dirname, "../sample-game");
const [WARM_ROUNDS, ROUNDS, FRAMES] = [15, 31, 60];
const TURNS = { arithmetic: 100_000, recursion: 200, objects: 100 };

function stopped(...event) {
  throw new Error(`The debugger stopped: ${JSON.stringify(event)}`);
}

/** With "Uncaught errors" on, as an editor has it. */
function attached(lines) {
  const monitor = new Monitor({ debugger: { line: stopped, error: stopped, breakHere: stopped, poll() {} } });
  monitor.setFilter({ lines: new Map(lines), everyLine: false, errors: "uncaught" });
  return monitor;
}

/** Processor time in µs of one `work` on each host. They take turns, and each does the same work. */
function costs(hosts, work) {
  const samples = hosts.map(() => []);
  for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
    for (const [index, host] of hosts.entries()) {
      const before = process.cpuUsage();
      work(host);
      const { user, system } = process.cpuUsage(before);
      if (round >= 0) samples[index].push(user + system);
    }
  }
  const [plain, ...others] = samples;
  return [median(plain), ...others.map((each) => median(each.map((cost, round) => cost / plain[round])))];
}

/** Without a monitor, with a breakpoint past the end of each of these files, and with coverage. */
async function startAll(source, files, apis = () => []) {
  const game = await findGame(source);
  const monitors = [undefined, attached(files.map((file) => [file, new Set([9999])])), new Monitor({ cover() {} })];
  const hosts = [];
  for (const monitor of monitors)
    hosts.push(await startGame(game, { seed: 1, onError, limits: { timeMs: 60_000 }, apis: apis() }, { monitor }));
  return hosts;
}

const { manifest } = await findGame(SAMPLE);
const games = await startAll(
  SAMPLE,
  manifest.scripts.map(({ path }) => path),
);
const [frames, debugged, covered] = costs(games, (host) => host.step(FRAMES));
const pictures = games.map((host) => crc32(host.screen.pixels));
deepEqual(pictures, Array(3).fill(pictures[0]));
const rows = [["The sample game", "a frame", (frames * 1000) / FRAMES, atMost(debugged, 2), atMost(covered, 3)]];

for (const { id, name, ending } of LANGUAGES) {
  const [main, module] = [`main${ending}`, `work${ending}`];
  const files = { "game.toml": `scripts = ["${main}"]`, [main]: scriptText(main), [module]: scriptText(module) };
  const hosts = await startAll(files, [module], () => [benchApi()]);
  for (const [work, turns] of Object.entries(TURNS)) {
    const [plain, ...ratios] = costs(hosts, (host) => host.call(id, { work, turns }));
    rows.push([name, work, (plain * 1000) / turns, ...ratios]);
  }
}
table(
  "Under a debugger and with coverage",
  ["", "", "ns without", "times that, with breakpoints", "with coverage"],
  rows,
);

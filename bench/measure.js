// Timing and printing for all sections.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const ALL_LANGUAGES = [
  { id: "lua", name: "Lua", ending: ".lua" },
  { id: "python", name: "Python", ending: ".py" },
  { id: "javascript", name: "JavaScript", ending: ".js" },
];
export const LANGUAGES = ALL_LANGUAGES.filter(({ id }) => !process.env.BENCH_LANG || id === process.env.BENCH_LANG);

export const scriptsFolder = join(import.meta.dirname, "scripts");
export const scriptText = (file) => readFileSync(join(scriptsFolder, file), "utf8");

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Errors in a benchmark's script would otherwise pass for speed. */
export function onError(error) {
  throw error;
}

export async function timeMs(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

const BATCH_MS = 15;
const WARM_ROUNDS = 12;
/** Lets V8 install code that it has optimised in the background. */
const breathe = () => new Promise((resolve) => setTimeout(resolve, 2));

/**
 * Nanoseconds for one turn of each contender, `(turns) => void`. They run in alternation, so that
 * a change in the machine's load falls on all of them.
 */
export async function race(contenders, rounds = 21) {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, turns: 1, samples: [] }));
  for (const entry of entries) {
    while ((await timeMs(() => entry.run(entry.turns))) < 2) entry.turns *= 4;
  }
  for (let round = -WARM_ROUNDS; round < rounds; round++) {
    for (const entry of entries) {
      const ms = await timeMs(() => entry.run(entry.turns));
      if (round >= 0) entry.samples.push((ms * 1e6) / entry.turns);
      else entry.turns = Math.ceil(entry.turns * Math.min(BATCH_MS / ms, 4));
    }
    await breathe();
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]));
}

export function figure(value) {
  return Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 });
}

export const atMost = (value, target) =>
  `${figure(value)} (target ≤ ${figure(target)}${value <= target ? "" : ", MISSED"})`;
export const atLeast = (value, target) =>
  `${figure(value)} (target ≥ ${figure(target)}${value >= target ? "" : ", MISSED"})`;

export function table(title, head, rows) {
  const cells = [head, ...rows].map((row) => row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
  const widths = head.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  console.log(`\n${title}`);
  for (const row of cells)
    console.log(
      `  ${row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("   ")
        .trimEnd()}`,
    );
}

export function skip(what, why) {
  console.log(`\nSKIPPED ${what}: ${why}`);
}

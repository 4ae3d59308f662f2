// Coverage as a tracefile of LCOV. It has only lines, each with the count 0 or 1.
import { join } from "node:path";

/** By a file's path from the working directory: each line that can run, and whether it has. */
export type Coverage = Map<string, Map<number, boolean>>;

export const lcovIn = (folder: string): string => join(folder, "lcov.info");

/** In the same order on every machine. */
export function sorted(coverage: Coverage): [file: string, lines: [line: number, hasRun: boolean][]][] {
  return [...coverage]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([file, lines]) => [file, [...lines].sort(([a], [b]) => a - b)]);
}

export function writeLcov(coverage: Coverage): string {
  const records = sorted(coverage).flatMap(([file, lines]) => [
    "TN:",
    `SF:${file}`,
    ...lines.map(([line, hasRun]) => `DA:${line},${Number(hasRun)}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(([, hasRun]) => hasRun).length}`,
    "end_of_record",
  ]);
  return records.map((line) => `${line}\n`).join("");
}

/** `name` is for messages. Records of functions and branches are passed over. */
export function readLcov(text: string, name: string): Coverage {
  const coverage: Coverage = new Map();
  let lines: Map<number, boolean> | undefined;
  for (const [index, row] of text
    .replace(/^\ufeff/, "")
    .split(/\r?\n/)
    .entries()) {
    const [, line, count] = row.match(/^DA:(\d+),(\d+)(,.*)?$/) ?? [];
    if (row.startsWith("SF:") && !lines) {
      lines = coverage.get(row.slice(3)) ?? new Map();
      coverage.set(row.slice(3), lines);
    } else if (line && lines) lines.set(Number(line), lines.get(Number(line)) === true || Number(count) > 0);
    else if (row === "end_of_record") lines = undefined;
    else if (!/^($|#|(?!SF|DA)[A-Z]+:)/.test(row)) throw new Error(`${name}:${index + 1}: This is not a line of LCOV`);
  }
  if (lines) throw new Error(`${name} has been cut short: its last record has no end`);
  return coverage;
}

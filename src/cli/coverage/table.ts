// Coverage for a person: a row for each file, with the lines that it has missed.
import { inert, type Paint } from "../terminal.js";
import { type Coverage, sorted } from "./lcov.js";

type Lines = readonly [line: number, hasRun: boolean][];

export function tableOf(coverage: Coverage, paint: Paint): string {
  const files = sorted(coverage);
  const total = files.flatMap(([, lines]) => lines);
  const rows = [
    ["file", "lines", "run", "share", "missed"],
    ...files.map(([file, lines]) => [inert(file), ...figuresOf(lines), missedIn(lines)]),
    ["all", ...figuresOf(total), ""],
  ];
  const widths = [0, 1, 2, 3].map((column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  const printed = rows.map((row, index) => {
    const cells = row.map((cell, column) => cell[column === 0 ? "padEnd" : "padStart"](widths[column] ?? 0));
    const text = cells.join("  ").trimEnd();
    return index === 0 || index === rows.length - 1 ? paint("bold", text) : text;
  });
  return `${printed.join("\n")}\n`;
}

/** The share is rounded down, so that 100% means every line. */
function figuresOf(lines: Lines): string[] {
  const run = lines.filter(([, hasRun]) => hasRun).length;
  return [String(lines.length), String(run), lines.length > 0 ? `${Math.floor((100 * run) / lines.length)}%` : "-"];
}

/** A range goes on over lines that cannot run. */
function missedIn(lines: Lines): string {
  const ranges: { first: number; last: number }[] = [];
  for (const [index, [line, hasRun]] of lines.entries()) {
    const open = lines[index - 1]?.[1] === false ? ranges.at(-1) : undefined;
    if (!hasRun && open) open.last = line;
    else if (!hasRun) ranges.push({ first: line, last: line });
  }
  return ranges.map(({ first, last }) => (first === last ? first : `${first}-${last}`)).join(", ");
}

// `trestle coverage`: the coverage of several runs as that of one.
import { readFileSync, statSync } from "node:fs";
import { checkOutput, writeOutput } from "../output-files.js";
import { painterFor } from "../terminal.js";
import { UsageError } from "../usage.js";
import { type Coverage, lcovIn, readLcov, writeLcov } from "./lcov.js";
import { tableOf } from "./table.js";

export function mergeCoverage(paths: readonly string[], out: string | undefined): void {
  const merged: Coverage = new Map();
  const firstSeenIn = new Map<string, string>();
  for (const path of paths.map(tracefileAt)) {
    for (const [file, lines] of readLcov(readFileSync(path, "utf8"), path)) {
      const known = merged.get(file);
      if (!known) {
        merged.set(file, lines);
        firstSeenIn.set(file, path);
      } else if (known.size === lines.size && [...lines.keys()].every((line) => known.has(line))) {
        for (const [line, hasRun] of lines) if (hasRun) known.set(line, true);
      } else {
        throw new Error(
          `${firstSeenIn.get(file)} and ${path} are of different versions of ${file}. Run the tests again.`,
        );
      }
    }
  }
  if (out !== undefined) {
    checkOutput("--out", lcovIn(out));
    writeOutput(lcovIn(out), writeLcov(merged));
  }
  process.stdout.write(tableOf(merged, painterFor(process.stdout)));
}

function tracefileAt(path: string): string {
  const stats = (each: string) => statSync(each, { throwIfNoEntry: false });
  const file = stats(path)?.isDirectory() ? lcovIn(path) : path;
  if (!stats(file)) throw new UsageError(`There is no file "${file}". \`trestle test --coverage\` writes one.`);
  return file;
}

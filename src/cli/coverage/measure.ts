// `trestle test --coverage`: sets the lines that have run against all those that can.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { LineFinder } from "../../engine/line-finder.js";
import { messageOf, ScriptError } from "../../host/errors.js";
import { DiskFolder } from "../../platform/disk-folder.js";
import { writeOutput } from "../output-files.js";
import { inert, painterFor } from "../terminal.js";
import { displayPath } from "../test/find.js";
import type { RunLines } from "../test/test-process.js";
import type { TestFlags } from "../test.js";
import { type Coverage, lcovIn, writeLcov } from "./lcov.js";
import { ownFiles } from "./own-files.js";
import { tableOf } from "./table.js";

/** `roots` are the folders of the games that have been tested. */
export async function reportCoverage(
  roots: Iterable<string>,
  run: readonly RunLines[],
  { coverage: folder, coverageExclude = [] }: TestFlags,
  stream: NodeJS.WriteStream,
): Promise<void> {
  const hits = new Map<string, Set<number>>();
  for (const { root, file, lines } of run) {
    const real = realFile(root, file);
    hits.set(real, new Set([...(hits.get(real) ?? []), ...lines]));
  }

  const coverage: Coverage = new Map();
  const faults: string[] = [];
  const seen = new Set<string>();
  for (const root of roots) {
    const finder = new LineFinder(new DiskFolder(root));
    for (const file of await ownFiles(root, coverageExclude)) {
      const [real, name] = [realFile(root, file), displayPath(root, file)];
      if (seen.has(real)) continue;
      seen.add(real);
      try {
        if (/[\r\n]/.test(name)) throw new Error("LCOV cannot name a file with a line break in its path");
        await finder.prepare(file);
        const lines = finder.linesOf(file);
        if (!lines) throw new Error("it cannot be read");
        if (lines.length > 0)
          coverage.set(name, new Map(lines.map((line) => [line, hits.get(real)?.has(line) === true])));
      } catch (error) {
        const line = error instanceof ScriptError && error.line !== undefined ? `:${error.line}` : "";
        faults.push(`${name}${line} is not counted: ${messageOf(error)}`);
      }
    }
    finder.dispose();
  }

  writeOutput(lcovIn(folder as string), writeLcov(coverage));
  const paint = painterFor(stream);
  const warnings = faults.map((fault) => `${paint("yellow", "warning")} ${inert(fault)}\n`);
  stream.write(`\n${tableOf(coverage, paint)}${warnings.join("")}`);
}

/** A script may have reached it through a link. */
function realFile(root: string, file: string): string {
  const path = join(root, file);
  return (existsSync(path) ? realpathSync.native(path) : path).normalize("NFC");
}

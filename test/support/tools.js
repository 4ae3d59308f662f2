// Tests that need a program which a user may not have.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Each line has a program and its package in Debian 12, which .ci/run installs. */
const INSTALLED_IN_CI = readFileSync(new URL("programs.txt", import.meta.url), "utf8").match(/^\S+/gm);
/** Distributions ship older releases than these, which the generated code is not written for. */
const OLDEST = { rustc: "1.82" };

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** What to install, if anything. */
function lackOf(program) {
  if (!INSTALLED_IN_CI.includes(program)) {
    throw new Error(`Add ${program} to test/support/programs.txt, or a new machine will lack it.`);
  }
  if (!findProgram(program)) return program;
  const oldest = OLDEST[program];
  if (!oldest) return undefined;
  // One that does not start, as rustup's does not without a toolchain, is no better than an old one.
  const version = spawnSync(program, ["--version"], { encoding: "utf8" }).stdout?.match(/\d+\.\d+/)?.[0] ?? "0";
  return version.localeCompare(oldest, "en", { numeric: true }) < 0 ? `${program} ${oldest} or later` : undefined;
}

/** Gives `test` if every program is there. Otherwise its tests are skipped aloud, and fail in CI. */
export function needing(test, ...programs) {
  const missing = programs.map(lackOf).filter(Boolean).join(" and ");
  if (!missing) return test;
  return (name) => {
    if (process.env.CI) {
      return test(name, () => {
        throw new Error(`This test needs ${missing}`);
      });
    }
    console.log(`SKIPPED, needs ${missing}: ${name}`);
    test.skip(name);
  };
}

// Tests that need a program which a user may not have.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Each line has a program and its Debian package, which .ci/run installs. */
const INSTALLED_IN_CI = readFileSync(new URL("programs.txt", import.meta.url), "utf8").match(/^\S+/gm);

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Gives `test` if every program is there. Otherwise its tests are skipped aloud, and fail in CI. */
export function needing(test, ...programs) {
  const unlisted = programs.find((program) => !INSTALLED_IN_CI.includes(program));
  if (unlisted) throw new Error(`Add ${unlisted} to test/support/programs.txt, or a new machine will lack it.`);
  const missing = programs.filter((program) => !findProgram(program)).join(" and ");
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

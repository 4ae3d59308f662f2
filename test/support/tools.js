// Tests that need a program which a user may not have.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Gives `test` if every program is there. Otherwise its tests are skipped aloud, and fail in CI. */
export function needing(test, ...programs) {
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

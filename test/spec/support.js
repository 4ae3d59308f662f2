// What the tests of specs share.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { SpecError } from "trestle-engine";
import * as assert from "uvu/assert";
import { promisesOf } from "../../dist/src/generate/lock.js";
import { projectRoot } from "../support/folders.js";

export const fixture = (file) => ({ file, text: readFileSync(join(projectRoot, "test", file), "utf8") });

/** A spec as the lines of its lock, such as `0 fn calc.add(a: f64) -> f64`. */
export const outline = (spec) =>
  promisesOf(spec).map(({ slot, key, shape }) => `${slot ?? ""} ${key}${shape}`.trimStart());

/** The SpecError that `read` throws or rejects with. */
export async function refusal(read) {
  try {
    await read();
  } catch (error) {
    if (error instanceof SpecError) return error;
    throw error;
  }
  assert.unreachable("The spec was accepted");
}

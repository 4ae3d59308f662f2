// What goes in to a run of one test, and what comes out. It is all plain data, as it crosses between processes.
import type { StackFrame } from "../host/errors.js";

export interface TestFile {
  /** The game's folder; without a game, the folder that the file can import from. */
  readonly root: string;
  /** Inside `root`. */
  readonly path: string;
  readonly hasGame: boolean;
  /** Its name leaves open whether it is a test, so it does not fail for declaring none. */
  readonly mayBeEmpty: boolean;
}

export interface TestSettings {
  readonly seed: number;
  readonly timeoutSeconds: number;
  readonly maxFrames: number;
  readonly update: boolean;
}

export interface DeclaredTest {
  /** Its place in the file. Two tests may have one name. */
  readonly index: number;
  readonly name: string;
  readonly line: number | undefined;
}

export interface Problem {
  readonly message: string;
  readonly script: string;
  readonly frames: readonly StackFrame[];
}

export interface TestOutcome {
  readonly status: "passed" | "failed" | "skipped";
  readonly problems: readonly Problem[];
  /** Why it was skipped, or which pictures it stored. */
  readonly notes: readonly string[];
  /** The last lines. */
  readonly log: readonly string[];
}

export function problemAt(message: string, file: string, line?: number): Problem {
  return { message, script: file, frames: line === undefined ? [] : [{ file, line }] };
}

export function failure(message: string, file: string, line?: number): TestOutcome {
  return { status: "failed", problems: [problemAt(message, file, line)], notes: [], log: [] };
}

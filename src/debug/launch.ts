// What a client can launch.
import { MAX_SEED } from "../engine/options.js";
import { fields, flag, optional, text, whole } from "./arguments.js";

export const readLaunch = fields({
  program: text,
  cwd: optional(text),
  headless: optional(flag),
  frames: optional(whole()),
  seed: optional(whole(0, MAX_SEED)),
  stopOnEntry: optional(flag),
  noDebug: optional(flag),
  test: optional(text),
  port: optional(whole(0, 65535)),
  open: optional(flag),
  saves: optional(text),
});

export type Launch = ReturnType<typeof readLaunch>;

/** A game or a test file that has been found, and has not started. */
export interface Program {
  readonly root: string;
  /** The scripts that it starts with, inside `root`. */
  readonly scripts: readonly string[];
  /** Gives whether nothing failed. */
  run(): Promise<boolean>;
}

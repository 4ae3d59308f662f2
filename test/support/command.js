// The real command, as a user runs it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { projectRoot } from "./folders.js";

export const commandPath = join(projectRoot, "dist/src/cli/main.js");

/** Gives `{ status, stdout, stderr }`. */
export function trestle(args, { env, ...options } = {}) {
  return spawnSync(process.execPath, [commandPath, ...args], {
    encoding: "utf8",
    timeout: 300_000,
    env: { ...process.env, NO_COLOR: "1", ...env },
    ...options,
  });
}

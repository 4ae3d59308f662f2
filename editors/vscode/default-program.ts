// What to launch when nothing names a program.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { testKind } from "../../src/testing/file-names.js";
import { isFile, upwards } from "./paths.js";

const SCRIPT = /\.(lua|py|[mc]?[jt]s)$/;

/** `file` is the one in the editor, and `folder` is the workspace's. */
export function defaultProgram(file: string | undefined, folder: string | undefined): string {
  const script = file && SCRIPT.test(file) && isFile(file) ? file : undefined;
  if (script && testKind(script.replaceAll("\\", "/"), () => readFileSync(script, "utf8"))) return script;
  const places = [...(file ? upwards(file) : []), ...(folder ? [folder] : [])];
  const program = places.find((place) => isFile(join(place, "game.toml"))) ?? script;
  if (program) return program;
  throw new Error('Trestle found no game. Open one of its scripts or tests, or set "program" in launch.json.');
}

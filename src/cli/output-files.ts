// The files that a flag names for a command to write.
import { dirname } from "node:path";
import { messageOf } from "../host/errors.js";
import { writeAtomically } from "../platform/disk-folder.js";
import { UsageError } from "./usage.js";

const fs = process.getBuiltinModule("node:fs");

/** A link, a pipe or a device. Putting a new file in its place would cut off whatever is behind it. */
function leadsElsewhere(file: string): boolean {
  return fs.lstatSync(file, { throwIfNoEntry: false })?.isFile() === false;
}

/** Before the run, so that a long one is not lost to a bad path. */
export function checkOutput(flag: string, file: string): void {
  try {
    const found = fs.statSync(file, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new Error("it is a folder");
    fs.mkdirSync(dirname(file), { recursive: true });
    if (!leadsElsewhere(file)) fs.accessSync(dirname(file), fs.constants.W_OK);
    else if (found) fs.accessSync(file, fs.constants.W_OK);
    else fs.writeFileSync(file, ""); // a link to a file that is not there yet
  } catch (error) {
    throw new UsageError(`${flag} cannot write "${file}": ${messageOf(error)}`);
  }
}

export function writeOutput(file: string, content: Uint8Array | string): void {
  if (leadsElsewhere(file)) fs.writeFileSync(file, content);
  else writeAtomically(file, content);
}

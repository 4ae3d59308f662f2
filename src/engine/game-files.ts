// The game's own files, as scripts ask for them.
import type { Core } from "../host/core.js";
import { HOST_LIMITS } from "../host/limits.js";
import type { Owner } from "../host/owner.js";
import { gamePath } from "../host/paths.js";
import { Script } from "../host/script.js";
import type { ScriptFolder } from "../host/script-folder.js";
import { ENGINE_LIMITS } from "./limits.js";

export function checkedPath(path: string): string {
  if (path.length <= HOST_LIMITS.pathCharacters) return gamePath(path);
  throw new RangeError(`a path has at most ${HOST_LIMITS.pathCharacters} characters, and this has ${path.length}`);
}

/** What the script that is calling sees. */
export function callersFolder({ calls: { current }, wholeFolder }: Core): ScriptFolder {
  return current instanceof Script ? current.folder : wholeFolder;
}

/** The script that is calling, if it is a guest. */
export function callingGuest({ calls: { current } }: Core): Script | undefined {
  return isGuest(current) ? current : undefined;
}

export function isGuest(owner: Owner | undefined): owner is Script {
  return owner?.guest !== undefined;
}

export function readGameFile(folder: ScriptFolder, file: string): Uint8Array {
  const bytes = folder.read(file, ENGINE_LIMITS.fileBytes);
  if (bytes) return bytes;
  throw folder.noSuchFile(file);
}

/** If a script's top level is running, a change to this file will reload that script. */
export function dependOn(core: Core, file: string): void {
  const { current } = core.calls;
  if (current instanceof Script) current.dependOn(file);
}

// The game's own files, as scripts ask for them.
import type { Core } from "../host/core.js";
import { folderOf, gamePath } from "../host/paths.js";
import { Script } from "../host/script.js";
import { didYouMean } from "../spec/suggest.js";
import { ENGINE_LIMITS } from "./limits.js";

export function checkedPath(path: string): string {
  if (path.length <= ENGINE_LIMITS.pathCharacters) return gamePath(path);
  throw new RangeError(`a path has at most ${ENGINE_LIMITS.pathCharacters} characters, and this has ${path.length}`);
}

export function readGameFile(core: Core, file: string): Uint8Array {
  const { folder } = core.options;
  const bytes = folder.read(file, ENGINE_LIMITS.fileBytes);
  if (bytes) return bytes;
  const parent = folderOf(file);
  const neighbours = folder.list(parent).map((name) => (parent ? `${parent}/${name}` : name));
  const hint = folder.kind(file) === "folder" ? " That is a folder." : didYouMean(file, neighbours);
  throw new Error(`There is no file "${file}" in the game's folder.${hint}`);
}

/** If a script's top level is running, a change to this file will reload that script. */
export function dependOn(core: Core, file: string): void {
  const { current } = core.calls;
  if (current instanceof Script) current.dependOn(file);
}

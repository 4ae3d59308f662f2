// Looks for files on the disk.
import { statSync } from "node:fs";
import { dirname } from "node:path";

/** This path and the folders above it, the nearest first. */
export function upwards(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...upwards(dirname(path))];
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

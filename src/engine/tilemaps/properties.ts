// The values of custom properties, for both readers.
import type { Data } from "../../host/data.js";
import { checkDepth } from "./entry.js";
import type { MapFiles } from "./model.js";

/** A value from JSON, checked against the limits. */
export function plainData(value: unknown, files: MapFiles, depth = 0): Data {
  if (typeof value !== "object" || !value) return (value ?? null) as Data;
  checkDepth(depth);
  const items = Object.values(value);
  files.countItems(items.length);
  for (const item of items) plainData(item, files, depth + 1);
  return value as Data;
}

/** A path that the game can load. One that leads out of its folder stays as it was written, and fails only if used. */
export function pathProperty(name: string, from: string, files: MapFiles): string {
  try {
    return name && files.resolve(name, from);
  } catch {
    return name;
  }
}

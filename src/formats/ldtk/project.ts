// What the levels of one project share, and the fields of a level or an entity.
import type { Entry } from "../../engine/tilemaps/entry.js";
import type { MapFiles, Properties } from "../../engine/tilemaps/model.js";
import { pathProperty, plainData } from "../../engine/tilemaps/properties.js";
import type { Tilesets } from "./tilesets.js";

export interface Project {
  /** Every path in it begins beside this file, also those in a level's own file. */
  readonly path: string;
  readonly files: MapFiles;
  readonly tilesets: Tilesets;
  readonly layerDefinitions: ReadonlyMap<number, Entry>;
}

export function fieldsOf(owner: Entry, { path, files }: Project): Properties {
  const located = (value: unknown): unknown => (typeof value === "string" ? pathProperty(value, path, files) : value);
  return Object.fromEntries(
    owner.entries("fieldInstances").map((field) => {
      files.countItems(1);
      const value = field.fields.__value;
      const isPath = /^(Array<)?FilePath/.test(field.text("__type"));
      const given = !isPath ? value : Array.isArray(value) ? value.map(located) : located(value);
      return [field.text("__identifier"), plainData(given, files)];
    }),
  );
}

// One file of Tiled, as XML or JSON, and the custom properties in it.
import { checkDepth, Entry, numberOf, within } from "../../engine/tilemaps/entry.js";
import type { MapFiles, Properties } from "../../engine/tilemaps/model.js";
import { pathProperty, plainData } from "../../engine/tilemaps/properties.js";
import type { Data } from "../../host/data.js";
import { xmlAsJson } from "./xml.js";

export class Document {
  readonly root: Entry;

  /** `sources` gains this file, and each that it leads to. */
  constructor(
    text: string,
    readonly path: string,
    readonly files: MapFiles,
    readonly sources = new Set<string>(),
  ) {
    sources.add(path);
    this.root = new Entry(/^\s*</.test(text) ? xmlAsJson(text, files) : files.json(text, path), "the file");
  }

  /** Reads another file that this one names. */
  open<T>(name: string, kind: "tileset" | "template", read: (document: Document) => T): T {
    const path = this.files.resolve(name, this.path);
    const text = this.files.text(path, this.path);
    return within(`"${path}"`, () => {
      const document = new Document(text, path, this.files, this.sources);
      if (document.root.text("type", kind) !== kind) throw new Error(`this is not a ${kind}`);
      return read(document);
    });
  }

  propertiesOf(owner: Entry): Properties {
    const { properties } = owner.fields;
    if (Array.isArray(properties)) return this.members(owner.entries("properties"), 0);
    // Before Tiled 1.2, the values and their types were two maps.
    const types = owner.entry("propertytypes").fields;
    const typed = Object.entries(owner.entry("properties").fields).map(([name, value]) => {
      return new Entry({ name, value, type: Object.hasOwn(types, name) ? types[name] : "" }, "a property");
    });
    return this.members(typed, 0);
  }

  private members(properties: readonly Entry[], depth: number): Properties {
    return Object.fromEntries(
      properties.map((property) => {
        const name = property.text("name");
        return [name, within(`the property "${name}"`, () => this.valueOf(property, depth))];
      }),
    );
  }

  private valueOf(property: Entry, depth: number): Data {
    checkDepth(depth);
    this.files.countItems(1);
    const { value } = property.fields;
    switch (property.text("type")) {
      case "int":
      case "float":
      case "object":
        return numberOf(value || 0, "its value", Number.MAX_VALUE);
      case "bool":
        return value !== "" && property.flag("value");
      case "file":
        return pathProperty(property.text("value"), this.path, this.files);
      case "list":
        return property.entries("value").map((item) => this.valueOf(item, depth + 1));
      case "class":
        if (Array.isArray(value)) return this.members(property.entries("value"), depth + 1);
    }
    return plainData(value, this.files, depth);
  }
}

/** Tiled 1.9 wrote "class" where the others write "type". */
export function classOf(entry: Entry): string {
  return entry.text("class") || entry.text("type");
}

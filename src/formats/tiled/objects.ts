// The objects of a layer, with what their templates and tiles give them.
import type { TilemapObject } from "../../engine/generated/api.js";
import { Entry, within } from "../../engine/tilemaps/entry.js";
import {
  FLIP_X,
  FLIP_Y,
  type GridData,
  ID_BITS,
  type Placement,
  type Properties,
  type Stamp,
} from "../../engine/tilemaps/model.js";
import { type PaletteTile, tileOf, tilesetOf } from "../../engine/tilemaps/palette.js";
import { classOf, type Document } from "./document.js";
import { placeShape, SHAPE_FIELDS, shapeOf } from "./shapes.js";
import { readTileset, type Tileset } from "./tilesets.js";

interface Template {
  readonly fields: Entry["fields"];
  readonly properties: Properties;
}

/** The ids of a tileset that only a template has begin this far above the last, clear of any that a layer uses. */
const IDS_PER_TILESET = 1 << 20;

export class ObjectReader {
  private readonly templates = new Map<string, Template>();
  private readonly tiles = new Map<number, PaletteTile>();

  /** `tilesets` gains those that only a template has. */
  constructor(
    private readonly document: Document,
    private readonly grid: GridData,
    private readonly tilesets: Tileset[],
  ) {}

  read(layer: Entry, placement: Placement): { objects: TilemapObject[]; stamps: Stamp[] } {
    const read = layer
      .entries("objects")
      .map((own) => within(`object ${own.number("id", 0)}`, () => this.readObject(own, layer.text("name"), placement)));
    const objects = read.map(({ object }) => object);
    if (layer.choice("draworder", ["topdown", "index"]) === "topdown") read.sort((a, b) => a.depth - b.depth);
    return { objects, stamps: read.flatMap(({ stamp }) => stamp ?? []) };
  }

  private readObject(own: Entry, layer: string, { x, y }: Placement) {
    const template = own.has("template") ? this.template(own.text("template")) : undefined;
    const fields = { ...template?.fields, ...(template ? overrides(own) : own.fields) };
    const entry = new Entry(fields, "an object");
    const word = entry.number("gid", 0) >>> 0;
    const tile = word === 0 ? undefined : this.tile(word & ID_BITS);
    fields.width = entry.number("width", 0) || tile?.area?.width;
    fields.height = entry.number("height", 0) || tile?.area?.height;
    const shape = shapeOf(entry);
    const anchor = tile && ((tile.tileset as Tileset).anchor ?? [this.grid.orientation === "isometric" ? 0.5 : 0, 1]);
    const { points, ...box } = placeShape(entry, shape, this.grid, anchor);
    const object: TilemapObject = {
      id: entry.number("id", 0),
      name: entry.text("name"),
      type: classOf(own) || classOf(entry) || (tile?.types[0] ?? ""),
      layer,
      shape,
      ...box,
      x: box.x + x,
      y: box.y + y,
      points: points.map((value, index) => value + (index % 2 === 0 ? x : y)),
      text: entry.entry("text").text("text"),
      tile: word & ID_BITS,
      flipX: (word & FLIP_X) !== 0,
      flipY: (word & FLIP_Y) !== 0,
      visible: entry.flag("visible", true),
      tags: [],
      properties: { ...tile?.properties, ...template?.properties, ...this.document.propertiesOf(own) },
    };
    this.document.files.countItems(
      Object.keys(fields).length / 8 + Object.keys(object.properties).length + points.length / 2,
    );
    const stamp = tile && object.visible ? { ...box, word, alpha: entry.number("opacity", 1) } : undefined;
    return { object, stamp, depth: entry.number("y", 0) };
  }

  private tile(id: number): PaletteTile {
    const known = this.tiles.get(id);
    if (known) return known;
    const tileset = tilesetOf(this.tilesets, id);
    const tile = tileset && tileOf(tileset, id - tileset.firstId);
    if (!tile) throw new Error(`there is no tile ${id}`);
    this.tiles.set(id, tile);
    return tile;
  }

  private template(name: string): Template {
    const template = this.templates.get(name) ?? this.document.open(name, "template", (own) => this.readTemplate(own));
    this.templates.set(name, template);
    return template;
  }

  private readTemplate(document: Document): Template {
    const { root } = document;
    const object = root.entries("objects")[0] ?? root.entry("object");
    const properties = document.propertiesOf(object);
    const word = object.number("gid", 0) >>> 0;
    if (word === 0) return { fields: object.fields, properties };
    // A template numbers the tiles in its own way.
    const reference = root.entries("tilesets")[0] ?? root.entry("tileset");
    const path = document.files.resolve(reference.text("source"), document.path);
    let tileset = this.tilesets.find((each) => each.path === path);
    if (!tileset) {
      tileset = readTileset(reference, (this.tilesets.at(-1)?.firstId ?? 1) + IDS_PER_TILESET, document);
      this.tilesets.push(tileset);
    }
    return { fields: { ...object.fields, gid: word - reference.whole("firstgid", 1) + tileset.firstId }, properties };
  }
}

/** The fields by which an instance differs from its template. */
function overrides(own: Entry): Record<string, unknown> {
  const hasShape = SHAPE_FIELDS.some((key) => own.flag(key));
  const isBlank = (key: string): boolean =>
    key === "name" ? own.text(key) === "" : ["width", "height", "gid"].includes(key) && own.number(key, 0) === 0;
  return {
    ...(hasShape && Object.fromEntries(SHAPE_FIELDS.map((key) => [key, undefined]))),
    ...Object.fromEntries(Object.entries(own.fields).filter(([key]) => !isBlank(key))),
  };
}

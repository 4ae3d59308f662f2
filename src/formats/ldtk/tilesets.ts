// The tilesets of a project. They are numbered one after another, as Tiled numbers a map's.
import { type Entry, within } from "../../engine/tilemaps/entry.js";
import {
  ID_BITS,
  ITEMS_PER_PART,
  type MapFiles,
  type Sheet,
  type TileData,
  type TilesetData,
} from "../../engine/tilemaps/model.js";
import { messageOf } from "../../host/errors.js";

interface Tileset extends TilesetData {
  readonly side: number;
  /** The index of the tile with this top left corner, if there is one. */
  indexAt(x: number, y: number): number | undefined;
}

export class Tilesets {
  private readonly byUid = new Map<number, Tileset>();
  /** The pictures of entities that are not one tile. */
  private readonly pictures = new Map<number, TileData>();
  private readonly pictureIds = new Map<string, number>();
  private nextId = 1;

  constructor(definitions: readonly Entry[], path: string, files: MapFiles) {
    for (const definition of definitions) {
      within(`the tileset "${definition.text("identifier")}"`, () => this.add(definition, path, files));
    }
  }

  get all(): TilesetData[] {
    return [...this.byUid.values(), { name: "", firstId: this.nextId, tiles: this.pictures }];
  }

  /** For a layer, which cannot do without its image. */
  needed(uid: number): Tileset {
    const tileset = this.byUid.get(uid);
    if (!tileset?.sheet) throw new Error(tileset?.problem ?? "its tileset is not in the project");
    return tileset;
  }

  /** The id of an entity's picture, or 0. */
  idOf(rect: Entry): number {
    const tileset = this.byUid.get(rect.number("tilesetUid", -1));
    if (!tileset) return 0;
    const numbers = rect.has("srcRect") ? rect.numbers("srcRect", 4) : [..."xywh"].map((key) => rect.number(key));
    const [x, y, width, height] = numbers.map(Math.floor) as [number, number, number, number];
    const index = tileset.indexAt(x, y);
    const surface = tileset.sheet?.surface;
    const isOneTile = width === tileset.side && height === tileset.side;
    if (index !== undefined && (isOneTile || !surface)) return tileset.firstId + index;
    if (!surface || x < 0 || y < 0 || width < 1 || height < 1) return 0;
    if (x + width > surface.width || y + height > surface.height) return 0;
    const key = `${tileset.firstId} ${numbers}`;
    if (!this.pictureIds.has(key)) {
      this.pictureIds.set(key, this.nextId + this.pictures.size);
      this.pictures.set(this.pictures.size, { types: [], properties: {}, area: { surface, x, y, width, height } });
    }
    return this.pictureIds.get(key) as number;
  }

  private add(definition: Entry, path: string, files: MapFiles): void {
    files.countItems(ITEMS_PER_PART);
    const side = definition.whole("tileGridSize", 1);
    const [margin, spacing] = [definition.whole("padding", 0, 0), definition.whole("spacing", 0, 0)];
    // LDtk counts a tile that the edge of the image cuts.
    const fitting = (key: string) => Math.max(Math.ceil((definition.whole(key, 0) - 2 * margin) / (side + spacing)), 0);
    const [columns, rows] = [fitting("pxWid"), fitting("pxHei")];
    const shape = { tileWidth: side, tileHeight: side, margin, spacing, columns, count: columns * rows };
    this.byUid.set(definition.number("uid"), {
      name: definition.text("identifier"),
      firstId: this.nextId,
      tiles: taggedTiles(definition, files),
      ...sheetOf(definition, shape, path, files),
      side,
      indexAt(x, y) {
        const [column, row] = [(x - margin) / (side + spacing), (y - margin) / (side + spacing)];
        const isWhole = Number.isInteger(column) && Number.isInteger(row) && column >= 0 && row >= 0;
        return isWhole && column < columns && row < rows ? row * columns + column : undefined;
      },
    });
    this.nextId += shape.count;
    if (this.nextId > ID_BITS / 2) throw new RangeError("it has too many tiles");
  }
}

/** A tileset may serve only the editor, for its icons. So a lack of its image is an error only once it is used. */
function sheetOf(definition: Entry, shape: Omit<Sheet, "surface">, path: string, files: MapFiles) {
  const name = definition.text("identifier");
  if (definition.has("embedAtlas")) return { problem: `the tileset "${name}" is built into LDtk, and has no file` };
  if (!definition.has("relPath")) return { problem: `the tileset "${name}" has no image` };
  try {
    return { sheet: { ...shape, surface: files.image(definition.text("relPath"), path) } };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** A tile's enum tags are its types, and properties too. Its custom data is the property "data". */
function taggedTiles(definition: Entry, files: MapFiles): Map<number, TileData> {
  const found = new Map<number, [name: string, value: string | true][]>();
  function add(index: number, name: string, value: string | true): void {
    files.countItems(1);
    if (!found.has(index)) found.set(index, []);
    found.get(index)?.push([name, value]);
  }
  for (const tag of definition.entries("enumTags")) {
    for (const index of tag.numbers("tileIds")) add(index, tag.text("enumValueId"), true);
  }
  for (const custom of definition.entries("customData")) add(custom.number("tileId"), "data", custom.text("data"));
  return new Map(
    Array.from(found, ([index, all]) => {
      const types = all.flatMap(([name, value]) => (value === true ? name : []));
      return [index, { types, properties: Object.fromEntries(all) }];
    }),
  );
}

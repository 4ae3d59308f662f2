// A tileset: one sheet, or a collection of images.
import { cellsAlong } from "../../engine/drawing/cells.js";
import type { Area, Surface } from "../../engine/drawing/surface.js";
import { Entry, within } from "../../engine/tilemaps/entry.js";
import {
  type GridData,
  ITEMS_PER_PART,
  type Sheet,
  type TileData,
  type TilesetData,
} from "../../engine/tilemaps/model.js";
import { tileOf } from "../../engine/tilemaps/palette.js";
import { aroundTurned, type Point } from "../../engine/tilemaps/rects.js";
import { fromBase64 } from "./cells.js";
import { classOf, type Document } from "./document.js";
import { placeShape, shapeOf } from "./shapes.js";

export interface Tileset extends TilesetData {
  /** Its file, if it has one of its own. */
  readonly path: string | undefined;
  /** The point that a tile object is placed by, in parts of its size. */
  readonly anchor: Point | undefined;
}

const ALIGNMENTS = [
  ...["unspecified", "topleft", "top", "topright", "left", "center", "right", "bottomleft", "bottom", "bottomright"],
];
const FLAT: GridData = {
  orientation: "orthogonal",
  cellWidth: 1,
  cellHeight: 1,
  bounds: { x: 0, y: 0, width: 1, height: 1 },
};

/** `reference` is a tileset, or names the file of one. */
export function readTileset(reference: Entry, firstId: number, document: Document): Tileset {
  if (reference.has("source")) {
    return document.open(reference.text("source"), "tileset", (own) => read(own.root, firstId, own, own.path));
  }
  return within(`the tileset "${reference.text("name")}"`, () => read(reference, firstId, document, undefined));
}

function read(entry: Entry, firstId: number, document: Document, path: string | undefined): Tileset {
  document.files.countItems(ITEMS_PER_PART);
  const image = imageOf(entry, document);
  const alignment = ALIGNMENTS.indexOf(entry.choice("objectalignment", ALIGNMENTS)) - 1;
  const tileset: Tileset = {
    name: entry.text("name"),
    firstId,
    path,
    anchor: alignment < 0 ? undefined : [(alignment % 3) / 2, Math.floor(alignment / 3) / 2],
    sheet: image && sheetOf(entry, image),
    tiles: new Map(tileEntries(entry).map((tile) => [tile.whole("id", 0), readTile(tile, document)])),
    offsetX: entry.entry("tileoffset").number("x", 0),
    offsetY: entry.entry("tileoffset").number("y", 0),
    fitsCell: entry.choice("tilerendersize", ["tile", "grid"]) === "grid",
    keepsAspect: entry.choice("fillmode", ["stretch", "preserve-aspect-fit"]) !== "stretch",
  };
  for (const [index, { frames = [] }] of tileset.tiles) {
    const lost = frames.find((frame) => !tileOf(tileset, frame.index));
    if (lost) throw new Error(`the animation of tile ${index} shows tile ${lost.index}, which is not there`);
  }
  return tileset;
}

export function imageOf(owner: Entry, { files, path }: Document): Surface | undefined {
  const image = owner.text("image") || (owner.text("imagedata").trim() && fromBase64(owner.text("imagedata")));
  return image ? files.image(image, path, owner.color("transparentcolor")?.color) : undefined;
}

/** As in Tiled, the image decides how many tiles there are, and not the numbers in the file. */
function sheetOf(entry: Entry, surface: Surface): Sheet {
  const [tileWidth, tileHeight] = [entry.whole("tilewidth", 1), entry.whole("tileheight", 1)];
  const gaps = { margin: entry.whole("margin", 0, 0), spacing: entry.whole("spacing", 0, 0) };
  const columns = cellsAlong(surface.width, tileWidth, gaps);
  const count = columns * cellsAlong(surface.height, tileHeight, gaps);
  return { surface, tileWidth, tileHeight, ...gaps, columns, count };
}

function tileEntries(tileset: Entry): Entry[] {
  if (Array.isArray(tileset.fields.tiles)) return tileset.entries("tiles");
  // Before Tiled 1.2, these were three maps by id.
  const [tiles, values, types] = ["tiles", "tileproperties", "tilepropertytypes"].map((key) => tileset.entry(key));
  return Object.keys({ ...tiles?.fields, ...values?.fields }).map((id) => {
    const more = { id, properties: values?.fields[id], propertytypes: types?.fields[id] };
    return new Entry({ ...tiles?.entry(id).fields, ...more }, "a tile");
  });
}

function readTile(tile: Entry, document: Document): TileData {
  return within(`tile ${tile.whole("id", 0)}`, () => {
    const [type, image] = [classOf(tile), imageOf(tile, document)];
    const frames = tile.entries("animation").map((frame) => {
      return { index: frame.whole("tileid", 0), milliseconds: frame.whole("duration", 0) };
    });
    const shapes = tile.entry("objectgroup").entries("objects");
    document.files.countItems(1 + frames.length + shapes.length);
    const boxes = shapes.map((shape) => aroundTurned(placeShape(shape, shapeOf(shape), FLAT)));
    return {
      types: type ? [type] : [],
      properties: document.propertiesOf(tile),
      area: image && partOf(image, tile),
      ...(frames.length > 0 && { frames }),
      ...(shapes.length > 0 && { boxes: boxes.filter(({ width, height }) => width > 0 || height > 0) }),
    };
  });
}

function partOf(surface: Surface, tile: Entry): Area {
  const [x, y] = [tile.whole("x", 0, 0), tile.whole("y", 0, 0)];
  const [width, height] = [tile.whole("width", 0, 0) || surface.width, tile.whole("height", 0, 0) || surface.height];
  if (x + width <= surface.width && y + height <= surface.height) return { surface, x, y, width, height };
  throw new Error(`its ${width}×${height} at (${x}, ${y}) is outside its image of ${surface.width}×${surface.height}`);
}

// The layers of a level: tiles, IntGrids and entities.
import { toPixel, WHITE } from "../../engine/drawing/color.js";
import type { Rect, TilemapObject } from "../../engine/generated/api.js";
import { holds } from "../../engine/tilemaps/cell-grid.js";
import { Entry, wordsOf } from "../../engine/tilemaps/entry.js";
import {
  FLIP_X,
  FLIP_Y,
  type GridData,
  ITEMS_PER_PART,
  type LayerData,
  type Placement,
  type Stamp,
  type TileData,
  type TilesetData,
} from "../../engine/tilemaps/model.js";
import { type PaletteTile, tileOf } from "../../engine/tilemaps/palette.js";
import { fieldsOf, type Project } from "./project.js";

type Pair = [number, number];

const KINDS = { Tiles: "tiles", AutoLayer: "tiles", IntGrid: "values", Entities: "objects" } as const;

export const STILL: Placement = { x: 0, y: 0, parallaxX: 1, parallaxY: 1, restX: 0, restY: 0, tint: toPixel(WHITE, 1) };

export function squareGrid(side: number, width: number, height: number): GridData {
  return { orientation: "orthogonal", cellWidth: side, cellHeight: side, bounds: { x: 0, y: 0, width, height } };
}

/** `level` is its pixels. */
export function readLayer(layer: Entry, level: Rect, project: Project): LayerData {
  const id = layer.number("layerDefUid");
  const definition = project.layerDefinitions.get(id);
  if (!definition) throw new Error("the project has no definition of it");
  const kind = KINDS[layer.choice("__type", Object.keys(KINDS) as (keyof typeof KINDS)[])];
  const [lagX, lagY] = [definition.number("parallaxFactorX", 0), definition.number("parallaxFactorY", 0)];
  // A layer that is far away either shrinks, or rests in the middle of the level.
  const shrinks = definition.flag("parallaxScaling", true);
  const scale = shrinks ? Math.max(1 - lagX, 0.01) : 1;
  const placement: Placement = {
    ...STILL,
    x: layer.number("__pxTotalOffsetX", 0) * scale,
    y: layer.number("__pxTotalOffsetY", 0) * scale,
    parallaxX: 1 - lagX,
    parallaxY: 1 - lagY,
    scale,
    ...(!shrinks && { restX: level.width / 2, restY: level.height / 2 }),
    clip: { ...level, width: level.width * scale, height: level.height * scale },
  };
  const grid = squareGrid(layer.whole("__gridSize", 1) * scale, layer.whole("__cWid", 0), layer.whole("__cHei", 0));
  const name = layer.text("__identifier");
  const [visible, alpha] = [layer.flag("visible", true), layer.number("__opacity", 1)];
  const common = { id, name, kind, type: "", properties: {}, visible, alpha, placement, grid };
  project.files.countItems(ITEMS_PER_PART);
  if (kind === "objects") {
    const entities = layer.entries("entityInstances");
    return { ...common, objects: entities.map((entity) => readEntity(entity, name, placement, scale, project)) };
  }

  const { bounds } = grid;
  project.files.countCells(bounds.width * bounds.height);
  const stamps = stampsOf(layer, definition, scale, project);
  if (kind === "values") {
    const hasTiles = stamps.length > 0 || layer.has("__tilesetDefUid");
    const patches = [{ ...bounds, words: valuesOf(layer, bounds.width * bounds.height) }];
    return { ...common, patches, values: valueSet(definition, project), stamps: hasTiles ? stamps : undefined };
  }
  const words = new Uint32Array(bounds.width * bounds.height);
  for (const { word, cell } of stamps)
    if (cell && holds(bounds, ...cell)) words[cell[1] * bounds.width + cell[0]] = word;
  return { ...common, patches: [{ ...bounds, words }], stamps };
}

function stampsOf(layer: Entry, definition: Entry, scale: number, { tilesets, files }: Project): Stamp[] {
  const tiles = [...layer.entries("autoLayerTiles"), ...layer.entries("gridTiles")];
  if (tiles.length === 0) return [];
  files.countItems(tiles.length);
  const uid = definition.number("tilesetDefUid", definition.number("autoTilesetDefUid", -1));
  const tileset = tilesets.needed(layer.number("__tilesetDefUid", uid));
  const cellSide = layer.number("__gridSize");
  const [pivotX, pivotY] = [definition.number("tilePivotX", 0), definition.number("tilePivotY", 0)];

  /** Along one axis. A tile may be larger than a cell, and the edge of its image may cut it short. */
  function stretch(from: number, length: number, pivot: number, isFlipped: boolean): Pair {
    const slack = (isFlipped ? 1 - pivot : pivot) * (cellSide - tileset.side);
    const start = from + slack + (isFlipped ? tileset.side - length : 0);
    return [Math.round(start * scale), Math.round((start + length) * scale) - Math.round(start * scale)];
  }

  const known = new Map<number | undefined, PaletteTile | undefined>();
  return tiles.map((tile): Stamp => {
    const [[left, top], corner] = [tile.numbers("px", 2) as Pair, tile.numbers("src", 2) as Pair];
    const index = tileset.indexAt(...corner);
    if (index !== undefined && !known.has(index)) known.set(index, tileOf(tileset, index));
    const found = known.get(index);
    if (!found?.area) throw new Error(`"${tileset.name}" has no tile at (${corner.join(", ")})`);
    const flips = tile.number("f", 0);
    const [x, width] = stretch(left, found.area.width, pivotX, (flips & 1) !== 0);
    const [y, height] = stretch(top, found.area.height, pivotY, (flips & 2) !== 0);
    const word = (found.id | (flips & 1 ? FLIP_X : 0) | (flips & 2 ? FLIP_Y : 0)) >>> 0;
    const cell: Pair = [Math.round(left / cellSide), Math.round(top / cellSide)];
    return { word, x, y, width, height, angle: 0, alpha: tile.number("a", 1), cell };
  });
}

function valuesOf(layer: Entry, count: number): Uint32Array {
  if (layer.has("intGridCsv")) return wordsOf(layer.list("intGridCsv"), count);
  // Before LDtk 0.8, it listed the cells that have a value, and counted values from 0.
  const words = new Uint32Array(count);
  for (const cell of layer.entries("intGrid")) words[cell.whole("coordId", 0)] = cell.whole("v", 0) + 1;
  return words;
}

function valueSet(definition: Entry, { files }: Project): TilesetData {
  const groups = new Map(definition.entries("intGridValuesGroups").map((group) => [group.number("uid"), group]));
  const values = definition.entries("intGridValues").map((value, index): [number, TileData] => {
    const group = groups.get(value.number("groupUid", 0))?.text("identifier");
    const types = [value.text("identifier"), ...(group ? [group] : [])];
    return [value.whole("value", 0, index + 1), { types, properties: {}, color: value.color("color")?.color ?? 0 }];
  });
  files.countItems(values.length + groups.size);
  return { name: definition.text("identifier"), firstId: 0, tiles: new Map(values) };
}

function readEntity(entity: Entry, layer: string, at: Placement, scale: number, project: Project): TilemapObject {
  const [x, y] = entity.numbers("px", 2) as Pair;
  const [pivotX, pivotY] = entity.has("__pivot") ? (entity.numbers("__pivot", 2) as Pair) : [0, 0];
  const [width, height] = [entity.number("width", 0) * scale, entity.number("height", 0) * scale];
  const [type, tags] = [entity.text("__identifier"), entity.list("__tags")];
  project.files.countItems(2 + tags.length);
  return {
    id: entity.text("iid"),
    name: type,
    type,
    layer,
    shape: "rectangle",
    x: at.x + x * scale - pivotX * width,
    y: at.y + y * scale - pivotY * height,
    width,
    height,
    angle: 0,
    points: [],
    text: "",
    tile: project.tilesets.idOf(entity.entry("__tile")),
    flipX: false,
    flipY: false,
    visible: true,
    tags: tags.map((tag) => new Entry({ tag }, "a tag").text("tag")),
    properties: fieldsOf(entity, project),
  };
}

// Maps of Tiled, as TMX or JSON.
import { multiply, toPixel, WHITE } from "../../engine/drawing/color.js";
import type { TilemapLayerKind } from "../../engine/generated/api.js";
import { checkDepth, type Entry, within } from "../../engine/tilemaps/entry.js";
import {
  type Backdrop,
  type GridData,
  ITEMS_PER_PART,
  type LayerData,
  type MapData,
  type MapFiles,
  type Placement,
} from "../../engine/tilemaps/model.js";
import { around, cornersOf } from "../../engine/tilemaps/rects.js";
import { patchesOf } from "./cells.js";
import { Document } from "./document.js";
import { ObjectReader } from "./objects.js";
import { imageOf, readTileset } from "./tilesets.js";

const KINDS = { tilelayer: "tiles", objectgroup: "objects", imagelayer: "image", group: "group" } as const;

export function readMap(text: string, path: string, files: MapFiles): MapData {
  const document = new Document(text, path, files);
  const { root } = document;
  const type = root.text("type", "map");
  if (type !== "map") throw new Error(`this is a ${type.slice(0, 40)} of Tiled. Load a map that uses it.`);
  if (!root.has("layers") && !root.has("orientation")) throw new Error("this file of Tiled is not a map.");
  const grid = gridOf(root);
  const tilesets = root.entries("tilesets").map((each) => readTileset(each, each.whole("firstgid", 1), document));
  tilesets.sort((a, b) => a.firstId - b.firstId);
  const objects = new ObjectReader(document, grid, tilesets);
  const chunks: ReturnType<typeof cornersOf> = [];

  function readLayer(entry: Entry, group: Placement, depth: number): LayerData {
    checkDepth(depth);
    files.countItems(ITEMS_PER_PART);
    const name = entry.text("name");
    const layer = within(`the layer "${name}"`, () => {
      const kind: TilemapLayerKind = KINDS[entry.choice("type", Object.keys(KINDS) as (keyof typeof KINDS)[])];
      const placement = placementOf(entry, kind, group);
      const patches = kind === "tiles" ? patchesOf(entry, grid.isInfinite, files) : [];
      for (const patch of patches) chunks.push(...cornersOf(patch));
      return {
        id: entry.number("id", 0),
        name,
        kind,
        type: entry.text("class"),
        properties: document.propertiesOf(entry),
        visible: entry.flag("visible", true),
        alpha: entry.number("opacity", 1),
        placement,
        grid,
        patches,
        ...(kind === "objects" && objects.read(entry, placement)),
        backdrop: kind === "image" ? backdropOf(entry, document) : undefined,
      };
    });
    const inner = layer.kind === "group" ? entry.entries("layers") : [];
    return { ...layer, layers: inner.map((each) => readLayer(each, layer.placement, depth + 1)) };
  }

  const [restX, restY] = [root.number("parallaxoriginx", 0), root.number("parallaxoriginy", 0)];
  const top: Placement = { x: 0, y: 0, parallaxX: 1, parallaxY: 1, restX, restY, tint: toPixel(WHITE, 1) };
  const layers = root.entries("layers").map((each) => readLayer(each, top, 0));
  if (grid.isInfinite) grid.bounds = around(chunks);
  return {
    level: { name: "", id: "", world: "", x: 0, y: 0, depth: 0 },
    grid,
    background: root.color("backgroundcolor")?.color,
    type: root.text("class"),
    properties: document.propertiesOf(root),
    tilesets,
    layers,
    sources: [...document.sources],
  };
}

function gridOf(map: Entry) {
  const orientation = map.choice("orientation", ["orthogonal", "isometric", "staggered", "hexagonal"]);
  const order = map.choice("renderorder", ["right-down", "right-up", "left-down", "left-up"]);
  const least = orientation === "staggered" || orientation === "hexagonal" ? 2 : 1;
  const [cellWidth, cellHeight] = [map.whole("tilewidth", least), map.whole("tileheight", least)];
  const bounds = { x: 0, y: 0, width: map.whole("width", 0), height: map.whole("height", 0) };
  return {
    orientation,
    cellWidth,
    cellHeight,
    bounds,
    isInfinite: map.flag("infinite"),
    goesLeft: order.startsWith("left"),
    goesUp: order.endsWith("up"),
    originX: Math.floor((bounds.height * cellWidth) / 2),
    staggersX: map.choice("staggeraxis", ["y", "x"]) === "x",
    staggersEven: map.choice("staggerindex", ["odd", "even"]) === "even",
    hexSide: orientation === "hexagonal" ? map.whole("hexsidelength", 0, 0) : 0,
  } satisfies GridData;
}

function placementOf(layer: Entry, kind: TilemapLayerKind, group: Placement): Placement {
  const { color = WHITE, alpha = 1 } = layer.color("tintcolor") ?? {};
  // Before Tiled 0.15, an image layer had a position in place of an offset.
  const offset = (axis: string): number => layer.number(`offset${axis}`, kind === "image" ? layer.number(axis, 0) : 0);
  const mode = layer.choice("mode", ["normal", "add", "multiply"]);
  return {
    ...group,
    x: group.x + offset("x"),
    y: group.y + offset("y"),
    parallaxX: group.parallaxX * layer.number("parallaxx", 1),
    parallaxY: group.parallaxY * layer.number("parallaxy", 1),
    tint: multiply(group.tint, toPixel(color, alpha)),
    blend: mode === "normal" ? undefined : mode,
  };
}

function backdropOf(layer: Entry, document: Document): Backdrop | undefined {
  const surface = imageOf(layer, document);
  if (!surface) return undefined;
  const whole = { x: 0, y: 0, width: surface.width, height: surface.height };
  return { ...whole, area: { surface, ...whole }, repeatsX: layer.flag("repeatx"), repeatsY: layer.flag("repeaty") };
}

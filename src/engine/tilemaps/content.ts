// A map as its files have it, checked and made ready to draw. Snapshots share it, so it never changes.
import { addTo } from "../../host/reload/align.js";
import type { Rect, TilemapLevel } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { BLOCK_CELLS, CellGrid, holds } from "./cell-grid.js";
import { within } from "./entry.js";
import { type Grid, gridOf } from "./grid.js";
import { ID_BITS, type LayerData, type MapData, type MapFiles, type Patch, type Stamp } from "./model.js";
import { Palette } from "./palette.js";
import { StampIndex } from "./stamp-index.js";

export interface LayerContent extends Omit<LayerData, "grid" | "patches" | "stamps" | "values" | "layers"> {
  /** With the names of its groups. */
  readonly path: string;
  readonly grid: Grid;
  readonly shape: LayerData["grid"];
  readonly cells: CellGrid;
  /** What its cells hold. */
  readonly palette: Palette;
  readonly stamps: StampIndex | undefined;
  readonly layers: readonly LayerContent[];
}

export interface MapContent extends Omit<MapData, "level" | "tilesets" | "layers"> {
  readonly level: TilemapLevel;
  readonly extent: Rect;
  readonly palette: Palette;
  readonly layers: readonly LayerContent[];
}

const { tilemapReach } = ENGINE_LIMITS;
/** Every cell that an infinite map can have. */
export const ALL_CELLS: Rect = {
  x: -tilemapReach,
  y: -tilemapReach,
  width: 2 * tilemapReach,
  height: 2 * tilemapReach,
};

/** `palette` is of the map's tilesets, which the levels of a project share. */
export function prepareMap(map: MapData, palette: Palette, files: MapFiles): MapContent {
  /** A tileset's offset grows with the tile. */
  function overhang({ word, width, height }: Stamp): number {
    const { area, tileset, frames } = palette.get(word & ID_BITS);
    const offset = Math.abs(tileset.offsetX ?? 0) + Math.abs(tileset.offsetY ?? 0);
    const scale = area && !frames ? Math.max(width / area.width, height / area.height) : Math.max(width, height);
    return offset * scale + (word === (word & ID_BITS) ? 0 : Math.max(width, height) / 2);
  }

  function prepareLayer(
    { patches = [], stamps, values, layers = [], ...layer }: LayerData,
    group: string,
  ): LayerContent {
    const path = group + layer.name;
    const own = values ? new Palette([values]) : palette;
    const cells = new CellGrid(0);
    const index = within(`the layer "${path}"`, () => {
      for (const patch of patches) addPatch(cells, patch, own, files);
      return stamps && new StampIndex(stamps, overhang);
    });
    const inner = layers.map((each) => prepareLayer(each, `${path}/`));
    const [shape, grid] = [layer.grid, gridOf(layer.grid)];
    return { ...layer, path, shape, grid, cells, palette: own, stamps: index, layers: inner };
  }

  const extent = gridOf(map.grid).extent(map.grid.bounds);
  const level = { ...map.level, width: extent.width, height: extent.height };
  return { ...map, level, extent, palette, layers: map.layers.map((layer) => prepareLayer(layer, "")) };
}

function addPatch(cells: CellGrid, { x, y, width, height, words }: Patch, palette: Palette, files: MapFiles): void {
  if (!holds(ALL_CELLS, x, y) || !holds(ALL_CELLS, x + width - 1, y + height - 1)) {
    throw new RangeError(`it has cells more than ${tilemapReach} columns or rows from 0, which is the limit`);
  }
  // The reader has counted the words. A thin patch takes more than that.
  let spare = words.length;
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as number;
    if ((word & ID_BITS) === 0) continue;
    const [column, row] = [x + (at % width), y + Math.floor(at / width)];
    if (!palette.find(word & ID_BITS)) within(`column ${column}, row ${row}`, () => palette.get(word & ID_BITS));
    const before = cells.blockCount;
    cells.set(column, row, word);
    if (cells.blockCount === before) continue;
    files.countCells(Math.max(BLOCK_CELLS - spare, 0));
    spare = Math.max(spare - BLOCK_CELLS, 0);
  }
}

/** Each, and then those inside it. */
export function flattened<Layer extends { readonly layers: readonly Layer[] }>(layers: readonly Layer[]): Layer[] {
  return layers.flatMap((layer) => [layer, ...flattened(layer.layers)]);
}

/** What each layer has become in a reloaded map: the one with its name, or else with its id in the editor. */
export function pairLayers(before: MapContent, after: MapContent): Map<LayerContent, LayerContent> {
  const unclaimed = new Set(flattened(after.layers));
  const pairs = new Map<LayerContent, LayerContent>();
  for (const key of ["path", "id"] as const) {
    const byKey = new Map<string | number, LayerContent[]>();
    for (const layer of [...unclaimed].reverse()) if (layer[key] !== 0) addTo(byKey, layer[key], layer);
    for (const old of flattened(before.layers)) {
      const next = pairs.has(old) ? undefined : byKey.get(old[key])?.pop();
      if (next && unclaimed.delete(next)) pairs.set(old, next);
    }
  }
  return pairs;
}

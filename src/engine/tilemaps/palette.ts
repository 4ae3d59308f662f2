// The tiles of a map by their ids, or the values of an IntGrid.

import { didYouMean } from "../../spec/suggest.js";
import { cellOf } from "../drawing/cells.js";
import { type Area, wholeOf } from "../drawing/surface.js";
import type { Tile } from "../generated/api.js";
import type { TileData, TilesetData } from "./model.js";

export interface PaletteTile extends TileData {
  readonly id: number;
  readonly index: number;
  readonly tileset: TilesetData;
}

/** No quota counts what is worked out for each tile, and a script could go through them all. */
export const MOST_KNOWN_TILES = 16_384;

const PLAIN: TileData = { types: [], properties: {} };

export class Palette {
  /** The longest side of any tile. */
  private readonly side: number = 0;
  /** The most that a tileset's offset moves a tile, and that a collision box lies outside its tile. */
  private readonly shift: number = 0;
  private readonly boxShift: number = 0;
  /** A sheet may have millions of tiles, so each is made when it is first asked for. */
  private readonly known = new Map<number, PaletteTile>();

  constructor(private readonly tilesets: readonly TilesetData[]) {
    for (const tileset of tilesets) {
      const { sheet, tiles, offsetX = 0, offsetY = 0 } = tileset;
      this.side = Math.max(this.side, sheet?.tileWidth ?? 0, sheet?.tileHeight ?? 0);
      this.shift = Math.max(this.shift, Math.abs(offsetX), Math.abs(offsetY));
      for (const [index, { area = cut(tileset, index), boxes = [] }] of tiles) {
        const { width = 0, height = 0 } = area ?? {};
        this.side = Math.max(this.side, width, height);
        for (const { x, y, width: wide, height: tall } of boxes) {
          this.boxShift = Math.max(this.boxShift, -x, -y, x + wide - width, y + tall - height);
        }
      }
    }
  }

  /** How far a tile may lie outside a cell of this size, with `beyond` pixels of its own around it. */
  overhang(width: number, height: number, beyond = 0): number {
    const scales = this.tilesets.some(({ fitsCell }) => fitsCell);
    const cell = Math.max(width, height);
    const side = scales ? Math.max(this.side, cell) : this.side;
    return Math.max(side - Math.min(width, height), 0) + (this.shift + beyond) * (scales ? cell : 1);
  }

  /** The same for its collision boxes. */
  boxOverhang(width: number, height: number): number {
    return this.overhang(width, height, this.boxShift);
  }

  find(id: number): PaletteTile | undefined {
    const known = this.known.get(id);
    if (known || id === 0) return known;
    const tileset = tilesetOf(this.tilesets, id);
    const tile = tileset && tileOf(tileset, id - tileset.firstId);
    if (this.known.size >= MOST_KNOWN_TILES) this.known.clear();
    if (tile) this.known.set(id, tile);
    return tile;
  }

  get(id: number): PaletteTile {
    const tile = this.find(id);
    if (tile) return tile;
    const tileset = tilesetOf(this.tilesets, id);
    const why = tileset && (tileset.problem ?? `"${tileset.name}" has no number ${id - tileset.firstId}`);
    throw new RangeError(`there is no tile ${id}${why ? `: ${why}` : ""}`);
  }

  /** The tiles that have anything besides a picture. */
  described(): TileData[] {
    return this.tilesets.flatMap(({ tiles }) => [...tiles.values()]);
  }

  idOf(name: string, index: number): number {
    const tileset = this.tilesets.find((each) => each.name === name);
    const names = this.tilesets.map((each) => each.name);
    if (!tileset) throw new Error(`The map has no tileset "${name}".${didYouMean(name, names)}`);
    if (this.find(tileset.firstId + index)?.tileset === tileset) return tileset.firstId + index;
    throw new RangeError(tileset.problem ?? `the tileset "${name}" has no tile ${index}`);
  }

  /** Its own id for a tile of an earlier version of the map, whose tilesets may have been numbered in another way. */
  idFrom(earlier: Palette, id: number): number | undefined {
    const tile = earlier.find(id);
    if (!tile) return 0;
    const named = ({ name }: TilesetData): boolean => name === tile.tileset.name;
    const tileset = this.tilesets.filter(named)[earlier.tilesets.filter(named).indexOf(tile.tileset)];
    const found = tileset && this.find(tileset.firstId + tile.index);
    return found?.tileset === tileset ? found?.id : undefined;
  }
}

export function tilesetOf<Tileset extends TilesetData>(tilesets: readonly Tileset[], id: number): Tileset | undefined {
  let [low, high] = [0, tilesets.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((tilesets[middle] as Tileset).firstId <= id) low = middle + 1;
    else high = middle;
  }
  return tilesets[low - 1];
}

export function tileOf(tileset: TilesetData, index: number): PaletteTile | undefined {
  const data = tileset.tiles.get(index) ?? PLAIN;
  const area = data.area ?? cut(tileset, index);
  if (!area && data.color === undefined) return undefined;
  return { ...data, area, id: tileset.firstId + index, index, tileset };
}

function cut({ sheet }: TilesetData, index: number): Area | undefined {
  if (!sheet || index >= sheet.count) return undefined;
  const area = cellOf(wholeOf(sheet.surface), index, sheet.columns, sheet.tileWidth, sheet.tileHeight, sheet);
  return area.width > 0 && area.height > 0 ? area : undefined;
}

/** As scripts see it. */
export function describeTile({ id, tileset, index, types, properties }: PaletteTile): Tile {
  return { id, tileset: tileset.name, index, type: types[0] ?? "", properties };
}

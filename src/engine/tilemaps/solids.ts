// The solid parts of a layer's cells, for entities that move against them.
import type { Rect, Tile, TileFilter, TilemapLayer } from "../generated/api.js";
import type { LayerContent } from "./content.js";
import { type Chooser, chooserOf, unknownNames } from "./filter.js";
import type { MapLayer } from "./layer.js";
import { DIAGONAL, FLIP_X, FLIP_Y, ID_BITS } from "./model.js";
import { describeTile, MOST_KNOWN_TILES, type PaletteTile } from "./palette.js";

/** Looking at its names takes about as long as drawing this many pixels. */
const WORK_PER_TILE = 64;

export interface SolidCell {
  readonly tile: Tile;
  /** From the cell's top left corner: the whole cell, or the boxes from Tiled's collision editor, flipped as the tile is. */
  readonly boxes: readonly Rect[];
  readonly isOneWay: boolean;
}

/** A layer as it is at one moment. Ask `TileSolids.grid` for it again in each call, since a reload replaces it. */
export interface SolidGrid {
  /** The top left corner of column 0, row 0, in the map. */
  readonly x: number;
  readonly y: number;
  readonly cellWidth: number;
  readonly cellHeight: number;
  /** The columns and rows outside which nothing is solid. */
  readonly bounds: Rect;
  /** How many pixels a box may lie outside its cell, as that of a large tile does. */
  readonly reach: number;
  /** Nothing, unless the cell is solid. */
  at(column: number, row: number): SolidCell | undefined;
}

/** It has no state to save: it follows the layer through changes, reloads and rewinds. */
export class TileSolids {
  private readonly layer: MapLayer;
  private readonly known = new Map<number, SolidCell | undefined>();
  private readonly isSolid: Chooser | undefined;
  private readonly isOneWay: Chooser | undefined;
  private knownFor: LayerContent | undefined;

  /** The tiles that fit `solid` stop from every side, and those that fit `oneWay` only from above. `{}` fits all. */
  constructor(layer: TilemapLayer, solid: Partial<TileFilter> | undefined, oneWay?: Partial<TileFilter> | undefined) {
    this.layer = layer as MapLayer;
    const problem = problemOf(this.layer.cells.content);
    if (problem) throw new Error(problem);
    [this.isSolid, this.isOneWay] = [solid && chooserOf(solid), oneWay && chooserOf(oneWay)];
    for (const filter of [solid, oneWay]) if (filter?.type || filter?.property) this.checkNames(filter);
  }

  /** Nothing, once a reload has taken the layer away. */
  grid(): SolidGrid | undefined {
    const { cells, hasEnded } = this.layer;
    const { content, bounds } = cells;
    if (hasEnded || problemOf(content)) return undefined;
    if (this.knownFor !== content) this.known.clear();
    this.knownFor = content;
    const { placement, grid, palette } = content;
    return {
      x: Math.round(placement.x),
      y: Math.round(placement.y),
      cellWidth: grid.width,
      cellHeight: grid.height,
      bounds,
      reach: palette.boxOverhang(grid.width, grid.height),
      at: (column, row) => {
        const word = cells.get(column, row);
        if (word === 0) return undefined;
        if (this.known.size > MOST_KNOWN_TILES) this.known.clear();
        if (!this.known.has(word)) this.known.set(word, this.cellFor(word, content));
        return this.known.get(word);
      },
    };
  }

  /** A misspelt name would show only as a hero who falls through the floor. It is no error, as a level may lack a kind. */
  private checkNames(filter: Partial<TileFilter>): void {
    const { core, effort } = this.layer.map.store;
    const { palette, path } = this.layer.cells.content;
    const tiles = palette.described();
    effort.spend(tiles.length * WORK_PER_TILE);
    for (const problem of unknownNames(filter, tiles))
      core.log(`The filter for the solid layer "${path}" may be wrong. ${problem}`, "warn");
  }

  private cellFor(word: number, { palette, grid }: LayerContent): SolidCell | undefined {
    const tile = palette.get(word & ID_BITS);
    const isOneWay = this.isOneWay?.(tile) ?? false;
    if (!isOneWay && !this.isSolid?.(tile)) return undefined;
    return { tile: describeTile(tile), boxes: boxesOf(tile, word, grid.width, grid.height), isOneWay };
  }
}

function problemOf({ kind, path, shape }: LayerContent): string | undefined {
  if (kind !== "tiles" && kind !== "values") return `the layer "${path}" has no tiles to make solid`;
  return shape.orientation === "orthogonal"
    ? undefined
    : `only an orthogonal map has solid tiles, and this is ${shape.orientation}`;
}

/** They lie where the tile's picture is drawn: on the bottom left corner of the cell. */
function boxesOf({ boxes, area, tileset }: PaletteTile, word: number, cellWidth: number, cellHeight: number): Rect[] {
  if (!area || !boxes?.length) return [{ x: 0, y: 0, width: cellWidth, height: cellHeight }];
  const [scaleX, scaleY] = tileset.fitsCell ? [cellWidth / area.width, cellHeight / area.height] : [1, 1];
  const [wide, tall] = [area.width * scaleX, area.height * scaleY];
  const [across, down] = word & DIAGONAL ? [tall, wide] : [wide, tall];
  return boxes.map((box) => {
    let [x, y, width, height] = [box.x * scaleX, box.y * scaleY, box.width * scaleX, box.height * scaleY];
    if (word & DIAGONAL) [x, y, width, height] = [y, x, height, width];
    if (word & FLIP_X) x = across - x - width;
    if (word & FLIP_Y) y = down - y - height;
    const [left, top] = [(tileset.offsetX ?? 0) * scaleX, (tileset.offsetY ?? 0) * scaleY + cellHeight - down];
    return { x: left + x, y: top + y, width, height };
  });
}

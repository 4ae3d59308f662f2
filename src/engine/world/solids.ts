// Finds what is solid: entities, and the tiles of layers.
import type { Tile, TilemapLayer } from "../generated/api.js";
import type { SolidGrid } from "../tilemaps/solids.js";
import type { WorldEntity } from "./entity.js";
import type { Box } from "./grid.js";
import type { Population } from "./population.js";
import type { SolidLayer } from "./solid-layers.js";
import { type Hit, hitOf, type Obstacle, swept } from "./sweep.js";

export interface Solid extends Obstacle {
  readonly entity: WorldEntity | undefined;
  readonly cell: Cell | undefined;
}

export interface Cell {
  readonly layer: TilemapLayer;
  readonly column: number;
  readonly row: number;
  readonly tile: Tile;
}

/** Whether a search leaves this entity out. */
export type Ignores = (entity: WorldEntity) => boolean;

/** A move of more pixels than this is searched in halves, so that its cost follows its length and not its area. */
const LONGEST_PIECE = 64;

/** They are as they were when it was made: use it for one step or one call. */
export class Solids {
  private readonly grids: { readonly grid: SolidGrid; readonly source: SolidLayer }[] = [];

  /** `spend` is told how much a search is about to look at, and how much of that is cells. It stops it by throwing. */
  constructor(
    private readonly population: Population,
    layers: Iterable<SolidLayer>,
    private readonly spend: (tests: number, cells?: number) => void,
  ) {
    for (const source of layers) {
      const grid = source.tiles.grid();
      if (grid) this.grids.push({ grid, source });
    }
  }

  /** At least those that the box overlaps or touches. */
  near(box: Box, ignores: Ignores): Solid[] {
    const area = swept(box, 0, 0);
    return this.addTiles(area, this.entitiesIn(area, ignores));
  }

  firstHit(box: Box, dx: number, dy: number, ignores: Ignores): Hit<Solid> | undefined {
    let first: Hit<Solid> | undefined;
    const meet = (solids: readonly Solid[]): void => {
      for (const solid of solids) {
        const hit = hitOf(box, dx, dy, solid);
        if (hit && (!first || hit.time < first.time)) first = hit;
      }
    };
    const length = Math.max(Math.abs(dx), Math.abs(dy));
    const search = (from: number, to: number): void => {
      if (first && first.time < from) return;
      const start = { x: box.x + dx * from, y: box.y + dy * from, width: box.width, height: box.height };
      const area = swept(start, dx * (to - from), dy * (to - from));
      const middle = (from + to) / 2;
      if (length * (to - from) <= LONGEST_PIECE || middle === from || middle === to) meet(this.addTiles(area, []));
      else if (this.grids.some((each) => cellsIn(area, each.grid, each.source) !== undefined)) {
        this.spend(this.grids.length);
        search(from, middle);
        search(middle, to);
      }
    };
    meet(this.entitiesIn(swept(box, dx, dy), ignores));
    search(0, 1);
    return first;
  }

  private entitiesIn(area: Box, ignores: Ignores): Solid[] {
    const { population } = this;
    const solids: Solid[] = [];
    for (const entity of population.search(population.solids, area)) if (!ignores(entity)) solids.push(solidOf(entity));
    this.spend(population.looked);
    return solids;
  }

  private addTiles(area: Box, solids: Solid[]): Solid[] {
    for (const { grid, source } of this.grids) {
      const cells = cellsIn(area, grid, source);
      const count = cells ? cells.width * cells.height : 1;
      this.spend(count, count);
      if (!cells) continue;
      for (let row = cells.y; row < cells.y + cells.height; row++) {
        for (let column = cells.x; column < cells.x + cells.width; column++) {
          const found = grid.at(column, row);
          if (!found) continue;
          const [left, top] = [source.x + grid.x + column * grid.cellWidth, source.y + grid.y + row * grid.cellHeight];
          const cell = { layer: source.layer, column, row, tile: found.tile };
          this.spend(found.boxes.length);
          for (const { x, y, width, height } of found.boxes) {
            solids.push({ x: left + x, y: top + y, width, height, isOneWay: found.isOneWay, entity: undefined, cell });
          }
        }
      }
    }
    return solids;
  }
}

export function solidOf(entity: WorldEntity): Solid {
  const { x, y, width, height } = entity;
  return { x, y, width, height, isOneWay: entity.oneWay, entity, cell: undefined };
}

/** The columns and rows whose boxes may reach into an area, if there are any. */
function cellsIn(area: Box, grid: SolidGrid, source: SolidLayer): Box | undefined {
  const { bounds, reach, cellWidth, cellHeight } = grid;
  const [x, y] = [area.x - source.x - grid.x, area.y - source.y - grid.y];
  const left = Math.max(Math.floor((x - reach) / cellWidth), bounds.x);
  const top = Math.max(Math.floor((y - reach) / cellHeight), bounds.y);
  const right = Math.min(Math.floor((x + area.width + reach) / cellWidth) + 1, bounds.x + bounds.width);
  const bottom = Math.min(Math.floor((y + area.height + reach) / cellHeight) + 1, bounds.y + bounds.height);
  return left < right && top < bottom ? { x: left, y: top, width: right - left, height: bottom - top } : undefined;
}

// What scripts ask about the solids, between steps.
import { ENGINE_LIMITS } from "../limits.js";
import type { World, WorldEntity } from "./entity.js";
import type { Box } from "./grid.js";
import { touchesOf } from "./slide.js";
import { type Solid, Solids } from "./solids.js";
import { isInside, thickened } from "./sweep.js";

export function isSolidIn(world: World, area: Box, countsOneWay: boolean): boolean {
  const box = thickened(area);
  return near(world, box).some((solid) => (countsOneWay || !solid.isOneWay) && isInside(box, solid));
}

export function floorsUnder(world: World, entity: WorldEntity): Solid[] {
  const box = thickened(entity);
  return touchesOf(box, near(world, box)).flatMap(({ side, solid }) =>
    side === "floor" && solid.entity !== entity ? solid : [],
  );
}

/** How many boxes a search looks at depends on the history of the grids, so fuel is charged for cells and what it finds. */
function near({ population, solidLayers, effort }: World, box: Box): Solid[] {
  const limit = ENGINE_LIMITS.cellsPerProbe;
  let cellsSoFar = 0;
  const spend = (tests: number, cells = 0): void => {
    cellsSoFar += cells;
    if (cellsSoFar > limit)
      throw new RangeError(`the area covers more than ${limit} cells of solid layers, which is the limit`);
    effort.spend(tests, cells);
  };
  const found = new Solids(population, solidLayers.all, spend).near(box, () => false);
  effort.spend(found.length + population.solids.size);
  return found;
}

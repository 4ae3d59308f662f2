// What an entity touched in the last step, as scripts see it.
import type { Contact, ContactSide } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import type { Box } from "./grid.js";
import type { Touch } from "./slide.js";
import type { Solid } from "./solids.js";
import { isWall } from "./sweep.js";

export interface Stop extends Touch {
  /** What it took of the entity's velocity. */
  readonly speed: number;
}

const SIDES: readonly ContactSide[] = ["floor", "ceiling", "left", "right"];

/** One for each entity or cell on each side. On one side, the nearest to the box's middle comes first. */
export function contactsOf(box: Box, touches: readonly Touch[], stops: readonly Stop[]): Contact[] {
  const offCentre = ({ side, solid }: Touch): number =>
    Math.abs(
      isWall(side)
        ? 2 * (solid.y - box.y) + solid.height - box.height
        : 2 * (solid.x - box.x) + solid.width - box.width,
    );
  const all = [...touches, ...stops].sort(
    (a, b) => SIDES.indexOf(a.side) - SIDES.indexOf(b.side) || offCentre(a) - offCentre(b),
  );
  const kept: Touch[] = [];
  for (const touch of all) {
    const onSide = kept.filter(({ side }) => side === touch.side);
    const hasRoom = onSide.length < ENGINE_LIMITS.contactsPerSide;
    if (hasRoom && !onSide.some(({ solid }) => isSame(solid, touch.solid))) kept.push(touch);
  }
  return kept.map(({ side, solid: { entity, cell } }) => ({
    side,
    speed: stops.find((stop) => stop.side === side)?.speed ?? 0,
    entity,
    layer: cell?.layer,
    column: cell?.column,
    row: cell?.row,
    tile: cell?.tile,
  }));
}

function isSame({ entity, cell: a }: Solid, { entity: other, cell: b }: Solid): boolean {
  return entity === other && a?.layer === b?.layer && a?.column === b?.column && a?.row === b?.row;
}

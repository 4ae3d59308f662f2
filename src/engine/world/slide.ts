// What one box does among solids: it slides along them, comes to rest, and gets out of them.
import type { ContactSide } from "../generated/api.js";
import type { Box } from "./grid.js";
import type { Ignores, Solid, Solids } from "./solids.js";
import { against, type Hit, isInside, isWall, touchOf } from "./sweep.js";

export interface Touch {
  readonly side: ContactSide;
  readonly solid: Solid;
}

/** How many of the shortest ways out are tried on each axis, beside the two that clear everything. */
const WAYS_OUT = 6;

/** It goes straight for (x, y). Once something stops it on one axis, it goes the rest of the way on the other. */
export function slide(
  solids: Solids,
  from: Box,
  x: number,
  y: number,
  ignores: Ignores,
): [end: Box, hits: Hit<Solid>[]] {
  const hits: Hit<Solid>[] = [];
  const box = { x: from.x, y: from.y, width: from.width, height: from.height };
  while (hits.length < 2 && (x !== box.x || y !== box.y)) {
    const [dx, dy] = [x - box.x, y - box.y];
    const hit = solids.firstHit(box, dx, dy, ignores);
    if (!hit) break;
    hits.push(hit);
    const stop = against(box, hit.side, hit.solid);
    if (isWall(hit.side)) [x, box.x, box.y] = [stop, stop, box.y + dy * hit.time];
    else [y, box.x, box.y] = [stop, box.x + dx * hit.time, stop];
  }
  [box.x, box.y] = [x, y];
  return [box, hits];
}

export function touchesOf(box: Box, near: readonly Solid[]): Touch[] {
  const touches: Touch[] = [];
  for (const solid of near) {
    const side = touchOf(box, solid);
    if (side) touches.push({ side, solid });
  }
  return touches;
}

/** Where it touches these exactly, with no rounding left over. */
export function restingOn(box: Box, touches: readonly Touch[]): Box {
  const places: Partial<Record<ContactSide, number>> = {};
  for (const { side, solid } of touches) {
    const place = against(box, side, solid);
    places[side] = (side === "floor" || side === "right" ? Math.min : Math.max)(place, places[side] ?? place);
  }
  const { width, height } = box;
  return { x: places.right ?? places.left ?? box.x, y: places.floor ?? places.ceiling ?? box.y, width, height };
}

export function holding(box: Box, near: readonly Solid[]): Solid[] {
  return near.filter((solid) => !solid.isOneWay && isInside(box, solid));
}

/** The nearest free place that lies just beyond the solids that a box is inside. Nothing, if it is free or there is none. */
export function wayOut(solids: Solids, box: Box, ignores: Ignores): Box | undefined {
  const around = holding(box, solids.near(box, ignores));
  if (around.length === 0) return undefined;
  const places = (start: number, before: ContactSide, after: ContactSide): number[] => {
    const all = [...new Set(around.flatMap((solid) => [against(box, before, solid), against(box, after, solid)]))];
    const ends = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
    return [
      ...new Set([start, ...ends, ...all.sort((a, b) => Math.abs(a - start) - Math.abs(b - start)).slice(0, WAYS_OUT)]),
    ];
  };
  const columns = places(box.x, "right", "left");
  const distance = ({ x, y }: Box): number => Math.abs(x - box.x) + Math.abs(y - box.y);
  return places(box.y, "floor", "ceiling")
    .flatMap((y) => columns.map((x) => ({ ...box, x, y })))
    .sort((a, b) => distance(a) - distance(b) || a.y - b.y)
    .find((end) => {
      const [dx, dy] = [end.x - box.x, end.y - box.y];
      if (holding(end, solids.near(end, ignores)).length > 0) return false;
      // A way that is longer than the box could lead through something else.
      const isShort = Math.abs(dx) <= box.width && Math.abs(dy) <= box.height;
      return isShort || !solids.firstHit(box, dx, dy, ignores);
    });
}

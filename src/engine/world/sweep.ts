// The geometry of a box that moves among solid ones.
//
// Sums of fractions are not exact, so edges within a hair of each other count as touching. That is what keeps a box
// from catching on the seam between two tiles, and from sinking into a floor that it rests on.
import type { ContactSide } from "../generated/api.js";
import type { Box } from "./grid.js";

/** In pixels. It is above the rounding of any coordinate up to a thousand million. */
const HAIR = 1e-6;
/** A box that is in by more than this is inside. One that a move has left a hair in, with rounding, is not. */
export const SKIN = 2 * HAIR;
/** No moving box is thinner, or it could slip along a seam. */
export const THINNEST = 1 / 1024;

export interface Obstacle extends Box {
  readonly isOneWay: boolean;
}

export interface Hit<Solid> {
  /** From 0 to 1 along the move. */
  readonly time: number;
  /** Of the box that moves. */
  readonly side: ContactSide;
  readonly solid: Solid;
}

export function thickened({ x, y, width, height }: Box): Box {
  return { x, y, width: Math.max(width, THINNEST), height: Math.max(height, THINNEST) };
}

export function isWall(side: ContactSide): boolean {
  return side === "left" || side === "right";
}

/** How far they overlap from left to right. It is negative if they are apart. */
export function overlapX(a: Box, b: Box): number {
  return Math.min(a.x + a.width - b.x, b.x + b.width - a.x);
}

export function overlapY(a: Box, b: Box): number {
  return Math.min(a.y + a.height - b.y, b.y + b.height - a.y);
}

export function isInside(box: Box, solid: Box): boolean {
  return overlapX(box, solid) > SKIN && overlapY(box, solid) > SKIN;
}

/** All that a box covers on a move, and what it touches. */
export function swept({ x, y, width, height }: Box, dx: number, dy: number): Box {
  return {
    x: x + Math.min(dx, 0) - 2 * SKIN,
    y: y + Math.min(dy, 0) - 2 * SKIN,
    width: width + Math.abs(dx) + 4 * SKIN,
    height: height + Math.abs(dy) + 4 * SKIN,
  };
}

/** When a box that moves in a straight line meets a solid, if it does. One that it is inside does not stop it. */
export function hitOf<Solid extends Obstacle>(box: Box, dx: number, dy: number, solid: Solid): Hit<Solid> | undefined {
  if ((dx === 0 && overlapX(box, solid) <= HAIR) || (dy === 0 && overlapY(box, solid) <= HAIR)) return undefined;
  const gapX = dx > 0 ? solid.x - (box.x + box.width) : box.x - (solid.x + solid.width);
  const gapY = dy > 0 ? solid.y - (box.y + box.height) : box.y - (solid.y + solid.height);
  const [speedX, speedY] = [Math.abs(dx), Math.abs(dy)];
  // When it is a hair in on each axis, and when it is all but out again.
  const inX = dx === 0 ? Number.NEGATIVE_INFINITY : (gapX + HAIR) / speedX;
  const inY = dy === 0 ? Number.NEGATIVE_INFINITY : (gapY + HAIR) / speedY;
  const outX = dx === 0 ? Number.POSITIVE_INFINITY : (gapX + box.width + solid.width - HAIR) / speedX;
  const outY = dy === 0 ? Number.POSITIVE_INFINITY : (gapY + box.height + solid.height - HAIR) / speedY;
  const isSideways = inX > inY;
  if (!(Math.max(inX, inY, 0) < Math.min(outX, outY)) || (isSideways ? gapX : gapY) < -SKIN) return undefined;
  // A corner comes a hair later than the face that is next to it.
  const time = Math.max(isSideways ? gapX / speedX : gapY / speedY, isSideways ? inY : inX, 0);
  const side = isSideways ? (dx > 0 ? "right" : "left") : dy > 0 ? "floor" : "ceiling";
  return time <= 1 && (side === "floor" || !solid.isOneWay) ? { time, side, solid } : undefined;
}

/** The side on which a box that stands still touches a solid, if it does. */
export function touchOf(box: Box, solid: Obstacle): ContactSide | undefined {
  const [across, down] = [overlapX(box, solid), overlapY(box, solid)];
  if (across > SKIN && Math.abs(box.y + box.height - solid.y) <= SKIN) return "floor";
  if (solid.isOneWay) return undefined;
  if (across > SKIN && Math.abs(down) <= SKIN) return "ceiling";
  if (down > SKIN && Math.abs(across) <= SKIN) return box.x < solid.x ? "right" : "left";
  return undefined;
}

/** The x or y at which that side of the box touches the solid, and `overlap` says that they do not overlap. */
export function against(box: Box, side: ContactSide, solid: Box): number {
  if (side === "left") return solid.x + solid.width;
  if (side === "ceiling") return solid.y + solid.height;
  const [edge, size] = side === "right" ? [solid.x, box.width] : [solid.y, box.height];
  let start = edge - size;
  while (start + size > edge) start -= Math.max(Math.abs(start), size) * Number.EPSILON;
  return start;
}

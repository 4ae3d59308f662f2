// The rectangle around other things.
import type { Rect } from "../generated/api.js";
import { sineOfTurns } from "../sine.js";

export type Point = readonly [x: number, y: number];

export function around(points: readonly Point[]): Rect {
  let [left, top] = points[0] ?? [0, 0];
  let [right, bottom] = [left, top];
  for (const [x, y] of points) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Clockwise from the top left. */
export function cornersOf({ x, y, width, height }: Rect): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

/** Clockwise, by whole turns. */
export function turned([x, y]: Point, [aboutX, aboutY]: Point, turns: number): Point {
  if (turns === 0) return [x, y];
  const [sine, cosine] = [sineOfTurns(turns), sineOfTurns(turns + 0.25)];
  const [across, down] = [x - aboutX, y - aboutY];
  return [aboutX + across * cosine - down * sine, aboutY + across * sine + down * cosine];
}

/** Around a box that is turned about its centre, by radians. */
export function aroundTurned(box: Rect & { readonly angle: number }): Rect {
  if (box.angle === 0) return { x: box.x, y: box.y, width: box.width, height: box.height };
  const centre: Point = [box.x + box.width / 2, box.y + box.height / 2];
  return around(cornersOf(box).map((corner) => turned(corner, centre, box.angle / (2 * Math.PI))));
}

export function widened({ x, y, width, height }: Rect, by: number): Rect {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

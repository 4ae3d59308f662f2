// Where an object lies in the map's pixels. Tiled places and turns it by a point that depends on its kind.
import type { TilemapObject, TilemapShape } from "../../engine/generated/api.js";
import type { Entry } from "../../engine/tilemaps/entry.js";
import type { GridData } from "../../engine/tilemaps/model.js";
import { around, cornersOf, type Point, turned } from "../../engine/tilemaps/rects.js";

export type Placed = Pick<TilemapObject, "x" | "y" | "width" | "height" | "angle" | "points">;

export const SHAPE_FIELDS = ["polygon", "polyline", "ellipse", "capsule", "point", "text"] as const;

export function shapeOf(object: Entry): TilemapShape {
  if (object.number("gid", 0) !== 0) return "tile";
  return SHAPE_FIELDS.find((key) => object.flag(key)) ?? "rectangle";
}

/** `anchor` is the point of its box that its position gives, in parts of its size. */
export function placeShape(object: Entry, shape: TilemapShape, grid: GridData, anchor: Point = [0, 0]): Placed {
  const [x, y] = [object.number("x", 0), object.number("y", 0)];
  const [width, height] = [object.number("width", 0), object.number("height", 0)];
  const turns = object.number("rotation", 0) / 360;
  const origin = project([x, y], grid);
  const hasPoints = shape === "polygon" || shape === "polyline";
  const isSkewed = grid.orientation === "isometric" && !["tile", "text", "point"].includes(shape);
  if (hasPoints || isSkewed) {
    const own = hasPoints
      ? object.entries(shape).map((point): Point => [x + point.number("x"), y + point.number("y")])
      : cornersOf({ x, y, width, height });
    const points = own.map((point) => turned(project(point, grid), origin, turns));
    return { ...around(points.length > 0 ? points : [origin]), angle: 0, points: points.flat() };
  }
  const [left, top] = [origin[0] - anchor[0] * width, origin[1] - anchor[1] * height];
  if (turns === 0) return { x: left, y: top, width, height, angle: 0, points: [] };
  const [centreX, centreY] = turned([left + width / 2, top + height / 2], origin, turns);
  return { x: centreX - width / 2, y: centreY - height / 2, width, height, angle: turns * 2 * Math.PI, points: [] };
}

/** In an isometric map, Tiled measures along the two axes of the grid, with a cell's height for each cell. */
function project([x, y]: Point, { orientation, cellWidth, cellHeight, originX = 0 }: GridData): Point {
  return orientation === "isometric" ? [originX + ((x - y) * cellWidth) / (2 * cellHeight), (x + y) / 2] : [x, y];
}

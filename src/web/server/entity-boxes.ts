// Where the entities are on the screen, for a page to draw over the picture.
import type { Entity } from "../../engine/generated/api.js";
import type { BoxesInView } from "../protocol.js";
import { type Camera, isInView } from "./camera-choice.js";

const MAX_BOXES = 5000;

export function entityBoxes(entities: readonly Entity[], camera: Camera): BoxesInView {
  const { column, row, zoom, left, top, right, bottom } = camera;
  const inView = entities.filter((entity) => isInView(camera, entity));
  // The pixels that `drawing.fill_rect` would cover, cut off just outside the clip.
  const edges = (from: number, length: number, origin: number, least: number, most: number): number[] => {
    const start = Math.floor(from * zoom);
    const end = zoom === 1 ? start + Math.floor(length) : Math.floor((from + length) * zoom);
    return [Math.max(start + origin, least - 2), Math.min(end + origin, most + 2)];
  };
  const boxes: number[] = [];
  for (const { id, x, y, width, height } of inView.slice(0, MAX_BOXES)) {
    boxes.push(id, ...edges(x, width, column, left, right), ...edges(y, height, row, top, bottom));
  }
  return { clip: { left, top, right, bottom }, boxes, more: Math.max(inView.length - MAX_BOXES, 0) };
}

import { bitmaps, drawing } from "engine";

const glow = bitmaps.load("art/glow.png");
const light = bitmaps.create(drawing.width(), drawing.height());

export interface Lamp {
  x: number;
  y: number;
  color: number;
  size: number;
}

/** Darkens the screen, but for around the lamps. */
export function drawDarkness(color: number, lamps: Lamp[], camera: { x: number; y: number }): void {
  drawing.onto(light, () => {
    drawing.clear(color);
    drawing.camera(camera.x, camera.y);
    drawing.blend("add");
    for (const { x, y, color, size } of lamps) {
      drawing.bitmap(glow, x, y, { originX: glow.width / 2, originY: glow.height / 2, tint: color, scale: size });
    }
  });
  drawing.blend("multiply");
  drawing.bitmap(light, 0, 0);
  drawing.blend();
}

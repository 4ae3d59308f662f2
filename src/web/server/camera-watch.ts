// Notes the cameras under which a frame is drawn, so that entities' boxes can follow the one that shows the world.

import { PLAIN_STYLE } from "../../engine/drawing/blit.js";
import type { Canvas } from "../../engine/drawing/canvas.js";
import type { DrawingWatcher } from "../../engine/drawing/canvases.js";
import type { Area } from "../../engine/drawing/surface.js";
import type { Engine } from "../../engine/engine.js";
import type { BitmapOptions } from "../../engine/generated/api.js";
import { type Camera, chooseCameras, isInView, type Shot } from "./camera-choice.js";
import { entitiesOf } from "./entity-rows.js";

const MAX_SHOTS = 64;
/** Four numbers for each. */
const MAX_MARKS = 4 * 10_000;

export class CameraWatch implements DrawingWatcher {
  private shots: Shot[] = [];
  /** What is being drawn under, unless that cannot be the world's camera. */
  private shot: Shot | undefined;
  /** A frame that draws nothing keeps the picture, and so the cameras, of the last that did. */
  private hasDrawn = false;
  private chosen: readonly Camera[] | undefined;

  constructor(private readonly engine: Engine) {
    engine.features.canvases.watcher = this;
    engine.loop.on("input", () => {
      this.hasDrawn = false;
    });
    // The timeline can show a snapshot's picture without drawing it again.
    engine.core.state.addForSnapshots({
      save: () => this.cameras,
      load: (cameras) => {
        [this.shots, this.shot, this.chosen] = [[], undefined, cameras as readonly Camera[]];
      },
    });
  }

  /** Those of the picture that is on the screen. A split screen has several. */
  get cameras(): readonly Camera[] {
    this.chosen ??= chooseCameras(this.shots, entitiesOf(this.engine), this.engine);
    return this.chosen;
  }

  drawing(canvas: Canvas): void {
    const { width, height, core } = this.engine;
    // A bitmap of the screen's size is likely to be drawn over it whole.
    if (!core.inFrame || canvas.surface.width !== width || canvas.surface.height !== height) {
      this.shot = undefined;
      return;
    }
    if (!this.hasDrawn) [this.shots, this.shot, this.hasDrawn] = [[], undefined, true];
    this.chosen = undefined;
    const { shot } = this;
    const found = shot && isUnder(canvas, shot) ? shot : this.shotOf(canvas);
    this.shot = found;
    if (!found) return;
    if (canvas.left < found.left) found.left = canvas.left;
    if (canvas.top < found.top) found.top = canvas.top;
    if (canvas.right > found.right) found.right = canvas.right;
    if (canvas.bottom > found.bottom) found.bottom = canvas.bottom;
  }

  box(x: number, y: number, width: number, height: number): void {
    const { shot } = this;
    if (!shot || shot.marks.length >= MAX_MARKS) return;
    if (isInView(shot, { x, y, width, height })) shot.marks.push(x, y, width, height);
  }

  sprite({ width, height }: Area, x: number, y: number, options: BitmapOptions | undefined): void {
    const { scale, scaleX, scaleY, originX = 0, originY = 0 } = options ?? PLAIN_STYLE;
    const across = scale * scaleX;
    const down = scale * scaleY;
    this.box(x - originX * across, y - originY * down, width * across, height * down);
  }

  polygon(points: readonly number[]): void {
    const [xs = [], ys = []] = [0, 1].map((axis) => points.filter((_, index) => index % 2 === axis));
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    this.box(x, y, Math.max(...xs) - x, Math.max(...ys) - y);
  }

  private shotOf(canvas: Canvas): Shot | undefined {
    const known = this.shots.find((shot) => isUnder(canvas, shot));
    if (known || this.shots.length === MAX_SHOTS) return known;
    const { zoom, left, top, right, bottom } = canvas;
    const shot = {
      column: originOf(canvas.cameraX, zoom),
      row: originOf(canvas.cameraY, zoom),
      zoom,
      left,
      top,
      right,
      bottom,
      marks: [],
    };
    if (!Number.isFinite(shot.column + shot.row)) return undefined;
    this.shots.push(shot);
    return shot;
  }
}

/** By the camera alone, since a map shifts the canvas for each of its layers. */
function originOf(camera: number, zoom: number): number {
  return 0 - Math.floor(camera * zoom);
}

function isUnder(canvas: Canvas, { column, row, zoom }: Shot): boolean {
  return canvas.zoom === zoom && originOf(canvas.cameraX, zoom) === column && originOf(canvas.cameraY, zoom) === row;
}

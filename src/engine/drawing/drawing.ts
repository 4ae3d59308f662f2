// The `drawing` interface.
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { EngineContext } from "../context.js";
import type { Bitmap, BitmapOptions, DrawingApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { positive } from "../numbers.js";
import type { TextApi } from "../text/text.js";
import { blit, Styled } from "./blit.js";
import type { Canvas } from "./canvas.js";
import type { Canvases } from "./canvases.js";
import { toPixel } from "./color.js";
import { fillPolygon, stroke } from "./polygons.js";
import { circle, dot, fillRect, fillTriangle, rect, thinLine } from "./shapes.js";
import { type Area, copyOf, partOf, wholeOf } from "./surface.js";

export function createDrawing(context: EngineContext, canvases: Canvases, text: TextApi): DrawingApi {
  const canvas = (): Canvas => canvases.ready();
  const around = (x: number, y: number, radius: number): Canvas =>
    canvases.readyAt(x - radius, y - radius, 2 * radius, 2 * radius);

  /** A bitmap that is drawn onto itself is read from a copy. */
  function sourceFor(target: Canvas, bitmap: Bitmap, options: BitmapOptions | undefined): Area {
    const { area } = bitmap as SurfaceBitmap;
    const part = options?.source;
    const source = part ? partOf(area, part.x, part.y, part.width, part.height) : area;
    if (source.surface !== target.surface) return source;
    target.work += source.width * source.height;
    return wholeOf(copyOf(source));
  }

  return {
    width: () => context.width,
    height: () => context.height,
    screen: canvases.screen,
    clear: (color, alpha) => canvas().clear(toPixel(color, alpha)),
    pixel: (x, y, color, alpha) => dot(canvas(), x, y, toPixel(color, alpha)),
    pixels(positions, color, alpha) {
      checkPairs(positions);
      const [target, pixel] = [canvas(), toPixel(color, alpha)];
      for (let i = 0; i < positions.length; i += 2) {
        dot(target.zoom > 1 ? canvas() : target, positions[i] as number, positions[i + 1] as number, pixel);
      }
    },
    line(x1, y1, x2, y2, color, alpha) {
      const [target, pixel] = [canvas(), toPixel(color, alpha)];
      if (target.thickness > 1 || target.pixelSide > 1) return stroke(canvas, [x1, y1, x2, y2], pixel, false);
      const [from, to] = [
        { x: target.column(x1), y: target.row(y1) },
        { x: target.column(x2), y: target.row(y2) },
      ];
      thinLine(target, from, to, (column, row) => target.plot(column, row, pixel));
    },
    lines: (points, color, alpha) => stroke(canvas, checkPoints(points), toPixel(color, alpha), false),
    polygon(points, color, alpha) {
      stroke(canvas, checkPoints(points), toPixel(color, alpha), true);
      canvases.watcher?.polygon(points);
    },
    fillPolygon(points, color, alpha) {
      fillPolygon(canvas, checkPoints(points), toPixel(color, alpha));
      canvases.watcher?.polygon(points);
    },
    rect: (x, y, width, height, color, alpha) =>
      rect(canvases.readyAt(x, y, width, height), x, y, width, height, toPixel(color, alpha)),
    fillRect: (x, y, width, height, color, alpha) =>
      fillRect(canvases.readyAt(x, y, width, height), x, y, width, height, toPixel(color, alpha)),
    circle: (x, y, radius, color, alpha) => circle(around(x, y, radius), x, y, radius, toPixel(color, alpha), false),
    fillCircle: (x, y, radius, color, alpha) => circle(around(x, y, radius), x, y, radius, toPixel(color, alpha), true),
    fillTriangle(x1, y1, x2, y2, x3, y3, color, alpha) {
      fillTriangle(canvas(), { x: x1, y: y1 }, { x: x2, y: y2 }, { x: x3, y: y3 }, toPixel(color, alpha));
      canvases.watcher?.polygon([x1, y1, x2, y2, x3, y3]);
    },
    ...text,
    bitmap(bitmap, x, y, options) {
      const target = canvas();
      const source = sourceFor(target, bitmap, options);
      if (options) new Styled(source, options).draw(target, x, y);
      else blit(target, source, x, y);
      canvases.watcher?.sprite(source, x, y, options);
    },
    bitmaps(bitmap, positions, options) {
      checkPairs(positions);
      const source = sourceFor(canvas(), bitmap, options);
      const styled = options && new Styled(source, options);
      for (let i = 0; i < positions.length; i += 2) {
        const x = positions[i] as number;
        const y = positions[i + 1] as number;
        if (styled) styled.draw(canvas(), x, y);
        else blit(canvas(), source, x, y);
        canvases.watcher?.sprite(source, x, y, options);
      }
    },
    camera: (x, y) => canvases.current().camera(x, y),
    zoom: (factor) => canvases.current().setZoom(positive('argument "factor"', factor)),
    lineWidth(width) {
      canvases.current().lineWidth = positive('argument "width"', width);
    },
    blend: (mode) => canvases.current().setBlend(mode),
    clip: (x, y, width, height) => canvases.current().clip(x, y, width, height),
    onto: (target, paint) => canvases.onto((target as SurfaceBitmap).writableArea(), paint),
  };
}

function checkPoints(points: readonly number[]): readonly number[] {
  const limit = ENGINE_LIMITS.pointsPerShape;
  if (points.length > 2 * limit)
    throw new RangeError(`a shape has at most ${limit} points, and this has ${points.length >> 1}`);
  checkPairs(points);
  return points;
}

function checkPairs({ length }: readonly number[]): void {
  if (length % 2 === 1) throw new RangeError(`positions come in pairs of x and y, but there are ${length} numbers`);
}

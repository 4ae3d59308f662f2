// The `drawing` interface. Each script draws through a canvas of its own, which lasts for one frame.
import type { Owner } from "../../host/owner.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { EngineContext } from "../context.js";
import type { Bitmap, BitmapOptions, DrawingApi } from "../generated/api.js";
import { blit, Styled } from "./blit.js";
import { Canvas } from "./canvas.js";
import { toPixel } from "./color.js";
import { circle, fillRect, fillTriangle, line, rect } from "./shapes.js";
import { type Area, copyOf, partOf, wholeOf } from "./surface.js";
import { drawText, textWidth } from "./text.js";

/** Measuring a character takes about as long as drawing this many pixels. */
const WORK_PER_CHARACTER = 16;

export function createDrawing(context: EngineContext, screen: () => SurfaceBitmap): DrawingApi {
  const { core, loop, effort } = context;
  const { calls, transactions } = core;
  const canvases = new Map<Owner | undefined, Canvas>();
  let lastOwner: Owner | undefined;
  let last: Canvas | undefined;

  function choose(canvas: Canvas): Canvas {
    [lastOwner, last] = [calls.current, canvas];
    canvases.set(lastOwner, canvas);
    return canvas;
  }

  function current(): Canvas {
    if (last !== undefined && lastOwner === calls.current) return last;
    return choose(canvases.get(calls.current) ?? new Canvas(screen().area));
  }

  /** The caller's canvas, ready to be drawn on. The time of its last drawing is charged here. */
  function canvas(): Canvas {
    const ready = current();
    effort.spend(ready.work + 1);
    ready.work = 0;
    ready.surface.willChange(transactions);
    return ready;
  }

  function reset(): void {
    if (canvases.size > 0) canvases.clear();
    [lastOwner, last] = [undefined, undefined];
  }
  loop.on("input", reset);
  // A load begins with a plain canvas. Between frames, a service or the prompt draws on that of the last frame.
  core.state.add({
    save(copy) {
      if (copy.isBrief) reset();
      copy.fields({ canvases });
      for (const each of canvases.values()) copy.fields(each);
    },
    load: () => {
      last = undefined;
    },
  });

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
    screen,
    clear: (color, alpha) => canvas().clear(toPixel(color, alpha)),
    pixel(x, y, color, alpha) {
      const target = canvas();
      target.plot(target.column(x), target.row(y), toPixel(color, alpha));
    },
    pixels(positions, color, alpha) {
      checkPairs(positions);
      const [target, pixel] = [canvas(), toPixel(color, alpha)];
      for (let i = 0; i < positions.length; i += 2) {
        target.plot(target.column(positions[i] as number), target.row(positions[i + 1] as number), pixel);
      }
    },
    line: (x1, y1, x2, y2, color, alpha) => line(canvas(), x1, y1, x2, y2, toPixel(color, alpha)),
    rect: (x, y, width, height, color, alpha) => rect(canvas(), x, y, width, height, toPixel(color, alpha)),
    fillRect: (x, y, width, height, color, alpha) => fillRect(canvas(), x, y, width, height, toPixel(color, alpha)),
    circle: (x, y, radius, color, alpha) => circle(canvas(), x, y, radius, toPixel(color, alpha), false),
    fillCircle: (x, y, radius, color, alpha) => circle(canvas(), x, y, radius, toPixel(color, alpha), true),
    fillTriangle(x1, y1, x2, y2, x3, y3, color, alpha) {
      fillTriangle(canvas(), { x: x1, y: y1 }, { x: x2, y: y2 }, { x: x3, y: y3 }, toPixel(color, alpha));
    },
    text(text, x, y, color, options) {
      effort.spend(text.length * WORK_PER_CHARACTER);
      drawText(canvas(), text, x, y, toPixel(color, options?.alpha ?? 1), options?.scale, options?.align);
    },
    textWidth(text, scale) {
      effort.spend(text.length * WORK_PER_CHARACTER);
      return textWidth(text) * scale;
    },
    bitmap(bitmap, x, y, options) {
      const target = canvas();
      const source = sourceFor(target, bitmap, options);
      if (options) new Styled(source, options).draw(target, x, y);
      else blit(target, source, x, y);
    },
    bitmaps(bitmap, positions, options) {
      checkPairs(positions);
      const source = sourceFor(canvas(), bitmap, options);
      const styled = options && new Styled(source, options);
      for (let i = 0; i < positions.length; i += 2) {
        if (styled) styled.draw(canvas(), positions[i] as number, positions[i + 1] as number);
        else blit(canvas(), source, positions[i] as number, positions[i + 1] as number);
      }
    },
    camera: (x, y) => current().camera(x, y),
    clip: (x, y, width, height) => current().clip(x, y, width, height),
    onto(target, paint) {
      const before = current();
      const inner = choose(new Canvas((target as SurfaceBitmap).writableArea()));
      try {
        paint();
      } finally {
        choose(before).work += inner.work;
      }
    },
  };
}

function checkPairs({ length }: readonly number[]): void {
  if (length % 2 === 1) throw new RangeError(`positions come in pairs of x and y, but there are ${length} numbers`);
}

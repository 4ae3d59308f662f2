// Each script draws through a canvas of its own, which lasts for one frame.

import type { Owner } from "../../host/owner.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import type { EngineContext } from "../context.js";
import type { BitmapOptions } from "../generated/api.js";
import { blit, Styled } from "./blit.js";
import { Canvas } from "./canvas.js";
import { type Area, partOf } from "./surface.js";

/** Hears how a frame is drawn. It changes nothing. */
export interface DrawingWatcher {
  /** Something is about to be drawn on this canvas. */
  drawing(canvas: Canvas): void;
  /** The rest say where a script put that, if it may stand for an entity. */
  box(x: number, y: number, width: number, height: number): void;
  sprite(source: Area, x: number, y: number, options: BitmapOptions | undefined): void;
  polygon(points: readonly number[]): void;
}

export class Canvases {
  watcher: DrawingWatcher | undefined;
  private readonly byOwner = new Map<Owner | undefined, Canvas>();
  private lastOwner: Owner | undefined;
  private last: Canvas | undefined;

  constructor(
    private readonly context: EngineContext,
    readonly screen: () => SurfaceBitmap,
  ) {
    context.loop.on("input", () => this.reset());
    // A load begins with a plain canvas. Between frames, a service or the prompt draws on that of the last frame.
    context.core.state.add({
      save: (copy) => {
        if (copy.isBrief) this.reset();
        copy.fields({ canvases: this.byOwner });
        for (const each of this.byOwner.values()) copy.fields(each);
      },
      load: () => {
        this.last = undefined;
      },
    });
  }

  /** The caller's canvas, to read or change its settings. */
  current(): Canvas {
    const owner = this.context.core.calls.current;
    if (this.last !== undefined && this.lastOwner === owner) return this.last;
    return this.choose(this.byOwner.get(owner) ?? new Canvas(this.screen().area));
  }

  /** The caller's canvas, ready to be drawn on. The time of its last drawing is charged here, so a long job asks often. */
  ready(): Canvas {
    const canvas = this.current();
    this.context.effort.spend(canvas.work + 1);
    canvas.work = 0;
    canvas.surface.willChange(this.context.core.transactions);
    this.watcher?.drawing(canvas);
    return canvas;
  }

  /** As `ready`, for a shape that fills this box. */
  readyAt(x: number, y: number, width: number, height: number): Canvas {
    const canvas = this.ready();
    this.watcher?.box(x, y, width, height);
    return canvas;
  }

  /** Draws a sheet's frame or a map's tile, or the part of it that the options name. */
  drawArea(whole: Area, x: number, y: number, options: BitmapOptions | undefined): void {
    const part = options?.source;
    const source = part ? partOf(whole, part.x, part.y, part.width, part.height) : whole;
    const canvas = this.ready();
    if (options) new Styled(source, options).draw(canvas, x, y);
    else blit(canvas, source, x, y);
    this.watcher?.sprite(source, x, y, options);
  }

  /** While `paint` runs, the caller has a new canvas on this area. */
  onto(area: Area, paint: () => void): void {
    const before = this.current();
    const inner = this.choose(new Canvas(area));
    try {
      paint();
    } finally {
      this.choose(before).work += inner.work;
    }
  }

  private choose(canvas: Canvas): Canvas {
    [this.lastOwner, this.last] = [this.context.core.calls.current, canvas];
    this.byOwner.set(this.lastOwner, canvas);
    return canvas;
  }

  private reset(): void {
    if (this.byOwner.size > 0) this.byOwner.clear();
    [this.lastOwner, this.last] = [undefined, undefined];
  }
}

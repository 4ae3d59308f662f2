// The frames of an image that is cut into cells of one size. They follow the image's size through a reload.

import { messageOf } from "../../host/errors.js";
import { ITEM_BYTES } from "../../host/limits.js";
import type { SurfaceBitmap } from "../bitmaps/bitmap.js";
import { cellOf, cellsAlong } from "../drawing/cells.js";
import type { Area } from "../drawing/surface.js";
import type { AnimationOptions, GridOptions } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { checkName } from "../listeners.js";
import { positive } from "../numbers.js";
import { checkFrame, type Frames } from "./sheet.js";
import { DEFAULT_FPS, frameRange, Timing } from "./timing.js";

/** As the defaults in api-spec/animations.idl. */
const PLAIN_GRID: GridOptions = { animations: {}, margin: 0, spacing: 0 };
const ALL_FRAMES: AnimationOptions = { frames: [], fps: DEFAULT_FPS, durations: [], loop: true, pingPong: false };

/** What a sheet costs before any animation. */
const SHEET_BYTES = 64 * ITEM_BYTES;
const NO_NAMES: ReadonlyMap<string, number> = new Map();

export class GridFrames implements Frames {
  readonly numbersByName = NO_NAMES;
  readonly names: readonly string[];
  readonly bytes: number;
  private readonly animations: ReadonlyMap<string, AnimationOptions>;
  /** Worked out for this many frames. */
  private timed = { count: 0, byName: new Map<string, Timing>() };

  constructor(
    readonly path: string,
    private readonly image: SurfaceBitmap,
    private readonly width: number,
    private readonly height: number,
    private readonly options = PLAIN_GRID,
  ) {
    const { count } = this;
    const cut = `frames of ${width}×${height}`;
    if (width * height === 0 || count === 0) {
      throw new RangeError(`"${path}" is ${image.width}×${image.height}, which has no room for ${cut}`);
    }
    const limit = ENGINE_LIMITS.framesPerSheet;
    if (count > limit) throw new RangeError(`"${path}" would have ${count} ${cut}, and the limit is ${limit}`);
    this.animations = new Map([["", ALL_FRAMES], ...Object.entries(options.animations)]);
    this.names = [...this.animations.keys()].slice(1);
    this.bytes = SHEET_BYTES;
    for (const [name, animation] of this.animations) {
      this.check(name, animation);
      this.bytes += name.length + 4 * ITEM_BYTES * (4 + (animation.frames.length || count));
    }
  }

  get count(): number {
    const { image, width, height, options } = this;
    return cellsAlong(image.width, width, options) * cellsAlong(image.height, height, options);
  }

  timing(name: string): Timing | undefined {
    const { count } = this;
    if (this.timed.count !== count) this.timed = { count, byName: new Map() };
    const [known, animation] = [this.timed.byName.get(name), this.animations.get(name)];
    if (known || !animation) return known;
    this.check(name, animation);
    const { frames, fps, durations, loop, pingPong } = animation;
    const shown = frames.length > 0 ? frames : frameRange(0, Math.min(count, ENGINE_LIMITS.framesPerSheet) - 1);
    const steps = shown.map((frame, index) => ({ frame, seconds: durations[index] ?? 1 / fps }));
    const timing = new Timing(steps, pingPong, loop ? 0 : pingPong ? 2 : 1);
    this.timed.byName.set(name, timing);
    return timing;
  }

  area(frame: number): Area {
    const { image, width, height, options } = this;
    return cellOf(image.area, frame, cellsAlong(image.width, width, options), width, height, options);
  }

  private check(name: string, { frames, fps, durations }: AnimationOptions): void {
    checkName(name);
    try {
      for (const frame of frames.length > 0 ? frames : [0]) checkFrame(this, frame);
      positive("fps", fps);
      for (const seconds of durations) positive("each duration", seconds);
      const count = frames.length || this.count;
      if (durations.length === 0 || durations.length === count) return;
      throw new Error(`expected a duration for each of ${count} frames, got ${durations.length}`);
    } catch (cause) {
      throw new RangeError(`in the animation "${name}", ${messageOf(cause)}`, { cause });
    }
  }
}

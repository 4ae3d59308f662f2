// The object behind a `SpriteSheet` handle.
import type { Core } from "../../host/core.js";
import type { Stateful } from "../../host/state/copy.js";
import { didYouMean } from "../../spec/suggest.js";
import type { Canvases } from "../drawing/canvases.js";
import type { Area } from "../drawing/surface.js";
import type { BitmapOptions, Entity, Sprite, SpriteSheet } from "../generated/api.js";
import { notNegative } from "../numbers.js";
import type { Timing } from "./timing.js";

/** What a grid or an atlas holds. A reload replaces it. */
export interface Frames {
  /** Its file, for messages. */
  readonly path: string;
  readonly count: number;
  /** About how much memory it takes. */
  readonly bytes: number;
  readonly numbersByName: ReadonlyMap<string, number>;
  /** The names of its animations, without "". */
  readonly names: readonly string[];
  timing(name: string): Timing | undefined;
  area(frame: number): Area;
}

/** What the sheets of one host share. */
export interface SheetContext {
  readonly core: Core;
  readonly canvases: Canvases;
  makeSprite(sheet: Sheet, entity: Entity | undefined): Sprite;
}

export class Sheet implements SpriteSheet, Stateful<Frames> {
  constructor(
    private readonly context: SheetContext,
    public frames: Frames,
  ) {}

  get frameCount(): number {
    return this.frames.count;
  }

  get frameWidth(): number {
    return this.area(0).width;
  }

  get frameHeight(): number {
    return this.area(0).height;
  }

  sprite(entity: Entity | undefined): Sprite {
    return this.context.makeSprite(this, entity);
  }

  names(): string[] {
    return [...this.frames.names].sort();
  }

  duration(name: string): number {
    const { loops, round, length } = this.timing(name);
    return loops ? round : length;
  }

  frameAt(name: string, seconds: number): number {
    return this.timing(name).frameAt(notNegative('argument "seconds"', seconds));
  }

  frameNamed(name: string): number {
    const { numbersByName, path } = this.frames;
    const frame = numbersByName.get(name);
    if (frame !== undefined) return frame;
    throw new Error(`"${path}" has no frame "${name}".${didYouMean(name, numbersByName.keys())}`);
  }

  draw(frame: number, x: number, y: number, options: BitmapOptions | undefined): void {
    this.context.canvases.drawArea(this.area(frame), x, y, options);
  }

  timing(name: string): Timing {
    const { frames } = this;
    const timing = frames.timing(name);
    if (timing) return timing;
    throw new Error(`"${frames.path}" has no animation "${name}".${didYouMean(name, frames.names)}`);
  }

  area(frame: number): Area {
    checkFrame(this.frames, frame);
    return this.frames.area(frame);
  }

  replace(frames: Frames): void {
    this.context.core.transactions.willChange(this);
    this.frames = frames;
  }

  save(): Frames {
    return this.frames;
  }

  load(frames: Frames): void {
    this.frames = frames;
  }
}

export function checkFrame({ path, count }: Pick<Frames, "path" | "count">, frame: number): void {
  if (frame >= count) throw new RangeError(`"${path}" has no frame ${frame}: it has ${count}, numbered from 0`);
}

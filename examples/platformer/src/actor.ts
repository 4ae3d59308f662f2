import { type Entity, type SpawnOptions, type TilemapObject, world } from "engine";
import type { Hero } from "./hero";

export const GRAVITY = 900;

/** Something that an object of the map stands for. */
export abstract class Actor {
  readonly body: Entity;

  constructor({ type, x, y, width, height }: TilemapObject, options: SpawnOptions = {}) {
    this.body = world.spawn({ x, y, width, height, tags: [type], ...options });
  }

  get middle(): number {
    return this.body.x + this.body.width / 2;
  }

  get feet(): number {
    return this.body.y + this.body.height;
  }

  update(_dt: number): void {}

  /** Runs in every frame that the hero overlaps it. */
  meet(_hero: Hero): void {}

  draw(): void {}
}

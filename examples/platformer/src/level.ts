import { drawing, type SolidTiles, type Tilemap, type TilemapObject, tilemaps, world } from "engine";
import type { Actor } from "./actor";
import { drawDarkness, type Lamp } from "./darkness";
import { Hero } from "./hero";
import { Coin, Door, Lift, Sign } from "./props";
import { Slime } from "./slime";

/** By the class that an object has in Tiled. */
const ACTORS: Record<string, new (place: TilemapObject) => Actor> = { Coin, Door, Lift, Sign, Slime };

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
/** Tiled writes "#AARRGGBB". */
const colorOf = (text: string): number => Number.parseInt(text.slice(-6), 16);

export class Level {
  readonly map: Tilemap;
  readonly hero: Hero;
  private readonly ground: SolidTiles;
  private readonly lamps: Lamp[];
  private actors: Actor[];

  constructor(path: string) {
    this.map = tilemaps.load(path);
    this.ground = world.addSolidTiles(this.map.layer("ground"), {
      solid: { type: "Ground" },
      oneWay: { type: "Plank" },
    });
    this.actors = Object.entries(ACTORS).flatMap(([type, Kind]) => this.map.objects(type).map((at) => new Kind(at)));
    this.hero = new Hero(this.map.objects("Start")[0]);
    this.lamps = this.map
      .objects("Lamp")
      .map(({ x, y, properties }) => ({ x: x + 8, y: y + 8, color: colorOf(properties.colour), size: 0.75 }));
  }

  update(dt: number): void {
    const { hero, map } = this;
    hero.reading = undefined;
    for (const actor of this.actors) if (actor.body.overlaps(hero.body)) actor.meet(hero);
    for (const actor of [...this.actors, hero]) if (actor.body.alive) actor.update(dt);
    this.actors = this.actors.filter(({ body }) => body.alive);

    hero.body.x = clamp(hero.body.x, 0, map.width - hero.body.width);
    const ground = map.layer("ground");
    const { column, row } = ground.cellAt(hero.middle, hero.feet - 8);
    if (ground.tile(column, row)?.type === "Hazard" || hero.body.y > map.height) hero.fate = "hurt";
  }

  draw(): void {
    const { hero, map } = this;
    const camera = {
      x: clamp(hero.middle - drawing.width() / 2, 0, map.width - drawing.width()),
      y: clamp(hero.feet - drawing.height() * 0.6, 0, map.height - drawing.height()),
    };
    drawing.camera(camera.x, camera.y);
    for (const layer of map.layers()) {
      if (layer.name === "actors") for (const actor of [...this.actors, hero]) actor.draw();
      else layer.draw();
    }
    drawing.camera();

    const { darkness } = map.properties;
    const lantern = { x: hero.middle, y: hero.feet - 8, color: 0xffe8c0, size: 1 };
    if (darkness !== undefined) drawDarkness(colorOf(darkness), [...this.lamps, lantern], camera);
  }

  end(): void {
    this.ground.destroy();
    for (const { body } of [...this.actors, this.hero]) body.destroy();
  }
}

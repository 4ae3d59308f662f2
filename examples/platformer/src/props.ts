// The actors that have no mind of their own.
import { animations, audio, bitmaps, drawing, type TilemapObject, world } from "engine";
import { Actor } from "./actor";
import type { Hero } from "./hero";

const coinSheet = animations.grid("art/coin.png", 10, 10);
const liftImage = bitmaps.load("art/lift.png");

export class Coin extends Actor {
  override meet(hero: Hero): void {
    hero.coins++;
    audio.tone(990, 0.15, { slideTo: 1980, fade: true, volume: 0.1 });
    this.body.destroy();
  }

  override draw(): void {
    const { x, y } = this.body;
    coinSheet.draw(coinSheet.frameAt("", world.time() + x / 160), x, y);
  }
}

export class Door extends Actor {
  override meet(hero: Hero): void {
    hero.fate = "home";
  }
}

export class Sign extends Actor {
  private readonly text: string;

  constructor(place: TilemapObject) {
    super(place);
    this.text = place.properties.text;
  }

  override meet(hero: Hero): void {
    hero.reading = this.text;
  }
}

/** Goes `across` and `down` in so many `seconds`, and back, with a rest at each end. */
export class Lift extends Actor {
  private static readonly REST = 0.75;
  private age = 0;

  constructor(private readonly place: TilemapObject) {
    super(place, { oneWay: true });
  }

  override update(dt: number): void {
    const { x, y, properties } = this.place;
    const { across = 0, down = 0, seconds } = properties;
    const trip = seconds + Lift.REST;
    this.age += dt;
    const gone = Math.max((this.age % trip) - Lift.REST, 0) / seconds;
    const share = Math.floor(this.age / trip) % 2 === 0 ? gone : 1 - gone;
    this.body.vx = (x + across * share - this.body.x) / dt;
    this.body.vy = (y + down * share - this.body.y) / dt;
  }

  override draw(): void {
    drawing.bitmap(liftImage, this.body.x, this.body.y);
  }
}

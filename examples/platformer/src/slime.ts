import { animations, audio, type Sprite, type TilemapObject, world } from "engine";
import { Actor, GRAVITY } from "./actor";
import type { Hero } from "./hero";

const SPEED = 24;

const sheet = animations.grid("art/slime.png", 16, 16, {
  animations: { crawl: { frames: [0, 1], fps: 4 }, flat: { frames: [2], fps: 2, loop: false } },
});

/** Crawls to and fro, and turns at walls and ledges. */
export class Slime extends Actor {
  private readonly sprite: Sprite;
  private direction = -1;

  constructor(place: TilemapObject) {
    super(place, { collides: true });
    this.sprite = sheet.sprite(this.body);
    this.sprite.play("crawl");
  }

  private get isFlat(): boolean {
    return this.sprite.animation === "flat";
  }

  override update(dt: number): void {
    const { body } = this;
    const isBlocked = this.direction < 0 ? body.onLeftWall : body.onRightWall;
    const isAtLedge = body.onFloor && !world.isSolid(this.middle + this.direction * 6, this.feet + 1);
    if (isBlocked || isAtLedge) this.direction *= -1;
    body.vx = this.isFlat ? 0 : this.direction * SPEED;
    body.vy += GRAVITY * dt;
    if (this.sprite.finished) body.destroy();
  }

  override meet(hero: Hero): void {
    if (this.isFlat) return;
    if (hero.body.vy > 0 && hero.feet < this.feet) {
      this.sprite.play("flat");
      audio.tone(200, 0.15, { slideTo: 60, waveform: "triangle" });
      hero.jump();
    } else hero.fate = "hurt";
  }

  override draw(): void {
    this.sprite.draw(this.middle, this.feet, { originX: 8, originY: 16, flipX: this.direction < 0 });
  }
}

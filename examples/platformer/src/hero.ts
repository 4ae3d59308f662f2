import { animations, audio, type Sprite, type TilemapObject } from "engine";
import { Actor, GRAVITY } from "./actor";
import { controls, steering } from "./controls";

const RUN_SPEED = 96;
const JUMP_SPEED = 320;
const FALL_SPEED = 330;
/** Seconds for which a jump still works after leaving a ledge, or before landing. */
const GRACE = 0.1;

const sheet = animations.load("art/hero.json");

export class Hero extends Actor {
  coins = 0;
  fate: "hurt" | "home" | undefined;
  /** What it is reading in this frame. */
  reading: string | undefined;
  private readonly sprite: Sprite;
  private facesLeft = false;
  private sinceFloor = 0;
  private sinceJumpKey = Infinity;

  constructor(start: TilemapObject) {
    super(start, { collides: true, tags: ["Hero"] });
    this.sprite = sheet.sprite(this.body);
  }

  override update(dt: number): void {
    const { body } = this;
    body.vx = steering() * RUN_SPEED;
    if (body.vx !== 0) this.facesLeft = body.vx < 0;

    this.sinceFloor = body.onFloor ? 0 : this.sinceFloor + dt;
    this.sinceJumpKey = controls.jump.pressed ? 0 : this.sinceJumpKey + dt;
    if (this.sinceFloor < GRACE && this.sinceJumpKey < GRACE) this.jump();
    if (controls.down.pressed) body.dropThrough();
    const isCutShort = body.vy < 0 && !controls.jump.held;
    body.vy = Math.min(body.vy + GRAVITY * dt * (isCutShort ? 3 : 1), FALL_SPEED);

    if (body.onFloor) this.sprite.play(body.vx === 0 ? "idle" : "run");
    else this.sprite.play(body.vy < 0 ? "jump" : "fall");
  }

  jump(): void {
    this.body.vy = -JUMP_SPEED;
    this.sinceFloor = this.sinceJumpKey = Infinity;
    audio.tone(300, 0.12, { slideTo: 700, fade: true, volume: 0.12 });
  }

  override draw(): void {
    const look = this.fate === "hurt" ? { flipY: true, originY: 0, tint: 0xff8080 } : {};
    this.sprite.draw(this.middle, this.feet, { originX: 9, originY: 16, flipX: this.facesLeft, ...look });
  }
}

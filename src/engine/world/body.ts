// An entity's box and velocity, and its part in movement.
import type { Contact, ContactSide, SpawnOptions } from "../generated/api.js";
import { finite, notNegative } from "../numbers.js";
import type { WorldEntity } from "./entity.js";

export interface Shape {
  x: number;
  y: number;
  vx: number;
  vy: number;
  width: number;
  height: number;
}

/** Only an entity that is solid or collides has one. Its lists are replaced, never changed. */
export interface Motion {
  collides: boolean;
  solid: boolean;
  oneWay: boolean;
  /** Where the last step left it. */
  lastX: number;
  lastY: number;
  contacts: readonly Contact[];
  isStuck: boolean;
  /** The one-way entities that it is dropping through. */
  dropsFrom: readonly WorldEntity[];
}

type Roles = Pick<Motion, "collides" | "solid" | "oneWay">;

export abstract class Body {
  motion: Motion | undefined;
  protected readonly shape: Shape;

  constructor({
    x = 0,
    y = 0,
    vx = 0,
    vy = 0,
    width = 0,
    height = 0,
    collides = false,
    solid = false,
    oneWay = false,
  }: Partial<SpawnOptions>) {
    this.shape = {
      x: finite("x", x),
      y: finite("y", y),
      vx: finite("vx", vx),
      vy: finite("vy", vy),
      width: notNegative("width", width),
      height: notNegative("height", height),
    };
    this.motion = collides || solid || oneWay ? this.motionFor({ collides, solid, oneWay }) : undefined;
  }

  get x(): number {
    return this.shape.x;
  }
  set x(value: number) {
    this.reshaped().x = finite("x", value);
  }
  get y(): number {
    return this.shape.y;
  }
  set y(value: number) {
    this.reshaped().y = finite("y", value);
  }
  get vx(): number {
    return this.shape.vx;
  }
  set vx(value: number) {
    this.changed().vx = finite("vx", value);
  }
  get vy(): number {
    return this.shape.vy;
  }
  set vy(value: number) {
    this.changed().vy = finite("vy", value);
  }
  get width(): number {
    return this.shape.width;
  }
  set width(value: number) {
    this.reshaped().width = notNegative("width", value);
  }
  get height(): number {
    return this.shape.height;
  }
  set height(value: number) {
    this.reshaped().height = notNegative("height", value);
  }

  get collides(): boolean {
    return this.motion?.collides ?? false;
  }
  set collides(value: boolean) {
    this.setRole("collides", value);
  }
  get solid(): boolean {
    return this.motion?.solid ?? false;
  }
  set solid(value: boolean) {
    this.setRole("solid", value);
  }
  get oneWay(): boolean {
    return this.motion?.oneWay ?? false;
  }
  set oneWay(value: boolean) {
    this.setRole("oneWay", value);
  }

  get isObstacle(): boolean {
    return this.solid || this.oneWay;
  }

  get onFloor(): boolean {
    return this.touches("floor");
  }

  get onCeiling(): boolean {
    return this.touches("ceiling");
  }

  get onLeftWall(): boolean {
    return this.touches("left");
  }

  get onRightWall(): boolean {
    return this.touches("right");
  }

  get onWall(): boolean {
    return this.onLeftWall || this.onRightWall;
  }

  get stuck(): boolean {
    return this.motion?.isStuck ?? false;
  }

  /** For a step. */
  place(x: number, y: number): void {
    const shape = this.reshaped();
    [shape.x, shape.y] = [x, y];
    if (this.motion) [this.motion.lastX, this.motion.lastY] = [x, y];
  }

  /**
   * For a platform that is bound for (x, y). It goes back to where the last step left it, so that what a script has
   * moved it by is a move too, unless that was a jump of more than its own size. Gives whether it has a way to go.
   */
  goBack(x: number, y: number): boolean {
    const { lastX, lastY } = this.motion as Motion;
    const { shape } = this;
    if (shape.x !== lastX || shape.y !== lastY) {
      const isJump =
        Math.max(Math.abs(shape.x - lastX), Math.abs(shape.y - lastY)) > Math.max(shape.width, shape.height);
      if (isJump) this.place(shape.x, shape.y);
      else this.place(lastX, lastY);
    }
    return x !== shape.x || y !== shape.y;
  }

  /** Comes before each change. */
  protected abstract changed(): Shape;
  /** The same for a change to its box. */
  protected abstract reshaped(): Shape;
  /** Comes after a change to `motion`. */
  protected abstract recast(): void;

  private touches(side: ContactSide): boolean {
    return this.motion?.contacts.some((contact) => contact.side === side) ?? false;
  }

  private setRole(role: keyof Roles, value: boolean): void {
    if (this[role] === value) return;
    this.changed();
    const roles = { collides: this.collides, solid: this.solid, oneWay: this.oneWay, [role]: value };
    if (role !== "collides" && this.motion?.collides) this.motion[role] = value;
    else this.motion = roles.collides || roles.solid || roles.oneWay ? this.motionFor(roles) : undefined;
    this.recast();
  }

  private motionFor({ collides, solid, oneWay }: Roles): Motion {
    return { collides, solid, oneWay, lastX: this.x, lastY: this.y, contacts: [], isStuck: false, dropsFrom: [] };
  }
}

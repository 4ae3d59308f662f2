// One step of the entities that are solid or collide. Solids move first, and take others along. Each move is swept.
import { ScriptError } from "../../host/errors.js";
import { ENGINE_LIMITS } from "../limits.js";
import { allowanceOf, type Payer } from "../quota.js";
import { contactsOf, type Stop } from "./contacts.js";
import type { World, WorldEntity } from "./entity.js";
import type { Box } from "./grid.js";
import { holding, restingOn, slide, touchesOf, wayOut } from "./slide.js";
import { type Ignores, type Solid, Solids, solidOf } from "./solids.js";
import { against, type Hit, hitOf, isWall, overlapX, SKIN, swept, thickened, touchOf } from "./sweep.js";

/** How many entities in a row one solid pushes or carries. */
const LONGEST_CHAIN = 256;
/** An entity has dropped through a platform once its feet are this many pixels below the top. */
const DROPPED = 1;
const NONE: readonly never[] = [];

class OverLimit extends Error {}

export class Movement {
  private readonly solids: Solids;
  /** The solids that are pushing or carrying, the outermost first. */
  private readonly chain: WorldEntity[] = [];
  /** How far solids have moved each entity sideways, and the last of them. */
  private readonly takenAlong = new Map<WorldEntity, { readonly by: WorldEntity; readonly dx: number }>();
  private readonly stops = new Map<WorldEntity, Stop[]>();
  /** The tests made for each script's entities. This time is outside its callbacks, so its clock misses it. */
  private readonly tests = new Map<Payer, number>();
  private testsLeft = 0;

  constructor(private readonly world: World) {
    this.solids = new Solids(world.population, world.solidLayers.all, (tests) => this.spend(tests));
  }

  step(seconds: number): void {
    const { solids, colliders } = this.world.population;
    const platforms: [WorldEntity, x: number, y: number][] = [];
    for (const entity of solids.inOrder) {
      const [x, y] = [entity.x + entity.vx * seconds, entity.y + entity.vy * seconds];
      if (!entity.collides && entity.goBack(x, y)) platforms.push([entity, x, y]);
    }
    this.each(colliders.inOrder, (entity) => {
      const free = wayOut(this.solids, thickened(entity), this.ignoring(entity));
      if (free) entity.place(free.x, free.y);
    });
    for (const [entity, x, y] of platforms) {
      this.each([entity], () => this.shift(entity, x, y));
      entity.place(x, y); // also at the limit
    }
    this.each(colliders.inOrder, (entity) => this.moveItself(entity, seconds));
    this.each(colliders.inOrder, (entity) => this.comeToRest(entity));
  }

  private moveItself(entity: WorldEntity, seconds: number): void {
    const { x, y, vx, vy } = entity;
    if (vx === 0 && vy === 0) return;
    const stops = this.shift(entity, x + vx * seconds, y + vy * seconds).map(({ side, solid }) => {
      entity[isWall(side) ? "vx" : "vy"] = 0;
      return { side, solid, speed: Math.abs(isWall(side) ? vx : vy) };
    });
    this.stops.set(entity, stops);
  }

  /** One that is pushed is not stopped by other entities that collide, but pushes them in turn. */
  private shift(entity: WorldEntity, x: number, y: number, isPushed = false): readonly Hit<Solid>[] {
    const from = solidOf(entity);
    const [end, hits] = entity.collides
      ? slide(this.solids, thickened(from), x, y, this.ignoring(entity, isPushed))
      : [{ x, y }, NONE];
    if (end.x === from.x && end.y === from.y) return hits;
    entity.place(end.x, end.y);
    if (!entity.isObstacle || this.chain.length === LONGEST_CHAIN) return hits;
    this.chain.push(entity);
    try {
      this.takeAlong(entity, from);
    } finally {
      this.chain.pop();
    }
    return hits;
  }

  /** Carries those that stood on a solid which has moved, and pushes those that were in its way. */
  private takeAlong(solid: WorldEntity, from: Solid): void {
    const { population } = this.world;
    const [dx, dy] = [solid.x - from.x, solid.y - from.y];
    const others = population.search(population.colliders, swept(from, dx, dy));
    this.spend(population.looked);
    // Those in front go first, to make room.
    for (const other of others.sort((a, b) => (b.x - a.x) * dx)) {
      if (this.chain.includes(other) || other.motion?.dropsFrom.includes(solid)) continue;
      const box = thickened(other);
      if (touchOf(box, from) === "floor") {
        this.carry(other, solid, dx, dy);
        continue;
      }
      const side = hitOf(box, -dx, -dy, from)?.side;
      if (side && isWall(side)) this.shiftSideways(other, solid, against(box, side, solid), true, 0);
      else if (side) this.shift(other, other.x, against(box, side, solid), true);
    }
  }

  /** It goes sideways at the higher level, so that it does not catch on a neighbour of the solid that moves with it. */
  private carry(rider: WorldEntity, solid: WorldEntity, dx: number, dy: number): void {
    const top = against(thickened(rider), "floor", solid);
    if (dy < 0) this.shift(rider, rider.x, top, true);
    // Two solids that go the same way do not both take it along.
    const earlier = this.takenAlong.get(rider);
    const done = earlier && earlier.by !== solid && earlier.dx * dx > 0 ? earlier.dx : 0;
    if (Math.abs(dx) > Math.abs(done)) this.shiftSideways(rider, solid, rider.x + (dx - done), false, done);
    if (dy > 0) this.shift(rider, rider.x, top);
  }

  private shiftSideways(entity: WorldEntity, by: WorldEntity, x: number, isPushed: boolean, done: number): void {
    this.takenAlong.set(entity, { by, dx: done + (x - entity.x) });
    this.shift(entity, x, entity.y, isPushed);
  }

  private comeToRest(entity: WorldEntity): void {
    const start = thickened(entity);
    const near = this.solids.near(start, this.ignoring(entity));
    const touches = touchesOf(start, near).filter(({ solid }) => !solid.isOneWay || entity.vy >= 0);
    const box = restingOn(start, touches);
    if (box.x !== start.x || box.y !== start.y) entity.place(box.x, box.y);
    const { motion } = entity;
    if (!motion) return;
    motion.contacts = contactsOf(box, touches, this.stops.get(entity) ?? NONE);
    motion.isStuck = holding(box, near).length > 0;
    if (motion.dropsFrom.length > 0)
      motion.dropsFrom = motion.dropsFrom.filter((each) => entity.vy >= 0 && each.alive && isAbove(box, each));
  }

  private ignoring(entity: WorldEntity, isPushed = false): Ignores {
    const dropsFrom = entity.motion?.dropsFrom ?? NONE;
    return (other) =>
      other === entity || (isPushed && other.collides) || this.chain.includes(other) || dropsFrom.includes(other);
  }

  /** Each is paid for by the script that spawned it. Beyond its limit, that script's entities stand still. */
  private each(entities: Iterable<WorldEntity>, work: (entity: WorldEntity) => void): void {
    for (const entity of entities) {
      const { payer } = entity;
      const limit = allowanceOf(payer, ENGINE_LIMITS.movementTestsPerScript);
      this.testsLeft = this.tests.get(payer) ?? limit;
      if (this.testsLeft < 0) continue;
      try {
        work(entity);
      } catch (error) {
        if (!(error instanceof OverLimit)) throw error;
        const message = `moving its entities took more than ${limit} tests of boxes and tiles in one frame, which is the limit. The rest stood still.`;
        this.world.core.errors.report(
          new ScriptError(message, payer?.name ?? "<host>", payer && [payer.inGame(undefined)]),
        );
      }
      this.tests.set(payer, this.testsLeft);
    }
  }

  private spend(tests: number): void {
    this.testsLeft -= tests;
    if (this.testsLeft < 0) throw new OverLimit();
  }
}

function isAbove(box: Box, platform: Box): boolean {
  return overlapX(box, platform) > SKIN && box.y + box.height < platform.y + DROPPED;
}

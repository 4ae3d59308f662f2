// The `world` interface.
import type { EngineContext } from "../context.js";
import type { WorldApi } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { finite, notNegative } from "../numbers.js";
import { Quota } from "../quota.js";
import { type World, WorldEntity } from "./entity.js";
import type { Box } from "./grid.js";
import { Movement } from "./movement.js";
import { Overlaps } from "./overlaps.js";
import { Population } from "./population.js";
import { isSolidIn } from "./probes.js";
import { SolidLayers } from "./solid-layers.js";
import { Watches } from "./watches.js";

/** Handing an entity to a script takes about as long as comparing this many boxes. */
const WORK_PER_ENTITY = 16;

type Pair = readonly ["x", "y"] | readonly ["vx", "vy"];
const POSITION: Pair = ["x", "y"];
const VELOCITY: Pair = ["vx", "vy"];

export function createWorld({ core, loop, pause, effort }: EngineContext): WorldApi {
  const population = new Population();
  const entities = new Quota(core, ENGINE_LIMITS.entitiesPerScript, "entities");
  const world: World = {
    core,
    effort,
    population,
    overlaps: new Overlaps(core, pause, population, entities),
    updates: new Watches(),
    contacts: new Watches(),
    solidLayers: new SolidLayers(core),
    entities,
    memory: new Quota(core, ENGINE_LIMITS.entityBytesPerScript, "MB of tags and data on entities"),
  };
  const state = core.state.keep({ lastId: 0 });

  loop.on("world", () => {
    if (pause.isOn) return;
    for (const { entity, action } of world.updates.all) pause.finishStep(action, entity, loop.dt);
    for (const entity of population.byId.values()) entity.move(loop.dt);
    if (population.solids.size + population.colliders.size > 0) new Movement(world).step(loop.dt);
    population.settle();
    for (const { entity, action } of world.contacts.all) {
      for (const contact of entity.contacts())
        if (contact.entity?.alive !== false) pause.finishStep(action, entity, contact);
    }
    world.overlaps.report();
  });

  function tagged(tag: string | undefined): ReadonlySet<WorldEntity> {
    effort.spend(population.count(tag) * WORK_PER_ENTITY);
    return population.tagged(tag);
  }

  function readPairs(pair: Pair, tag: string | undefined): number[] {
    const numbers: number[] = [];
    if (pair === POSITION) for (const { x, y } of tagged(tag)) numbers.push(x, y);
    else for (const { vx, vy } of tagged(tag)) numbers.push(vx, vy);
    return numbers;
  }

  function writePairs([first, second]: Pair, numbers: readonly number[], tag: string | undefined): void {
    const entities = tagged(tag);
    if (numbers.length !== 2 * entities.size) {
      throw new RangeError(`expected two numbers for each of ${entities.size} entities, got ${numbers.length}`);
    }
    for (const number of numbers) finite("each item", number);
    let at = 0;
    for (const entity of entities) {
      entity[first] = numbers[at++] as number;
      entity[second] = numbers[at++] as number;
    }
  }

  return {
    time: () => pause.time,
    spawn(options) {
      const entity = new WorldEntity(world, state.lastId + 1, options);
      entity.enter();
      state.lastId++;
      return entity;
    },
    get: (id) => population.byId.get(id),
    all: (tag) => [...tagged(tag)],
    first(tag) {
      effort.spend(population.count(tag));
      return population.oldest(tag);
    },
    count: (tag) => population.count(tag),
    overlapping(x, y, width, height, tag) {
      const found = population.overlapping(checkedBox(x, y, width, height), tag);
      effort.spend(population.looked, population.count(tag));
      return found;
    },
    addSolidTiles: (layer, options) => world.solidLayers.add(layer, options),
    isSolid: (x, y, width, height, oneWay) => isSolidIn(world, checkedBox(x, y, width, height), oneWay),
    onOverlap: (tag, otherTag, action) => world.overlaps.watch(tag, otherTag, action),
    positions: (tag) => readPairs(POSITION, tag),
    setPositions: (positions, tag) => writePairs(POSITION, positions, tag),
    velocities: (tag) => readPairs(VELOCITY, tag),
    setVelocities: (velocities, tag) => writePairs(VELOCITY, velocities, tag),
  };
}

function checkedBox(x: number, y: number, width: number, height: number): Box {
  return {
    x: finite('argument "x"', x),
    y: finite('argument "y"', y),
    width: notNegative('argument "width"', width),
    height: notNegative('argument "height"', height),
  };
}

// Seeded scenes, checked by geometry that shares nothing with the engine's. MOVEMENT_SEED=N and MOVEMENT_SCENES=N try others.
import { createHost } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { seeded } from "../support/seeded.js";
import { roomFiles } from "./tile-rooms.js";

const SEED = process.env.MOVEMENT_SEED ?? 1;
const SCENES = Number(process.env.MOVEMENT_SCENES ?? 12);
const [CELLS, SIDE] = [14, 8];

const boxOf = ({ x, y, width, height }) => ({ x, y, width, height });
const overlap = (a, b, by = 0) =>
  a.x + by < b.x + b.width && b.x + by < a.x + a.width && a.y + by < b.y + b.height && b.y + by < a.y + a.height;

/** Whether a box that goes straight to (x, y) is well inside a solid on the way. */
function crosses(box, { x, y }, solid) {
  let [from, to] = [0, 1];
  for (const [start, size, way] of [
    ["x", "width", x - box.x],
    ["y", "height", y - box.y],
  ]) {
    const [low, high] = [solid[start] - box[size] + 1e-4 - box[start], solid[start] + solid[size] - 1e-4 - box[start]];
    if (way === 0 && !(low < 0 && high > 0)) return false;
    if (way !== 0)
      [from, to] = [Math.max(from, Math.min(low / way, high / way)), Math.min(to, Math.max(low / way, high / way))];
  }
  return from < to;
}

/** A closed room with tiles strewn in it, at a place that is no round number. */
async function scene(name, rows) {
  const { below, pick } = seeded(`${name} ${SEED}`);
  const fraction = (most) => pick([below(most), below(most * 10) / 10, below(most * 1e6) / 1e6]);
  const letter = (column, row) =>
    Math.min(column, row) === 0 || Math.max(column, row) === CELLS - 1 || below(8) === 0 ? "#" : ".";
  const lines =
    rows ??
    Array.from({ length: CELLS }, (_, row) =>
      Array.from({ length: CELLS }, (_, column) => letter(column, row)).join(""),
    );
  const host = await createHost({ files: roomFiles(lines.join(" "), SIDE), onError: assert.unreachable });
  const { world, tilemaps } = host.engine.features.apis;
  const [left, top] = [fraction(1000) * pick([0, 1, -1, 1000]), -fraction(1000)];
  world.addSolidTiles(tilemaps.load("room.tmj").layer("ground"), { x: left, y: top });
  const solids = lines.flatMap((line, row) =>
    [...line].flatMap((each, column) =>
      each === "#" ? { x: left + column * SIDE, y: top + row * SIDE, width: SIDE, height: SIDE } : [],
    ),
  );
  const room = { x: left + SIDE, y: top + SIDE, width: (CELLS - 2) * SIDE, height: (CELLS - 2) * SIDE };
  const place = (most) => ({
    x: room.x + fraction(90),
    y: room.y + fraction(90),
    width: 0.1 + fraction(most),
    height: 0.1 + fraction(most),
  });
  function mover(options) {
    const box = place(12);
    return solids.some((solid) => overlap(box, solid, -0.01))
      ? mover(options)
      : world.spawn({ ...box, collides: true, ...options });
  }
  return { host, world, solids, room, place, mover, below, pick, fraction };
}

test("at any speed it crosses no solid, ends in none, and stops only at one", async () => {
  for (let index = 0; index < SCENES; index++) {
    const { host, world, solids, place, mover, pick, fraction } = await scene(`speeds ${index}`);
    for (let count = 0; count < (index % 3) * 12; count++)
      solids.push(boxOf(world.spawn({ ...place(pick([1, 9])), solid: true })));
    const movers = Array.from({ length: 6 }, () => mover());
    for (let frame = 0; frame < 60; frame++) {
      const speed = () => pick([0, 1, -1, 1, -1]) * pick([60 * SIDE, 1e-5, fraction(300), fraction(3000), 1e7, 1e15]);
      for (const each of movers) [each.vx, each.vy] = [speed(), speed()];
      const moves = movers.map((each) => [boxOf(each), each.vx / 60, each.vy / 60]);
      host.step();
      for (const [at, [start, dx, dy]] of moves.entries()) {
        const end = movers[at];
        const where = `scene ${index}, frame ${frame}: ${JSON.stringify([start, dx, dy, boxOf(end)])}`;
        const time = Math.max(
          Math.min(Math.abs(dx) > 1e-3 ? (end.x - start.x) / dx : 1, Math.abs(dy) > 1e-3 ? (end.y - start.y) / dy : 1),
          0,
        );
        const bend = { ...start, x: start.x + dx * time, y: start.y + dy * time };
        assert.not.ok(end.stuck || solids.some((solid) => overlap(end, solid, 3e-6)), `inside, ${where}`);
        assert.not.ok(
          solids.some((solid) => crosses(start, bend, solid) || crosses(bend, end, solid)),
          `crossed, ${where}`,
        );
        if (Math.abs(end.x - start.x - dx) > 1e-5)
          assert.ok(end.vx === 0 && (dx > 0 ? end.onRightWall : end.onLeftWall), `x, ${where}`);
        if (Math.abs(end.y - start.y - dy) > 1e-5)
          assert.ok(end.vy === 0 && (dy > 0 ? end.onFloor : end.onCeiling), `y, ${where}`);
      }
    }
    host.dispose();
  }
});

test("along a floor, a wall or a ceiling it catches on no seam, and rests exactly", async () => {
  const rows = Array.from({ length: CELLS }, (_, row) =>
    row % (CELLS - 1) === 0 ? "#".repeat(CELLS) : `#${".".repeat(CELLS - 2)}#`,
  );
  for (let index = 0; index < SCENES; index++) {
    const { host, solids, room, mover, pick, fraction } = await scene(`seams ${index}`, rows);
    for (const [along, into, size] of [
      ["x", "y", "width"],
      ["y", "x", "height"],
    ]) {
      const entity = mover();
      const [press, speed] = [pick([-1, 1]) * pick([0.01, 15, 900]), pick([60, 120, 480, 60 + fraction(200)])];
      [entity[along], entity[`v${into}`]] = [room[along], press * 1e9];
      host.step();
      const rest = entity[into];
      while (entity[along] + entity[size] + speed / 60 < room[along] + room[size]) {
        const expected = entity[along] + speed * (1 / 60);
        [entity[`v${along}`], entity[`v${into}`]] = [speed, press];
        host.step();
        assert.ok(Math.abs(entity[along] - expected) < 3e-6 && entity[into] === rest, `scene ${index}`);
        assert.not.ok(
          solids.some((solid) => overlap(entity, solid)),
          `scene ${index}`,
        );
      }
    }
    host.dispose();
  }
});

test("the same along solids whose edges differ by rounding, from a place that a script has worked out", async () => {
  const host = await createHost({ files: {}, onError: assert.unreachable });
  const { world } = host.engine.features.apis;
  const { below, pick } = seeded(`rounding ${SEED}`);
  for (let trial = 0; trial < 12 * SCENES; trial++) {
    const [along, into, long, deep] = pick([
      ["x", "y", "width", "height"],
      ["y", "x", "height", "width"],
    ]);
    const [edge, size] = [below(300) / 10, (1 + below(3000)) / 100];
    const solids = [3, 2, 1, 0].map((at) => {
      const detour = below(100) / 10;
      return world.spawn({ [along]: 2 * at, [into]: edge + detour - detour, [long]: 2, [deep]: 2, solid: true });
    });
    const entity = world.spawn({ [into]: edge - size, [long]: 1, [deep]: size, collides: true });
    for (let frame = 1; frame <= 6; frame++) {
      [entity[`v${along}`], entity[`v${into}`]] = [60, pick([0, 15, 900])];
      host.step();
      assert.ok(
        Math.abs(entity[along] - frame) < 3e-6 && Math.abs(entity[into] + size - edge) < 1e-12,
        `trial ${trial}`,
      );
      assert.not.ok(
        solids.some((solid) => overlap(entity, solid)),
        `trial ${trial}`,
      );
    }
    for (const each of [entity, ...solids]) each.destroy();
  }
  host.dispose();
});

test("among moving solids and crates it stays in its room, and is in a solid only when it says so", async () => {
  for (let index = 0; index < SCENES; index++) {
    const { host, world, solids, room, place, mover, pick, fraction } = await scene(`crowds ${index}`);
    const movers = Array.from({ length: 10 }, (_, at) => mover({ solid: at % 2 === 0 }));
    const platforms = Array.from({ length: 4 }, (_, at) =>
      world.spawn({ ...place(20), solid: true, oneWay: at === 0 }),
    );
    const speed = (most) => pick([0, 1, -1]) * fraction(most);
    for (let frame = 0; frame < 80; frame++) {
      for (const each of movers) [each.vx, each.vy] = [speed(200), each.vy + 15];
      if (frame % 10 === 0) for (const each of platforms) [each.vx, each.vy] = [speed(pick([60, 900])), speed(60)];
      host.step();
      for (const each of movers) {
        const where = `scene ${index}, frame ${frame}, entity ${each.id}`;
        assert.ok(overlap(each, room) && !solids.some((solid) => overlap(each, solid, 3e-6)), where);
        const others = [...movers, ...platforms].filter((other) => other !== each && other.solid && !other.oneWay);
        assert.ok(each.stuck || !others.some((other) => overlap(each, other, 1e-5)), where);
      }
    }
    host.dispose();
  }
});

test.run();

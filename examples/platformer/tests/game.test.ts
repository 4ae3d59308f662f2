// Each test gets a fresh game. After a change that is meant, renew the pictures with `trestle test --update`.
import { type Entity, testing, world } from "engine";
import { beforeEach, describe, expect, test } from "vitest";

const first = (tag: string) => world.first(tag) as Entity;
const hero = () => first("Hero");
const levelsEntered = () => testing.events("level_entered").map(({ payload }) => payload);

function putHero(x: number, y: number): void {
  Object.assign(hero(), { x, y, vy: 0 });
}

function runTo(x: number): void {
  testing.hold("right");
  testing.stepUntil(() => hero().x >= x);
  testing.release("right");
}

/** A full jump, which steers towards `x` and ends on the ground. */
function jumpTo(x: number): void {
  const way = x < hero().x ? "left" : "right";
  testing.hold("space");
  testing.hold(way);
  testing.step();
  testing.stepUntil(() => {
    if (Math.abs(hero().x - x) < 2) testing.release(way);
    return hero().onFloor;
  });
  testing.release(way);
  testing.release("space");
  testing.step();
}

function enterCave(): void {
  putHero(first("Door").x, first("Door").y);
  testing.stepUntil(() => levelsEntered().length === 2);
}

beforeEach(() => testing.step(2));

describe("the fox", () => {
  test("is stopped by a wall, and jumps onto it", () => {
    testing.hold("right");
    testing.stepUntil(() => hero().onRightWall);
    expect(hero().x + hero().width).toBe(9 * 16);
    jumpTo(10 * 16);
    expect(hero().y + hero().height).toBe(11 * 16);
  });

  test("jumps up through a plank, and drops back", () => {
    putHero(21 * 16, 9 * 16);
    hero().vy = -320;
    testing.hold("space");
    testing.stepUntil(() => hero().onFloor && hero().vy === 0);
    expect(hero().y + hero().height).toBe(8 * 16);
    testing.press("down");
    testing.step(15);
    expect(hero().y + hero().height).toBeGreaterThan(9 * 16);
  });

  test("flattens a slime from above, and is hurt by one from the side", () => {
    const slime = first("Slime");
    putHero(slime.x, slime.y - 24);
    testing.stepUntil(() => !slime.alive);
    expect(levelsEntered()).toEqual(["The meadow"]);
    putHero(first("Slime").x - 20, first("Slime").y - 5);
    testing.stepUntil(() => levelsEntered().length === 2);
    expect([world.count("Slime"), world.count("Hero")]).toEqual([3, 1]);
  });

  test("rides the lift over the water", () => {
    const lift = first("Lift");
    putHero(lift.x + 12, lift.y - 14);
    testing.step(3.75 * 60);
    expect(lift.x).toBeCloseTo(41 * 16 + 128);
    expect(hero().x - lift.x).toBeCloseTo(12);
  });
});

test("nothing moves behind the pause menu", () => {
  testing.press("escape");
  testing.step();
  const places = world.positions();
  testing.hold("right");
  testing.step(60);
  expect(world.positions()).toEqual(places);
  testing.press("space");
  testing.step(10);
  expect(hero().x).toBeGreaterThan(places.at(-2) as number);
});

test("both levels look as they should", () => {
  runTo(4 * 16);
  testing.assertScreen("tests/meadow.png");
  enterCave();
  runTo(7 * 16);
  testing.assertScreen("tests/cave.png");
});

test("the game can be won with the keys alone", () => {
  const jumps = (...pairs: [from: number, to: number][]) => {
    for (const [from, to] of pairs) {
      runTo(from * 16);
      jumpTo(to * 16);
    }
  };
  /** Takes the slime that is ahead when it comes close. */
  const flattenSlime = () => {
    const slime = world.all("Slime").find(({ x }) => x > hero().x) as Entity;
    testing.stepUntil(() => hero().onFloor && slime.vx < 0 && slime.x - hero().x < 30);
    const others = world.count("Slime") - 1;
    jumpTo(hero().x + 12);
    testing.stepUntil(() => world.count("Slime") === others, 60);
  };
  const waitForLift = (x: number, y: number) => {
    testing.stepUntil(() => Math.abs(first("Lift").x - x * 16) + Math.abs(first("Lift").y - y * 16) > 8);
    testing.stepUntil(() => Math.abs(first("Lift").x - x * 16) + Math.abs(first("Lift").y - y * 16) < 1);
  };
  const leave = () => {
    const seen = testing.events().length;
    testing.hold("right");
    testing.stepUntil(() => testing.events().length > seen);
    testing.release("right");
  };

  jumps([7, 10]);
  runTo(13 * 16);
  flattenSlime();
  jumps([23, 25.5]);
  flattenSlime();
  runTo(39 * 16);
  waitForLift(41, 11);
  jumpTo(41.75 * 16);
  waitForLift(49, 11);
  jumpTo(52 * 16);
  flattenSlime();
  jumps([55, 58]);
  leave();
  expect(levelsEntered()).toEqual(["The meadow", "The cave"]);

  jumps([8.5, 12.5], [14.5, 16.5]);
  testing.stepUntil(() => first("Slime").x > 22 * 16);
  jumpTo(18.25 * 16);
  flattenSlime();
  runTo(26 * 16);
  jumpTo(29.5 * 16);
  runTo(32 * 16);
  waitForLift(35, 9);
  jumpTo(35.75 * 16);
  waitForLift(35, 6);
  jumpTo(39 * 16);
  leave();
  expect(testing.events("game_won")).toHaveLength(1);
});

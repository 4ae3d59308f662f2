// Each test gets a fresh game. Run them with `trestle test`.
import { services, testing, world } from "engine";
import { expect, test } from "vitest";

const game = () => services.call("status") as { score: number; lives: number };

test("the arrow keys move the basket", () => {
  const [basket] = world.all("basket");
  const start = basket.x;
  testing.hold("right");
  testing.step(10);
  expect(basket.x).toBeGreaterThan(start);
});

test("catching a star scores a point", () => {
  testing.stepUntil(() => world.count("star") > 0);
  testing.moveMouse(world.all("star")[0].x, 0);
  testing.holdMouse();
  testing.stepUntil(() => game().score === 1);
  expect(game().lives).toBe(3);
});

test("three misses end the game, and space starts it again", () => {
  testing.stepUntil(() => game().lives === 0);
  expect(world.count("star")).toBe(0);
  testing.press("space");
  testing.step();
  expect(game().lives).toBe(3);
});

// Each test gets a fresh game. Run them with `trestle test`.
import { services, testing, world } from "engine";

const game = () => services.call("status") as { score: number; lives: number };

testing.test("the arrow keys move the basket", () => {
  const [basket] = world.all("basket");
  const start = basket.x;
  testing.hold("right");
  testing.step(10);
  testing.assertTrue(basket.x > start, "the basket did not move right");
});

testing.test("catching a star scores a point", () => {
  testing.stepUntil(() => world.count("star") > 0);
  testing.moveMouse(world.all("star")[0].x, 0);
  testing.holdMouse();
  testing.stepUntil(() => game().score === 1);
  testing.assertEqual(game().lives, 3);
});

testing.test("three misses end the game, and space starts it again", () => {
  testing.stepUntil(() => game().lives === 0);
  testing.assertEqual(world.count("star"), 0);
  testing.press("space");
  testing.step();
  testing.assertEqual(game().lives, 3);
});

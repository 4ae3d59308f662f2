import { Light, scene, testing } from "engine";
import { expect, it } from "vitest";

it("lights the lantern on the mill when it gets dark", () => {
  const lantern = scene.find("mill")?.children.find((node) => node instanceof Light);
  expect(lantern?.intensity).toBe(0);
  testing.stepUntil(() => scene.daylight < 0.2);
  expect(lantern?.intensity).toBeGreaterThan(0);
});

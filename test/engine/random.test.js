import { test } from "uvu";
import * as assert from "uvu/assert";
import { luaGame } from "./support.js";

const DRAW = "random.number(), random.integer(1, 1000000)";

test("the seed fixes the sequence, and a script can start it again", async () => {
  const [one, same, other] = await Promise.all([7, 7, 8].map((seed) => luaGame({ seed })));
  const first = one.ask(DRAW);
  assert.is(same.ask(DRAW), first);
  assert.is.not(other.ask(DRAW), first);
  other.run("random.seed(7)");
  assert.is(other.ask(DRAW), first);
});

test("numbers cover their range evenly, and stay inside it", async () => {
  const { ask, refuses } = await luaGame({
    main: `counts, hits, low, high = {0, 0, 0}, 0, 9, -9
      for _ = 1, 30000 do
        local face, number = random.integer(-1, 1) + 2, random.number(-2, 3)
        counts[face], low, high = counts[face] + 1, math.min(low, number), math.max(high, number)
        if random.chance(1 / 3) and random.choice{true, true} then hits = hits + 1 end
      end`,
  });
  const [low, high, ...counts] = ask("low, high, hits, table.unpack(counts)").split(" ").map(Number);
  assert.ok(low >= -2 && low < -1.99 && high < 3 && high > 2.99);
  for (const count of counts) assert.ok(Math.abs(count - 10_000) < 300);
  assert.is(ask("random.chance(0), random.chance(1), random.number(2, 2)"), "false true 2.0");
  await refuses("random.integer(2, 1)", /min \(2\) is above max \(1\)/);
  await refuses("random.choice{}", /list is empty/);
});

test.run();

// After a restore, a Lua script does exactly what it did after the snapshot.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { checkDetour, checkDetours, checkReplays } from "../support/detours.js";
import { gameOf } from "../support/game.js";
import { game } from "./snapshot-game.js";

const limits = { timeMs: 60_000, memoryMb: 16 };

for (const reload of ["keep", "rerun"]) {
  test(`detours leave no trace under "${reload}"`, () =>
    checkDetours(game, { seed: reload, length: 20, reload, limits }));
}

for (const [what, moves] of Object.entries({
  "the files that have been compiled": { detour: ["require"], after: ["forge"] },
  "the variables that the prompt sees": { detour: ["value"], after: ["list"] },
  "a deep C stack": { detour: ["torn"], times: 12, after: ["garbage"] },
  "the growth of memory, which hurries the collector": { detour: ["hoard"], after: ["grow", "garbage", "garbage"] },
})) {
  test(`a restore takes back ${what}`, () => checkDetour(game, { ...moves, reload: "keep", limits }));
}

test("a replay compiles no thunk again, and takes the same function pointers", () => checkReplays(game));

test("a script that was stopped at its time limit, inside a built-in, goes on from a snapshot", async () => {
  const source = `local engine = require("engine")
    engine.on_update(function() print({}, pcall(error, "caught")) end)
    engine.events.on("hang", function() pcall(string.find, ("a"):rep(99), ("a-"):rep(99) .. "b") end)`;
  const { host, errors, step } = await gameOf({ "main.lua": source }, { limits: { timeMs: 300 } });
  const before = host.snapshot();
  const expected = step(3);
  host.emit("hang");
  host.step();
  assert.is(errors.pop().kind, "time");
  await host.restore(before);
  assert.equal(step(3).slice(-3), expected);
});

test.run();

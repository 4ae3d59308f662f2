// The commands on a game that lists `apis`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sessions } from "../play/session.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { TALLY_API, TALLY_GAME } from "../support/tally-game.js";

const open = sessions(test);

function succeed(cwd, ...args) {
  const { status, stdout, stderr } = trestle(args, { cwd });
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

test("each test, in each language, finds the API fresh, also when it replays or awaits a promise", () => {
  const twice = (write) => ["one", "two"].map(write).join("\n");
  const game = folderWith({
    ...TALLY_GAME,
    "a_test.lua": `local e = require("engine")
      ${twice((name) => `it("${name}", function() assert(e.tally.add(5) == 5 and e.tally.calls() == 1) end)`)}
      it("replays", function() e.testing.replay("run.json") assert(e.tally.add(0) == 1) end)`,
    "test_a.py": `from engine import tally\n${twice((name) => `async def test_${name}():\n  assert tally.add(await tally.later(5)) == 5`)}`,
    "a.test.js": `import { tally } from "engine";
      ${twice((name) => `it("${name}", () => expect([tally.add(5), tally.calls()]).toEqual([5, 1]));`)}`,
  });
  assert.is(succeed(game, "run", "--headless", "--frames", "3", "--seed", "9", "--record", "run.json"), "[INFO] 1\n");
  assert.match(succeed(game, "test"), "7 passed");
});

test("a headless run waits for the API's promises, and ends though the API has left a timer", () => {
  const game = folderWith({
    ...TALLY_GAME,
    "api.mjs": `${TALLY_API}setInterval(() => {}, 1000);`,
    "main.lua": 'local e = require("engine") e.on_start(function() print(e.tally.later(7)) end)',
  });
  assert.is(succeed(game, "run", "--headless", "--frames", "2"), "[INFO] 7\n");
});

test("an API that cannot start fails the command, with its place", () => {
  const game = folderWith({ ...TALLY_GAME, "total.mjs": "\nnull.value;\nexport const total = {};", "a_test.lua": "" });
  for (const args of [["run", "--headless"], ["test"]]) {
    const { status, stdout, stderr } = trestle(args, { cwd: game });
    assert.is(status, 1);
    assert.match(stdout + stderr, "total.mjs:2: Cannot read properties of null");
  }
});

test("gen describes the game's APIs beside the engine's", () => {
  const game = folderWith({
    ...TALLY_GAME,
    "game.toml": 'apis = ["api.mjs", "more.mjs"]',
    "more.mjs": `import { defineApi } from "trestle-engine";
      export default [defineApi("interface more { fn please(); }", {})];`,
  });
  succeed(game, "gen", "--target", "dts,pyi,luals", "--out", "types");
  for (const file of ["engine.d.ts", "engine.pyi", "engine.lua"]) {
    const text = readFileSync(join(game, "types", file), "utf8");
    for (const word of ["Gives the new total.", "please", "drawing"]) assert.match(text, word);
  }
  succeed(".", "gen", game, "--target", "luals", "--out", join(game, "types"), "--check");
  assert.match(trestle(["gen", "--target", "c", "--out", "c"], { cwd: game }).stderr, "The target c takes one API");
});

test("saving a file of the API starts the game again, unless the new one cannot start", async () => {
  const session = await open(TALLY_GAME);
  const problems = () => session.running.problems.map(({ file, line, message }) => `${file}:${line} ${message}`);
  session.tick(2);
  await session.send({ type: "restart" });
  session.tick(2);
  assert.equal(session.printed, ["1", "1"]);
  assert.is(JSON.parse((await session.record()).text).frames, 2);
  assert.not.match(session.look().log.join("\n"), "not what you played");
  assert.match(session.look().timeline.refusal, "the API of tally does not call onSnapshot");

  await session.save({ "total.mjs": "export const total = {\n  value: 10 10 };" });
  assert.match(problems().join(), /^total\.mjs:2 Unexpected number$/);
  await session.save({
    "total.mjs": "export const total = { value: 10 };",
    "tally.idl": "interface tally { fn x(); }",
  });
  assert.match(problems().join(), /^api\.mjs:undefined tally\.x is not implemented/);
  session.tick(1);
  assert.equal([session.running.host.frame, session.x()], [3, 1]);

  await session.save({ "tally.idl": TALLY_GAME["tally.idl"] });
  session.tick(1);
  assert.equal([session.running.host.frame, session.x(), problems()], [1, 11, []]);
  assert.match(session.look().log.join("\n"), "The game started again, since its API has changed.");

  await session.save({ "main.lua": `${TALLY_GAME["main.lua"]} -- edited` });
  assert.is(session.running.host.frame, 1);
});

test.run();

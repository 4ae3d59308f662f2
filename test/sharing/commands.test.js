// Names, folders and fuel in game.toml, under the commands.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { loadTestGame } from "trestle-engine/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findGame } from "../../dist/src/engine/game.js";
import { gameFiles } from "../../dist/src/web/build/game-files.js";
import { luaTests, testsIn } from "../harness/support.js";
import { sessions } from "../play/session.js";
import { trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf } from "../support/game.js";

const manifest = (fuel, second = "bots/bot.lua") => `scripts = ["ann", "bob"]
script.ann = { file = "bots/bot.lua", folder = "bots"${fuel ? `, limits = { fuel = ${fuel} }` : ""} }
script.bob = { file = "${second}" }`;

test("a recording carries each script's fuel, and plays with that whatever game.toml says now", async () => {
  const bot = 'require("engine").on_start(function() for i = 1, 80 do print(i) end end)';
  const root = folderWith({ "game.toml": manifest(50), "bots/bot.lua": bot });
  const run = (...args) => trestle(["run", "--headless", ...args], { cwd: root });
  run("--frames", "2", "--seed", "1", "--record", "match.json");
  assert.equal(JSON.parse(readFileSync(join(root, "match.json"), "utf8")).fuel, { ann: 50 });

  writeFiles(root, {
    "game.toml": manifest(),
    "a_test.lua": luaTests({ plays: 't.expect_error("fuel limit of 50") t.replay("match.json")' }),
  });
  assert.match(run("--replay", "match.json").stderr, "Replayed 2 of 2 frames, all as recorded");
  testsIn(root).passed("plays");
  const game = await loadTestGame(root, { seedFrom: "match.json" });
  game.expectError("fuel limit of 50");
  game.replay("match.json");
  game.dispose();
  const unlimited = await loadTestGame(root);
  assert.throws(() => unlimited.replay("match.json"), /needs 50 fuel for ann, not no limit/);
});

const open = sessions(test);

test("a running game reloads each copy of a file, and follows an edit to a script's file or fuel", async () => {
  const session = await open({
    "game.toml": manifest(),
    "bots/bot.lua": 'print("one")',
    "other.lua": 'print("other")',
  });
  await session.save({ "bots/bot.lua": 'print("two")' });
  await session.save({ "game.toml": manifest(50, "other.lua") });
  assert.equal(session.printed, ["one", "one", "two", "two", "two", "other"]);
  assert.equal(
    session.running.host.stats().scripts.map(({ name, path, frameFuel }) => [name, path, frameFuel]),
    [
      ["ann", "bots/bot.lua", 0],
      ["bob", "other.lua", undefined],
    ],
  );
});

test("a site takes the packages that a script finds in its own folder", async () => {
  const root = folderWith({
    "game.toml": 'scripts = ["mod/main.js"]\nscript."mod/main.js".folder = "mod"',
    "mod/main.js": 'import "own"; import("outer");',
    "mod/node_modules/own/index.js": "",
    "node_modules/outer/index.js": "",
  });
  const paths = [...gameFiles(await findGame(root), "site").files.keys()];
  assert.equal(paths.sort(), ["game.toml", "mod/main.js", "mod/node_modules/own/index.js"]);
});

test("a wrong file, folder or share in game.toml is named with its line", async () => {
  for (const [line, problem] of [
    ['folder = "mods"', /^game.toml:2: "a" is not inside its folder/],
    ["file = 3", /^game.toml:2: file must be a string/],
    ["limits = { share = 2 }", /^game.toml:3: share must be a number above zero, and at most 1$/],
    ['allow_quit = "no"', /^game.toml:3: allow_quit must be true or false/],
  ]) {
    assert.match(
      (await failureOf(() => loadGame({ "game.toml": `scripts = ["a"]\n[script.a]\n${line}` }))).message,
      problem,
    );
  }
});

test.run();

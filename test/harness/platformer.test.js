// The platformer's own tests, and what its README says of saving a level.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";
import { testsIn } from "./support.js";

test("its tests pass", () => {
  const { status, stdout, tests } = testsIn(projectRoot, "examples/platformer");
  assert.is(status, 0, stdout);
  assert.ok(Object.keys(tests).length > 5);
});

test("a saved level is built again around the fox", async () => {
  const root = folderWith();
  cpSync(join(projectRoot, "examples/platformer"), root, { recursive: true });
  const host = await loadGame(root, { reload: "keep", limits: { timeMs: 60_000 } });
  const ask = (code) => host.evaluate("main.ts", code.replace("world", "engine.world"));
  host.input({ type: "key", key: "right", down: true });
  host.step(30);
  const [x, coins] = [ask('world.first("Hero").x'), ask('world.count("Coin")')];

  const path = "levels/meadow.tmx";
  writeFiles(root, { [path]: readFileSync(join(root, path), "utf8").replace(/<object .*"Coin".*/, "") });
  assert.ok((await host.reload(path)).ok);
  host.input({ type: "key", key: "right", down: false });
  host.step();
  assert.equal([ask('world.first("Hero").x'), ask('world.count("Coin") + 1'), host.errors], [x, coins, []]);
  host.dispose();
});

test.run();

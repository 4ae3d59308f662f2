// The sample game's own tests and its recording, through the real command.
import { extname } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { projectRoot } from "../support/folders.js";
import { testsIn } from "./support.js";

test("its tests pass, and there are some in each language", () => {
  const { status, stdout, tests } = testsIn(projectRoot, "sample-game");
  assert.is(status, 0, stdout);
  const endings = new Set(Object.values(tests).map(({ file }) => extname(file)));
  assert.equal([...endings].sort(), [".js", ".lua", ".py", ".ts"]);
});

test("its play-through replays", () => {
  const args = ["run", "sample-game", "--headless", "--replay", "sample-game/tests/play-through.json"];
  const { status, stderr } = trestle(args, { cwd: projectRoot });
  assert.is(status, 0, stderr);
  assert.match(stderr, "all as recorded");
});

test.run();

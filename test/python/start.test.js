// The image that Python starts from.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadImage } from "../../dist/bridges/python/image.js";
import { platform } from "../../dist/src/platform/node.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { gameOf } from "../support/game.js";

const SOURCE = `import os, random
print(random.random(), random.Random().random(), os.urandom(4).hex())
print(list({"a", "b", "c", "d"}), hash(object()))`;

test("a damaged cache gives a cold start with the same results, and a new cache", async () => {
  // The usual cache's entries are copied, which spares a second cold start.
  const entries = new Map();
  const keep = async (name, bytes) => entries.set(name, bytes) && bytes;
  const cache = { read: async (name) => keep(name, await platform.cache.read(name)), write: keep };
  await loadImage({ ...platform, cache });
  const folder = folderWith();
  process.env.TRESTLE_CACHE_DIR = folder;
  for (const [name, bytes] of entries) await platform.cache.write(name, bytes);

  const root = folderWith({ "main.py": SOURCE });
  const run = () => trestle(["run", root, "--headless", "--frames", "1", "--seed", "1"]).stdout;
  const warm = run();
  assert.match(warm, /^\[INFO\] 0\.\d+/);
  const file = join(
    folder,
    readdirSync(folder).find((name) => name.includes("-python-")),
  );
  const whole = readFileSync(file);
  writeFileSync(file, whole.subarray(0, whole.length >> 1));
  assert.is(run(), warm);
  assert.ok(readFileSync(file).equals(whole), "the new image differs");
});

test("random numbers follow the seed, in a new instance and in one that is used again", async () => {
  const logs = [];
  for (const seed of [1, 1, 2]) {
    const game = await gameOf({ "main.py": SOURCE }, { seed });
    logs.push(game.takeLog());
    game.host.dispose();
  }
  assert.equal(logs[1], logs[0]);
  for (const [index, number] of logs[2][0].split(" ").entries()) assert.is.not(number, logs[0][0].split(" ")[index]);
});

test.run();

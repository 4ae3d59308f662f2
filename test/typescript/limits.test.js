// Translating is the host's work. It neither trips a script's limits nor gets round them.
import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";

/** The clock jumps by this much when a file with that ending is read. */
const DELAYS = { "typescript.txt": 60_000, "slow.json": 700 };
const [{ readFileSync }, now] = [fs, performance.now.bind(performance)];
let [skew, slowReads] = [0, 0];
performance.now = () => now() + skew;
fs.readFileSync = (path, ...more) => {
  for (const [ending, ms] of Object.entries(DELAYS)) if (String(path).endsWith(ending)) skew += ms;
  if (String(path).endsWith("slow.json")) slowReads++;
  return readFileSync(path, ...more);
};

// The host takes its clock when it is imported.
const { emptyGame, failureOf, gameOf } = await import("../support/game.js");

/** The compiler reads these for each file. */
const SLOW = { "tsconfig.json": '{ "extends": "./slow.json" }', "slow.json": "{}" };
const uncached = () => `export default 1 as number; // ${Math.random()}`;

test("a callback is not charged for starting the compiler, or for a short translation", async () => {
  const main = `import { onUpdate } from "engine";
    onUpdate(async () => { const path = "./late.ts"; console.log((await import(path)).default); });`;
  const game = await gameOf(
    { "main.js": main },
    { modules: { ...SLOW, "late.ts": uncached() }, limits: { timeMs: 600 } },
  );
  assert.equal(game.step(), ["1"]);
  assert.is(skew, 60_700);
  game.host.dispose();
});

test("a script with too much to translate is stopped at its time limit", async () => {
  const modules = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`${index}.ts`, uncached()]));
  const main = Object.keys(modules).map((path) => `import "./${path}";`);
  const game = await emptyGame({ ...SLOW, ...modules, "main.js": main.join("\n") }, { limits: { timeMs: 100 } });
  slowReads = 0;
  assert.is((await failureOf(() => game.host.load("main.js"))).kind, "time");
  assert.ok(slowReads < 10, `it went on for ${slowReads} files`);
  game.host.dispose();
});

test("a file that would exhaust the host's memory is refused", async () => {
  const game = await emptyGame({ "main.ts": `export default [${"1,".repeat(7_000_000)}];` });
  assert.match((await failureOf(() => game.host.load("main.ts"))).message, "too large");
  game.host.dispose();
});

test.run();

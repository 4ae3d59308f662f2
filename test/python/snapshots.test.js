// After a restore, a Python script does exactly what it did after the snapshot.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NOWHERE } from "../../dist/bridges/python/binary/imports.js";
import { STACK_HIGH, STACK_LOW } from "../../dist/bridges/python/binary/layout.js";
import { loadImage } from "../../dist/bridges/python/image.js";
import { giveBack, takeRuntime } from "../../dist/bridges/python/pool.js";
import { Runtime } from "../../dist/bridges/python/runtime.js";
import { Copy } from "../../dist/src/host/state/copy.js";
import { platform } from "../../dist/src/platform/node.js";
import { checkDetour, checkDetours, checkReplays } from "../support/detours.js";
import { gameOf } from "../support/game.js";
import { game } from "./snapshot-game.js";

const limits = { timeMs: 60_000, memoryMb: 64 };

for (const reload of ["keep", "rerun"]) {
  test(`detours leave no trace under "${reload}"`, () =>
    checkDetours(game, { seed: reload, length: 10, reload, limits }));
}

for (const [what, moves] of Object.entries({
  "the ends of objects that the host holds": {
    before: ["mourn", "mourn"],
    detour: ["mourn", "mourn"],
    after: ["mourn", "value", "mourn"],
  },
  "the keys that an edit has dropped": { detour: ["value", "value"], after: ["value"] },
})) {
  test(`a restore takes back ${what}`, () => checkDetour(game, { ...moves, reload: "keep", limits }));
}

test("a replay compiles no thunk again, and takes the same function pointers", () => checkReplays(game));

test("an edit that was taken back does not move the objects of a later one", async () => {
  const source = (count) =>
    `functions = [${"lambda: 1, ".repeat(count)}]\nprint([id(n * 999) for n in range(${count})])`;
  const logs = [];
  for (const strays of [false, true]) {
    const played = await gameOf({ "main.py": source(1) }, { reload: "keep" });
    const before = played.host.snapshot();
    if (strays) await played.edit("main.py", source(300));
    await played.host.restore(before);
    await played.edit("main.py", source(20));
    logs.push(played.takeLog().at(-1));
    played.host.dispose();
  }
  assert.is(logs[1], logs[0]);
});

test("an instance that a snapshot holds is not handed to the next script", async () => {
  const counter = (name) => `import engine, itertools
count = itertools.count()
engine.on_update(lambda: print("${name}", next(count)))`;
  const { host, step } = await gameOf({ "a.py": counter("a") }, { modules: { "b.py": counter("b") } });
  step();
  const before = host.snapshot();
  host.unload("a.py");
  await host.load("b.py");
  const after = host.snapshot();
  await host.restore(before);
  assert.equal(step(), ["a 1"]);
  await host.restore(after);
  assert.equal(step(), ["b 0"]);
  host.dispose();
});

test("memory that has grown is claimed again after a restore, whose limit may be lower", async () => {
  const claims = [];
  const runtime = takeRuntime(await loadImage(platform), { ...NOWHERE, claimMemory: (bytes) => claims.push(bytes) });
  const copy = new Copy(false);
  copy.add(runtime);
  runtime.c.malloc(40 << 20);
  copy.load();
  runtime.c.malloc(40 << 20);
  assert.equal(claims, [claims[0], claims[0]]);
});

test("an instance from the pool has nothing of the script before", async () => {
  const image = await loadImage(platform);
  const take = () => takeRuntime(image, NOWHERE);
  const [used, fresh] = [take(), new Runtime(image.module, image.library)];
  fresh.copier.startFrom(image.memory);
  const pointer = used.addFunction(1, (_) => 1);
  used.openFiles.set(3, { bytes: image.library, at: 0 });
  const block = used.c.malloc(1 << 20);
  used.heap.u8.fill(7, block, block + (1 << 20)).fill(7, STACK_LOW, STACK_HIGH);
  giveBack(used);
  await Promise.resolve();
  assert.ok(take() === used);
  assert.ok(Buffer.from(used.heap.u8.buffer).equals(fresh.heap.u8), "the memory differs");
  assert.equal([used.functionAt(pointer), used.openFiles.size], [null, 0]);
});

test.run();

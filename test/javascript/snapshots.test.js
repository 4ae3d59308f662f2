// What the bridge keeps outside a script's memory goes back and forth with that memory.
import { createHash } from "node:crypto";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { BREAK, PLACE } from "../../dist/bridges/quickjs/binary/layout.js";
import { writeFiles } from "../support/folders.js";
import { gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine";\n';
const instanceOf = (game, name = "main.js") => game.host.engine.scripts.get(name).live;

/** As an edit of game.toml does. */
function setLimits(game, limits) {
  const script = game.host.engine.scripts.get("main.js");
  script.settings = { ...script.settings, limits: { ...script.limits, ...limits } };
}

function memoryOf(instance) {
  const { u8, i32 } = instance.heap.runtime;
  const parts = [u8.subarray(0, PLACE.valueStack), u8.subarray(PLACE.heap, i32[BREAK.address >> 2])];
  return parts.reduce((hash, part) => hash.update(part), createHash("md5")).digest("hex");
}

/** Its log shows when the collector runs. */
const mainFile = ({ speed = 1, stride = 1, field = "", end = "" } = {}) => `${HEADER}
  class Foe { #health = 3; ${field} act() { return this.#health++ * ${stride} + (this.armour ?? 0); } }
  const hero = { x: 0, speed: ${speed}, foe: new Foe() };
  const state = engine.state({ frames: 0, key${speed}: 0 });
  const hoard = [];
  let watched = [];
  const next = ((count, spare) => () => (count += ${stride > 1 ? "spare" : 1}))(0, 7);
  engine.onStart(async () => {
    for (;;) console.log(await engine.timers.wait(0.03), (() => ${stride})());
  });
  engine.events.on("spawn", () => console.log(engine.world.spawn({ data: { ["at" + state.frames]: 1 } }).keys()));
  engine.events.on("import", async () => console.log((await import("./late.js")).late));
  engine.events.on("grow", () => void hoard.push(new Uint8Array(2e6).fill(1)));
  engine.events.on("hoard", () => { for (;;) hoard.push(new ArrayBuffer(2e6)); });
  engine.events.on("throw", () => { throw state.frames; });
  engine.onUpdate(() => {
    for (let i = 0; i < 100; i++) {
      const cycle = { room: new Array(40).fill(i) };
      cycle.self = cycle;
      if (i === 0) watched.push(new WeakRef(cycle));
    }
    watched = watched.filter((each) => each.deref());
    console.log(state.frames++, (hero.x += hero.speed), hero.foe.act(), next(), watched.length, Math.random());
  });
  await engine.timers.wait(0.1);
  const last = { at: state.frames };
  ${end}`;

const ACTIONS = [
  ...["spawn", "import", "grow", "throw", "hoard"].map((event) => ({ event })),
  ...[{ speed: 2 }, { stride: 3 }, { field: "armour = 5;" }, { speed: 4, stride: 2 }].map((edit) => ({ edit })),
  { edit: { speed: 5, field: "= ;" } },
  { edit: { speed: "engine.world.spawn().x.y.z" } },
  {},
];

for (const [reload, name] of [
  ["keep", "main.js"],
  ["rerun", "main.js"],
  ["keep", "main.ts"],
]) {
  test(`${name} under "${reload}" does the same again from any snapshot, to the byte`, async () => {
    const modules = { "late.js": `${HEADER}await engine.timers.wait(); export const late = engine.frame();` };
    const game = await gameOf({ [name]: mainFile() }, { modules, reload, limits: { timeMs: 60_000, memoryMb: 16 } });
    const { host } = game;
    const perform = async ({ event, edit }) => {
      const result = edit && (await game.save(name, mainFile(edit)));
      if (event) host.emit(event);
      host.step(4);
      const [errors, instance] = [game.errors.splice(0).map(({ message }) => message), instanceOf(game, name)];
      return { failure: result?.error?.message, log: game.takeLog(), errors, memory: instance && memoryOf(instance) };
    };

    let seed = 7;
    const pick = (list) => {
      seed = (seed * 48_271) % 0x7fffffff;
      return list[seed % list.length];
    };
    const [snapshots, steps] = [[host.snapshot()], []];
    for (const action of [...ACTIONS, ...ACTIONS, ...ACTIONS]) {
      const from = pick(snapshots.slice(-3));
      await host.restore(from);
      const outcome = await perform(action);
      steps.push({ from, action, outcome });
      if (outcome.memory) snapshots.push(host.snapshot());
    }
    assert.ok(steps.some(({ outcome }) => outcome.failure) && steps.some(({ outcome }) => !outcome.memory));
    while (steps.length > 0) {
      const [{ from, action, outcome }] = steps.splice(steps.indexOf(pick(steps)), 1);
      await host.restore(from);
      assert.equal(await perform(action), outcome);
    }
    host.dispose();
  });
}

test("taking snapshots changes nothing in the script", async () => {
  const memories = [];
  for (const takes of [false, true]) {
    const game = await gameOf({ "main.js": mainFile() }, { reload: "keep" });
    for (const edit of [{ speed: 2 }, { stride: 2 }, { field: "armour = 1;" }]) {
      game.step(8);
      if (takes) game.host.snapshot();
      await game.edit("main.js", mainFile(edit));
    }
    memories.push(memoryOf(instanceOf(game)));
    game.host.dispose();
  }
  assert.is(memories[0], memories[1]);
});

test("a replay binds no function twice", async () => {
  const game = await gameOf({ "main.js": `${HEADER}engine.onUpdate(() => engine.world.spawn().tags());` });
  const { api, heap } = instanceOf(game);
  const [before, compiled, natives] = [game.host.snapshot(), [], new Set()];
  const compile = api.binder.compile.bind(api.binder);
  api.binder.compile = (slot, scope) => compiled.push(slot.fn.name) && compile(slot, scope);
  for (let round = 0; round < 3; round++) {
    game.step();
    natives.add(heap.runtime.natives.value.length);
    await game.host.restore(before);
  }
  assert.equal([compiled, natives.size], [["spawn", "tags"], 1]);
  game.host.dispose();
});

test("a limit holds although the memory had grown past it before the restore", async () => {
  const game = await gameOf({ "main.js": `${HEADER}engine.onUpdate(() => void new Uint8Array(3e7));` });
  const before = game.host.snapshot();
  game.step();
  await game.host.restore(before);
  setLimits(game, { memoryMb: 16 });
  game.host.step();
  assert.equal(
    game.errors.map(({ kind }) => kind),
    ["memory"],
  );
  game.host.dispose();
});

test("a restore brings back a script that was stopped inside an import, or unloaded", async () => {
  const main = `${HEADER}let n = 0;
    engine.onUpdate(() => console.log(++n));
    engine.events.on("import", () => import("./late.js"));`;
  const modules = { "late.js": "for (const all = []; ; ) all.push(new ArrayBuffer(1e6));" };
  const game = await gameOf({ "main.js": main }, { modules, reload: "keep", limits: { memoryMb: 16, timeMs: 60_000 } });
  const before = game.host.snapshot();
  game.host.emit("import");
  game.host.step();
  assert.is(game.errors.pop().kind, "memory");
  game.takeLog();
  await game.host.restore(before);
  writeFiles(game.root, { "late.js": 'console.log("loaded");' });
  game.host.emit("import");
  assert.equal(game.step(), ["1", "loaded"]);
  game.host.unload("main.js");
  await game.host.restore(before);
  assert.equal(game.step(2), ["1", "2"]);
  game.host.dispose();
});

test("a script that was stopped at the time limit, deep in its stack, has all of that stack again", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}const dive = (depth, work) => (depth === 0 ? work() : dive(depth - 1, work));
      engine.events.on("hang", () => dive(200, () => { for (;;) try { throw 1; } catch {} }));
      engine.events.on("dive", () => console.log(dive(200, () => "bottom")));`,
  });
  const [before, memories] = [game.host.snapshot(), new Set()];
  for (let round = 0; round < 2; round++) {
    game.host.emit("dive");
    assert.equal(game.step(), ["bottom"]);
    memories.add(memoryOf(instanceOf(game)));
    setLimits(game, { timeMs: 20 });
    game.host.emit("hang");
    game.host.step();
    assert.is(game.errors.pop().kind, "time");
    await game.host.restore(before);
    setLimits(game, { timeMs: 60_000 });
  }
  assert.is(memories.size, 1);
  game.host.dispose();
});

test("what one branch has offered, imported or missed is unknown to another", async () => {
  const main = (defaults) => `${HEADER}console.log(Object.keys(engine.state(${defaults})).join());
    engine.events.on("import", async () => console.log((await import("./late")).name));
    engine.events.on("call", (name) => ({ zzzzzz: engine.world, own: {} })[name][name]());`;
  const game = await gameOf({ "main.js": main("{}") }, { modules: { "late.ts": 'export const name = "ts";' } });
  const before = game.host.snapshot();
  const visit = (name) => {
    game.host.emit("import");
    game.host.emit("call", name);
    game.host.step();
    return [...game.takeLog().slice(-2), game.errors.pop().message];
  };
  await game.edit("main.js", main("{ lives: 3 }"));
  const after = game.host.snapshot();
  assert.equal(visit("zzzzzz"), ["lives", "ts", 'TypeError: engine.world has no member "zzzzzz".']);

  writeFiles(game.root, { "late.js": 'export const name = "js";' });
  await game.host.restore(after);
  assert.equal(visit("own"), ["js", "TypeError: not a function"]);
  await game.host.restore(before);
  await game.edit("main.js", main("{}"));
  await game.edit("main.js", main("{ lives: 3 }"));
  assert.equal(game.takeLog(), ["", "lives"]);
  game.host.dispose();
});

test.run();

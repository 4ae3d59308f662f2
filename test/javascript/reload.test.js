// What older code sees after a reload, and that old versions are freed.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine";\nconst { onStart, timers, printLog: log } = engine;\n';

/** Runs `source(1)`, then reloads to versions 2 and 3. Gives one frame's log after each. */
async function throughVersions(source, modules = () => ({})) {
  const game = await gameOf({ "main.js": HEADER + source(1) }, { modules: modules(1) });
  game.step();
  const logs = [game.step().join(" ")];
  for (const version of [2, 3]) {
    for (const [path, text] of Object.entries(modules(version))) await game.edit(path, text);
    await game.edit("main.js", HEADER + source(version));
    logs.push(game.step().join(" "));
  }
  game.host.dispose();
  return logs;
}

const CASES = {
  "a function that is the callback": (v) => `function tick() { log("${v}"); } onStart(() => timers.every(0, tick));`,
  "a const arrow that is the callback": (v) => `const tick = () => log("${v}"); onStart(() => timers.every(0, tick));`,
  "a function that a factory made": (v) =>
    `const say = (text) => () => log(text); const other = say("no"), tick = say("${v}");
     onStart(() => timers.every(0, tick));`,
  "a function that becomes async": (v) =>
    `${v === 2 ? "async" : ""} function tick() { log("${v}"); } onStart(() => timers.every(0, tick));`,
  "a constant that an old closure names": (v) => `const n = ${v}; onStart(() => timers.every(0, () => log("" + n)));`,
  "a method of an object, bound": (v) =>
    `const game = { hud: { tick() { log("${v}"); } } }; onStart(() => timers.every(0, game.hud.tick.bind(game)));`,
  "a function called from a waiting loop, whose own body goes on as it was": (v) =>
    `const say = () => log("${v}");
     async function loop() { ${"let pad = [1];".repeat(v > 1)} for (;;) { await timers.wait(); ${v > 1 ? "" : "say();"} } }
     onStart(loop);`,
  "an old instance, with private members, new methods and super": (v) =>
    `class Base { get base() { return ${v}; } }
     class Ship extends Base {
       #zero = 0;
       static #made = 0;
       #version() { return super.base + this.#zero + Ship.#made * 0; }
       tick() { this.step${v}(); }
       step${v}() { log(this instanceof Ship ? "" + this.#version() : "a stranger"); }
     }
     onStart(() => { const ship = new Ship(); timers.every(0, () => ship.tick()); });`,
  "a class that an old closure constructs": (v) =>
    `class Ship { n = ${v}; } onStart(() => { const Held = Ship; timers.every(0, () => log("" + new Held().n)); });`,
};
for (const [name, source] of Object.entries(CASES)) {
  test(`the new version is reached through ${name}`, async () => {
    assert.equal(await throughVersions(source), ["1", "2", "3"]);
  });
}

test("a module's exports are reached by name, by default and through a held namespace", async () => {
  const main = () => `import first, { second } from "./lib.js"; import * as lib from "./lib.js";
    onStart(() => {
      const held = lib;
      for (const action of [first, second, () => held.second()]) timers.every(0, action);
    });`;
  const lib = (v) => ({
    "lib.js": `export default function () { console.log("a${v}"); } export const second = () => console.log("b${v}");`,
  });
  assert.equal(await throughVersions(main, lib), ["a1 b1 b1", "a2 b2 b2", "a3 b3 b3"]);
});

test("a name that was an import and is now declared takes nothing from the module", async () => {
  const main = (v) =>
    `${v === 1 ? 'import { name } from "./lib.js";' : 'const name = "main";'}
     import { start } from "./lib.js"; onStart(start);`;
  const lib = (v) => ({
    "lib.js": `${HEADER}export let name = "lib${v}"; export const start = () => timers.every(0, () => log(name));`,
  });
  assert.equal(await throughVersions(main, lib), ["lib1", "lib2", "lib3"]);
});

test("a variable that was given another function does not pass its new one on to that", async () => {
  const source = (v) => `function idle() { log("idle"); } let mode = idle; let hook = () => log("default");
    onStart(() => {
      mode = function attack() { log("attack"); };
      hook = () => log("set${v}");
      timers.every(0, mode);
      timers.every(0, hook);
    });`;
  assert.equal(await throughVersions(source), ["attack set1", "attack set1", "attack set1"]);
});

test("a function that one version drops keeps its last body, and follows the version that has it again", async () => {
  const source = (v) =>
    v === 2 ? "" : `function tick() { log("${v}"); } onStart(() => timers.every(0, () => tick()));`;
  assert.equal(await throughVersions(source), ["1", "1", "3"]);
});

test("old code keeps an old constant until a waiting top level has defined the new one", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}const n = "1"; onStart(() => timers.every(0, () => log(n)));`,
  });
  game.step();
  await game.edit("main.js", `${HEADER}await engine.events.wait("go"); const n = "2";`);
  assert.equal(game.step(), ["1"]);
  game.host.evaluate("main.js", 'engine.events.emit("go")');
  assert.equal(game.step(2), ["1", "2"]);
  game.host.dispose();
});

test("old code keeps a variable that the new top level leaves empty", async () => {
  const source = (v) => `let name = null; onStart(() => { name = "set${v}"; timers.every(0, () => log(name)); });`;
  assert.equal(await throughVersions(source), ["set1", "set1", "set1"]);
});

test("a module that a callback imported runs anew, and its callbacks are not doubled", async () => {
  const main = () => 'onStart(async () => timers.every(0, (await import("./late.js")).tick));';
  const late = (v) => ({
    "late.js": `${HEADER}export const tick = () => log("tick${v}"); engine.onDraw(() => log("draw${v}"));`,
  });
  assert.equal(await throughVersions(main, late), ["tick1 draw1", "tick2 draw2", "tick3 draw3"]);
});

test("instances in the state are of the new class, and a handle inside one stays", async () => {
  const source = (
    v,
  ) => `class Orc { #v = 0; body = new Map([[1, engine.world.spawn({})]]); say() { return ${v} + this.#v; } }
    const state = engine.state({ orc: new Orc() });
    engine.onUpdate(() => log([state.orc.say(), engine.world.count(), state.orc.body.get(1).id].join()));`;
  const [first, ...rest] = await throughVersions(source);
  assert.equal(rest, [`2${first.slice(1)}`, `3${first.slice(1)}`]);
  assert.match(first, /^1,1,\d+$/);
});

test("a key that the game deleted from the state stays deleted, and a new default appears", async () => {
  const source = (v) => `const state = engine.state({ boss: 1, bag: { key: 1, ${v > 1 ? "map: 2" : ""} } });
    onStart(() => { delete state.boss; delete state.bag.key; });
    engine.onUpdate(() => { log(JSON.stringify(state)); delete state.bag.map; });`;
  assert.equal(await throughVersions(source), ['{"bag":{}}', '{"bag":{"map":2}}', '{"bag":{}}']);
});

test("the host's copy of a state shows what is no data as text", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}class Orc { hp = 3; }
      const state = engine.state({ orc: new Orc(), seen: new Set([1]), by: new Map([["a", 2]]), think() {}, get x() {} });
      Object.assign(state, { self: state, holes: new Array(2 ** 31), at: new Date(), big: 10n ** 30n });`,
  });
  assert.equal(game.host.state("main.js"), {
    ...{ orc: { hp: 3 }, seen: [1], by: { a: 2 }, think: "<function>", x: "<getter>" },
    ...{ self: "<cycle>", holes: "<too large>", at: "<Date>", big: "<bigint>" },
  });
  game.host.dispose();
});

test("a loop of the top level that sleeps on setTimeout is replaced, and its other timers stay", async () => {
  const source = (v) => `${HEADER}
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    for (;;) {
      await sleep(100);
      log("wave ${v}");
      setTimeout(() => log("clear ${v}"), 50);
    }`;
  const game = await gameOf({ "main.js": source(1) });
  assert.equal(game.step(12), ["wave 1", "clear 1", "wave 1"]);
  await game.edit("main.js", source(2));
  assert.equal(game.step(12), ["clear 1", "wave 2", "clear 2", "wave 2"]);
  game.host.dispose();
});

test("1,000 reloads leave memory flat", async () => {
  const source = (v) => `${HEADER}import { table } from "./lib.js";
    const ballast = new Uint8Array(20_000), unique${v} = () => ballast;
    class Ship { #hp = ${v}; tick() { return this.#hp + table.length; } }
    function tick() { return unique${v}(); }
    engine.onUpdate(tick);
    onStart(async () => {
      const ship = new Ship();
      timers.every(0, tick);
      for (;;) await timers.wait(), ship.tick();
    });
    ${v % 2 ? "await timers.wait(99);" : ""}`;
  const lib = 'import * as self from "./lib.js"; export const table = Array.from({ length: 999 }, () => self);';
  const game = await gameOf({ "main.js": source(0) }, { modules: { "lib.js": lib } });
  const sizes = [];
  for (let version = 1; version <= 1000; version++) {
    game.step();
    await game.edit("main.js", source(version));
    if (version === 20 || version === 1000) sizes.push(game.host.stats().scripts[0].memoryBytes);
  }
  assert.ok(sizes[0] > 0);
  assert.is(sizes[1], sizes[0]);
  game.host.dispose();
});

test.run();

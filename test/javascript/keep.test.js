// The rule "keep", in what is JavaScript's own: classes, modules, built-in kinds of object, and TypeScript.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../support/folders.js";
import { gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine";\nconst { onStart, onUpdate, timers } = engine, { log } = console;\n';

/** `source(v)` gives the script, or the script and its modules. Gives one frame's log for each of three versions. */
async function throughVersions(source, script = "main.js") {
  const filesOf = (version) => {
    const given = source(version);
    const { main, ...modules } = typeof given === "string" ? { main: given } : given;
    return { ...modules, [script]: HEADER + main };
  };
  const { [script]: main, ...modules } = filesOf(1);
  const game = await gameOf({ [script]: main }, { modules, reload: "keep" });
  const logs = [game.step().join(" ")];
  for (const version of [2, 3]) {
    // One save may need the next, so only the last has to load.
    const saves = Object.entries(filesOf(version)).filter(([path, text]) => text !== filesOf(version - 1)[path]);
    for (const [path, text] of saves.slice(0, -1)) await game.save(path, text);
    game.errors.length = 0;
    await game.edit(...saves.at(-1));
    logs.push(game.step().join(" "));
  }
  game.host.dispose();
  return logs;
}

function cases(table, script) {
  for (const [name, [source, ...expected]] of Object.entries(table)) {
    test(name, async () => assert.equal(await throughVersions(source, script), expected));
  }
}

const pick = (version, ...choices) => choices[version - 1];

cases({
  "a function becomes async, then a generator, wherever it is held": [
    (v) => `${pick(v, "function", "async function", "function*")} act(${pick(v, "", "a", "a, b")}) { return ${v}; }
      let held;
      onStart(() => { held = act; });
      onUpdate(() => log(held.length, held().next?.().value ?? held().constructor.name));`,
    "0 Number",
    "1 Promise",
    "2 3",
  ],
  "a closure needs again a variable that one version did without": [
    (v) => `onStart(() => {
        let count = 10;
        onUpdate(() => log(${v === 2 ? '"none"' : "++count"}));
      });`,
    "11",
    "none",
    "12",
  ],
  "a method begins to use super, its class's name and private names": [
    (v) => `class Base { name() { return "base"; } }
      class Orc extends Base {
        static kind = "orc";
        #hp = 3;
        #unused() { return "roar"; }
        hurt() { this.#hp--; }
        name() { return ${pick(v, '"plain"', "super.name() + Orc.kind + this.#hp", "this.#unused()")}; }
      }
      let orc;
      onStart(() => { orc = new Orc(); orc.hurt(); });
      onUpdate(() => log(orc.name()));`,
    "plain",
    "baseorc2",
    "roar",
  ],
  "a method of an object begins to use super": [
    (v) => `const base = { name: () => "base" };
      const hero = { __proto__: base, name() { return ${v > 1 ? `super.name() + ${v}` : '"own"'}; } };
      onUpdate(() => log(hero.name()));`,
    "own",
    "base2",
    "base3",
  ],
  "instances gain private fields, private methods and accessors": [
    (v) => `class Orc {
        ${v > 1 ? "#rage = [2];\n #roar() { return this.#rage[0]++; }" : ""}
        ${v > 2 ? "#armor = this.#rage[0] * 10;\n get armor() { return this.#armor; }" : ""}
        say() { return ${pick(v, "0", "this.#roar()", "this.armor + this.#roar()")}; }
      }
      class Chief extends Orc {}
      let orcs;
      onStart(() => { orcs = [new Orc(), new Chief()]; });
      onUpdate(() => log([...orcs, new Orc()].map((orc) => orc.say()).join(), Object.keys(Orc.prototype).length));`,
    "0,0,0 0",
    "2,2,2 0",
    "33,33,22 0",
  ],
  "a field that a constructor gains has its parameter's default, and its functions follow later edits": [
    (v) => `const SCALE = 2;
      class Orc {
        constructor(x, { speed = 4 } = {}) {
          this.x = x;
          ${v > 1 ? `this.speed = speed * SCALE;\n this.say = () => this.x + ${v};` : ""}
        }
      }
      let orc;
      onStart(() => { orc = new Orc(10); });
      onUpdate(() => log(orc.speed, orc.say?.()));`,
    "undefined undefined",
    "8 12",
    "8 13",
  ],
  "an edited field reaches an instance that the top level made, and statics keep their counts": [
    (v) => `class Orc {
        static made = 0;
        static SPEED = ${v};
        #x = 0;
        armor = ${v * 10};
        walk() { return this.#x += Orc.SPEED; }
      }
      const boss = new Orc();
      onUpdate(() => log(boss.walk(), boss.armor, ++Orc.made, boss instanceof Orc));`,
    "1 10 1 true",
    "3 20 2 true",
    "6 30 3 true",
  ],
  "a class is renamed, and a constant that only a waiting loop still uses is removed": [
    (v) => {
      const name = v > 1 ? "Elf" : "Orc";
      return `class ${name} { #n = 0; walk() { return this.#n += ${v > 2 ? 10 : 1}; } }
        ${v > 1 ? "" : 'const WORD = "old";'}
        let hero;
        onStart(() => { hero = new ${name}(); });
        onStart(async () => { for (;;) { log(${v > 1 ? "" : "WORD"}); await timers.wait(); } });
        onUpdate(() => log(hero.walk(), hero instanceof ${name}, hero.constructor.name));`;
    },
    "old 1 true Orc",
    "old 2 true Elf",
    "old 12 true Elf",
  ],
  "a class gets another base": [
    (v) => `class A { say() { return "a"; } }
      class B { say() { return "b"; } }
      class Orc ${pick(v, "", "extends A", "extends B")} { n = 0; }
      let orc;
      onStart(() => { orc = new Orc(); });
      onUpdate(() => log(orc.say?.(), new Orc().say?.(), ++orc.n));`,
    "undefined undefined 1",
    "a a 2",
    "b b 3",
  ],
  "a class in the style of ES5, in a wrapper": [
    (v) => `var Orc = (function () {
        var bonus = 100;
        function Orc() { this.n = 0; ${v > 2 ? "this.extra = 7;" : ""} }
        Orc.prototype.say = function () { return ++this.n ${v > 1 ? "+ bonus" : ""}; };
        ${v > 2 ? "Orc.prototype.more = function () { return this.extra; };" : ""}
        return Orc;
      })();
      let orc;
      onStart(() => { orc = new Orc(); });
      onUpdate(() => log(orc.say(), orc.more?.(), orc instanceof Orc));`,
    "1 undefined true",
    "102 undefined true",
    "103 7 true",
  ],
  "a frozen object gains a symbol, stays frozen, and keeps the others": [
    (v) => `const Mood = Object.freeze({ CALM: Symbol("calm"), ${v > 1 ? `ANGRY: Symbol("angry${v}")` : ""} });
      const STEPS = Object.freeze([1, ${v}]);
      let mood, held;
      onStart(() => { [mood, held] = [Mood.CALM, Mood]; });
      onUpdate(() => log(mood === Mood.CALM, held.ANGRY?.description, STEPS.join(), [Mood, STEPS].every(Object.isFrozen)));`,
    "true undefined 1,1 true",
    "true angry2 1,2 true",
    "true angry3 1,3 true",
  ],
  "keys that are symbols stay, with their attributes": [
    (v) => `const OWN = Symbol("own"), SHARED = Symbol.for("shared");
      const hero = { [OWN]: { x: 0 }, speed: ${v}, *[Symbol.iterator]() { yield this.speed; } };
      Object.defineProperty(hero, SHARED, { value: "hidden" });
      onUpdate(() => log(hero[OWN].x += [...hero][0], hero[SHARED], { ...hero }[SHARED]));`,
    "1 hidden undefined",
    "3 hidden undefined",
    "6 hidden undefined",
  ],
  "maps and sets are merged by key": [
    (v) => `const hero = {};
      const prices = new Map([["sword", ${v}], ["bow", 5]]);
      const seen = new Set(["start", "v${v}"]);
      const notes = new WeakMap([[hero, { x: 0, speed: ${v} }]]);
      onStart(() => { prices.set("bow", 9).set("axe", 7); seen.delete("start"); });
      onUpdate(() => log([...prices].join(), [...seen].join(), notes.get(hero).x += notes.get(hero).speed));`,
    "sword,1,bow,9,axe,7 v1 1",
    "sword,2,bow,9,axe,7 v2 3",
    "sword,3,bow,9,axe,7 v3 6",
  ],
  "typed arrays are merged number by number, and large full ones block by block": [
    (v) => `const small = Float32Array.of(0, ${v - 2});
      const full = Uint16Array.from({ length: 50_000 }, (_, at) => (at === 40_000 ? ${v} : 9));
      onUpdate(() => log(++small[0], small[1], ++full[0], full[40_000]));`,
    "1 -1 10 1",
    "2 0 11 2",
    "3 1 12 3",
  ],
  "a bound function, a proxy, a date, a pattern and a long text follow their edits": [
    (v) => `const hero = { n: 0, add(step) { return this.n += step; } };
      const add = hero.add.bind(hero, ${v});
      const proxy = new Proxy({ n: 0, step: ${v} }, {});
      const date = new Date(${v}), pattern = /a${v}/, text = "x".repeat(999) + ${v};
      onUpdate(() => log(add(), proxy.n += proxy.step, +date, pattern.source, text.at(-1)));`,
    "1 1 1 a1 1",
    "3 3 2 a2 2",
    "6 6 3 a3 3",
  ],
  "a generator goes on, unless its arguments are edited": [
    (v) => `function* count(from) { for (;;) yield from++; }
      const ids = count(${v > 2 ? 50 : 1}), other = ${v};
      onUpdate(() => log(ids.next().value, other));`,
    "1 1",
    "2 2",
    "50 3",
  ],
  "destructuring, var in a block, and a function that is used above its line": [
    (v) => `const { a, b: [b = ${v}] } = { a: ${v > 1 ? "twice(4)" : 1}, b: [] };
      if (a) { var c = a + b; }
      ${v > 1 ? "function twice(n) { return 2 * n; }" : ""}
      const named = () => {}, other = ${v};
      onUpdate(() => log(a, b, c, named.name));`,
    "1 1 2 named",
    "8 2 10 named",
    "8 3 11 named",
  ],
  "a global is merged like any variable": [
    (v) => `globalThis.hero ??= { x: 0, speed: ${v} };
      ${v === 2 ? "globalThis.extra = 5;" : ""}
      onUpdate(() => log(hero.x += hero.speed, typeof extra));`,
    "1 undefined",
    "3 number",
    "6 undefined",
  ],
  "a loop that sleeps on setTimeout goes on, and sees edited values": [
    (v) => `const STEP = ${v};
      const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms ${v > 2 ? "+ 0" : ""}));
      async function loop() { for (let n = 0; ; log(n += STEP)) await sleep(0); }
      loop();`,
    "1",
    "3",
    "6",
  ],
  "a function that a waiting loop makes each time round has its new body": [
    (v) => `const extra = 100;
      onStart(async () => {
        for (let n = 1; ; n++) {
          [n].forEach((each) => log(each * ${v} ${v > 2 ? "+ extra" : ""}));
          await timers.wait();
        }
      });`,
    "1",
    "4",
    "109",
  ],
  "what a job of the top level registers belongs to the line that began it": [
    (v) => `const begin = () => onUpdate(() => log("job"));
      Promise.resolve().then(begin);
      (async () => { await null; onUpdate(() => log("async")); })();
      const last = Math.max(${v}, 0);`,
    "job async",
    "job async",
    "job async",
  ],
  "a value that the top level awaits is edited": [
    (v) => `const hero = await Promise.resolve({ x: 0, speed: ${v} });
      onUpdate(() => log(hero.x += hero.speed));`,
    "1",
    "3",
    "6",
  ],

  "what a top level makes after it has waited is merged too": [
    (v) => `await new Promise((resolve) => onStart(resolve));
      class Orc { n = 0; ${v > 1 ? "say() { return this.n++; }" : ""} }
      const orc = new Orc();
      const config = { n: 0, step: ${v > 2 ? 10 : 1} };
      onUpdate(() => log(config.n += config.step, orc.say?.(), orc instanceof Orc));`,
    "1 undefined true",
    "2 0 true",
    "12 1 true",
  ],
  "what a private field holds is merged, not replaced": [
    (v) => `class Bag { #items = []; add(item) { this.#items.push(item); } show() { return this.#items.join(); } }
      const bag = new Bag();
      bag.add("v${v}");
      onStart(() => bag.add("found"));
      onUpdate(() => log(bag.show()));`,
    "v1,found",
    "v2,found",
    "v3,found",
  ],

  "an import, and then export *, turn to another file of the same name, which is then edited": [
    (v) => ({
      "a/k.js": "export const k = 1;",
      "b/k.js": `export const k = ${v > 2 ? 6 : 5};`,
      "c/k.js": `export const k = ${v > 2 ? 8 : 7};`,
      "all.js": `export * from "./${v > 1 ? "c" : "a"}/k.js";`,
      main: `import { k } from "./${v > 1 ? "b" : "a"}/k.js";
        import * as all from "./all.js";
        const own = 10 * k;
        const passedOn = 10 * all.k;
        onUpdate(() => log(own, passedOn));`,
    }),
    "10 10",
    "50 70",
    "60 80",
  ],
  "a module that the top level awaits is edited": [
    (v) => ({
      "k.js": `export const k = ${v};`,
      main: 'const { k } = await import("./k.js");\nonUpdate(() => log(k));',
    }),
    "1",
    "2",
    "3",
  ],
  "a JSON module and a default export are values like any other": [
    (v) => ({
      "hero.json": `{ "x": 0, "speed": ${v} }`,
      "scale.js": `export default ${v > 2 ? 10 : 1};`,
      main: `import hero from "./hero.json";
        import scale from "./scale.js";
        const range = hero.speed * scale;
        onUpdate(() => log(hero.x += hero.speed, range));`,
    }),
    "1 1",
    "3 2",
    "6 30",
  ],
  "a module gains an export, which a held namespace and export * show": [
    (v) => ({
      "lib.js": `export let count = 0;\nexport const tick = () => ++count;\n${v > 1 ? `export const v${v} = ${v};` : ""}`,
      "all.js": 'export * from "./lib.js";',
      main: `import * as all from "./all.js";
        let held;
        onStart(() => { held = all; });
        onUpdate(() => log(held.tick(), Object.keys(held).join(), held.v3));`,
    }),
    "1 count,tick undefined",
    "2 count,tick,v2 undefined",
    "3 count,tick,v3 3",
  ],
  "a constant moves to a new module and then to another, and a waiting loop follows it": [
    (v) => ({
      "a.js": 'console.log("a runs");\nexport const STEP = 10;',
      "b.js": "export const FAST = 100;",
      main: `${pick(v, "const STEP = 1;", 'import { STEP } from "./a.js";', 'import { FAST as STEP } from "./b.js";')}
        const double = 2 * STEP;
        onStart(async () => { for (let n = 0; ; await timers.wait()) log(n += STEP, double); });`,
    }),
    "1 2",
    "a runs 11 20",
    "111 200",
  ],
  "an export is pointed at another variable, and then passed on from a new module": [
    (v) => ({
      "far.js": "export const speed = 30;",
      "lib.js": `const slow = 1, fast = 2;\n${pick(v, "export { slow as speed };", "export { fast as speed };", 'export * from "./far.js";')}`,
      main: `import { speed } from "./lib.js";
        const double = 2 * speed;
        onUpdate(() => log(speed, double));`,
    }),
    "1 2",
    "2 4",
    "30 60",
  ],
  "an export is renamed in one save, and its import in the next": [
    (v) => ({
      "lib.js": `let n = 0;\nexport function tick${v}() { return ++n; }`,
      main: `import { tick${v} } from "./lib.js";\nonUpdate(() => log(tick${v}()));`,
    }),
    "1",
    "2",
    "3",
  ],
  "a module that a callback imported keeps its state, and import.meta works in an edited line": [
    (v) => ({
      "late.js": `let n = 0;\nconst where = import.meta.filename + ${v};\nexport const tick = () => console.log(++n, where);`,
      main: 'onStart(async () => onUpdate((await import("./late.js")).tick));',
    }),
    "1 late.js1",
    "2 late.js2",
    "3 late.js3",
  ],
});

cases(
  {
    "an enum gains members, and a parameter property its default": [
      (v) => `enum Mood { Calm, ${v > 1 ? "Angry = 5," : ""} ${v > 2 ? "Sad" : ""} }
        class Orc {
          hp: number;
          constructor(public mood: Mood${v > 1 ? ", private speed: number = 4" : ""}) { this.hp = 3; }
        }
        let orc: Orc, held: unknown;
        onStart(() => { orc = new Orc(Mood.Calm); held = Mood; });
        onUpdate(() => log(Mood[orc.mood], Mood[6], orc.speed, orc.hp--, held === Mood));`,
      "Calm undefined undefined 3 true",
      "Calm undefined 4 2 true",
      "Calm Sad 4 1 true",
    ],
    "types, quotes, commas and semicolons are no edit": [
      (
        v,
      ) => `let n${pick(v, "", ": number", ": unknown")} = Number(log(${pick(v, '"ran"', "'ran',", "\n'ran'")})) || 0${v > 1 ? "" : ";"}
        onUpdate(() => log(++n));`,
      "ran 1",
      "2",
      "3",
    ],
  },
  "main.ts",
);

test("a save that breaks an import fails as a load would, and changes nothing", async () => {
  const main = `${HEADER}import { speed } from "./lib.js";\nonUpdate(() => log(speed));`;
  const game = await gameOf({ "main.js": main }, { modules: { "lib.js": "export const speed = 1;" }, reload: "keep" });
  const failures = [];
  for (const text of ["export const sped = 2;", "\nexport const speed = ;", 'export { speed } from "./new.js";']) {
    const { error } = await game.save("lib.js", text);
    failures.push(`${error.file}:${error.line} ${error.message}`);
    game.errors.length = 0;
    assert.equal(game.step(), ["1"]);
  }
  assert.match(failures[0], /^main.js:3 .*lib.js has no export "speed". Did you mean "sped"\?/);
  assert.match(failures[1], /^lib.js:2 .*SyntaxError: unexpected token/);
  assert.match(failures[2], /^lib.js:1 .*Cannot find the module ".\/new.js"/);
  await game.edit("new.js", "export const speed = 3;");
  assert.equal(game.step(), ["3"]);
  game.host.dispose();
});

test("a module that turns into TypeScript is found under its new name", async () => {
  const main = `${HEADER}import { a } from "./a.js";\nonUpdate(() => log(a));`;
  const game = await gameOf({ "main.js": main }, { modules: { "a.js": "export const a = 1;" }, reload: "keep" });
  writeFiles(game.root, { "a.ts": "export const a: number = 2;" });
  rmSync(join(game.root, "a.js"));
  assert.is((await game.host.reload("a.js")).error, undefined);
  assert.equal(game.step(), ["2"]);
  game.host.dispose();
});

test("a module that is imported only for its effects ends when that import is removed", async () => {
  const modules = { "fx.js": `${HEADER}onUpdate(() => log("fx"));` };
  const game = await gameOf({ "main.js": `${HEADER}import "./fx.js";` }, { modules, reload: "keep" });
  assert.equal(game.step(), ["fx"]);
  await game.edit("main.js", HEADER);
  assert.equal(game.step(), []);
  await game.edit("main.js", `${HEADER}import "./fx.js";`);
  assert.equal(game.step(), ["fx"]);
  game.host.dispose();
});

test("a top level that is waiting starts again only for an edit of a value that it has yet to reach", async () => {
  const source = (body, value, more = "") => `${HEADER}log("began");
    await engine.events.wait("go");
    const value = ${value};
    onUpdate(() => log(value, ${body}));${more}`;
  const game = await gameOf({ "main.js": source(1, 1) }, { reload: "keep" });
  game.step();
  await game.edit("main.js", source(2, 1, "\nconst unused = 1;"));
  assert.equal(game.step(), []);
  const { report } = await game.save("main.js", source(2, 2));
  assert.match(report.notes[0], /started again.*waiting at main.js:4/);
  await game.edit("main.js", source(3, 2));
  game.host.evaluate("main.js", 'engine.events.emit("go")');
  assert.equal([...new Set(game.step(2))], ["began", "2 3"]);
  game.host.dispose();
});

test("a JavaScript game gains its first TypeScript module", async () => {
  const game = await gameOf(
    { "main.js": HEADER },
    { modules: { "a.ts": "export const a: number = 1;" }, reload: "keep" },
  );
  await game.edit("main.js", `${HEADER}import { a } from "./a.ts";\nlog(a);`);
  assert.equal(game.step(), ["1"]);
  game.host.dispose();
});

test("a late module that failed is imported anew once it is mended", async () => {
  const main = `${HEADER}onUpdate(() => import("./late.js").then(({ n }) => log(n), () => log("failed")));`;
  const game = await gameOf(
    { "main.js": main },
    { modules: { "late.js": "export const n = missing;" }, reload: "keep" },
  );
  assert.equal(game.step(), ["failed"]);
  await game.edit("late.js", "export const n = 1;");
  assert.equal(game.step(), ["1"]);
  game.host.dispose();
});

test("a waiting call fails on its new line, and the prompt sees a new variable", async () => {
  const source = (above) => `${HEADER}${above}onStart(async function boom() {\nawait timers.wait(1);\nnull.x;\n});`;
  const game = await gameOf({ "main.js": source("") }, { reload: "keep" });
  game.step();
  await game.edit("main.js", source("\n\n"));
  await game.edit("main.js", source("\n\nconst added = 7;\n"));
  assert.is(game.host.evaluate("main.js", "added"), "7");
  game.host.step(70);
  assert.equal(
    game.errors.map(({ frames }) => frames[0]),
    [{ file: "main.js", line: 8, function: "boom" }],
  );
  game.host.dispose();
});

test("1,000 reloads of bodies, values and classes leave memory flat", async () => {
  const source = (v) => `${HEADER}import { table } from "./lib.js";
    const ballast = new Uint8Array(20_000), hero = { x: 0, speed${v >> 1}: ${v >> 1} };
    class Ship { #hp = ${v}; tick${v >> 2}() {} tick() { return this.#hp + table.length; } }
    onStart(async () => {
      const ship = new Ship(), spare = [];
      timers.every(0, () => ${v % 2 ? "spare.length" : "ballast"});
      for (;;) await timers.wait(), ship.tick();
    });`;
  const modules = { "lib.js": "export const table = Array.from({ length: 99 }, () => ({}));" };
  const game = await gameOf({ "main.js": source(1) }, { modules, reload: "keep" });
  const sizes = [];
  for (let version = 2; version <= 1000; version++) {
    game.step();
    await game.edit("main.js", source(version));
    if (version === 20 || version === 1000) sizes.push(game.host.stats().scripts[0].memoryBytes);
  }
  assert.ok(sizes[0] > 0);
  assert.is(sizes[1], sizes[0]);
  game.host.dispose();
});

test.run();

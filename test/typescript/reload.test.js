// What only TypeScript has, under both rules of reloading and under snapshots.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'import { onStart, onUpdate, state } from "engine";\nconst { log } = console;\n';
const LEGACY = { "tsconfig.json": '{ "compilerOptions": { "experimentalDecorators": true, "target": "es2020" } }' };
const DECORATED = (decorators) => (v) =>
  `${decorators}
  @tagged
  class Hero {
    steps = 0;
    @twice
    walk() { return ++this.steps * ${v}; }
    rest() { return "rest${v}"; }
  }
  onStart(() => { state.hero = new Hero(); });
  onUpdate(() => log(state.hero.walk(), state.hero.rest(), state.hero instanceof Hero, (Hero as any).tag));`;
const WALKS = ["2 rest1 true t", "8 rest2 true t", "18 rest3 true t"];

/** A source for each version, the log of one frame of each, and other files. */
const CASES = {
  "an enum that is merged, and one that is constant": [
    (v) => `enum E { A = ${v} }
      enum E { B = A + 1, ${v > 1 ? "C" : ""} }
      const enum K { X = ${v} }
      const speeds = { x: K.X * 10 };
      onUpdate(() => log(E.A, E.B, E[E.B], E["C"], K.X, speeds.x));`,
    ["1 2 B undefined 1 10", "2 3 B 4 2 20", "3 4 B 5 3 30"],
  ],
  "a namespace's function and value": [
    (v) => `namespace Rules {
        export const speed = ${Math.max(v, 2)};
        export function name() { return "v${Math.min(v, 2)}"; }
      }
      onStart(() => { state.held = () => Rules.name(); });
      onUpdate(() => log(Rules.speed, Rules.name(), state.held()));`,
    ["2 v1 v1", "2 v2 v2", "3 v2 v2"],
  ],
  "a decorated class": [
    DECORATED(`const tagged = (C: any) => { C.tag = "t"; };
      const twice = (m: any) => function (this: any) { return m.call(this) * 2; };`),
    WALKS,
  ],
  "a class with legacy decorators": [
    DECORATED(`const tagged = (C: any) => { C.tag = "t"; };
      const twice = (_: any, key: string, d: any) => { const m = d.value; d.value = function () { return m.call(this) * 2; }; };`),
    WALKS,
    LEGACY,
  ],
  "the first `using` of a file": [
    (v) => `function act() { ${v > 1 ? `using a = { [Symbol.dispose]: () => log("closed ${v}") };` : "log(1);"} }
      onUpdate(() => act());`,
    ["1", "closed 2", "closed 3"],
  ],
};

for (const reload of ["keep", "rerun"]) {
  for (const [name, [source, expected, modules]] of Object.entries(CASES)) {
    test(`${name}, under ${reload}`, async () => {
      const game = await gameOf({ "main.ts": HEADER + source(1) }, { modules, reload });
      const start = game.host.snapshot();
      for (let round = 0; round < 2; round++) {
        const logs = game.step();
        for (const version of [2, 3]) {
          await game.edit("main.ts", HEADER + source(version));
          logs.push(...game.step());
        }
        assert.equal(logs, expected);
        await game.host.restore(start);
      }
      game.host.dispose();
    });
  }
}

const STATEFUL = `const mark = (...all: any[]): any => { log("marked"); };
  namespace Score {
    export let points = 0;
    let calls = 0;
    export function add() { return [++points, ++calls, 1]; }
    log("namespace");
  }
  @mark
  class Hero {
    @mark x = 0;
    static count = 0;
    walk() { return [++this.x, ++Hero.count, 1]; }
  }
  const hero = new Hero();
  onUpdate(() => log(...Score.add(), ...hero.walk()));`;

for (const [kind, modules] of Object.entries({ standard: {}, legacy: LEGACY })) {
  test(`a comment or a body leaves the state of a namespace and of a class with ${kind} decorators`, async () => {
    const game = await gameOf({ "main.ts": HEADER + STATEFUL }, { modules, reload: "keep" });
    game.step();
    const spread = `// first\n\n${(HEADER + STATEFUL).replaceAll("\n", " // note\n\n")}`;
    await game.edit("main.ts", spread);
    assert.equal(game.step(), ["2 2 1 2 2 1"]);
    await game.edit("main.ts", spread.replaceAll(", 1]", ", 9]"));
    assert.equal(game.step(), ["3 3 9 3 3 9"]);
    game.host.dispose();
  });
}

/** Each is a class's decorator and one more member, before and after an edit. */
const CLASS_EDITS = {
  "a field": [
    ["@mark", ""],
    ["@mark", "y = 5;"],
  ],
  "a parameter property": [
    ["@mark", ""],
    ["@mark", "constructor(public y = 5) {}"],
  ],
  "a decorated member": [
    ["@mark", ""],
    ["@mark", "@mark get y() { return 5; }"],
  ],
  "its first decorator": [
    ["", ""],
    ["", "@mark get y() { return 5; }"],
  ],
  "the loss of its decorators": [
    ["@mark", "@mark z() {}"],
    ["", "y = 5;"],
  ],
};
const classWith = ([decorator, member]) => `${HEADER}const mark = (...all: any[]): any => {};
  ${decorator} class Hero {
    static count = 0;
    ${member}
    walk() { return ++Hero.count; }
  }
  onStart(() => { state.hero = new Hero(); });
  onUpdate(() => log(state.hero.walk(), state.hero.y, state.hero instanceof Hero));`;

for (const [kind, modules] of Object.entries({ standard: {}, legacy: LEGACY })) {
  for (const [name, [before, after]] of Object.entries(CLASS_EDITS)) {
    test(`a class keeps its instances and its count through ${name}, with ${kind} decorators`, async () => {
      const game = await gameOf({ "main.ts": classWith(before) }, { modules, reload: "keep" });
      assert.equal(game.step(), ["1 undefined true"]);
      await game.edit("main.ts", classWith(after));
      assert.equal(game.step(), ["2 5 true"]);
      game.host.dispose();
    });
  }
}

test("a namespace keeps its variables through an edited constant and an added function", async () => {
  const source = (step, more) => `${HEADER}namespace Score {
      export let points = 0;
      let calls = 0;
      const step = ${step};
      export function add() { return [(points += step), ++calls]; }
      ${more}
    }
    onUpdate(() => log(...Score.add(), (Score as any).twice?.()));`;
  const game = await gameOf({ "main.ts": source(1, "") }, { reload: "keep" });
  game.step();
  await game.edit("main.ts", source(5, "export function twice() { return calls * 2; }"));
  assert.equal(game.step(), ["6 2 4"]);
  game.host.dispose();
});

test("an enum follows an edit of a constant that it imports", async () => {
  const main = `${HEADER}import { FIRST } from "./first";\nenum E { A = FIRST, B }\nonUpdate(() => log(E.A, E.B));`;
  const game = await gameOf(
    { "main.ts": main },
    { modules: { "first.ts": "export const FIRST = 1;" }, reload: "keep" },
  );
  await game.edit("first.ts", "export const FIRST = 5;");
  assert.equal(game.step(), ["5 6"]);
  game.host.dispose();
});

test("an index may pass on a type before that is written", async () => {
  const modules = { "index.ts": 'export { a } from "./a";', "a.ts": "export const a = 1;" };
  const main = `${HEADER}import { a } from "./index";\nonUpdate(() => log(a));`;
  const game = await gameOf({ "main.ts": main }, { modules, reload: "keep" });
  assert.match((await game.save("index.ts", 'export { a, T } from "./a";')).error.message, 'no export "T"');
  game.errors.length = 0;
  await game.edit("a.ts", "export const a = 2;\nexport type T = 1;");
  assert.equal(game.step(), ["2"]);
  game.host.dispose();
});

test("an edit of tsconfig.json is followed under rerun, and asks for a restart under keep", async () => {
  const main = `${HEADER}class A { x: 1; }\nonUpdate(() => log("x" in new A()));`;
  const warning = "The edit of tsconfig.json changes what main.ts means. Restart the game to follow it.";
  for (const [reload, expected] of Object.entries({ rerun: ["false"], keep: [warning, "true"] })) {
    const game = await gameOf({ "main.ts": main }, { reload });
    await game.edit("tsconfig.json", '{ "compilerOptions": { "strict": true } }');
    assert.equal(game.step(), ["true"]);
    await game.edit("tsconfig.json", LEGACY["tsconfig.json"]);
    assert.equal(game.step(), expected);
    game.host.dispose();
  }
});

test.run();

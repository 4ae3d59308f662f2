// A plugin that provides a scene graph: handles that extend each other, maps, arrays, flags and properties.
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { lockText } from "../../dist/src/generate/lock.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { Code, languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { compile, ENDING, fixture, generated, library, pluginGame, SPECS, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");
const FILE = `scene${ENDING}`;

/** One game with a script in each language, each of which provides the service of its language's name. */
function gameAnswering(bytes, before, answer) {
  const scripts = languages.map((L) => [
    `main${L.ending}`,
    L.script(L.attempt, before(L), L.call("services.provide", L.literal(L.name), L.lambda("", L.list(answer(L))))),
  ]);
  return pluginGame({ scene: bytes }, Object.fromEntries(scripts));
}

test("each language uses it", async () => {
  const game = await gameAnswering(
    library("scene"),
    (L) => `engine.scene.gravity = ${L.literal([1, 2.5, 3])}`,
    (L) => {
      const call = (name, ...args) => L.call(`scene.${name}`, ...args.map(L.literal));
      const attempt = (code) => `attempt(${L.lambda("", code)})`;
      return [
        "engine.scene.gravity",
        L.list([0, 1, 2, 3].map((id) => L.isA(call("node", id), "Mesh"))),
        L.list([0, 1, 2, 3].map((id) => call("is_mesh", new Code(call("node", id))))),
        L.list([`${call("node", 2)}.id`, `${call("node", 2)}.corners`, L.same(call("node", 2), call("skin", 2))]),
        call("toggle", ["wet"], 0x80000001),
        call("turn", [
          [1, 2],
          [3, 4],
        ]),
        call("swap", ["a", "é"]),
        call("restyle"),
        L.key(call("restyle", { sizes: { "": 1, abc: 0.5 } }), "sizes"),
        call("index", ["__proto__", "a"]),
        call("visit", [1, 2, -3], new Code(L.lambda("at", "at"))),
        ...[call("skin", 3), call("toggle", 0, 4), call("index", ["a", "a"])].map(attempt),
      ];
    },
  );
  for (const { name } of languages) {
    const answers = game.host.call(name);
    const [light, bit, twice] = answers.splice(-3);
    assert.equal(answers, [
      [1, 2.5, 3],
      [false, true, true, false],
      [false, true, true, false],
      [2, 20, true],
      ["water", "sky"],
      [
        [1, 3],
        [2, 4],
      ],
      ["é", "a"],
      { tint: [255, 10, 9], layers: ["water", "sky"], sizes: {} },
      { "": 1, abc: 3.5 },
      JSON.parse('{ "__proto__": 0, "a": 1 }'),
      [-3, 2, 1],
    ]);
    assert.equal(Object.keys(answers[9]), ["__proto__", "a"]);
    assert.match(light, "the plugin's result expected Skin, got a handle of type Light");
    assert.match(bit, "got number 4. That is no sum of its flags");
    assert.match(twice, `the plugin's result has the key "a" twice`);
  }
  game.host.dispose();
  assert.equal(game.takeLog().sort(), ["a light ends", "a mesh ends", "a node ends", "a skin ends"]);
});

test("an object that turns out to be more goes back with a restore, and is finalized once", async () => {
  const game = await scripted({ scene: library("scene") }, lua, ["node = engine.scene.node(0)"]);
  const run = (code) => game.host.evaluate("main.lua", code);
  const kinds = () =>
    ['node:is_a("Mesh")', "engine.scene.is_mesh(node)"].map((code) => run(code.replace("engine", 'require("engine")')));
  const before = game.host.snapshot();
  for (let round = 0; round < 2; round++) {
    await game.host.restore(before);
    assert.equal(kinds(), ["false", "false"]);
    assert.is(run('require("engine").scene.skin(0) == node'), "true");
    assert.equal(kinds(), ["true", "true"]);
  }
  game.host.dispose();
  assert.equal(game.takeLog(), ["a skin ends"]);
});

test("a rebuilt plugin may add a property or its setter, but not a flag", async () => {
  const lock = lockText(parseSpec(SPECS.scene));
  const build = async (spec, code = "") =>
    compile(fixture("scene.c") + code, `-I${await generated("c", { scene: spec }, lock)}`);
  const game = await gameAnswering(
    library("scene"),
    (L) => [L.let("scene", "engine.scene"), L.def("count", "", "scene.count = 7", "return scene.fog")],
    () => ["count()"],
  );
  const grown = SPECS.scene.replace("readonly prop count: i32;", "prop count: i32; readonly prop fog: i32;");
  const code = `static int32_t fog;
    trestle_status scene_set_count(int32_t value) { return fog += value, 1; }
    trestle_status scene_get_fog(int32_t *result) { return *result = fog, 1; }`;
  await game.edit(FILE, await build(grown, code));
  assert.equal(
    languages.flatMap(({ name }) => game.host.call(name)),
    languages.map((_, index) => 7 * (index + 1)),
  );
  const { error } = await game.save(FILE, await build(grown.replace("wet = 3", "wet = 3, lava"), code));
  assert.match(error.message, "its API has changed (flag Layers.lava)");
  game.host.dispose();
});

anyTest.run();

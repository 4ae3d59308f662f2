// Handles that extend each other, in every language.
import { defineApi } from "trestle-engine";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { languages } from "../support/languages.js";

const SPEC = `
  handle Skinned extends Mesh { readonly prop bones: i32; }
  handle Node { prop name: string; fn describe() -> string; }
  handle Mesh extends Node { prop color: u32; }
  handle Light extends Node { prop color: u32; prop power: f64; }
  handle Group extends Node;
  handle Anchor extends Node;
  handle Camera extends Node { prop zoom: f64; }
  interface scene {
    fn find(name: string) -> Node;
    fn anchor(name: string) -> Anchor;
    fn mesh(name: string) -> Mesh;
    fn name_of(node: Node) -> string;
    fn color_of(mesh: Mesh) -> u32;
  }`;

class Part {
  constructor(name, more) {
    Object.assign(this, { name }, more);
  }
  describe() {
    return `part ${this.name}`;
  }
}
class Group extends Part {
  describe() {
    return "a group";
  }
}
class Lens extends Part {}

const api = defineApi(SPEC, () => {
  const known = {
    cube: new Part("cube", { color: 7 }),
    hero: new Part("hero", { color: 1, bones: 20 }),
    lamp: new Part("lamp", { color: 2, power: 3 }),
    group: new Group("group"),
    lens: new Lens("lens", { zoom: 2 }),
    map: new Part("map", { zoom: 2 }),
    nameless: { describe() {} },
  };
  const find = (name) => (known[name] ??= new Part(name));
  return {
    Camera: Lens,
    scene: { find, anchor: find, mesh: find, nameOf: (node) => node.name, colorOf: (mesh) => mesh.color },
  };
});

for (const L of languages) {
  const test = suite(`inheritance in ${L.name}`);
  const main = `main${L.ending}`;
  const scene = (fn, name) => L.call(`scene.${fn}`, L.literal(name));
  const start = (...lines) => gameOf({ [main]: L.script(L.attempt, ...lines) }, { apis: [api], reload: "keep" });

  test("an object is the most derived handle that it shows itself to be", async () => {
    const kinds = ["Node", "Mesh", "Skinned", "Light", "Group", "Anchor", "Camera"];
    const wanted = {
      plain: ["Node"],
      cube: ["Node", "Mesh"],
      hero: ["Node", "Mesh", "Skinned"],
      lamp: ["Node", "Light"],
      group: ["Node", "Group"],
      lens: ["Node", "Camera"],
      map: ["Node"],
    };
    const asked = Object.keys(wanted).flatMap((name) => kinds.map((kind) => [name, kind]));
    const { takeLog } = await start(asked.map(([name, kind]) => L.log(L.isA(scene("find", name), kind))));
    assert.equal(
      takeLog(),
      asked.map(([name, kind]) => String(wanted[name].includes(kind))),
    );
  });

  test("it has the members of every level, and goes only where it fits", async () => {
    const refused = (code) => L.log(`attempt(${L.lambda("", code)})`);
    const { takeLog } = await start(
      L.let("hero", scene("find", "hero")),
      ["name", "color", "bones"].map((name) => L.log(L.prop("hero", name))),
      L.log(L.same("hero", scene("mesh", "hero"))),
      L.log(L.call("scene.name_of", "hero")),
      L.log(L.call("scene.color_of", "hero")),
      L.log(L.method(scene("find", "group"), "describe")),
      refused(L.call("scene.color_of", scene("find", "lamp"))),
      refused(L.call("scene.color_of", scene("find", "plain"))),
      refused(scene("mesh", "lamp")),
      refused(scene("mesh", "plain")),
      refused(scene("anchor", "nameless")),
      refused(L.prop("hero", "nmae")),
    );
    const log = takeLog().map((line) => line.replace(/^.*?(?=argument|the implementation)/, ""));
    assert.match(log.pop(), /Skinned has no .*"nmae". Did you mean "name"/);
    assert.equal(log, [
      ...["hero", "1", "20", "true", "hero", "1", "a group"],
      'argument "mesh" expected Mesh, got a handle of type Light',
      'argument "mesh" expected Mesh, got a handle of type Node',
      "the implementation's result expected Mesh, got a handle of type Light",
      `the implementation's result lacks "color", which Mesh declares`,
      `the implementation's result lacks "name", which Node declares`,
    ]);
  });

  test("a handle that turns out to be more stays the same handle, through snapshots and reloads", async () => {
    const lines = (word) => [
      L.let("node", scene("find", "spot")),
      L.def(
        "update",
        "dt",
        L.say(word),
        L.log(L.isA("node", "Anchor")),
        L.log(L.isA(scene("find", "spot"), "Anchor")),
        L.log(L.same("node", scene("anchor", "spot"))),
        L.log(L.isA("node", "Anchor")),
      ),
      L.call("on_update", "update"),
    ];
    const game = await start(lines("old"));
    const { host, step } = game;
    const before = host.snapshot();
    assert.equal(step(), ["old", "false", "false", "true", "true"]);
    const after = host.snapshot();
    await host.restore(before);
    assert.equal(step(), ["old", "false", "false", "true", "true"]);
    await host.restore(before);
    await host.restore(after);
    await game.edit(main, L.script(L.attempt, lines("new")));
    assert.equal(step(), ["new", "true", "true", "true", "true"]);
  });

  test.run();
}

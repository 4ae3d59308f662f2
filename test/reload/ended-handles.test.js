// Under the rule "keep", an edited statement gives an implementation no ended object to build on.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { Code, languages, Struct } from "../support/languages.js";

const SPEC = `interface scene {
  handle Node { fn child(name: string) -> Node; }
  struct Place { name: string; parent: Node?; }
  fn add(place: Place) -> Node;
  fn find() -> Node;
}`;

async function sceneGame(language, ...lines) {
  const scene = { added: [], nodes: [] };
  const api = defineApi(SPEC, (context) => {
    const node = (name) => ({ name, child: (child) => add({ name: child, parent: { name } }) });
    function add({ name, parent }) {
      scene.added.push(parent ? `${name} on ${parent.name}` : name);
      context.own(scene.nodes[scene.nodes.push(node(name)) - 1]);
      return scene.nodes.at(-1);
    }
    scene.mill = node("old mill");
    scene.replaceMill = () => {
      context.release(scene.mill);
      scene.mill = node("new mill");
    };
    scene.release = context.release;
    return { scene: { add, find: () => scene.mill } };
  });
  const [file, source] = [`main${language.ending}`, language.script(lines, language.say("top"))];
  const game = await gameOf({ [file]: source }, { apis: [api], reload: "keep" });
  game.takeLog();
  return {
    scene,
    async edit() {
      scene.added.length = 0;
      const { error, report } = await game.save(file, source.replace("lamp", "torch"));
      game.host.dispose();
      return { error, notes: report?.notes, log: game.takeLog(), added: scene.added };
    },
  };
}

for (const language of languages) {
  const add = (name, parent) =>
    language.call("scene.add", language.literal(new Struct({ name, ...(parent && { parent: new Code(parent) }) })));
  const find = language.call("scene.find");
  const ways = {
    "in the same statement": [language.let("a", add("lamp", find))],
    "in an earlier one": [language.let("mill", find), language.let("a", language.method("mill", "child", '"lamp"'))],
    "where the script catches errors": [
      language.attempt,
      language.let("a", `attempt(${language.lambda("", add("lamp", find))})`),
    ],
  };
  for (const [way, lines] of Object.entries(ways)) {
    test(`${language.name}: what was looked up ${way} is looked up again`, async () => {
      const { scene, edit } = await sceneGame(language, ...lines);
      scene.replaceMill();
      const { error, log, added } = await edit();
      assert.equal([error, log, [...new Set(added)]], [undefined, [], ["torch on new mill"]]);
    });
  }

  test(`${language.name}: if the script had made it, it starts again and says so`, async () => {
    const { scene, edit } = await sceneGame(
      language,
      language.let("own", add("hut")),
      language.let("a", add("lamp", "own")),
    );
    scene.release(scene.nodes[0]);
    const { notes, log, added } = await edit();
    assert.match(notes.join(), "started again, since the edit gives scene.add something that has ended");
    assert.equal([log, added.slice(-2)], [["top"], ["hut", "torch on hut"]]);
  });
}

test.run();

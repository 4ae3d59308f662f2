// How far an edit reaches into a package of ES modules, under the rule "keep".
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

/** Each part enters itself in the package's one list, as the script does. */
async function editBeside(parts) {
  const names = Array.from({ length: parts }, (_, index) => `part${index}`);
  const modules = {
    "node_modules/kinds/list.js": "export const all = [];\nexport function add(name) { all.push(name); }",
    "node_modules/kinds/index.js": `export * from "./list.js";\n${names.map((name) => `import "./${name}.js";`).join("\n")}`,
    ...Object.fromEntries(
      names.map((name) => [`node_modules/kinds/${name}.js`, `import { add } from "./list.js";\nadd("${name}");`]),
    ),
  };
  const main = (name) => `import { add, all } from "kinds";\nadd("${name}");`;
  const game = await gameOf({ "main.js": main("old") }, { modules, reload: "keep" });
  const { report } = await game.save("main.js", main("new"));
  const own = game.host.evaluate("main.js", `all.slice(${parts}).join()`);
  game.host.dispose();
  return { own, notes: report.notes.join() };
}

test("a small one follows the edit", async () => assert.equal(await editBeside(2), { own: '"new"', notes: "" }));

test("a large one does not run again, and the notice says what stays in it", async () => {
  const { own, notes } = await editBeside(20);
  assert.is(own, '"old,new"');
  assert.match(notes, "changed all a second time");
});

test.run();

// CommonJS under reload and rewind.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

/** A library with ids, a list of its own, a cycle and a table of data, as physics engines are. */
const modules = {
  "node_modules/bodies/index.js": 'exports.Body = require("./body"); exports.all = require("./registry").all;',
  "node_modules/bodies/body.js": `module.exports = Body;
    var registry = require("./registry");
    function Body(speed) { this.x = 0; this.speed = speed * require("../../scale.json"); registry.add(this); }
    Body.prototype.move = function () { this.x += this.speed; };`,
  "node_modules/bodies/registry.js": `var Body = require("./body"), last = 0, all = [];
    module.exports = { all: all, add: function (body) { if (body instanceof Body) all.push(body); body.id = ++last; } };`,
  "node_modules/other/index.js": "exports.word = 'other';",
  "scale.json": "1",
  "own.cjs": "exports.word = 'old';",
};

const main = (speed, more = "") => `import * as engine from "engine";
  import { Body, all } from "bodies";
  import { word } from "./own.cjs";
  const hero = new Body(${speed});
  engine.onStart(() => new Body(100));
  engine.onUpdate(() => { for (const body of all) body.move(); console.log(word, all.map(({ id, x }) => id + ":" + x).join(), hero instanceof Body); });
  ${more}`;

const start = (reload) => gameOf({ "main.js": main(1) }, { modules, reload });

test("keep: an edit changes the library's object where it stands, and its ids go on", async () => {
  const game = await start("keep");
  assert.equal(game.step(), ["old 1:1,2:100 true"]);
  await game.edit("main.js", main(1, "// a comment"));
  assert.equal(game.step(), ["old 1:2,2:200 true"]);
  assert.equal((await game.save("main.js", main(10))).report.notes, []);
  assert.equal(game.step(), ["old 1:12,2:300 true"]);
  await game.edit("main.js", main(10, 'import { word as added } from "other";\nconsole.log(added);\nnew Body(5);'));
  assert.equal(game.step(), ["other", "old 1:22,2:400,3:5 true"]);
  game.host.dispose();
});

test("keep: data that a CommonJS file requires is followed", async () => {
  const game = await start("keep");
  game.step();
  await game.edit("scale.json", "3");
  assert.equal(game.step(), ["old 1:4,2:200 true"]);
  game.host.dispose();
});

test("keep: an edit to a CommonJS file starts the script again, and says so; a bad one changes nothing", async () => {
  const game = await start("keep");
  game.step(2);
  assert.match((await game.save("own.cjs", "exports.ward = 1;")).error.message, 'has no export "word"');
  assert.match((await game.save("main.js", main(1, 'import { wrong } from "other";'))).error.message, "has no export");
  assert.equal(game.step(), ["old 1:3,2:300 true"]);
  await game.save("main.js", main(1));
  const { report } = await game.save("own.cjs", "exports.word = 'new';");
  assert.match(report.notes[0], "main.js started again, since own.cjs is CommonJS");
  assert.equal(game.step(), ["new 1:1,2:100 true"]);
  game.host.dispose();
});

test("rerun: CommonJS files run again, as all modules do", async () => {
  const game = await start("rerun");
  game.step(2);
  await game.edit("own.cjs", "exports.word = 'new';");
  assert.equal(game.step(), ["new 1:1 true"]);
  game.host.dispose();
});

for (const reload of ["keep", "rerun"]) {
  test(`${reload}: a rewind takes back a require, and a reload finds a file that a callback required`, async () => {
    const source = `import * as engine from "engine";
      import next from "./lazy.cjs";
      engine.onUpdate(() => console.log(next()));`;
    const files = {
      "lazy.cjs": 'module.exports = () => ++require("./count").n;',
      "count.js": 'console.log("ran"); exports.n = 0;',
    };
    const game = await gameOf({ "main.js": source }, { modules: files, reload });
    const before = game.host.snapshot();
    assert.equal(game.step(2), ["ran", "1", "2"]);
    const after = game.host.snapshot();
    await game.host.restore(before);
    assert.equal(game.step(), ["ran", "1"]);
    await game.host.restore(after);
    assert.equal(game.step(), ["3"]);
    await game.edit("count.js", "exports.n = 10;");
    assert.equal(game.step(), ["11"]);
    game.host.dispose();
  });
}

test.run();

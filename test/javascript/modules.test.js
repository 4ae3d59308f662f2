// Packages, and files as people save them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf, gameOf } from "../support/game.js";

const says = (text) => `export default ${JSON.stringify(text)};`;

async function loadFailure(files) {
  const game = await emptyGame(files);
  const error = await failureOf(() => game.host.load(Object.keys(files)[0]));
  game.host.dispose();
  return error;
}

test("a package is found by its exports, its module, its main or its index", async () => {
  const exports = { ".": { require: "./no.cjs", import: "./yes.mjs" }, "./parts/*": "./src/*.js" };
  const modules = {
    "node_modules/@team/a/package.json": JSON.stringify({ exports, main: "no.cjs" }),
    "node_modules/@team/a/yes.mjs": says("exports"),
    "node_modules/@team/a/src/one.js": says("pattern"),
    "node_modules/b/package.json": '{ "module": "esm/b", "main": "no.cjs" }',
    "node_modules/b/esm/b.js": says("module"),
    "node_modules/c/package.json": '{ "main": "./c.js" }',
    "node_modules/c/c.js": 'export { default } from "d";',
    "node_modules/c/node_modules/d/index.js": says("nested"),
    "node_modules/d/index.js": says("index"),
  };
  const source = `for (const name of ["@team/a", "@team/a/parts/one", "b", "c", "d", "@team/a/src/one.js"]) {
    console.log(await import(name).then((module) => module.default, () => "hidden"));
  }`;
  const game = await gameOf({ "mods/main.js": source }, { modules });
  assert.equal(game.step(), ["exports", "pattern", "module", "nested", "index", "hidden"]);
  game.host.dispose();
});

test("a fault in an imported file is reported at its own line", async () => {
  const faults = {
    "bad.js": "\nconst = 1;",
    "bad.ts": "\nconst x: = 1;",
    "bad.json": '{\n"a": oops\n}',
    "raises (at once).js": "\nnull.x;",
  };
  for (const [file, text] of Object.entries(faults)) {
    const error = await loadFailure({ "main.js": `import "./${file}";`, [file]: text });
    assert.equal([error.file, error.line], [file, 2]);
  }
});

test("an import that fails inside a cycle fails the same way each time", async () => {
  const modules = { "a.js": 'import "./b.js"; import "./bad.js";', "b.js": 'import "./a.js";', "bad.js": "const =" };
  const source =
    'for (const name of ["a", "b", "a"]) await import("./" + name).catch(({ name }) => console.log(name));';
  const game = await gameOf({ "main.js": source }, { modules });
  assert.equal(game.step(), ["SyntaxError", "SyntaxError", "SyntaxError"]);
  game.host.dispose();
});

test("a byte-order mark, CRLF, UTF-16, a shebang and an accented path change nothing", async () => {
  const text = '\ufeff#!/usr/bin/env trestle\r\nconsole.log(`é\r\n😀`);\r\nthrow new Error("fourth");\r\n';
  for (const file of ["mes jeux/été (1).js", "mes jeux/été (1).ts"]) {
    for (const encoding of ["utf8", "utf16le"]) {
      const game = await emptyGame({ [file]: Buffer.from(text, encoding) });
      const error = await failureOf(() => game.host.load(file));
      assert.equal([error.file, error.line, ...game.takeLog()], [file, 4, "é\n😀"]);
      game.host.dispose();
    }
  }
});

test("a type that JavaScript passes on like a value is an error on its line, with the cure", async () => {
  const [barrel, types] = ['\nexport { Ship } from "./types";', "export interface Ship { hp: number }"];
  for (const [main, file] of [
    [barrel, "main.js"],
    ['import "./barrel";', "barrel.js"],
  ]) {
    const error = await failureOf(() =>
      gameOf({ "main.js": main }, { modules: { "barrel.js": barrel, "types.ts": types } }),
    );
    assert.equal([error.file, error.line], [file, 2]);
    assert.match(error.message, 'types.ts has no export "Ship". It is a type: write { type Ship }.');
  }
});

test.run();

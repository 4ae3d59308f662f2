// CommonJS and UMD: what they mean, how packages are found, and their errors.
import { execFileSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { emptyGame, failureOf } from "../support/game.js";

/** The first file is the script. */
async function logOf(files) {
  const game = await emptyGame(files);
  await game.host.load(Object.keys(files)[0]);
  const log = game.step();
  game.host.dispose();
  return log;
}

async function failure(files) {
  const { file, line, message } = await failureOf(() => logOf(files));
  return `${file}:${line} ${message}`;
}

const umd = (name, needs) => `(function (root, make) {
  if (typeof module === "object") module.exports = make(${needs ? `require("${needs}")` : ""});
  else root.${name} = make(root.${needs});
})(globalThis, (base) => { if (base) base.plugged = true; return { name: "${name}" }; });`;

test("it means what it does in Node", async () => {
  const files = {
    "main.mjs": `import "./first.mjs";
      import a, { named, late } from "./a.cjs";
      import * as compiled from "compiled";
      import { passed } from "./barrel.mjs";
      import "./last.mjs";
      const say = (...values) => console.log(JSON.stringify(values));
      say(a.named, named, late, a.facts, passed, compiled.default.default, compiled.other);
      a.named = "changed";
      say(named, a.lazy(), a.lazy(), (await import("./only-required.js")).n, (await import("./a.cjs")).default === a);`,
    "first.mjs": 'console.log("first");',
    "last.mjs": 'console.log("last");',
    "barrel.mjs": 'export * from "./passed.js"; export * from "./last.mjs";',
    "passed.js": 'console.log("passed"); exports.passed = 7;',
    "a.cjs": `#!/usr/bin/env node
      console.log("a");
      exports.named = 1;
      const cycle = require("./cycle");
      exports.late = 2;
      leaked = 010;
      var exports = exports || {};
      let missing;
      try { require("absent"); } catch (error) { missing = error.code; }
      try { require("./throws"); } catch (error) { missing += error; }
      exports.lazy = () => ++require("./lazy.js").calls;
      exports.facts = [cycle, this === exports, globalThis.leaked, missing, require("./data"), require("./folder/"),
        require("./data.json") === require("./data"), require.main === module, module.loaded, require("./only-required")];
      return;
      exports.late = 3; // a last line with no end`,
    "cycle.js": 'module.exports = Object.keys(require("./a.cjs"));',
    "throws.js": 'throw "thrown";',
    "lazy.js": 'console.log("lazy"); exports.calls = 0;',
    "only-required.js": "exports.n = 5;",
    "data.json": '{ "deep": [1] }',
    "folder.js": "module.exports = 'the file';",
    "folder/package.json": '{ "main": "inner" }',
    "folder/inner.js": "module.exports = 'the folder';",
    "node_modules/compiled/index.js":
      'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "d"; exports.other = "o";',
  };
  const inNode = execFileSync(process.execPath, ["main.mjs"], { cwd: folderWith(files), encoding: "utf8" });
  assert.equal(await logOf(files), inNode.trimEnd().split("\n"));
});

test("as with a bundler, every property of module.exports can be imported", async () => {
  const log = await logOf({
    "main.js": `import { made, "odd name" as odd, class as word, helper } from "./lib.js";
      import * as all from "./lib.js";
      import * as barrel from "./barrel.js";
      import { renamed } from "./barrel.js";
      console.log(made, odd, word, helper(), renamed, barrel.unasked, Object.keys(all).join());
      console.log((await import("./later.js")).unasked);`,
    "barrel.js": 'export * from "./lib.js"; export { made as renamed } from "./lib.js";',
    "later.js": 'export { unasked } from "./lib.js";',
    "lib.js": `module.exports = class { static helper() { return "static"; } static get old() { console.log("warned"); } };
      Object.defineProperty(module.exports, "broken", { enumerable: true, get() { throw 1; } });
      for (const name of ["made", "odd name", "class", "unasked"]) module.exports[name] = name.length;`,
  });
  assert.equal(log, ["4 8 5 static 4 7 broken,class,default,helper,made,odd name,unasked", "7"]);
});

test("the script itself may be CommonJS, and may require the engine and ES modules", async () => {
  const log = await logOf({
    "main.js": `const engine = require("engine");
      const shapes = require("./shapes");
      engine.onStart(() => console.log(shapes.default, shapes.sides, shapes.__esModule, shapes === require("./shapes.ts")));
      console.log(require.main === module, __filename, __dirname, require.resolve("./shapes"));`,
    "shapes.ts": 'export default "square"; export const sides: number = 4;',
  });
  assert.equal(log, ["true main.js . shapes.ts", "square 4 true true"]);
});

test("a UMD file that is imported for nothing sets its global, unless it extends another module", async () => {
  const log = await logOf({
    "main.js": `import "./page.js";
      import base from "base";
      import "plugin";
      await import("./later.js");
      console.log(Page.name, Later.name, base, typeof Base, typeof Plugin);`,
    "page.js": umd("Page"),
    "later.js": umd("Later"),
    "node_modules/base/index.js": umd("Base"),
    "node_modules/plugin/index.js": umd("Plugin", "base"),
  });
  assert.equal(log, ['Page Later { name: "Base", plugged: true } undefined undefined']);
  assert.match(
    await failure({
      "main.js": 'import "./page.js";\nimport "./b.js";',
      "b.js": '\nimport p from "./page.js";',
      "page.js": umd("P"),
    }),
    /^b.js:2 .* Import it the same way everywhere/,
  );
  assert.match(
    await failure({
      "main.js": 'import "./page.js";\nimport "./b.js";',
      "b.js": '\nrequire("./page.js");',
      "page.js": umd("P"),
    }),
    /^b.js:2 .* Import it the same way everywhere/,
  );
});

test("a package gives its files for browsers, and for the way in which it is asked for", async () => {
  const gives = (text) => `module.exports = ${JSON.stringify(text)};`;
  const browser = { "./node.js": "./web.js", "./native": false, fs: false, http: "other", os: "./web" };
  const log = await logOf({
    "main.js": `import a from "a"; import b from "b"; import c from "c"; import own from "#own/x";
      console.log(JSON.stringify([a, b, c, own]));`,
    "package.json": '{ "imports": { "#own/*": { "node": "./no.js", "default": "./lib/*.cjs" } } }',
    "lib/x.cjs": gives("own"),
    "node_modules/a/package.json": JSON.stringify({ main: "node.js", browser }),
    "node_modules/a/node.js": gives("node"),
    "node_modules/a/native.js": gives("native"),
    "node_modules/a/web.js": 'exports.all = ["./native", "fs", "http", "b", "c", "esm"].map((name) => require(name));',
    "node_modules/other/index.js": gives("other"),
    "node_modules/b/package.json": JSON.stringify({
      exports: { node: "./no.js", browser: { require: "./r.js", import: "./i.mjs" }, default: "./no.js" },
    }),
    "node_modules/b/r.js": gives("b required"),
    "node_modules/b/i.mjs": 'export default "b imported";',
    "node_modules/c/package.json": '{ "main": "no.js", "browser": "web.js" }',
    "node_modules/c/web.js": gives("c"),
    "node_modules/esm/package.json": '{ "exports": { "import": "./i.js" } }',
    "node_modules/esm/i.js": "export const only = 1;",
  });
  assert.equal(JSON.parse(log[0]), [
    { all: [{}, {}, "other", "b required", "c", { only: 1 }] },
    "b imported",
    "c",
    "own",
  ]);
});

test("a fault is reported where it is", async () => {
  const inLibrary = (text, others) =>
    failure({ "main.js": '\nimport { total } from "./lib.cjs";', "lib.cjs": text, ...others });
  assert.is(
    await inLibrary("exports.totals = 1;"),
    'main.js:2 SyntaxError: lib.cjs has no export "total". Did you mean "totals"?',
  );
  assert.match(await inLibrary("\n\nnull.x;"), /^lib.cjs:3 TypeError/);
  assert.match(await inLibrary("\n\nvar = 1;"), /^lib.cjs:3 SyntaxError/);
  assert.match(await inLibrary('\nrequire("./b");', { "b.js": "\n\nexports.a = ;" }), /^b.js:3 SyntaxError/);
  assert.match(await inLibrary('\nrequire("./b");', { "b.json": "{\n\n,}" }), /^b.json:3 .* not valid JSON/);
  assert.match(await inLibrary('\nrequire("fs");'), /^lib.cjs:2 .*"fs". Node's modules are not open/);
  assert.match(await inLibrary('\nrequire("../secret");'), /^lib.cjs:2 .* leaves the folder/);
  assert.match(await inLibrary('\nrequire("/etc/hostname");'), /^lib.cjs:2 .* is absolute/);
  assert.match(await inLibrary("\nrequire({});"), /^lib.cjs:2 TypeError: require takes the name/);
  assert.match(await inLibrary('\nrequire("./main.js");'), /^lib.cjs:2 .* main.js is still running/);
  assert.match(
    await inLibrary('\nrequire("./b");', { "b.mjs": "await 0;" }),
    /^lib.cjs:2 .* b.mjs has a top-level await/,
  );
  const parts = { "node_modules/p/package.json": '{ "exports": { "./a": "./a.js" } }' };
  assert.match(await inLibrary('require("p");', parts), "node_modules/p exports only ./a.");
  const leaving = {
    "node_modules/p/package.json": '{ "browser": { "./index.js": "../../../x.js" } }',
    "node_modules/p/index.js": "",
  };
  assert.match(await inLibrary('\nrequire("p");', leaving), /^lib.cjs:2 .* leaves the folder/);
});

test("the limits hold inside a required file, and a chain that is too long can be caught", async () => {
  const chain = Array.from({ length: 1500 }, (_, index) => [`${index}.js`, `require("./${index + 1}");`]);
  const game = await emptyGame({
    "loop.cjs": 'require("engine").onUpdate(() => { try { require("./stuck"); } catch {} });',
    "stuck.js": "\nfor (;;);",
    "deep.cjs": 'try { require("./0"); } catch (error) { console.log(error.message); }',
    ...Object.fromEntries(chain),
  });
  await game.host.load("deep.cjs");
  assert.match(game.takeLog()[0], "stack overflow");
  await game.host.load("loop.cjs", { limits: { timeMs: 200 } });
  game.host.step();
  assert.equal(
    game.errors.map(({ kind, file, line }) => [kind, file, line]),
    [["time", "stuck.js", 2]],
  );
  game.host.dispose();
});

test.run();

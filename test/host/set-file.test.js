import { test } from "uvu";
import * as assert from "uvu/assert";
import { createHost, defineApi, loadGame } from "../../dist/src/index.js";
import { folderWith } from "../support/folders.js";
import { failureOf } from "../support/game.js";

const SAY = {
  "a.lua": (text) => `print("${text}")`,
  "a.py": (text) => `print("${text}")`,
  "a.js": (text) => `console.log("${text}")`,
};

async function hostOf(files, options) {
  const log = [];
  return { log, host: await createHost({ files, onLog: ({ message }) => log.push(message), ...options }) };
}

test("setFile adds, changes and removes scripts, under both rules", async () => {
  for (const reload of ["keep", "rerun"]) {
    const { host, log } = await hostOf({}, { reload });
    for (const [path, say] of Object.entries(SAY)) {
      host.setFile(path, say("one"));
      await host.load(path);
      host.setFile(`./${path}`, new TextEncoder().encode(say("two")));
      assert.ok((await host.reload(path)).ok);
      host.setFile(path, undefined);
      assert.match((await host.reload(path)).error.message, `There is no file "${path}"`);
      assert.equal(log.splice(0), ["one", "two"]);
    }
    host.dispose();
  }
});

test("a change to the object that was given as files is refused, until setFile", async () => {
  const files = { "./a.lua": 'print((require("lib")))', "lib.lua": new TextEncoder().encode("return 1") };
  const { host, log } = await hostOf(files);
  await host.load("a.lua");
  files["lib.lua"][7]++;
  files["b.lua"] = "";
  for (const result of [await host.reload("lib.lua"), await host.reload("a.lua"), await host.restart()]) {
    assert.match(result.error.message, 'Call setFile("lib.lua", content)');
  }
  assert.match((await failureOf(() => host.load("b.lua"))).message, 'Call setFile("b.lua", content)');
  host.setFile("lib.lua", "return 3");
  assert.ok((await host.reload("lib.lua")).ok);
  files["./a.lua"] = "";
  assert.match((await host.reload("a.lua")).error.message, 'Call setFile("a.lua", content)');
  assert.equal(log, ["1", "3"]);
  host.dispose();
});

test("setFile refuses what a disk would, and a host that has a folder", async () => {
  const host = await loadGame({ "main.lua": "", "lib/a.lua": "" });
  assert.throws(() => host.setFile("lib", ""), /is a folder/);
  assert.throws(() => host.setFile("main.lua/b.lua", ""), /"main.lua" is a file/);
  assert.throws(() => host.setFile("../b.lua", ""), /leaves the folder/);
  assert.throws(() => host.setFile("b.lua", null), /content must be a string/);
  host.dispose();
  assert.throws(() => host.setFile("b.lua", ""), /disposed/);
  const onDisk = await createHost({ root: folderWith() });
  assert.throws(() => onDisk.setFile("b.lua", ""), /made from `files`/);
  onDisk.dispose();
});

test("loadGame runs the apis of game.toml only if allowed, and the embedder's own win", async () => {
  const library = new URL("../../dist/src/index.js", import.meta.url);
  const files = {
    "game.toml": 'apis = ["api.mjs"]',
    "api.mjs": `import { defineApi } from "${library}";
      globalThis.apiHasRun = true;
      export default [defineApi("interface who { fn name() -> string; }", { who: { name: () => "the game's" } })];`,
    "main.lua": 'print(require("engine").who.name())',
  };
  const root = folderWith(files);
  const log = [];
  const load = async (source, options) =>
    (await loadGame(source, { onLog: ({ message }) => log.push(message), ...options })).dispose();
  const apis = [defineApi("interface who { fn name() -> string; }", { who: { name: () => "mine" } })];
  assert.match((await failureOf(() => load(root))).message, /api\.mjs.*Pass allowPlugins/);
  assert.match((await failureOf(() => load(files, { allowPlugins: true }))).message, "Import them yourself");
  await load(root, { apis });
  await load(files, { apis });
  assert.not(globalThis.apiHasRun);
  await load(root, { allowPlugins: true });
  await load(root, { allowPlugins: true, apis });
  assert.equal(log, ["mine", "mine", "the game's", "mine"]);

  const problem = async (changes) =>
    (await failureOf(() => load(folderWith({ ...files, ...changes }), { allowPlugins: true }))).message;
  assert.match(await problem({ "api.mjs": "export const api = 1" }), "api.mjs: its default export must be");
  assert.match(await problem({ "api.mjs": 'throw new Error("no GPU")' }), "api.mjs: no GPU");
  assert.match(await problem({ "game.toml": 'apis = ["apj.mjs"]' }), "apj.mjs: there is no such file");
  assert.match(await problem({ "game.toml": 'apis = ["main.lua"]' }), 'game.toml:1: "main.lua" cannot be both');
});

test.run();

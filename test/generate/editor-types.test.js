import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LuaFactory } from "wasmoon";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { luaName } from "../../dist/src/generate/spelling.js";
import { TARGETS } from "../../dist/src/generate/targets.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { anySpec } from "../spec/arbitrary.js";
import { fixture } from "../spec/support.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { pyright, tsc } from "./consumers.js";

const shop = parseSpec(["generate/fixtures/shop.idl", "native/fixtures/scene.idl"].map(fixture));
const samples = fc.sample(anySpec, { seed: 1, numRuns: 40 }).map((text) => parseSpec(text));
const generate = async (target, spec, engine) =>
  Object.values(await TARGETS[target].generate({ spec, name: "api", engine }))[0];

/** Each sample's output, under the file name that `name` gives for its number. */
async function generateSamples(target, name, change = (text) => text) {
  return Object.fromEntries(
    await Promise.all(samples.map(async (spec, index) => [name(index), change(await generate(target, spec), index)])),
  );
}

function assertRejectsOnlyWrongLines(errors, file, text) {
  const wrong = text.split("\n").flatMap((line, index) => (/ wrong$/.test(line) ? [`${file}:${index + 1}`] : []));
  assert.equal([...new Set(errors.map((error) => error.split(" ")[0]))], wrong, errors.join("\n"));
}

test("tsc takes any spec's types, passes right calls and rejects wrong ones", async () => {
  const { text } = fixture("generate/fixtures/use-shop.ts");
  const renamed = (types, index) => types.replaceAll('"engine"', `"sample${index}"`);
  const folder = folderWith({
    "use.ts": text,
    "types/engine.d.ts": await generate("dts", shop, engineSpec()),
    ...(await generateSamples("dts", (index) => `types/sample${index}.d.ts`, renamed)),
    ...(await generateSamples("host", (index) => `types/host${index}.d.ts`)),
    "types/package.d.ts": 'declare module "trestle-engine" { type Data = {}; type Callback<A, R> = {}; }',
  });
  assertRejectsOnlyWrongLines(tsc(folder), "use.ts", text);
});

test("tsc knows the globals of the web, alone and beside the DOM's or Node's types", async () => {
  const { text } = fixture("generate/fixtures/use-web.ts");
  const folder = folderWith({
    "use.ts": `${text}export {};`,
    "types/engine.d.ts": await generate("dts", engineSpec()),
  });
  const typeRoots = [join(projectRoot, "node_modules/@types")];
  for (const more of [{}, { lib: ["es2023", "dom"] }, { types: ["node"], typeRoots, skipLibCheck: true }]) {
    assertRejectsOnlyWrongLines(tsc(folder, more), "use.ts", text);
  }
});

test("pyright takes any spec's types, passes right calls and rejects wrong ones", async () => {
  const { text } = fixture("generate/fixtures/use_shop.py");
  const folder = folderWith({
    "use.py": text,
    "types/engine.pyi": await generate("pyi", shop, engineSpec()),
    ...(await generateSamples("pyi", (index) => `types/sample${index}.pyi`)),
  });
  assertRejectsOnlyWrongLines(pyright(folder), "use.py", text);
});

test("tsc passes the platformer under a new game's settings, though a tileset ends in .tsx", async () => {
  const folder = folderWith({ "types/engine.d.ts": await generate("dts", engineSpec()) });
  cpSync(join(projectRoot, "examples/platformer"), folder, { recursive: true, filter: (path) => !/types$/.test(path) });
  cpSync(join(projectRoot, "templates/ts/tsconfig.json"), join(folder, "tsconfig.json"));
  const command = join(projectRoot, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [command], { cwd: folder, encoding: "utf8" });
  assert.is(status, 0, stdout);
});

test("tsc and pyright pass the sample game", async () => {
  const folder = folderWith({
    "types/engine.d.ts": await generate("dts", engineSpec()),
    "types/engine.pyi": await generate("pyi", engineSpec()),
  });
  const isConfig = (path) => /(tsconfig|jsconfig|pyrightconfig)\.json$|[\\/]types$/.test(path);
  cpSync(join(projectRoot, "sample-game"), folder, { recursive: true, filter: (path) => !isConfig(path) });
  assert.equal([...tsc(folder), ...pyright(folder)], []);
});

test("the Lua file loads in Lua, and covers the spec", async () => {
  const lua = await new LuaFactory().createEngine();
  for (const [spec, engine] of [[shop, engineSpec()], ...samples.map((sample) => [sample])]) {
    const text = await generate("luals", spec, engine);
    lua.doStringSync(`engine = (function() ${text} end)()`);
    for (const api of [...spec.interfaces, ...(engine?.interfaces ?? [])]) {
      const table = api.name === "engine" ? "engine" : `engine.${luaName(api)}`;
      for (const fn of api.functions) {
        if (fn.role === "call") assert.is(lua.doStringSync(`return type(${table}.${luaName(fn)})`), "function");
        else assert.match(text, `---@field ${luaName(fn)} `);
      }
      for (const { name, value } of api.constants.filter(({ value }) => typeof value === "string")) {
        const bytes = lua.doStringSync(`return table.concat({${table}.${name}:byte(1, -1)}, ",")`);
        assert.is(bytes, [...Buffer.from(value)].join());
      }
    }
    for (const type of [...spec.types, ...(engine?.types ?? [])]) {
      assert.match(text, new RegExp(`---@(alias|class|class \\(exact\\)) engine\\.(Engine)?${type.name}[\n: ]`));
      for (const fn of type.members ?? []) {
        assert.match(text, fn.role === "call" ? `${type.name}:${luaName(fn)}(` : `---@field ${luaName(fn)} `);
      }
    }
  }
  lua.global.close();
});

test("every editor is told the docs, the defaults, the lifetimes and the deprecations", async () => {
  for (const target of ["dts", "pyi", "luals", "markdown"]) {
    const text = await generate(target, shop);
    for (const fact of ["Where the shopper stands.", "0.5", "Lifetime: kept", "Use open_basket.", "Since version 2."]) {
      assert.ok(text.includes(fact), `${target} lacks ${fact}`);
    }
  }
});

test("the reference shows each function in three languages, and a doc stays text", async () => {
  const text = await generate(
    "markdown",
    parseSpec(`interface big_shop {
    /// <img src=x> [link](x) \`list<T>\`
    /// # Heading
    /// \`\`\`lua
    async fn wait_for(/// a | b
      end: u8);
  }`),
  );
  assert.match(
    text,
    /^Lua +engine\.big_shop\.wait_for\(end_\)\nPython +await engine\.big_shop\.wait_for\(end\)\nJavaScript +await engine\.bigShop\.waitFor\(end\)$/m,
  );
  assert.match(text, "&lt;img src=x> \\[link](x) `list<T>`\n\\# Heading\n\\`\\`\\`lua\n");
  assert.match(text, "| a \\| b |");
});

test("a spec's own interfaces and types take the place of built-in ones, and an extern handle is the engine's", async () => {
  const engine = parseSpec(
    "interface world { handle Entity; struct Box { w: u8 } fn box() -> Box; } interface sound { struct Note { hz: u8 } }",
  );
  const text = await generate(
    "dts",
    parseSpec("extern handle Entity; struct Box { h: u8 } interface sound { fn follow(it: Entity); }"),
    engine,
  );
  assert.equal(text.match(/(?<=export (const|interface) )\w+/g), [
    "world",
    "sound",
    "Subscription",
    "Entity",
    "EngineBox",
    "Box",
  ]);
  assert.match(text, "box(): EngineBox;");
});

test.run();

import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { TARGETS } from "../../dist/src/generate/targets.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { anySpec } from "../spec/arbitrary.js";
import { fixture } from "../spec/support.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";

const shop = { spec: parseSpec(fixture("generate/fixtures/shop.idl").text), name: "shop" };
const scene = { spec: parseSpec(fixture("native/fixtures/scene.idl").text), name: "scene" };

function run(cwd, command, ...args) {
  const env = { ...process.env, LD_LIBRARY_PATH: cwd, LC_ALL: "C.UTF-8" };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 120_000 });
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

/** Runs the program beside the library that `NAME-host.c` makes, and checks what it prints. */
async function runCSharp(input, file, more = {}) {
  const program = fixture(`generate/fixtures/${file}`).text;
  const folder = folderWith({
    ...(await TARGETS.c.generate(input)),
    ...(await TARGETS.csharp.generate(input)),
    "host.c": fixture(`generate/fixtures/${input.name}-host.c`).text,
    [file]: program,
    ...more,
  });
  run(folder, "cc", "-shared", "-fPIC", "-o", `lib${input.name}.so`, "host.c");
  run(folder, "mcs", "-warnaserror", "-codepage:utf8", "-out:use.exe", "*.cs");
  const expected = program.split("\n").flatMap((line) => line.split(" // expect: ").slice(1));
  assert.equal(run(folder, "mono", "use.exe").trimEnd().split("\n"), expected);
}

const withMono = needing(test, "cc", "mcs", "mono");

withMono("C# calls a C table, and a delegate lives exactly as long as C holds it", () => runCSharp(shop, "UseShop.cs"));

withMono("C# calls a scene graph, and each handle is of its most derived class", () =>
  runCSharp({ ...scene, engine: engineSpec() }, "UseScene.cs", { "scene.c": fixture("native/fixtures/scene.c").text }),
);

needing(test, "mcs")("the C# of the engine's own API, and of any spec, compiles without a warning", async () => {
  const awkward =
    "extern handle Entity; extern handle Other; struct Action { action: u8 } interface native { fn native(a: Entity?, b: Other, system: Action, visit: kept fn() -> list<Action?>); }";
  const texts = [awkward, ...fc.sample(anySpec, { seed: 2, numRuns: 40 })];
  const files = {};
  for (const [index, text] of texts.entries()) {
    const input = { spec: parseSpec(text), name: `sample${index}`, engine: index === 0 ? engineSpec() : undefined };
    Object.assign(files, await TARGETS.csharp.generate(input));
  }
  run(folderWith(files), "mcs", "-warnaserror", "-codepage:utf8", "-target:library", "-out:api.dll", "*.cs");
});

test("the Beef is what is stored", async () => {
  const files = await TARGETS.beef.generate(shop);
  assert.equal(Object.keys(files), ["Trestle.bf", "ShopApi.bf"]);
  assert.fixture(files["ShopApi.bf"], fixture("generate/fixtures/generated/ShopApi.bf").text);
  assert.fixture(
    (await TARGETS.beef.generate(scene))["SceneApi.bf"],
    fixture("generate/fixtures/generated/SceneApi.bf").text,
  );
});

test.run();

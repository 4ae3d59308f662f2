// The package as `npm pack` makes it, used from outside the checkout with only what it declares.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { decode } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, createServer } from "vite";
import { browserTests, until } from "../support/browser.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";

const inBrowser = browserTests(test);
const user = folderWith({ "package.json": '{ "type": "module" }' });
const installed = join(user, "node_modules/trestle-engine");
let manifest;

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: user, encoding: "utf8" });
  assert.is(status, 0, `${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}
const trestle = (...args) => node(join(installed, manifest.bin.trestle), ...args);

test.before(() => {
  // Packing builds dist/ anew, so it works on a copy.
  const copy = folderWith();
  cpSync(projectRoot, copy, {
    recursive: true,
    filter: (path) => ![".git", "node_modules", "dist"].includes(basename(path)),
  });
  symlinkSync(join(projectRoot, "node_modules"), join(copy, "node_modules"), "junction");
  execFileSync("npm", ["pack", "--silent", "--pack-destination", user], {
    cwd: copy,
    shell: process.platform === "win32",
  });
  mkdirSync(installed, { recursive: true });
  execFileSync(
    "tar",
    ["-xzf", readdirSync(user).find((file) => file.endsWith(".tgz")), "-C", installed, "--strip-components=1"],
    { cwd: user },
  );
  manifest = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(user, "node_modules", name)), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules", name), join(user, "node_modules", name), "junction");
  }
});

test("it holds only what users need", () => {
  assert.equal(readdirSync(installed).sort(), ["LICENSE", "README.md", "api-spec", "dist", "package.json"]);
});

for (const language of ["lua", "python", "js", "ts"]) {
  test(`new, run, test and build, in ${language}`, () => {
    trestle("new", language, "--lang", language);
    trestle("run", language, "--headless", "--frames", "60", "--screenshot", `${language}.png`);
    assert.match(trestle("test", language), /[1-9]\d* passed/);
    trestle("build", language, "--out", `site-${language}`);
    assert.ok([`${language}.png`, `site-${language}/index.html`].every((file) => existsSync(join(user, file))));
  });
}

test("gen, from the IDL and from a header", () => {
  writeFiles(user, {
    "calc.idl": "interface calc { fn add(a: f64, b: f64) -> f64; }",
    "calc.h":
      "enum APITable { APITable_Calc_Add };\nAPI_FUNCTION(APITable_Calc_Add)\ndouble Add(double a, double b);\n",
  });
  for (const spec of ["calc.idl", "calc.h"]) {
    trestle("gen", spec, "--target", "markdown", "--out", `${spec}.out`);
    const [page] = readdirSync(join(user, `${spec}.out`)).filter((file) => file.endsWith(".md"));
    assert.match(readFileSync(join(user, `${spec}.out`, page), "utf8"), "calc.add");
  }
});

test("it imports with types, which reject a wrong call", () => {
  writeFiles(user, {
    "host.ts": `import { createHost, defineApi, type Host, type ScriptError } from "trestle-engine";
      import * as testing from "trestle-engine/testing";
      const calc = defineApi("interface calc { fn add(a: f64, b: f64) -> f64; }", { calc: { add: (a, b) => a + b } });
      const files = { "a.lua": 'print(require("engine").calc.add(1, 2))' };
      const host: Host = await createHost({ files, apis: [calc], onLog: ({ message }) => console.log(message) });
      await host.load("a.lua");
      const error: ScriptError | undefined = (await host.reload("a.lua")).error;
      console.log(error, Object.keys(testing).length > 0);
      // @ts-expect-error
      export const wrong = () => host.step("1");`,
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, module: "nodenext", target: "es2022", types: [] },
      files: ["host.ts"],
    }),
  });
  node(join(projectRoot, "node_modules/typescript/bin/tsc"));
  assert.is(node("host.js"), "3.0\n3.0\nundefined true\n");
});

const mods = join(user, "mods");
const NODES = "mods/windmill.lua: 7 nodes\nmods/forest.py: 28 nodes\nmods/dusk.ts: 1 node";

test("the mods example passes its tests", () => {
  const isSource = (path) => !["node_modules", "dist", "types"].includes(basename(path));
  cpSync(join(projectRoot, "examples/mods"), mods, { recursive: true, filter: isSource });
  mkdirSync(join(mods, "node_modules"));
  symlinkSync(join(projectRoot, "node_modules/three"), join(mods, "node_modules/three"), "junction");
  assert.match(trestle("test", "mods/game"), "3 passed");
});

async function openMods(open, url) {
  const page = await open({ viewport: { width: 240, height: 160 } });
  // With no GPU, sixty frames a second would take a whole core.
  await page.addInitScript(() => {
    window.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 200);
  });
  await page.goto(url);
  await page.locator("output", { hasText: "nodes" }).waitFor();
  assert.is(await page.textContent("output"), NODES);
  await page.addStyleTag({ content: "output { visibility: hidden }" });
  return page;
}

/** How many pixels of the page have only the strong channels of this colour, such as [1, 0, 1]. */
async function pixelsIn(page, channels) {
  const { data, width, height, channels: size } = decode(await page.screenshot());
  const isIt = (_, at) =>
    channels.every((on, index) => (on ? data[at * size + index] > 60 : data[at * size + index] < 5));
  return Array.from({ length: width * height }).filter(isIt).length;
}

inBrowser("it draws under Vite, and takes in a save of each mod", async (open) => {
  const server = await createServer({ root: mods, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
  try {
    await server.listen();
    const page = await openMods(open, server.resolvedUrls.local[0]);
    await page.evaluate(() => Object.assign(window, { hasStayed: true }));
    for (const [file, from, to, channels] of [
      ["windmill.lua", "0xf2e6d0", "0xff00ff", [1, 0, 1]],
      ["forest.py", "0x2E7D46", "0xFF0000", [1, 0, 0]],
      ["dusk.ts", "mix(MIDNIGHT, NOON, scene.daylight)", "0x0000ff", [0, 0, 1]],
    ]) {
      const path = `game/mods/${file}`;
      assert.is(await pixelsIn(page, channels), 0);
      writeFiles(mods, { [path]: readFileSync(join(mods, path), "utf8").replace(from, to) });
      await until(async () => (await pixelsIn(page, channels)) > 20);
    }
    assert.equal((await page.textContent("output")).split("\n").sort(), NODES.split("\n").sort());
    assert.ok(await page.evaluate(() => window.hasStayed));
  } finally {
    await server.close();
  }
});

inBrowser("so does its build, with those edits", async (open) => {
  await build({ root: mods, logLevel: "error" });
  const page = await openMods(open, `${await hostFiles(mods)}dist/`);
  await until(async () => (await pixelsIn(page, [1, 0, 1])) > 20);
});

test.run();

// The library in esbuild's bundles, which leave the runtimes behind.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { browserTests } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot } from "../support/folders.js";

const inBrowser = browserTests(test);
const out = folderWith({ "index.html": '<!doctype html><script src="browser.js"></script>' });
const ANSWERS = "3 from Lua, 3 from Python, 3 from TypeScript";
const CURE = /^Cannot find wasmoon\/dist\/glue\.wasm .*"trestle runtimes FOLDER"/;

const APP = `import { loadGame } from "trestle-engine";
  const files = {
    "main.lua": 'print(#"one" .. " from Lua")',
    "main.py": 'print(len("one"), "from Python")',
    "main.ts": 'console.log(("one" as string).length, "from TypeScript")',
  };
  globalThis.play = async (runtimes) => {
    const log = [];
    const onLog = ({ message }) => log.push(message);
    return loadGame(files, { runtimes, onLog }).then(() => log.join(", "), ({ message }) => message);
  };`;

function bundle(name, options) {
  const stdin = { contents: APP, resolveDir: projectRoot };
  return build({ stdin, bundle: true, outfile: join(out, name), logLevel: "silent", ...options });
}

test.before(() => assert.is(trestle(["runtimes", join(out, "runtimes")]).status, 0));

test("for Node, as CommonJS", async () => {
  await bundle("node.cjs", { platform: "node", format: "cjs" });
  const play = (runtimes, env) =>
    execFileSync(process.execPath, ["-e", `require("./node.cjs"); play(${runtimes}).then(console.log)`], {
      cwd: out,
      encoding: "utf8",
      env: { ...process.env, NODE_PATH: "", ...env },
    }).trim();
  assert.match(play("", { TRESTLE_CACHE_DIR: folderWith() }), CURE);
  assert.is(play('"runtimes"'), ANSWERS);
});

inBrowser("for a browser", async (open) => {
  await bundle("browser.js", { minify: true });
  const page = await open();
  await page.goto(await hostFiles(out));
  assert.match(await page.evaluate(() => globalThis.play()), CURE);
  assert.is(await page.evaluate(() => globalThis.play("runtimes")), ANSWERS);
});

test.run();

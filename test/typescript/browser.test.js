// TypeScript in Chromium: in a built site, which has no compiler, and in a page that is given files as it runs.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { build } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { browserTests, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot } from "../support/folders.js";

const inBrowser = browserTests(test);
const hosted = folderWith({ "page/index.html": '<!doctype html><script src="page.js"></script>' });
const origin = await hostFiles(hosted);

inBrowser(
  "a site follows the tsconfig.json that a script sees, gives errors their lines, and has no compiler",
  async (open) => {
    const game = folderWith({
      "tsconfig.json": '{ "compilerOptions": { "experimentalDecorators": true } }',
      "game.toml": `scripts = ["mods/a/main.ts", "main.ts"]\n[script."mods/a/main.ts"]\nfolder = "mods/a"`,
      "mods/a/main.ts": "class Orc { @((_: unknown, about: any) => console.log(about.kind)) x = 0; }",
      "main.ts": `import { Kind, Shape } from "./index";
      const tag = (_: Shape, key: string) => console.log(key, Kind[0]);
      class Hero { @tag x = 0; }
      console.log(await import("./scratch" + ".ts").catch(String));
      setTimeout(() => { throw new Error("late"); });`,
      "index.ts": 'export { Kind } from "kinds"; export { Shape } from "./shape";',
      "shape.d.ts": "export interface Shape {}",
      "node_modules/kinds/index.ts": "export enum Kind { Orc }",
      "scratch.ts": "\nlet a: = 1;",
    });
    const { status, stderr } = trestle(["build", game, "--out", join(hosted, "site")]);
    assert.is(status, 0, stderr);
    assert.match(stderr, "scratch.ts:2 cannot be imported: SyntaxError: Type expected");
    const hasCompiler = (bytes) => bytes.includes("Type_expected");
    assert.ok(hasCompiler(readFileSync(join(projectRoot, "dist/typescript.txt"))));
    for (const name of readdirSync(join(hosted, "site/assets"))) {
      const bytes = readFileSync(join(hosted, "site/assets", name));
      assert.not(hasCompiler(name.endsWith(".bin") ? gunzipSync(bytes) : bytes), name);
    }

    const [page, lines] = [await open(), []];
    page.on("console", (line) => lines.push(line.text()));
    await page.goto(`${origin}site/`);
    await until(() => lines.length >= 4);
    assert.equal(lines.slice(0, 3), ["field", "x Orc", "SyntaxError: Type expected."]);
    assert.match(lines[3], "main.ts:5: Error: late");
  },
);

inBrowser(
  "a page fetches the compiler when setFile first brings TypeScript, and not on its next visit",
  async (open) => {
    const contents = `import { createHost } from "trestle-engine";
    globalThis.log = [];
    const main = \`import { events } from "engine";
      events.on("run", async (path) => console.log((await import(path)).default));\`;
    globalThis.start = async () => {
      const onLog = ({ message }) => log.push(message);
      globalThis.host = await createHost({ files: { "main.js": main }, runtimes: ".", reload: "keep", onLog });
      await host.load("main.js");
    };`;
    const stdin = { contents, resolveDir: projectRoot };
    await build({ stdin, bundle: true, outfile: join(hosted, "page/page.js"), logLevel: "silent" });
    const quickJs = "@jitl/quickjs-wasmfile-release-sync/dist/emscripten-module.wasm";
    cpSync(join(projectRoot, "node_modules", quickJs), join(hosted, "page", quickJs));
    cpSync(join(projectRoot, "dist/typescript.txt"), join(hosted, "page/trestle-engine/dist/typescript.txt"));

    const page = await open();
    /** Gives the log of a new visit, and how often that fetched the compiler. */
    const visit = async (work) => {
      await page.goto(`${origin}page/`);
      await page.evaluate(() => globalThis.start());
      await page.evaluate(work);
      return page.evaluate(() => [
        ...globalThis.log,
        performance.getEntriesByType("resource").filter(({ name }) => name.endsWith("typescript.txt")).length,
      ]);
    };
    const addScript = async () => {
      globalThis.host.setFile("mod.ts", "namespace N { export const n = 1; } console.log(N.n);");
      await globalThis.host.load("mod.ts");
    };
    const addModule = async () => {
      globalThis.host.setFile("part.ts", "export default <number>2;");
      globalThis.host.emit("run", "./part.ts");
      globalThis.host.step();
      await new Promise((resolve) => setTimeout(resolve, 100)); // the page lists a fetch in a later task
    };
    assert.equal(await visit(() => {}), [0]);
    assert.equal(await visit(addScript), ["1", 1]);
    assert.equal(await visit(addModule), ["2", 1]);
    assert.equal(await visit(addScript), ["1", 0]);
  },
);

test.run();

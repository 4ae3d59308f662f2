// The library under Vite, with no configuration and with its plugin, laid out as npm installs it.
import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import trestle from "trestle-engine/vite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, createLogger, createServer, resolveConfig } from "vite";
import { browserTests, until } from "../support/browser.js";
import { filesOfPage } from "../support/examples.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";

const inBrowser = browserTests(test);
const manual = readFileSync(join(projectRoot, "docs/browser.md"), "utf8");
const [, example] = manual.match(/^```js title="main\.js"\n([\s\S]*?)^```$/m);

/** Copies, not links: Vite treats a linked package as the app's own source. */
function install(root, name, from, done = new Set()) {
  if (done.has(name)) return;
  done.add(name);
  const { dependencies = {}, files } = JSON.parse(readFileSync(join(from, "package.json"), "utf8"));
  mkdirSync(join(root, "node_modules", name), { recursive: true });
  for (const part of from === projectRoot ? [...files, "package.json"] : ["."]) {
    cpSync(join(from, part), join(root, "node_modules", name, part), { recursive: true });
  }
  for (const each of Object.keys(dependencies).filter((each) => !each.includes("tree-sitter"))) {
    install(root, each, realpathSync(join(projectRoot, "node_modules", each)), done);
  }
}

const root = folderWith({
  "package.json": '{ "type": "module" }',
  "index.html": '<!doctype html><body><script type="module" src="./main.js"></script>',
  "main.js": example,
  "rewind.html": '<!doctype html><body><script type="module" src="./rewind.js"></script>',
  "rewind.js": readFileSync(join(import.meta.dirname, "fixtures/rewind.js"), "utf8"),
});
install(root, "trestle-engine", projectRoot);

async function expectAnswers(page, url) {
  await page.goto(url);
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await Promise.race([page.locator("body", { hasText: "2 + 3" }).waitFor(), failed]);
  assert.is(await page.textContent("body"), "2 + 3 = 5 in Lua, 5 in Python, 5 in TypeScript");
}

inBrowser("a production build has no warning and nothing of Node's, and runs all three languages", async (open) => {
  const [warnings, modules] = [[], []];
  const customLogger = Object.assign(createLogger("silent"), { warn: (text) => warnings.push(text) });
  customLogger.warnOnce = customLogger.warn;
  const watcher = { name: "list-modules", moduleParsed: ({ id }) => void modules.push(id) };
  await build({ root, configFile: false, logLevel: "warn", customLogger, plugins: [watcher] });
  // A busy machine makes Vite remark on its own speed.
  assert.equal(
    warnings.filter((text) => !text.includes("PLUGIN_TIMINGS")),
    [],
  );
  assert.ok(modules.some((id) => id.endsWith("platform/browser.js")));
  assert.equal(
    modules.filter((id) => /koffi|node:|browser-external|bridges\/native/.test(id)),
    [],
  );
  await expectAnswers(await open(), await hostFiles(join(root, "dist")));
});

inBrowser("so does the development server, and snapshots work there", async (open) => {
  const server = await createServer({
    root,
    configFile: false,
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0 },
  });
  try {
    await server.listen();
    const [page, [url]] = [await open(), server.resolvedUrls.local];
    await expectAnswers(page, url);

    await page.goto(`${url}rewind.html`);
    await page.locator("body", { hasText: "first" }).waitFor();
    const { first, again } = JSON.parse(await page.textContent("body"));
    assert.is(new Set(first.map(String)).size, first.length);
    assert.equal(again, first.toReversed());
  } finally {
    await server.close();
  }
});

const { "index.html": html, ...documented } = filesOfPage("docs/vite.md");
/** With the game's tsconfig.json a field with no value is left out, and the answer is twice `n`. */
const answering = (n) => `import { services } from "engine";
  import twice from "twice";
  class Empty { field?: number }
  services.provide("answer", () => twice(${n}) + Object.keys(new Empty()).length);`;
const app = join(root, "app");
const APP = {
  ...documented,
  "package.json": '{ "type": "module" }',
  "index.html": html,
  "worker.html": `<!doctype html><output></output><script type="module">
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => (document.querySelector("output").value = data);
    worker.onerror = (event) => event.preventDefault();</script>`,
  "worker.js": `import { createHost, gameFiles } from "trestle-engine/vite/game";
    const say = (word) => postMessage(word + " " + host.call("answer"));
    const host = await createHost({ onReload: say });
    await host.load("mods/answer.ts");
    try {
      host.setFile("mods/answer.ts", "");
    } catch ({ message }) {
      if (message.includes("compiler: true")) say(Object.keys(await gameFiles()).filter((path) => path.endsWith(".lua")));
    }`,
  "game/mods/answer.ts": answering(1),
  "game/tsconfig.json": '{ "compilerOptions": { "useDefineForClassFields": false } }',
  "game/node_modules/twice/index.js": "module.exports = (n) => 2 * n;",
  "game/main_test.lua": "",
};

const shows = (page, text) => page.locator("output", { hasText: text }).waitFor();
const countOn = async (page) => Number((await page.textContent("output")).split(" ")[1]);
const overlayOf = (page) => page.locator("vite-error-overlay");

inBrowser("with the plugin, saves reload in a page and in a worker, and errors show until mended", async (open) => {
  writeFiles(app, { ...APP, "game/mods/answer.ts": "\nthrow new Error('not yet');" });
  const server = await createServer({
    root: app,
    base: "/sub/",
    logLevel: "silent",
    server: { host: "127.0.0.1", port: 0 },
  });
  try {
    await server.listen();
    const [page, [url]] = [await open(), server.resolvedUrls.local];
    await page.goto(url);
    await until(async () => (await countOn(page)) > 10);
    await page.evaluate(() => Object.assign(window, { hasStayed: true }));
    const edited = APP["game/main.lua"].replace("Frame ", "Step ");

    writeFiles(app, { "game/main.lua": `${edited}error("<b>no</b>")` });
    await overlayOf(page).locator(".message", { hasText: "<b>no</b>" }).waitFor();
    assert.match(await overlayOf(page).locator(".file").textContent(), "main.lua:8");
    const before = await countOn(page);
    writeFiles(app, { "game/main.lua": edited });
    await shows(page, "Step");
    assert.ok((await countOn(page)) > before);
    await overlayOf(page).waitFor({ state: "detached" });

    writeFiles(app, {
      "game/game.toml": 'scripts = ["main.lua", "late.lua"]',
      "game/late.lua": 'local e = require("engine") e.on_update(function() e.sign.show("Late") end)',
    });
    await shows(page, "Late");
    assert.ok(await page.evaluate(() => window.hasStayed));

    await page.goto(`${url}worker.html`);
    await overlayOf(page).locator(".file", { hasText: "mods/answer.ts:2" }).waitFor();
    writeFiles(app, { "game/mods/answer.ts": answering(1) });
    await shows(page, /^late\.lua,main\.lua 2$/);
    writeFiles(app, { "game/mods/answer.ts": answering(4) });
    await shows(page, /^mods\/answer\.ts 8$/);
  } finally {
    await server.close();
  }
});

for (const vite of ["vite", "vite-7"]) {
  inBrowser(`the plugin's build under ${vite} runs TypeScript in a worker, with no compiler`, async (open) => {
    writeFiles(app, { ...APP, "game/game.toml": "", "game/late.lua": "" });
    const { build } = await import(vite);
    await build({
      root: app,
      base: "./",
      logLevel: "error",
      build: { rollupOptions: { input: join(app, "worker.html") } },
    });
    assert.not(readdirSync(join(app, "dist/assets")).some((name) => name.startsWith("typescript")));
    assert.match(readFileSync(join(app, "dist/runtime-licences.txt"), "utf8"), "Exhibit B");
    const page = await open();
    await page.goto(`${await hostFiles(app)}dist/worker.html`);
    await shows(page, /^late\.lua,main\.lua 2$/);
  });
}

test("the plugin refuses a folder that would publish too much, or is not there", async () => {
  const folder = folderWith({ "public/game/main.lua": "" });
  const problem = (options) =>
    resolveConfig({ root: folder, configFile: false, plugins: [trestle(options)] }, "build").catch(String);
  assert.match(await problem({ root: "." }), "holds the whole app");
  assert.match(await problem({ root: "public/game" }), "Move the game's folder out");
  assert.match(await problem({ root: "gone" }), "There is no folder");
  assert.throws(() => trestle(), /`root`/);
});

test.run();

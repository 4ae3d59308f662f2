// The library under Vite with no configuration, laid out as npm installs it.
import { cpSync, mkdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, createLogger, createServer } from "vite";
import { browserTests } from "../support/browser.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot } from "../support/folders.js";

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

test.run();

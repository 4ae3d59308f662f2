// Packages and the globals of the web, in a built site.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { browserTests, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith } from "../support/folders.js";

const game = folderWith({
  "main.js": `import { link, words } from "old";
    import { files } from "engine";
    const bytes = new TextEncoder().encode(words);
    console.log(link, new TextDecoder().decode(bytes), crypto.randomUUID(), files.readJson("level.json").size);`,
  "level.json": '{ "size": 7 }',
  "node_modules/old/package.json": '{ "main": "node.js", "browser": { "./node.js": "./web.js", "fs": false } }',
  "node_modules/old/LICENSE.md": "Terms of the old package",
  "node_modules/old/node.js": 'throw new Error("not for browsers");',
  "node_modules/old/web.js": `require("fs");
    exports.words = require("./words") + process.env.NODE_ENV;
    exports.link = new URL("../b?c=é", "https://example.com/a/").href;`,
  "node_modules/old/words.json": '"żółw "',
});

browserTests(test)("they give what they give in Node, random bytes too", async (open) => {
  const expected = trestle(["run", game, "--headless", "--frames", "1", "--seed", "1"]).stdout.trim();
  assert.match(expected, /^\[INFO\] https:\/\/example.com\/b\?c=%C3%A9 żółw development [\da-f-]{36} 7$/);
  const hosted = folderWith();
  const { status, stderr } = trestle(["build", game, "--out", join(hosted, "site")]);
  assert.is(status, 0, stderr);
  assert.match(readFileSync(join(hosted, "site/licences.txt"), "utf8"), "Terms of the old package");
  const [page, lines] = [await open(), []];
  page.on("console", (line) => lines.push(line.text()));
  await page.goto(`${await hostFiles(hosted)}site/?seed=1`);
  assert.is(`[INFO] ${await until(() => lines[0])}`, expected);
});

test.run();

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { followPage } from "../support/examples.js";
import { projectRoot } from "../support/folders.js";

for (const page of [
  "README.md",
  "docs/scripts.md",
  "docs/engine.md",
  "docs/text.md",
  "docs/tilemaps.md",
  "docs/world.md",
  "docs/embedding.md",
  "docs/apis.md",
  "docs/sharing.md",
  "docs/snapshots.md",
  "docs/lua.md",
  "docs/python.md",
  "docs/javascript.md",
  "docs/typescript.md",
  "docs/libraries.md",
  "docs/coverage.md",
]) {
  test(`the examples of ${page} work as written`, () => assert.ok(followPage(page).commands > 0));
}

test("every link between the pages leads to a file", () => {
  const pages = readdirSync(join(projectRoot, "docs")).flatMap((file) => (file.endsWith(".md") ? `docs/${file}` : []));
  const broken = ["README.md", ...pages].flatMap((page) => {
    const prose = readFileSync(join(projectRoot, page), "utf8").replace(/```[\s\S]*?```|`.*?`/g, "");
    const targets = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    return targets
      .filter((target) => !existsSync(join(projectRoot, dirname(page), target)))
      .map((target) => `${page}: ${target}`);
  });
  assert.equal(broken, []);
});

test.run();

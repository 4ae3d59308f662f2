// The shape of the source: which files may import which.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, projectRoot } from "../support/folders.js";

/** No file in these may import itself by way of others, not even for types. */
const WITHOUT_CIRCLES = ["bridges/lua", "bridges/python", "bridges/quickjs"];

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+)\.js"/g;

/** What each TypeScript file of a folder imports, by their paths inside it. */
function importsIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));
  return new Map(
    files.map((native) => {
      const file = native.replaceAll("\\", "/");
      const found = [...readFileSync(join(folder, file), "utf8").matchAll(RELATIVE_IMPORT)];
      return [file, found.map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`))];
    }),
  );
}

function circlesIn(folder) {
  const [imports, seen, circles] = [importsIn(folder), new Set(), []];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" → "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
  };
  for (const file of [...imports.keys()].sort()) visit(file, []);
  return circles;
}

for (const folder of WITHOUT_CIRCLES) {
  test(`${folder} has no circle of imports`, () => {
    assert.equal(circlesIn(join(projectRoot, folder)), []);
  });
}

test("a circle is found through types, re-exports and dynamic imports", () => {
  const folder = folderWith({
    "a.ts": 'import type {\n  B,\n} from "./inner/b.js";\nimport "./d.js";',
    "inner/b.ts": 'export * from "../c.js";',
    "c.ts": 'import "./d.js";\nexport const load = () => import("./a.js");',
    "d.ts": "",
  });
  assert.equal(circlesIn(folder), ["a.ts → inner/b.ts → c.ts → a.ts"]);
});

test.run();

// When the compiler is loaded. Each start is a process of its own, since it is loaded once for all hosts.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, writeFiles } from "../support/folders.js";

const env = { ...process.env, TRESTLE_CACHE_DIR: folderWith() };

/** What the game logs, and "compiler" when that is read. */
function start(root, script) {
  const driver = join(import.meta.dirname, "fixtures/start.js");
  return execFileSync(process.execPath, [driver, root, script], { env, encoding: "utf8" }).trim().split("\n");
}

test("a second start needs no compiler, until a file that a translation rests on changes", () => {
  const root = folderWith({
    "main.ts": `import * as index from "./index"; console.log(Object.keys(index).join());
      console.log((await import(\`./levels/\${1}.ts\`)).level);`,
    "index.ts": 'export { a, B } from "./parts";',
    "parts.ts": "export const a = 1; export type B = 2;",
    "levels/1.ts": "export const level: number = 1;",
  });
  assert.equal(start(root, "main.ts"), ["compiler", "a", "1"]);
  assert.equal(start(root, "main.ts"), ["a", "1"]);
  writeFiles(root, { "parts.ts": "export const a = 1; export const B = 2;" });
  assert.equal(start(root, "main.ts"), ["compiler", "B,a", "1"]);
});

test("a JavaScript game loads it only when an import turns out to be TypeScript", () => {
  const root = folderWith({
    "main.js": 'for (const path of ["./a.js", "./b.ts"]) console.log((await import(path)).default);',
    "a.js": "export default 1;",
    "b.ts": "export default 2 as number;",
  });
  assert.equal(start(root, "main.js"), ["1", "compiler", "2"]);
  assert.equal(start(root, "main.js"), ["1", "2"]);
});

test.run();

// Each case shows the same in a script as when tsc compiles the whole program and Node runs that.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { projectRoot } from "../support/folders.js";
import { emptyGame } from "../support/game.js";
import { GROUPS } from "./cases.js";

const BASE = { target: "es2023", module: "esnext", lib: ["esnext"], types: [], rootDir: ".", outDir: "out" };
const files = { "package.json": '{ "type": "module" }' };
const programs = [];
for (const [group, { settings, cases }] of GROUPS.entries()) {
  const compilerOptions = { ...BASE, moduleDetection: "force", skipLibCheck: true, ...settings };
  files[`${group}/tsconfig.json`] = JSON.stringify({ compilerOptions });
  files[`${group}/show.d.ts`] = "declare function show(...values: unknown[]): void;";
  for (const [index, [name, given]] of Object.entries(cases).entries()) {
    for (const [path, text] of Object.entries(typeof given === "string" ? { "main.ts": given } : given)) {
      files[`${group}/${index}/${path}`] = text;
    }
    files[`${group}/${index}/start.js`] = 'import "../../show.js"; import "./main.ts";';
    programs.push({ name: `${name}, with ${JSON.stringify(settings)}`, group, index });
  }
}
const asText = (...values) => JSON.stringify(values, (_, value) => (value === undefined ? "undefined" : value));
files["show.js"] = `globalThis.show = (...values) => console.log((${asText})(...values));`;

const game = await emptyGame(files);

test("tsc finds no fault in the cases", () => {
  const tsc = join(projectRoot, "node_modules/typescript/bin/tsc");
  const { status, stdout } = spawnSync(process.execPath, [tsc, "--build", ...Object.keys(GROUPS)], { cwd: game.root });
  assert.is(status, 0, String(stdout));
});

for (const { name, group, index } of programs) {
  test(name, async () => {
    const onNode = [];
    globalThis.show = (...values) => onNode.push(asText(...values));
    await import(pathToFileURL(join(game.root, `${group}/out/${index}/main.js`)));
    assert.ok(onNode.length > 0);
    game.takeLog();
    await game.host.load(`${group}/${index}/start.js`);
    assert.equal(game.step(), onNode);
  });
}

test.after(() => game.host.dispose());
test.run();

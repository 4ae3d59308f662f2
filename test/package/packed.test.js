// The package as `npm pack` makes it, used from outside the checkout with only what it declares.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";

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

test.run();

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixture } from "../spec/support.js";
import { trestle } from "../support/command.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";

const CALC = "interface calc { fn add(a: f64, b: f64) -> f64; fn half(a: f64) -> f64; }";

function project(files) {
  const cwd = folderWith(files);
  return {
    cwd,
    read: (file) => readFileSync(join(cwd, file), "utf8"),
    /** Runs the command, and gives all that it printed. */
    gen(status, line, ...more) {
      const run = trestle(["gen", ...line.split(" ").filter(Boolean), ...more], { cwd });
      assert.is(run.status, status, run.stdout + run.stderr);
      return run.stdout + run.stderr;
    },
  };
}

test("--check fails while a file is missing or stale, and writes nothing", () => {
  const { cwd, gen, read } = project({ "calc.idl": CALC });
  const line = "calc.idl --target json,dts --target markdown --out gen";
  assert.match(gen(1, line, "--check"), /calc\.json is missing/);
  assert.equal(readdirSync(cwd), ["calc.idl"]);
  gen(0, line);
  assert.equal(readdirSync(join(cwd, "gen")), ["calc.json", "calc.md", "engine.d.ts"]);
  writeFiles(cwd, { "gen/calc.md": read("gen/calc.md").replaceAll("\n", "\r\n") });
  gen(0, line, "--check");

  writeFiles(cwd, { "calc.idl": CALC.replace("fn add", "fn first(); fn add") });
  assert.match(gen(1, line, "--check"), /engine\.d\.ts is stale/);
  gen(0, "calc.idl --check");
  gen(0, line);
  assert.equal(
    JSON.parse(read("gen/calc.json")).functions.map(({ tableIndex }) => tableIndex),
    [2, 0, 1],
  );
});

test("a breaking change fails --check, even after generating, until it is accepted", () => {
  const { cwd, gen, read } = project({ "calc.idl": CALC });
  const line = "calc.idl --target json --out gen";
  gen(0, line);
  writeFiles(cwd, { "calc.idl": CALC.replace("half", "third") });
  assert.match(gen(0, line), /warning breaking change in function calc\.half: was removed/);
  assert.match(gen(1, line, "--check"), /error breaking change in function calc\.half: was removed/);
  gen(0, "calc.idl --accept-breaking");
  gen(0, line, "--check");
  assert.match(read("calc.lock"), /^1 retired fn calc\.half.*\n2 fn calc\.third/m);
});

test("a spec keeps its lock as it grows from one file to several", () => {
  const { cwd, gen, read } = project({ "api/calc.idl": CALC });
  gen(0, "api/calc.idl --target json --out gen");
  writeFiles(cwd, { "api/angles.idl": "interface angles { fn sine(a: f64) -> f64; }" });
  gen(0, "api --target json --out gen");
  assert.match(read("api/calc.lock"), /^2 fn angles\.sine/m);
});

test("a header's includes are followed, in a folder with spaces and accents, in UTF-16", () => {
  const saved = (file) => Buffer.from(`\ufeff${fixture(file).text.replaceAll("\n", "\r\n")}`, "utf16le");
  const { gen, read } = project({
    "mon été/gfx/drawing.h": saved("spec/fixtures/drawing.h"),
    "mon été/api-table.h": saved("spec/fixtures/api-table.h"),
  });
  gen(0, "--target json --out one", "mon été/gfx/drawing.h");
  gen(0, "one/drawing.json --target json --out two");
  assert.is(JSON.parse(read("one/drawing.json")).functions[0].tableIndex, 5);
  assert.is(read("two/drawing.json"), read("one/drawing.json"));
});

test("no file that a person wrote is lost", () => {
  const { gen, read } = project({ "calc.idl": CALC, "calc.md": "My notes" });
  assert.match(gen(0, "calc.idl --target markdown,json --out ."), /now calc\.md\.bak/);
  assert.is(read("calc.md.bak"), "My notes");
  assert.match(gen(2, "calc.json --target json --out ."), /would be overwritten/);
});

test("a bad spec exits with 1 and writes nothing; wrong usage exits with 2", () => {
  const { cwd, gen } = project({
    "bad.idl": "interface a {\n  fn f(x: fn());\n}",
    "old.idl": Buffer.from("\n/// caf\xe9\ninterface a {}", "latin1"),
    "calc.idl": CALC,
  });
  assert.match(gen(1, "bad.idl --target json --out gen"), /bad\.idl:2:11: This callback has no lifetime/);
  assert.match(gen(1, "old.idl --target json --out gen"), /Line 2 of old\.idl.*code page/);
  assert.not.ok(existsSync(join(cwd, "gen")));
  assert.match(gen(2, "clac.idl --target json --out gen"), /Did you mean "calc\.idl"/);
  assert.match(gen(2, "calc.idl --target jsno --out gen"), /Did you mean "json"/);
  assert.match(gen(2, "calc.idl --target json"), /--out/);
  assert.match(gen(2, "--target dts --out gen --interfaces timer"), /Did you mean "timers"/);
});

test("the engine's own lock, interfaces and reference are current", () => {
  const run = spawnSync(process.execPath, [join(projectRoot, "tools/generate.js"), "--check"], { encoding: "utf8" });
  assert.is(run.status, 0, run.stderr);
  const { gen, read } = project({});
  gen(0, "--target markdown --out .");
  assert.is(read("engine.md"), readFileSync(join(projectRoot, "docs/api.md"), "utf8"));
  gen(0, "--check", join(projectRoot, "api-spec"));
});

test.run();

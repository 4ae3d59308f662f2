// The `c`, `cpp` and `rust` targets, each through its compiler.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { layoutEntry } from "../../dist/src/generate/native/abi.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { allFunctions } from "../../dist/src/spec/types.js";
import { anySpec } from "../spec/arbitrary.js";
import { trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf } from "../support/game.js";
import { languages, Struct } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { ENDING, fixture, generated, library, pluginGame, SPECS } from "./plugins.js";

const STRICT = ["-pedantic", "-Wall", "-Wextra", "-Werror"];
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, stdio: "inherit" });

/** Names that are keywords somewhere, or that meet each other or the generator's own. */
const awkward = `interface raw {
  struct Option { type: i32; default: list<Result?>; self: string = "a"; }
  enum Result { self, some, none = -2147483648 }
  struct OptionList { unix: Subscription?; }
  handle Host { prop x: f32; fn get_x(result: i32, user: i32, self: i32) -> list<Option>; prop match: bool; }
  const API_VERSION: u32 = 4294967295;
  fn api(table: OptionList, keep: kept fn(user: Host?) -> Option, call: (once fn())?) -> Subscription;
  fn provide(template: bytes, size_t: u64);
  handle From extends Host; handle Deref extends From { fn set_x(); }
  flags Array { contains, self }
  struct MapRaw { items: [Array; 2]; keys: map<[Subscription?; 1]>; }
}`;
const samples = Object.fromEntries(
  fc.sample(anySpec, { seed: 3, numRuns: 6 }).map((text, index) => [`any${index}`, text]),
);

needing(
  test,
  "cc",
  "c++",
)("the headers are strict C89 and C++, alone and together", async () => {
  const specs = { ...SPECS, ...samples, awkward };
  const folder = await generated("c", specs);
  const includes = Object.keys(specs).map(
    (name) => `#define ${name.toUpperCase()}_IMPLEMENTATION\n#include "trestle_${name}.h"\n`,
  );
  writeFiles(folder, { "all.c": `#include "trestle_engine.h"\n${includes.join("")}`, "one.c": includes.at(-1) });
  run(folder, "cc", "-std=c89", ...STRICT, "-fsyntax-only", "all.c", "one.c");
  run(folder, "c++", "-x", "c++", ...STRICT, "-fsyntax-only", "all.c");
});

test("a header says how long each pointer lasts that outlives its call", async () => {
  const header = readFileSync(join(await generated("c"), "trestle_engine.h"), "utf8");
  const docOf = (member) =>
    header
      .slice(0, header.indexOf(`(*${member})`))
      .split("/*")
      .at(-1);
  assert.match(docOf("get_version"), "stays valid until");
  assert.match(docOf("on_update"), "held until it is cancelled");
  assert.not.match(docOf("print_log"), "until");
});

test("the layouts that built plugins carry never change", () => {
  const spec = parseSpec(`struct S { a: i8; b: list<string?>; } enum E { e }
    handle H { prop p: data; fn f(s: S, e: E, c: kept fn(h: H) -> u64) -> Subscription; }`);
  assert.equal(allFunctions(spec).map(layoutEntry), ["get p 79ff602a", "set p f8c76582", "call f 60dbddab"]);
  const scene = parseSpec("flags F { f } interface i { fn f(a: [f32; 3], m: map<F>); }");
  assert.equal(allFunctions(scene).map(layoutEntry), ["call f 715e7e6a"]);
});

needing(test, "c++")("an existing engine, compiled with its table, is callable from every language", async () => {
  const root = folderWith({ "racer.h": fixture("racer.h"), "racer.cpp": fixture("racer.cpp") });
  const { status, stderr } = trestle(["gen", "racer.h", "--target", "cpp", "--out", "generated"], { cwd: root });
  assert.is(status, 0, stderr);
  run(root, "c++", "-std=c++11", ...STRICT, "-shared", "-fPIC", "racer.cpp", "generated/racer_table.cpp", "-o", "out");
  const racer = readFileSync(join(root, "out"));

  for (const language of languages) {
    const { call, key, literal, lambda, log } = language;
    const color = new Struct({ r: 1, g: 200, b: 3 });
    const buy = call("garage.buy", literal(new Struct({ model: "Comet", body: "Van", paint: color })));
    const points = [3, 6].map((x) => new Struct({ x, y: (x / 3) * 4 }));
    const script = language.script(
      language.attempt,
      call("drawing.clear", literal(color)),
      log(key(call("drawing.background"), "g")),
      language.let("car", buy),
      log(call("garage.describe", "car")),
      log(call("garage.describe", "car", '"my "')),
      log(language.same(call("garage.find", '"Comet"'), "car")),
      language.let("measured", call("garage.measure", "car", literal(null), "2")),
      ...["result", "length", "weight"].map((name) => log(key("measured", name))),
      log(`${call("garage.distance", literal(points), literal(new Struct({ x: 0, y: 0 })))} + 0.5`),
      log(call("garage.checksum", literal(Uint8Array.of(250, 0, 7)))),
      language.let("moved", call("garage.move", literal(points), literal(Uint8Array.of(1, 2)))),
      log(key(`${key("moved", "points")}[${language.name === "Lua" ? 2 : 1}]`, "x")),
      log(call("garage.checksum", key("moved", "marks"))),
      log(`attempt(${lambda("", buy)})`),
      call("garage.scrap", "car"),
      log(language.not(call("garage.find", '"Comet"'))),
      log(`attempt(${lambda("", call("garage.describe", "car"))})`),
    );
    const game = await pluginGame({ racer }, { [`main${language.ending}`]: script });
    const lines = game.takeLog();
    const [twice, gone, stale] = lines.splice(-3);
    assert.equal(lines, [
      "200",
      "a Comet van 200",
      "my Comet van 200",
      "true",
      "true",
      "5",
      "2.5",
      "10.5",
      "257",
      "6.5",
      "4",
    ]);
    assert.match(twice, "garage.buy: you have one already");
    assert.is(gone, "true");
    assert.match(stale, "a stale handle");
    game.host.dispose();
  }
});

test("the target cpp refuses a spec that came from no header", async () => {
  assert.match((await failureOf(() => generated("cpp"))).message, "fills the table from annotated headers");
});

needing(
  test,
  "rustc",
  "cc",
)("a Rust plugin with no unsafe code of its own runs in the engine", async () => {
  const folder = await generated("rust", { ...SPECS, ...samples, awkward });
  const modules = ["awkward", ...Object.keys(samples)].map((name) => `mod ${name};`);
  writeFiles(folder, { "plugin.rs": `${fixture("plugin.rs")}\n${modules.join("\n")}` });
  run(folder, "rustc", "--edition", "2021", "--crate-type", "cdylib", "plugin.rs", "-o", "out");
  const rusty = readFileSync(join(folder, "out"));
  const game = await pluginGame({ mirror: library("mirror"), shop: library("shop"), scene: library("scene"), rusty });

  game.host.call("values");
  assert.equal(game.takeLog(), [
    "true",
    "(Mixed { whole: -1, part: -0.5 }, Wide { a: 3.0, b: 1, c: 1.0 })",
    '(18446744073709551615, None, Some(0), [None, Some("a")], [])',
    '("<0><1>", [0, 1], 10, true, 42.0)',
    "build 1 finalizes 5",
    'Err(Error("shop.refuse: closed"))',
  ]);
  game.host.call("scene");
  assert.equal(game.takeLog(), [
    "(2, 20, true, true)",
    '(true, Err(Error("this Node is no Light")))',
    '([1.0, 2.0, 3.0], [[1.0, 3.0], [2.0, 4.0]], ["b", "a"])',
    "(true, false)",
    'Look { tint: [255, 10, 9], layers: Layers(2147483650), sizes: {"ab": 2.5} }',
    "[-3, 2, 1]",
  ]);
  assert.is(game.host.call("shout", "hey"), "HEY");
  assert.match((await failureOf(() => game.host.call("shout", 1))).message, "it panicked: not text");

  assert.equal(game.step(4), ["ticker", "ticker", "dropped ticker"]);
  game.host.emit("leave");
  game.host.emit("leave");
  assert.equal(game.step(), ["listener", "dropped listener"]);
  await game.edit(`rusty${ENDING}`, rusty);
  assert.equal(game.takeLog(), ["Integer(5)"]);
  game.host.dispose();
});

test.run();

// A plugin from its file to its shutdown.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { createHost, defineApi, loadGame } from "trestle-engine";
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { emptyGame, failureOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { compile, ENDING, library, pluginGame, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");
const elfTest = process.platform === "linux" ? test : anyTest.skip;

async function refusal(files, name = "bad") {
  const { host } = await emptyGame(files);
  const { message } = await failureOf(() => host.loadPlugin(name));
  assert.equal([host.stats().callbacks, host.engine.core.owners.size], [0, 0]);
  host.dispose();
  return message;
}
const refusalOf = (bytes) => refusal({ [`bad${ENDING}`]: bytes });

/** A plugin that provides a table of one function by hand. */
const byHand = (spec, count = 1, slot = "answer") =>
  compile(`#include "trestle.h"
    trestle_status answer(int32_t *result) { return *result = 42, TRESTLE_OK; }
    trestle_status trestle_on_init(const trestle_host *host) {
      static const char *const spec[] = {${JSON.stringify(spec)}, NULL};
      static const trestle_function slots[] = {(trestle_function)${slot}};
      return host->provide(spec, slots, ${count}, NULL);
    }`);

test("hooks run around the scripts, and shutdown after them", async () => {
  const game = await scripted(
    { hooks: library("hooks") },
    lua,
    [["update", "draw", "shutdown"].map((name) => `engine.on_${name}(function() print("script ${name}") end)`)].flat(),
  );
  await game.host.loadPlugin(`./hooks${ENDING}`);
  const frame = ["pre_update 2", "script update", "post_update 3", "pre_draw 4", "script draw", "post_draw 5"];
  assert.equal(game.step(), ["init 1", ...frame]);
  game.host.dispose();
  assert.equal(game.takeLog(), ["script shutdown", "shutdown 6"]);
});

test("a hook that fails ends the game in order, naming plugin and hook", () => {
  const root = folderWith({
    [`native/hooks${ENDING}`]: library("hooks", '-DFAIL="post_update"'),
    "game.toml": 'plugins = ["native/hooks"]\nscripts = ["main.lua"]',
    "main.lua": 'require("engine").on_shutdown(function() print("goodbye") end)',
  });
  const { status, stdout, stderr } = trestle(["run", root, "--headless"]);
  assert.is(status, 1);
  assert.match(stderr, `The plugin native/hooks${ENDING} failed in its post-update hook: on purpose`);
  assert.is(stdout, "[INFO] init 1\n[INFO] pre_update 2\n[INFO] goodbye\n[INFO] shutdown 3\n");
});

test("a failed init is a failed load, and a failed shutdown is reported", async () => {
  assert.match(await refusalOf(library("hooks", '-DFAIL="init"')), "failed in its init hook: on purpose");
  assert.match(await refusalOf(library("shop", "-DBROKEN")), "this build is broken");
  const { host, errors } = await pluginGame({ hooks: library("hooks", '-DFAIL="shutdown"') });
  host.dispose();
  assert.match(errors[0].message, "failed in its shutdown hook: on purpose");
});

test("a file that is missing, outside the game or no plugin gets a clear error", async () => {
  assert.match(await refusal({ [`synth${ENDING}`]: "" }, "snyth"), `no such file in the game's folder. Did you mean`);
  assert.match(await refusal({}, "../synth"), "leaves the folder");
  assert.match(await refusalOf("int main;".repeat(20)), "it is not a shared library");
  assert.match(await refusalOf(compile("int init(void) { return 1; }")), "exports neither trestle_on_init nor");
});

elfTest("a library for another machine, cut short or with a symbol missing gets a clear error", async () => {
  const patched = (at, bytes) => Buffer.from(library("hooks")).fill(Buffer.from(bytes), at, at + bytes.length);
  assert.match(
    await refusalOf(patched(18, [243, 0])),
    `built for the riscv64 architecture, and this is ${process.arch}`,
  );
  assert.match(await refusalOf(patched(0, [0xcf, 0xfa, 0xed, 0xfe])), "built for macOS");
  assert.match(await refusalOf(library("hooks").subarray(0, 5000)), "cut short");
  const unlinked = compile("int absent(void); int trestle_on_init(void) { return absent(); }");
  assert.match(await refusalOf(unlinked), "loader refused it: undefined symbol: absent");
});

elfTest("a plugin finds the library beside it", async () => {
  const neighbour = compile("int number(void) { return 7; }");
  const linked = compile(
    '#include "say.h"\nint number(void); int trestle_on_init(const trestle_host *h) { host = h; return say("%d", number()); }',
    `-L${folderWith({ "libnumber.so": neighbour })}`,
    "-lnumber",
    "-Wl,-rpath,$ORIGIN",
  );
  const game = await pluginGame({ linked }, {}, { files: { "libnumber.so": neighbour } });
  assert.equal(game.takeLog(), ["7"]);
  game.host.dispose();
});

test("a table that is filled by hand is checked", async () => {
  const spec = "interface deep { fn answer() -> i32; }";
  const game = await scripted({ deep: byHand(spec) }, lua, "print(engine.deep.answer())");
  assert.equal(game.takeLog(), ["42"]);
  game.host.dispose();
  assert.match(await refusalOf(byHand(spec, 0)), "deep.answer is in slot 0, which is out of range");
  assert.match(await refusalOf(byHand(spec, 1, "0")), "deep.answer is in slot 0, which is NULL");
  assert.match(await refusalOf(byHand("interface deep { fn answer() -> int; }")), 'There is no type "int"');
  assert.match(await refusalOf(byHand("interface engine { fn answer() -> i32; }")), "Two APIs both declare");
});

for (const language of languages) {
  test(`${language.name}: a script loads a plugin if it may, and running scripts get it too`, async () => {
    const [main, early] = [`main${language.ending}`, `early${language.ending}`];
    const use = language.log(language.call("mirror.small", "7"));
    const game = await emptyGame({
      [`mirror${ENDING}`]: library("mirror"),
      [early]: language.script(language.call("on_update", language.lambda("dt", use))),
      [main]: language.script(language.call("plugins.load", '"mirror"'), use),
    });
    await game.host.load(early);
    assert.match((await failureOf(() => game.host.load(main))).message, 'lacks the permission "plugins"');
    await game.host.load(main, { permissions: ["*", "plugins"] });
    assert.equal(game.step(), ["7", "7"]);
    game.host.dispose();
  });
}

test("a plugin outlasts the script that loaded it and then failed", async () => {
  const source = lua.script('engine.plugins.load("shop")', "engine.shop.open(1)", 'error("late")');
  const game = await emptyGame(
    { [`shop${ENDING}`]: library("shop"), "main.lua": source },
    { permissions: ["*", "plugins"] },
  );
  await failureOf(() => game.host.load("main.lua"));
  assert.equal(game.takeLog(), ["build 1 finalizes 1"]);
  assert.is(game.host.call("opened"), 1);
  game.host.dispose();
});

test("no plugin loads while another is running", async () => {
  const lines = ['engine.shop.each(1, function() engine.plugins.load("mirror") end)'];
  const options = { permissions: ["*", "plugins"], files: { [`mirror${ENDING}`]: library("mirror") } };
  const error = await failureOf(() => scripted({ shop: library("shop") }, lua, lines, options));
  assert.match(error.message, `shop${ENDING} is running. Load it earlier`);
});

test("two hosts that load one plugin share nothing", async () => {
  const files = { [`shop${ENDING}`]: library("shop"), "game.toml": 'plugins = ["shop"]\nscripts = ["main.lua"]' };
  const load = (count) =>
    loadGame({ ...files, "main.lua": lua.script(lua.repeat(count, "engine.shop.open(1)")) }, { allowPlugins: true });
  const [first, second] = [await load(1), await load(3)];
  assert.is(first.call("opened"), 1);
  first.dispose();
  assert.is(second.call("opened"), 3);
  second.dispose();
});

test("a host that is disposed under a plugin's call unloads it afterwards", async () => {
  const log = [];
  const onLog = ({ message }) => log.push(message) === 2 && host.dispose();
  const host = await createHost({ files: { [`hooks${ENDING}`]: library("hooks") }, onLog });
  await host.loadPlugin("hooks");
  host.step();
  assert.equal(log, ["init 1", "pre_update 2", "shutdown 3"]);
});

test("an API that C cannot call does not stop a plugin that leaves it alone", async () => {
  const params = Array.from({ length: 30 }, (_, index) => `p${index}: borrowed fn()`);
  const wide = defineApi(`interface wide { fn all(${params}); }`, { wide: { all() {} } });
  const game = await pluginGame({ hooks: library("hooks") }, {}, { apis: [wide] });
  assert.equal(game.takeLog(), ["init 1"]);
  game.host.dispose();
});

anyTest("a host without plugins never loads koffi", () => {
  const program = `import { createHost } from ${JSON.stringify(join(projectRoot, "dist/src/index.js"))};
    const host = await createHost({ files: {} });
    const hasKoffi = () => process.report.getReport().sharedObjects.some((file) => file.includes("koffi"));
    const before = hasKoffi();
    await host.loadPlugin("absent").catch(() => {});
    console.log(before, hasKoffi());`;
  assert.is(
    execFileSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" }),
    "false true\n",
  );
});

anyTest.run();

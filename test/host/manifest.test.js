import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findGame } from "../../dist/src/engine/game.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf } from "../support/game.js";

const manifestOf = async (toml, files) => (await findGame({ "game.toml": toml, ...files })).manifest;
const problemWith = async (toml) => (await failureOf(() => manifestOf(toml, { "main.lua": "" }))).message;

const FORMAT_1 = `format = 1
title = "Café"
width = 160
height = 90
steps_per_second = 30
scripts = ["./player.lua", 'mods\\extra.py']
permissions = ["drawing", "input"]

[limits]
time_ms = 50

[script."mods/extra.py"]
permissions = ["drawing"]
limits = { memory_mb = inf }
`;

test("a manifest of format 1 opens whole", async () => {
  assert.equal(await manifestOf(FORMAT_1), {
    title: "Café",
    width: 160,
    height: 90,
    stepsPerSecond: 30,
    plugins: [],
    scripts: [
      { path: "player.lua", options: { limits: { timeMs: 50 }, permissions: ["drawing", "input"] } },
      { path: "mods/extra.py", options: { limits: { timeMs: 50, memoryMb: Infinity }, permissions: ["drawing"] } },
    ],
  });
});

test("byte-order marks, CRLF and UTF-16 change nothing", async () => {
  const utf16 = Buffer.from(`\ufeff${FORMAT_1}`, "utf16le");
  for (const saved of [
    `\ufeff${FORMAT_1}`,
    FORMAT_1.replaceAll("\n", "\r\n"),
    utf16,
    Buffer.from(utf16).swap16(),
    utf16.subarray(2),
  ]) {
    assert.equal(await manifestOf(saved), await manifestOf(FORMAT_1));
  }
});

test("each mistake is named, with its line", async () => {
  for (const [toml, message] of [
    ["\nwidht = 3", 'game.toml:2: there is no key "widht". Did you mean "width"?'],
    ["[limits]\ntimeMs = 3", 'game.toml:2: there is no key "timeMs". Did you mean "time_ms"?'],
    ['width = "320"', 'game.toml:1: width must be a whole number from 1 to 4096, not "320"'],
    ["[limits]\nmemory_mb = 0", "game.toml:2: memory_mb must be a number above zero"],
    ['scripts = "main.lua"', "scripts must be a list of strings"],
    ['scripts = ["../a.lua"]', "leaves the folder"],
    ['scripts = ["a.lua", "./a.lua"]', 'lists "a.lua" twice'],
    ['[script."mian.lua"]', 'Did you mean "main.lua"?'],
    ['\nreload = "kept"', 'game.toml:2: reload must be "keep" or "rerun", not "kept"'],
    ["reload = true", 'reload must be "keep" or "rerun", not true'],
    ['format = "1"', 'not the text "1". Leave out the quotes'],
    ["width =\u00a0320", "a no-break space (U+00A0)"],
    ["title = \u201cMine\u201d", "a curly quote (U+201C)"],
    ["wid\u200bth = 320", "an invisible character (U+200B)"],
    ["format = 2", "A newer Trestle may read it"],
    ["\n\nwidth = = 3", "game.toml:3: "],
    [Buffer.from('\ntitle = "Café"', "latin1"), "legacy code page"],
  ]) {
    assert.match(await problemWith(toml), message);
  }
});

test("without a list of scripts every main script runs, and a single file is a game too", async () => {
  const root = folderWith({ "main.js": "", "main.lua": "", "other.lua": "" });
  const paths = async (source) => (await findGame(source)).manifest.scripts.map(({ path }) => path);
  assert.equal(await paths(root), ["main.lua", "main.js"]);
  assert.equal(await paths(join(root, "other.lua")), ["other.lua"]);
  assert.match((await failureOf(() => findGame(folderWith()))).message, "There is no game here");
});

test("an embedder's options win over the manifest's, and plugins need its consent", async () => {
  const files = { "game.toml": "[limits]\ntime_ms = inf", "main.lua": "while true do end" };
  assert.is((await failureOf(() => loadGame(files, { limits: { timeMs: 10 } }))).kind, "time");
  for (const toml of ['plugins = ["x"]', 'permissions = ["*", "plugins"]']) {
    assert.match((await failureOf(() => loadGame({ "game.toml": toml, "main.lua": "" }))).message, "allowPlugins");
  }
});

test("loadGame reloads by its option, or else by game.toml, or else runs the top level again", async () => {
  for (const [toml, reload, runs] of [
    ["", undefined, 2],
    ['reload = "keep"', undefined, 1],
    ['reload = "keep"', "rerun", 2],
    ['reload = "rerun"', "keep", 1],
  ]) {
    const [root, log] = [folderWith({ "game.toml": toml, "main.lua": 'print("ran")' }), []];
    const host = await loadGame(root, { reload, onLog: (entry) => log.push(entry) });
    writeFiles(root, { "main.lua": '-- a comment\nprint("ran")' });
    assert.equal([(await host.reload("main.lua")).ok, log.length], [true, runs], `${toml}, ${reload}`);
    host.dispose();
  }
});

test.run();

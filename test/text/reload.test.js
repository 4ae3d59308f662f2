import { test } from "uvu";
import * as assert from "uvu/assert";
import { BMFONTS, bdf, fixture, PAGES, png, textGame } from "./support.js";

const FILES = { "a.bdf": bdf(), "b.fnt": BMFONTS.text, "c.ttf": fixture("shapes.ttf"), ...PAGES };

test("a font follows its file, a page and a fallback, and a snapshot takes each back", async () => {
  const game = await textGame(FILES);
  const { run, shows, host } = game;
  run('a = fonts.load("a.bdf"); b = fonts.load("b.fnt", nil, {fallbacks = {a}})');
  const showsFirst = () => {
    shows("H", "font = a", "#.# ### #.#");
    shows('j\\"', "font = b", ". ..rg .# .#");
  };
  showsFirst();
  const before = host.snapshot();
  await game.edit("a.bdf", bdf({ top: "40" }).replace("BBX 1 2 1 -1", "BBX 1 2 0 -1"));
  await game.edit("two.png", png("bb"));
  shows("H", "font = a", ".# ### #.#");
  shows('j\\"', "font = b", ". ..bb # #");
  await game.edit("a.bdf", fixture("pixels.ttf"));
  shows("H", "font = a", "#.# ### #.# #.#");
  await host.restore(before);
  showsFirst();
});

test("a save that is damaged leaves the old font", async () => {
  const { run, save, shows } = await textGame(FILES);
  run('c = fonts.load("c.ttf", 10)');
  const { error } = await save("c.ttf", fixture("shapes.ttf").subarray(0, 500));
  assert.match(error.message, 'Cannot load "c.ttf"');
  shows("H", "font = c", "## ## ## ##");
});

test("a size that a failed load or a rewound frame asked for is gone", async () => {
  const { run, save, shows, ask, host } = await textGame(FILES);
  run('fonts.load("c.ttf", 9)');
  const { error } = await save("main.lua", 'require("engine").fonts.load("c.ttf", 10); error("no")');
  assert.ok(error);
  const before = host.snapshot();
  const first = ask('fonts.load("c.ttf", 10)');
  await host.restore(before);
  assert.is(ask('fonts.load("c.ttf", 10)'), first);
  shows("H", 'font = fonts.load("c.ttf", 10)', "## ## ## ##");
});

test("a guest loads from its own folder, and its fonts end with it", async () => {
  const guest =
    'local fonts = require("engine").fonts; print(fonts.load("a.bdf"):has("k"), (pcall(fonts.load, "b.fnt")))';
  const { host, takeLog } = await textGame({ ...FILES, "ann/bot.lua": guest, "ann/a.bdf": bdf({ code: 107 }) });
  const { table, handles } = host.engine.core;
  let font;
  table.intercept((fn, call) => (...args) => {
    if (fn.name === "has") [font] = args;
    return call(...args);
  });
  await host.load("ann/bot.lua", { name: "ann", folder: "ann" });
  assert.equal(takeLog(), ["true\tfalse"]);
  const entry = handles.entryOf(font);
  assert.ok(entry.live);
  await host.unload("ann");
  assert.not(entry.live);
});

test("a script has a limited number of sizes", async () => {
  const { refuses } = await textGame(FILES);
  await refuses(
    'for i = 1, 5000 do fonts.load("a.bdf", 4 + i / 100) end',
    /more than 4096 fonts, where each size counts/,
  );
});

test.run();

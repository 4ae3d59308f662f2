import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { emptyGame, failureOf } from "../support/game.js";
import { assertScreen, lua, luaGame, picture } from "./support.js";

const png = (rows) => encodePng(picture(rows));
const game = await luaGame({ main: 'tile = bitmaps.load("art/tile.png")', files: { "art/tile.png": png("rg. b##") } });

test("a path or a region gives the same handle each time", () => {
  assert.is(game.ask('tile == bitmaps.load("./art/../art/tile.png"), tile.width, tile.height'), "true 3 2");
  assert.is(game.ask("tile:region(1, 1, 1, 1) == tile:region(1, 0, 2, 2):region(0, 1, 1, 1)"), "true");
});

test("pixels can be read one by one or all at once, and written", async () => {
  assert.is(
    game.ask("tile:color_at(0, 1), tile:alpha_at(2, 0), tile:alpha_at(0, 0), tile:color_at(3, 0)"),
    "255 0.0 1.0 0",
  );
  assert.is(game.ask("tile:region(1, 0, 1, 2):get_pixels():byte(1, -1)"), "0 255 0 255 255 255 255 255");
  game.run('local b = tile:copy(); b:region(2, 0, 1, 1):set_pixels("\\255\\0\\0\\255"); drawing.bitmap(b, 0, 0)');
  assertScreen(game.host, "rgr b##");
  game.run('drawing.screen():set_pixels(("\\0"):rep(8 * 6 * 4))');
  assert.is(game.ask("drawing.screen():alpha_at(7, 5)"), "1.0");
  await game.refuses('tile:copy():set_pixels("abc")', /expected 24 bytes/);
});

test("a bitmap shows each change, and keeps the alpha of what is drawn on it", () => {
  game.run(`drawing.clear(); b = bitmaps.create(1, 1)
    for x, color in ipairs{0xff0000, 0x00ff00} do
      drawing.onto(b, function() drawing.clear(color) end); drawing.bitmap(b, x, 0)
    end
    drawing.onto(b, function() drawing.clear(0, 0); drawing.pixel(0, 0, 0xff0000, 0.5); drawing.pixel(0, 0, 0xff, 0.5) end)`);
  assertScreen(game.host, ".rg");
  assert.is(game.ask("b:get_pixels():byte(1, -1)"), "85 0 170 192");
});

test("destroying a bitmap ends its regions; shared ones cannot be changed or destroyed", async () => {
  game.run("b = bitmaps.create(4, 4); part = b:region(0, 0, 2, 2); b:destroy(); b:destroy()");
  assert.is(game.ask("b.alive, part.alive, tile.alive"), "false false true");
  await game.refuses("drawing.bitmap(part, 0, 0)", /stale/);
  await game.refuses("drawing.onto(tile:region(0, 0, 1, 1), print)", /copy\(\)/);
  await game.refuses("tile:destroy()", /create or copy/);
  await game.refuses("tile:region(2, 0, 2, 1)", /does not fit/);
});

test("sizes and memory have limits, and destroying gives the memory back", async () => {
  const { run, refuses } = await luaGame();
  await refuses("bitmaps.create(0, 4)", /at least 1×1/);
  await refuses("bitmaps.create(4000000000, 4000000000)", /too large/);
  run("for i = 1, 4 do last = bitmaps.create(4096, 4096) end");
  await refuses("bitmaps.create(1, 1)", /main.lua would have more than 256 MB of bitmaps/);
  run("last:destroy(); bitmaps.create(4096, 4096)");
});

test("a missing or damaged file is named", async () => {
  await game.refuses('bitmaps.load("art/tiles.png")', /no file "art\/tiles.png".*"art\/tile.png"/);
  await game.refuses('bitmaps.load("main.lua")', /Cannot load "main.lua": this is not a PNG/);
  await game.refuses('bitmaps.load("../tile.png")', /leaves the folder/);
});

test("an image reloads in place with its regions, and a damaged one leaves the old", async () => {
  const live = await luaGame({
    main: `local sheet = bitmaps.load("a.png"); local part = sheet:region(1, 0, 2, 1)
      engine.on_draw(function() drawing.clear(); drawing.bitmap(sheet, 0, 0); drawing.bitmap(part, 0, 2) end)`,
    files: { "a.png": png("rgb") },
  });
  live.step();
  assertScreen(live.host, "rgb . gb");
  await live.edit("a.png", png("#r ##"));
  const { error } = await live.save("a.png", png("gg").subarray(0, 40));
  assert.match(error.message, /"a.png".*damaged/);
  live.step();
  assertScreen(live.host, "#r ## r");
});

test("adding the image that a script lacked brings the script back", async () => {
  const live = await luaGame();
  assert.not.ok((await live.save("main.lua", lua('print(bitmaps.load("new.png").width)'))).ok);
  await live.edit("new.png", png("rg"));
  assert.equal(live.takeLog(), ["2"]);
});

for (const reload of ["keep", "rerun"]) {
  const files = { "a.png": png("r") };
  const cutting = (width) => `local sheet = bitmaps.load("a.png")\nprint(sheet:region(0, 0, ${width}, 1).width)`;

  test(`${reload}: a bigger image clears the errors of the scripts that use it, and no others`, async () => {
    const main = 'local sheet = bitmaps.load("a.png"); engine.on_draw(function() sheet:region(2, 0, 1, 1) end)';
    const scripts = { "other.lua": 'engine.on_start(function() error("mine") end)' };
    const live = await luaGame({ main, scripts, files, reload });
    const failingAfter = async (rows) => {
      await live.edit("a.png", png(rows));
      live.host.step();
      return live.host.errors.map(({ script }) => script).sort();
    };
    assert.equal(await failingAfter("rg"), ["main.lua", "other.lua"]);
    assert.equal(await failingAfter("gr"), ["main.lua", "other.lua"]);
    assert.equal(await failingAfter("rgb"), ["other.lua"]);
  });

  test(`${reload}: a bigger image lets in the save that it refused, and then reloads no script`, async () => {
    const live = await luaGame({ main: cutting(1), files, reload });
    assert.match((await live.save("main.lua", lua(cutting(2)))).error.message, "does not fit");
    live.takeLog();
    await live.edit("a.png", png("rg"));
    await live.edit("a.png", png("rgb"));
    assert.equal(live.takeLog(), ["2"]);
  });

  test(`${reload}: a bigger image starts the script that could not load`, async () => {
    const live = await emptyGame({ ...files, "main.lua": lua(cutting(2)) }, { reload });
    assert.match((await failureOf(() => live.host.load("main.lua"))).message, "does not fit");
    await live.edit("a.png", png("rg"));
    assert.equal(live.takeLog(), ["2"]);
  });
}

test.run();

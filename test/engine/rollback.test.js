// A game that suffered failed loads must be, from then on, the same as one that did not.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodeWav } from "../../dist/src/engine/audio/encode-wav.js";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { failureOf } from "../support/game.js";
import { lua, luaGame, picture } from "./support.js";

const GAME = `
  s = engine.state{sheet = bitmaps.create(2, 2), spare = bitmaps.create(1, 1), hum = audio.tone(300, 9), buzz = audio.tone(70, 9)}
  drawing.onto(s.sheet, function() drawing.clear(0xff0000) end)
  for i = 1, 30 do world.spawn{x = i * 3, vx = i, width = 4, height = 4, tags = {"a"}, data = {n = i}} end
  world.get(2):on_update(function() print("two lives") end)
  world.on_overlap("a", "a", function(a, b) print(a.id, b.id) end)
  engine.on_draw(function()
    local e = world.spawn()
    drawing.bitmap(s.sheet, engine.frame(), 0); drawing.bitmap(s.spare:region(0, 0, 1, 1), 0, 0)
    print(e.id, random.number(), #files.list_saves(), files.load("kept"), world.count("b"))
    for _, e in ipairs(world.all("a")) do print(e.id, e.x, e.vx, e.width, e:get("n"), #e:keys(), #e:tags()) end
  end)`;

const MISCHIEF = `
  drawing.clear(0xffffff); drawing.camera(3, 3); random.number(); audio.set_volume(0); audio.tone(500, 1)
  audio.play(audio.load("a.wav")); drawing.bitmap(bitmaps.load("a.png"):region(0, 0, 1, 1), 4, 4)
  files.save("kept", 2); files.save("new", 1); assert(files.load("new") == 1)
  for i = 1, 3 do bitmaps.create(4096, 4096) end
  local a, b = world.get(1), world.get(2)
  a.x, a.vx, a.width = 50, 0, 40; a:set("n", nil); a:set("m", 1); a:remove_tag("a"); a:add_tag("b"); a:overlapping()
  b.y = 9; b:destroy(); world.spawn{tags = {"a"}}.x = 4; world.spawn{tags = {"b"}}:destroy()
  world.set_velocities(world.positions())
  if s then
    drawing.onto(s.sheet, function() drawing.clear(0x00ff00) end); drawing.bitmap(s.sheet, 0, 0)
    s.sheet:region(0, 0, 1, 1); s.spare:destroy(); s.hum:stop(); s.buzz:set_pitch(3)
  end
  error("halfway")`;

async function story(disturb) {
  const files = { "a.png": encodePng(picture("rg")), "a.wav": encodeWav([Float32Array.of(1, 1)]) };
  const game = await luaGame({ main: GAME, files, saves: folderWith() });
  game.run('files.save("kept", 1)');
  game.step(2);
  await disturb(game);
  const { handles, callbacks } = game.host.stats();
  const log = game.step(3);
  game.run("for i = 1, 3 do bitmaps.create(4096, 4096) end");
  return { handles, callbacks, log, pixels: [...game.host.screen.pixels], sound: [...game.host.sound] };
}

const undisturbed = await story(() => {});

test("a reload that fails leaves no trace", async () => {
  const source = lua(`s = engine.state{}; ${MISCHIEF}`);
  const disturbed = await story(async (game) =>
    assert.match((await game.save("main.lua", source)).error.message, /halfway/),
  );
  assert.equal(disturbed, undisturbed);
});

test("another script that fails to load leaves no trace", async () => {
  const disturbed = await story(async ({ host, root }) => {
    writeFiles(root, { "mod.lua": lua(MISCHIEF) });
    assert.match((await failureOf(() => host.load("mod.lua"))).message, /halfway/);
  });
  assert.equal(disturbed, undisturbed);
});

test("a load that succeeds writes its saves, and replaces what the old top level made", async () => {
  const saves = folderWith();
  const main =
    'world.spawn(); bitmaps.create(1, 1); audio.tone(1, 9); engine.state{hero = world.spawn()}; files.save("a", 1)';
  const game = await luaGame({ main, saves });
  const { handles } = game.host.stats();
  for (let i = 0; i < 3; i++) await game.edit("main.lua", lua(main));
  assert.equal([game.host.stats().handles, game.ask("world.count(), world.all()[1].id")], [handles, "2 2"]);
  assert.ok(existsSync(join(saves, "a")));
});

test("what a load makes and destroys still counts, since it is kept until the load ends", async () => {
  const churn = "for i = 1, 5 do bitmaps.create(4096, 4096):destroy() end";
  const game = await luaGame();
  assert.match((await game.save("main.lua", lua(churn))).error.message, /256 MB of bitmaps/);
  game.run(churn);
});

test.run();

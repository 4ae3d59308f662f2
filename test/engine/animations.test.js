import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { filesOfPage } from "../support/examples.js";
import { gameOf } from "../support/game.js";
import { languages, Struct } from "../support/languages.js";
import { assertScreen, colorAt, lua, luaGame, picture } from "./support.js";

const files = { "four.png": encodePng(picture("rg b#")) };
const grid = (animations) =>
  `animations = engine.animations; sheet = animations.grid("four.png", 1, 1, {animations = {${animations}}})`;
/** What the sprite shows in each frame of the game. "!" marks one that has finished. */
const WATCH = `sprite = sheet:sprite(); engine.on_draw(function() print(sprite.frame .. (sprite.finished and "!" or "")) end)`;

test("rate, durations, ping-pong and once", async () => {
  const { run, step, ask } = await luaGame({
    files,
    main: `${grid(`fast = {fps = 60}, tenth = {frames = {3, 1}}, timed = {frames = {2, 0}, durations = {1 / 60, 0.05}},
      bounce = {fps = 60, ping_pong = true}, once = {frames = {1, 2}, fps = 30, loop = false},
      there = {frames = {0, 1, 2}, fps = 60, ping_pong = true, loop = false}, lone = {frames = {2}, fps = 60, ping_pong = true}`)}; ${WATCH}`,
  });
  assert.equal(step(9).join(""), "000000000");
  const expected = {
    fast: "012301",
    tenth: "3333331111113",
    timed: "200020002",
    bounce: "01232101232",
    once: "11222!2!",
    there: "012100!",
    lone: "222",
  };
  for (const [name, frames] of Object.entries(expected)) {
    run(`sprite:play("${name}")`);
    assert.equal(step(frames.replaceAll("!", "").length).join(""), frames, name);
  }
  assert.equal(
    ask(`sheet:duration("tenth"), sheet:duration(), sheet:frame_at("tenth", 3600.1), sheet:names()[1]`),
    "0.2 0.4 1 bounce",
  );
});

test("asking again does not restart it, and speed, time and loop steer it", async () => {
  const { run, step } = await luaGame({
    files,
    main: `${grid("run = {fps = 60}")}; ${WATCH}; engine.on_update(function() sprite:play("run", loop) end)`,
  });
  const after = (code, frames) => [run(code), step(frames).join("")][1];
  assert.equal(after("", 6), "012301");
  assert.equal(after("sprite.speed = 0.5", 4), "2233");
  assert.equal(after("sprite.speed = 1; sprite.time = 5 / 60", 1), "1");
  assert.equal(after("loop = false", 4), "233!3!");
  assert.equal(after("sprite:restart()", 2), "01");
});

test("a pause holds sprites, but for those that start in it", async () => {
  const { run, step } = await luaGame({ files, main: `${grid("run = {fps = 60}")}; ${WATCH}; sprite:play("run")` });
  const after = (code, frames) => [run(code), step(frames).join("")][1];
  assert.equal(after("", 2) + after('engine.pause(); sprite:play("run")', 3) + after("engine.resume()", 2), "0122223");
  assert.equal(after("engine.pause(); sprite:restart()", 3), "012");
});

test("enemies that come and go leave no handle behind", async () => {
  const { host, step, ask, refuses } = await luaGame({
    files,
    main: `engine.on_update(function()
      ${grid("walk = {}")}
      local enemy = world.spawn()
      last = sheet:sprite(enemy); last:play("walk")
      if engine.frame() % 2 == 0 then enemy:destroy() else timers.after(0, function() enemy:destroy() end) end
    end)`,
  });
  step(3);
  const { handles } = host.stats();
  step(200);
  assert.equal([host.stats().handles, ask("last.alive")], [handles, "false"]);
  await refuses("last:play()", /Sprite/);
});

test("a grid has a margin and spacing, and follows its image", async () => {
  const game = await luaGame({
    files: { "a.png": encodePng(picture("...... .rg.b# ...... .#r.gg")) },
    main: `sheet = engine.animations.grid("a.png", 2, 1, {margin = 1, spacing = 1})
      engine.on_draw(function() drawing.clear(); for i = 0, sheet.frame_count - 1 do sheet:draw(i, 0, i, {flip_x = i == 1}) end end)`,
  });
  game.step();
  assertScreen(game.host, "rg #b #r gg");
  await game.edit("a.png", encodePng(picture("... .bb")));
  game.step();
  assertScreen(game.host, "bb");
});

test("an edit to a grid reaches the sprites that are playing", async () => {
  const main = (frames) => `${grid(`run = {fps = 60, frames = {${frames}}}`)}
    engine.on_start(function() ${WATCH}; sprite:play("run") end)`;
  const game = await luaGame({ files, main: main("0, 1, 2"), reload: "keep" });
  assert.equal(game.step(4).join(""), "0120");
  await game.edit("main.lua", lua(main("3, 2, 1")));
  assert.equal(game.step(3).join(""), "213");
});

test("mistakes are named", async () => {
  const { refuses } = await luaGame({ files, main: `${grid("run = {}")}; sprite = sheet:sprite()` });
  await refuses('sprite:play("rum")', '"four.png" has no animation "rum". Did you mean "run"?');
  await refuses("sprite.speed = -1", "speed expected a number from 0 up");
  await refuses("sheet:draw(4, 0, 0)", "has no frame 4: it has 4, numbered from 0");
  await refuses(grid("a = {frames = {1, 2, 3, 4}}"), 'in the animation "a", "four.png" has no frame 4');
  await refuses(grid("a = {fps = 0}"), /"a", fps expected/);
  await refuses(grid("a = {durations = {1}}"), "a duration for each of 4 frames, got 1");
  for (const size of [0, 3]) await refuses(`animations.grid("four.png", ${size}, 1)`, "is 2×2, which has no room");
  await refuses('animations.load("four.png")', /"four.png": it is not JSON.*animations.grid/);
});

test("every language animates", async () => {
  const scripts = languages.map((lang, row) => {
    const { call, method, literal } = lang;
    const options = new Struct({ animations: { my_run: new Struct({ frames: [1, 2], fps: 60, ping_pong: true }) } });
    const script = lang.script(
      lang.let("sprite", method(call("animations.grid", '"four.png"', "1", "1", literal(options)), "sprite")),
      method("sprite", "play", '"my_run"'),
      call("on_draw", lang.lambda("", method("sprite", "draw", call("frame"), row))),
    );
    return [`main${lang.ending}`, script];
  });
  const { host, step } = await gameOf(Object.fromEntries(scripts), { modules: files, width: 3, height: 3 });
  step(3);
  assertScreen(host, "gbg gbg gbg");
  host.dispose();
});

test("the manual's example runs, with an image of four frames", async () => {
  const image = picture(`${["r", "g", "b", "#"].map((letter) => letter.repeat(16)).join("")} `.repeat(16));
  const main = filesOfPage("docs/animation.md")["walk/main.lua"];
  const { host, step } = await gameOf({ "main.lua": main }, { modules: { "hero.png": encodePng(image) } });
  const colorAfter = (frames) => [step(frames), colorAt(host.screen, 50, 108)][1];
  assert.equal(colorAfter(9), 0xff0000);
  host.input({ type: "key", key: "right", down: true });
  assert.equal([colorAfter(5), colorAfter(1)], [0x00ff00, 0x0000ff]);
});

test.run();

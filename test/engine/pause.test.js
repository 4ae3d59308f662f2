import { crc32 } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { failureOf, gameOf } from "../support/game.js";
import { seeded } from "../support/seeded.js";
import { lua, luaGame } from "./support.js";

const GAME = `
  mob = world.spawn{vx = 60, width = 4, height = 4, tags = {"mob"}}
  world.spawn{x = 30, width = 4, height = 4, tags = {"trap"}}
  mob:on_update(function() print("at", mob.x, world.time()) end)
  world.on_overlap("mob", "trap", function() print("trapped"); audio.tone(700, 0.05) end)
  timers.every(0.11, function() print("every") end)
  timers.after(0.5, function() print("after") end)
  coroutine.wrap(function() while true do timers.wait(0.07); print("waited") end end)()
  audio.tone(440, 0.8, {slide_to = 100})
  level = 0
  audio.stream(function() level = level + 0.001; return {level, level} end)`;

test("a game with its pauses cut out is the game that was never paused", async () => {
  const [plain, paused] = [await luaGame({ main: GAME }), await luaGame({ main: GAME })];
  const play = ({ step, host }) => [step(), crc32(host.sound)];
  const { below } = seeded("pauses");
  for (let frame = 0; frame < 60; frame++) {
    if (below(3) === 0) {
      paused.run("engine.pause()");
      assert.equal(paused.step(1 + below(40)), []);
      assert.ok(paused.host.sound.every((sample) => sample === 0));
      paused.run("engine.resume()");
    }
    assert.equal(play(paused), play(plain), `frame ${frame}`);
  }
});

test("the same holds for a pause from on_update", async () => {
  const main = `${GAME}
    engine.on_update(function()
      if input.pressed("p") then if engine.is_paused() then engine.resume() else engine.pause() end end
    end)`;
  const [plain, paused] = [await luaGame({ main }), await luaGame({ main })];
  const log = [];
  for (const frames of [13, 20, 15, 7, 32]) {
    if (log.length > 0) for (const down of [true, false]) paused.host.input({ type: "key", key: "p", down });
    log.push(...paused.step(frames));
  }
  assert.equal(log, plain.step(60));
  assert.equal(paused.ask("engine.frame(), world.time()"), "87 1.0");
});

test("what begins in a pause runs, until the next one", async () => {
  const { run, step, host } = await luaGame({ main: `engine.events.on("pick", function() print("picked") end)` });
  run(
    `engine.pause(); timers.every(2 / 60, function() print("blink") end); audio.tone(440, 9); engine.events.emit("pick")`,
  );
  run("engine.pause()");
  assert.equal(step(4), ["picked", "blink", "blink"]);
  assert.ok(host.sound.some((sample) => sample !== 0));
  run("engine.resume(); engine.resume(); engine.pause(); timers.after(3 / 60, engine.resume)");
  assert.equal(step(4), []);
  assert.equal(step(), ["blink"]);
});

test("a timer that pauses holds the others of its frame, and itself", async () => {
  const { run, step } = await luaGame({
    main: `timers.every(2 / 60, function() print("first"); if engine.frame() == 1 then engine.pause() end end)
      timers.after(2 / 60, function() print("second") end)`,
  });
  assert.equal(step(9), ["first"]);
  run("engine.resume()");
  assert.equal([step(), step()], [["second"], ["first"]]);
});

test("the world finishes its step, and what the rest of that begins is held", async () => {
  const { run, step } = await luaGame({
    main: `for _, name in ipairs{"menu", "game"} do
      world.spawn():on_update(function(e) engine.pause(); timers.after(0, function() print(name) end); e:destroy() end)
    end`,
  });
  assert.equal(step(5), ["menu"]);
  run("engine.resume()");
  assert.equal(step(), ["game"]);
});

for (const reload of ["keep", "rerun"]) {
  test(`what a top level begins is held, also in a reload under "${reload}"`, async () => {
    const main = (seconds) => `timers.every(${seconds}, function() print("tick") end); audio.tone(440, ${seconds})`;
    const game = await luaGame({ main: "engine.pause()", scripts: { "b.lua": main(1) }, reload });
    assert.equal(game.step(70), []);
    await game.edit("b.lua", lua(main(0.1)));
    assert.equal(game.step(3), []);
    assert.ok(game.host.sound.every((sample) => sample === 0));
    assert.not.ok((await game.save("b.lua", lua(`${main(0.1)}; engine.resume(); error("no")`))).ok);
    assert.equal(game.step(70), []);
    game.run("engine.resume()");
    assert.equal([game.step(5), game.step()], [[], ["tick"]]);
  });
}

test("a pause ends with its script, and a script that may not quit has no say", async () => {
  const { host, run, ask } = await luaGame({ files: { "guest.lua": lua() } });
  await host.load("guest.lua", { name: "guest", allowQuit: false });
  assert.match(
    (await failureOf(() => run("engine.pause()", "guest"))).message,
    "guest is not allowed to pause the game",
  );
  run("engine.pause()");
  assert.match((await failureOf(() => run("engine.resume()", "guest"))).message, "not allowed to resume");
  host.unload("guest");
  host.resume();
  assert.equal(ask("engine.is_paused()"), "true");
  await host.restart();
  assert.equal(ask("engine.is_paused()"), "false");
});

test("it holds setTimeout and asyncio.sleep", async () => {
  const { host, step } = await gameOf({
    "a.js": `import * as engine from "engine"; globalThis.engine = engine; setTimeout(() => console.log("js"), 100);`,
    "b.py": `import asyncio, engine\nasync def nap():\n  await asyncio.sleep(0.1)\n  print("py")\nasyncio.run(nap())`,
  });
  step(2);
  host.evaluate("a.js", "engine.pause()");
  assert.equal(step(30), []);
  assert.equal(
    [host.evaluate("a.js", "engine.isPaused()"), host.evaluate("b.py", "engine.is_paused()")],
    ["true", "True"],
  );
  host.evaluate("b.py", "engine.resume()");
  assert.equal([step(3), step()], [[], ["js", "py"]]);
  host.dispose();
});

test.run();

// What a test file can do to a game, and learn about it.
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodePng } from "../../dist/src/engine/bitmaps/decode-png.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { luaTests, SQUARE, testsIn, testsOf } from "./support.js";

const TESTS = {
  "a press lasts one frame": `t.press("a"); t.step(); assert(input.pressed("a") and input.held("a"))
    t.step(); assert(input.released("a") and not input.held("a"))`,
  "two presses in a row are two": `t.press("a"); t.step(); t.press("a"); t.step(); assert(input.pressed("a"))`,
  "a hold lasts until its release": `t.press("a"); t.hold("a"); t.step(9); assert(input.held("a"))
    t.release("a"); t.step(); assert(not input.held("a"))`,
  "text and mouse arrive": `t.type_text("é"); t.move_mouse(3, 4); t.turn_wheel(2); t.press_mouse(); t.hold_mouse("right")
    t.step(); t.assert_equal({ input.typed(), input.mouse_x(), input.mouse_y(), input.mouse_wheel() }, { "é", 3, 4, 2 })
    assert(input.mouse_pressed()); t.step(); assert(input.mouse_held("right") and not input.mouse_held())
    t.release_mouse("right"); t.step(); assert(input.mouse_released("right"))`,
  "gamepads arrive": `t.press_gamepad("a"); t.hold_gamepad("b", 1); t.move_axis("left_x", -0.5); t.step()
    assert(input.gamepad_pressed("a")); t.step(); assert(input.gamepad_held("b", 1) and not input.gamepad_held("a"))
    t.release_gamepad("b", 1); t.step(); assert(input.gamepad_released("b", 1) and input.gamepad_axis("left_x") == -0.5)`,
  "a pause does not hold a test's wait": `engine.timers.after(0, engine.pause); engine.timers.wait(0.1)
    assert(engine.is_paused() and engine.frame() == 6)`,
  "the log can be read": `print("one"); t.step(2); print("two"); assert(#t.logs() == 2)
    t.assert_equal(t.logs("tw"), { { message = "two", level = "info", script = "a_test.lua", frame = 2 } })`,
  "events can be read": `t.step(); t.hold("right"); t.step(); engine.events.emit("other"); assert(#t.events() == 2)
    t.assert_equal(t.events("moved"), { { name = "moved", payload = { x = 1 }, script = "main.lua", frame = 1 } })`,
  "calls can be read": `t.step(2); t.clear_history(); t.step(); engine.world.spawn():on_update(print)
    t.assert_equal(t.calls("drawing.fill_rect"),
      { { name = "drawing.fill_rect", args = { 0, 4, 8, 8, 0xffcc00, 1 }, script = "main.lua", frame = 2 } })
    t.assert_equal(t.calls("Entity.on_update")[1].args, { "<Entity 1>", "<function>" })
    t.assert_equal({ #t.calls("drawing.fillRect"), t.calls()[1].name, #t.calls() }, { 1, "input.pressed", 6 })`,
  "a misspelt function is no empty answer": `local ok, why = pcall(t.calls, "drawing.fill_rekt")
    assert(not ok and tostring(why):find("drawing.fill_rect", 1, true))`,
  "a history that is too long says so": `for _ = 1, 20 do engine.services.has(("x"):rep(1e6)) end
    assert(not pcall(t.calls, "services.has")); assert(#t.calls("engine.on_draw") == 1)
    t.clear_history(); assert(#t.calls() == 0)`,
  "a fake gives way when it is cancelled": `engine.services.provide("s", function() return "real" end)
    local fake = t.fake_service("s", function() return "fake" end); t.fake_service("new", print)
    assert(engine.services.call("s") == "fake" and engine.services.has("new") and #t.calls("services.call") == 1)
    fake:cancel(); assert(engine.services.call("s") == "real")`,
  "an empty table is an empty list": 't.assert_equal(t.events("none"), {}); t.assert_near({ 0.1 + 0.2 }, { 0.3 })',
  "stepping ends when the game quits":
    "engine.timers.after(0.5, engine.quit); t.step(99); assert(engine.frame() == 30)",
};

const run = testsOf({ "main.lua": SQUARE, "a_test.lua": `local input = require("engine").input ${luaTests(TESTS)}` });
for (const name of Object.keys(TESTS)) test(name, () => run.passed(name));

test("a picture must be accepted first, and a mismatch leaves the screen and the difference", () => {
  const testFile = (frames) => luaTests({ look: `t.hold("right"); t.step(${frames}); t.assert_screen("shots/a.png")` });
  const game = folderWith({ "main.lua": SQUARE, "a_test.lua": testFile(1) });
  const shots = () => readdirSync(join(game, "shots"));
  const picture = (name) => readFileSync(join(game, "shots", name));

  testsIn(game).failed("look", "no picture shots/a.png", "--update");
  assert.equal(shots(), ["a.actual.png"]);
  testsIn(game, "--update").passed("look");
  assert.equal(shots(), ["a.png"]);
  testsIn(game).passed("look");

  const stored = picture("a.png");
  writeFiles(game, { "a_test.lua": testFile(2) });
  testsIn(game).failed("look", "16 pixels, first at (1, 4)");
  assert.equal(picture("a.png"), stored);
  const words = new Uint32Array(decodePng(picture("a.diff.png")).pixels.slice().buffer);
  assert.is(words.filter((word) => word === 0xffff00ff).length, 16);
  const actual = picture("a.actual.png");
  testsIn(game, "--update").passed("look");
  assert.equal([shots(), picture("a.png")], [["a.png"], actual]);
});

test("--update writes only pictures, only inside the game, and none of a broken game", () => {
  const outer = folderWith({
    "game/main.lua": SQUARE,
    "game/a_test.lua": luaTests({
      up: 't.assert_screen("../up.png")',
      link: 't.assert_screen("out/link.png")',
      script: 't.assert_screen("main.lua")',
      broken: 't.press("b"); pcall(t.step); t.assert_screen("broken.png")',
    }),
  });
  symlinkSync(outer, join(outer, "game/out"), "junction");
  const run = testsIn(join(outer, "game"), "--update");
  run.failed("up", "leaves the folder");
  run.failed("link", "leaves the folder");
  run.failed("script", "must end in .png");
  assert.equal(readdirSync(outer), ["game"]);
  assert.not.ok(existsSync(join(outer, "game/broken.png")));
});

test.run();

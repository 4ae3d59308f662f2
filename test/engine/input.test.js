import { test } from "uvu";
import * as assert from "uvu/assert";
import { luaGame } from "./support.js";

const { host, ask, step, refuses } = await luaGame();
const key = (key, down) => ({ type: "key", key, down });
const frameWith = (...events) => {
  for (const event of events) host.input(event);
  step();
};
const SPACE = 'input.held("space"), input.pressed("space"), input.released("space")';

test("a key is pressed for one frame, held until it comes up, and does not repeat", () => {
  host.input(key("space", true));
  assert.is(ask(SPACE), "false false false");
  step();
  assert.is(ask(SPACE), "true true false");
  frameWith(key("space", true));
  assert.is(ask(SPACE), "true false false");
  frameWith(key("space", false));
  assert.is(ask(SPACE), "false false true");
  step();
  assert.is(ask(SPACE), "false false false");
});

test("a tap inside one frame is not lost", () => {
  frameWith(key("space", true), key("space", false), key("digit1", true), { type: "text", text: "é" });
  assert.is(ask(`${SPACE}, input.typed(), table.unpack(input.pressed_keys())`), "false true true é space digit1");
});

test("the mouse keeps its place, and the wheel counts for one frame", () => {
  const wheel = { type: "mouseWheel", delta: 1 };
  frameWith({ type: "mouseMove", x: 3, y: 4.5 }, wheel, wheel, { type: "mouseButton", button: "left", down: true });
  const mouse =
    'input.mouse_x(), input.mouse_y(), input.mouse_wheel(), input.mouse_pressed(), input.mouse_held("right")';
  assert.is(ask(mouse), "3.0 4.5 2.0 true false");
  frameWith({ type: "mouseButton", button: "left", down: false });
  assert.is(ask(`${mouse}, input.mouse_released()`), "3.0 4.5 0.0 false false true");
});

test("gamepads are apart, and a missing one is at rest", () => {
  frameWith(
    { type: "gamepadButton", gamepad: 1, button: "a", down: true },
    { type: "gamepadAxis", gamepad: 1, axis: "left_x", value: -7 },
  );
  assert.is(ask('input.gamepad_pressed("a", 1), input.gamepad_axis("left_x", 1)'), "true -1.0");
  assert.is(ask('input.gamepad_held("a"), input.gamepad_axis("left_x", 99)'), "false 0.0");
  frameWith({ type: "gamepadButton", gamepad: 1, button: "a", down: false });
  assert.is(ask('input.gamepad_released("a", 1), input.gamepad_held("a", 1)'), "true false");
});

test("an observer gets each frame's events, and nothing that was added to them", () => {
  const seen = [];
  const end = host.engine.features.input.observe((events, frame) => seen.push([frame - first, events]));
  const first = host.frame;
  step();
  frameWith({ ...key("a", true), extra: 1 });
  end();
  frameWith(key("a", false));
  assert.equal(seen, [[1, [key("a", true)]]]);
});

test("a bad event or key says what would do", async () => {
  assert.throws(() => host.input(key("1", true)), /"1", but must be a Key.*"digit1"/);
  assert.throws(() => host.input(key("a")), /down .* true or false/);
  assert.throws(() => host.input({ type: "mouseMove", x: Number.NaN, y: 0 }), /finite/);
  assert.throws(() => host.input({ type: "gamepadAxis", gamepad: 16, axis: "left_x", value: 0 }), /0 to 15/);
  for (const event of [null, { type: "constructor" }]) assert.throws(() => host.input(event), /one of key, text/);
  await refuses('input.held("spcae")', /"space"/);
});

test.run();

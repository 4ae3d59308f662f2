// Keyboard, mouse, touch, gamepad and sound on the page.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inputNames } from "../../dist/src/engine/input/input-event.js";
import { readerOf } from "../../dist/src/web/page/input/gamepad-layouts.js";
import { keyFor } from "../../dist/src/web/page/input/keys.js";
import { SoundQueue } from "../../dist/src/web/page/sound-queue.js";
import { browserTests, until } from "../support/browser.js";
import { liveRuns } from "../support/live-run.js";

const inBrowser = browserTests(test);
const start = liveRuns(test);
const FRAME_SAMPLES = 735;

async function echo(page) {
  const run = await start(join(import.meta.dirname, "fixtures/echo"));
  await page.goto(run.url);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  return run;
}

test("every key of the engine has a place on the keyboard, and no other code is a key", () => {
  const pascal = (name) => name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
  for (const key of inputNames("Key")) {
    const codes = ["%", "Key%", "Arrow%", "%Right"].map((form) => form.replace("%", pascal(key)));
    assert.ok(codes.map(keyFor).includes(key), key);
  }
  assert.equal(["Numpad7", "NumpadEnter"].map(keyFor), ["digit7", "enter"]);
  for (const code of ["F13", "CapsLock", "NumpadAdd", ""]) assert.is(keyFor(code), undefined);
});

inBrowser("keys, text and the mouse reach the game, and losing focus lets go", async (open) => {
  const page = await open();
  const run = await echo(page);
  await page.keyboard.press("Shift+KeyQ");
  for (const line of ["pressed q", "typed Q", "released shift"]) await run.printed(line);

  const { x, y, width } = await page.locator("#screen").boundingBox();
  const scale = width / 64;
  await page.mouse.click(x + 20.5 * scale, y + 30.5 * scale, { button: "right" });
  await run.printed("clicked right at 20,30");
  await page.mouse.wheel(0, 200);
  await run.printed("wheel 2.0");

  await page.keyboard.down("ArrowLeft");
  await run.printed("pressed left");
  assert.not.match(run.stdout, "released left");
  await page.evaluate(() => dispatchEvent(new Event("blur")));
  await run.printed("released left");
});

inBrowser("on a phone, two thumbs press keys at once and a tap is a click", async (open) => {
  const page = await open({ viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
  const run = await echo(page);
  const at = async (id, selector, across, down) => {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    return { id, x: x + width * across, y: y + height * down };
  };
  const device = await page.context().newCDPSession(page);
  const touchPoints = [await at(0, "#pad", 0.8, 0.2), await at(1, "[data-key=space]", 0.5, 0.5)];
  await device.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
  for (const key of ["right", "up", "space"]) await run.printed(`pressed ${key}`);
  await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  for (const key of ["right", "up", "space"]) await run.printed(`released ${key}`);

  const { x, y } = await at(0, "#screen", 32.5 / 64, 24.5 / 48);
  await page.touchscreen.tap(x, y);
  await run.printed("clicked left at 32,24");
  assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

inBrowser("a gamepad reaches the game, and is at rest once unplugged", async (open) => {
  const page = await open();
  const run = await echo(page);
  // A browser under test has no way to plug one in.
  await page.evaluate(() => {
    const buttons = Array.from({ length: 17 }, (_, index) => ({ pressed: index === 9, value: 0 }));
    navigator.getGamepads = () => [{ index: 0, mapping: "standard", buttons, axes: [-0.5, 0.02, 0, 0] }];
    dispatchEvent(new Event("gamepadconnected"));
  });
  for (const line of ["gamepad start", "lean -0.5"]) await run.printed(line);
  await page.evaluate(() => {
    navigator.getGamepads = () => [null];
  });
  for (const line of ["gamepad start released", "lean 0.0"]) await run.printed(line);
});

test("a gamepad with no standard mapping is read by its shape", () => {
  const padOf = (count, axes, down = []) => ({
    mapping: "",
    axes,
    buttons: Array.from({ length: count }, (_, index) => ({ pressed: down.includes(index), value: 0 })),
  });
  const active = (count, atRest, changes, down) => {
    const { buttons, axes } = readerOf(padOf(count, atRest))(padOf(count, Object.assign([...atRest], changes), down));
    return [buttons, axes].map((all) =>
      Object.keys(all)
        .filter((name) => all[name])
        .sort()
        .join(" "),
    );
  };
  const linux = [0, 0, -1, 0, 0, -1, 0, 0];
  assert.equal(active(11, linux, {}), ["", ""]);
  assert.equal(active(11, linux, { 3: 1, 5: 1, 6: -1 }, [7]), ["left right_trigger start", "right_trigger right_x"]);
  assert.equal(active(13, linux, { 2: 0, 7: 1 }, [3, 9]), ["down start x", ""]);
  const withHat = [0, 0, 0, 0, 0, 0, 0, 0, 0, 9 / 7];
  assert.equal(active(14, withHat, {}, [12, 13]), ["", ""]);
  assert.equal(active(14, withHat, { 5: 1, 9: -5 / 7 }, [9]), ["right start up", "right_y"]);
  assert.equal(active(12, [0, 0, -1, 0, 0, 0], { 5: -1 }), ["up", ""]);
  assert.equal(active(10, [0, 0], { 0: 1 }, [0]), ["a right", "left_x"]);
});

inBrowser("a gamepad's button starts the sound, or the player is told what will", async (open) => {
  const page = await open();
  // A browser under test has no gamepad, and lets any page make sound.
  await page.addInitScript(() => {
    const { get } = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "state");
    Object.defineProperty(AudioContext.prototype, "state", {
      get() {
        return window.mayPlay ? get.call(this) : "suspended";
      },
    });
    AudioBufferSourceNode.prototype.start = () => (window.hasPlayed = true);
  });
  await echo(page);
  await page.evaluate(() => {
    navigator.getGamepads = () => [{ index: 0, mapping: "", buttons: [{ pressed: true }], axes: [] }];
    dispatchEvent(new Event("gamepadconnected"));
  });
  await page.locator(".notice", { hasText: "does not know this gamepad" }).waitFor();
  const hint = page.locator(".notice", { hasText: "For sound, press a key" });
  await hint.waitFor();
  await page.evaluate(() => (window.mayPlay = true));
  await until(() => page.evaluate(() => window.hasPlayed));
  assert.is(await hint.count(), 0);
});

inBrowser("the pieces of a tone, played as the page scheduled them, make one smooth wave", async (open) => {
  const page = await open();
  await page.addInitScript(() => {
    window.pieces = [];
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (when) {
      if (this.context instanceof AudioContext) window.pieces.push({ when, buffer: this.buffer });
      start.call(this, when);
    };
  });
  await echo(page);
  await page.keyboard.press("KeyA");
  // A busy machine can starve the page, so this takes the first 20 pieces that came in time.
  const { peak, largestStep } = await until(() =>
    page.evaluate(async () => {
      const run = window.pieces.slice(-20);
      const meets = ({ when }, i) => i === 0 || Math.abs(when - run[i - 1].when - run[i - 1].buffer.duration) < 1e-7;
      if (run.length < 20 || !run.every(meets)) return undefined;
      const [begin, end] = [run[0].when, run.at(-1).when].map((seconds) => Math.round(seconds * 44100));
      const context = new OfflineAudioContext(1, end, 44100);
      for (const { when, buffer } of run) {
        const source = new AudioBufferSourceNode(context, { buffer });
        source.connect(context.destination);
        source.start(when);
      }
      const wave = (await context.startRendering()).getChannelData(0).slice(begin);
      const steps = wave.slice(1).map((sample, i) => Math.abs(sample - wave[i]));
      return { peak: Math.max(...wave), largestStep: Math.max(...steps) };
    }),
  );
  assert.ok(peak > 0.05, `peak ${peak}`);
  assert.ok(largestStep < ((peak * 2 * Math.PI * 440) / 44100) * 1.1, `step ${largestStep} of peak ${peak}`);
});

for (const drift of [0.999, 1, 1.001]) {
  test(`ten minutes of uneven frames, on a clock at ${drift} of the sound card's, leave no gap and no backlog`, () => {
    const queue = new SoundQueue();
    let [now, end] = [0, undefined];
    for (let frame = 0; frame < 36_000; frame++) {
      now = Math.max(now, Math.round(frame * FRAME_SAMPLES * drift + ((frame * 7919) % 1500)));
      const { start, length } = queue.place(now, FRAME_SAMPLES);
      assert.is(start, end ?? start);
      assert.ok(start > now && start - now < 44100 * 0.15);
      end = start + length;
    }
  });
}

test("a burst of sound is dropped rather than played late", () => {
  const queue = new SoundQueue();
  const placed = Array.from({ length: 600 }, () => queue.place(0, FRAME_SAMPLES)).filter(Boolean);
  assert.ok(placed.at(-1).start < 44100 * 0.3);
});

test.run();

// Entities on the page of `trestle run`: in the State tab, and as boxes over the picture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CameraWatch } from "../../dist/src/web/server/camera-watch.js";
import { entityBoxes } from "../../dist/src/web/server/entity-boxes.js";
import { entitiesOf } from "../../dist/src/web/server/entity-rows.js";
import { browserTests, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { liveRuns } from "../support/live-run.js";

const inBrowser = browserTests(test);
const start = liveRuns(test);
const STROLL = readFileSync(join(import.meta.dirname, "fixtures/stroll.lua"), "utf8");

async function play(open, ...flags) {
  const game = folderWith({ "main.lua": STROLL, "game.toml": "width = 64\nheight = 48" });
  const run = await start(game, ["--port", "0", "--no-open", ...flags]);
  const page = await open();
  await page.goto(run.url);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  return { game, run, page };
}

/** Whether the green outline lies just around the red hero, on the page. */
const fits = (page) =>
  page.evaluate(() => {
    const edgesOf = (id, colour) => {
      const canvas = document.getElementById(id);
      const { x, y, width } = canvas.getBoundingClientRect();
      const pixels = new Uint32Array(
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer,
      );
      const [first, last] = [pixels.indexOf(colour), pixels.lastIndexOf(colour)];
      const place = (at, past) => [
        x + (((at % canvas.width) + past) * width) / canvas.width,
        y + ((Math.floor(at / canvas.width) + past) * width) / canvas.width,
      ];
      return first < 0 ? id : String([place(first, 0), place(last, 1)]);
    };
    return edgesOf("screen", 0xff0000ff) === edgesOf("entity-boxes", 0xff9dff4d);
  });

inBrowser("boxes lie on the entities when paused, running and rewound, and change no recording", async (open) => {
  const recording = join(folderWith(), "run.json");
  const { game, run, page } = await play(open, "--record", recording);
  await page.keyboard.press("Alt+p");
  await page.locator("#status", { hasText: "paused" }).waitFor();
  await page.keyboard.press("Alt+b");
  await until(() => fits(page));
  await page.keyboard.press("Alt+p");
  await page.keyboard.press("Alt+2");
  const frame = async () => Number((await page.textContent("#frame")).replace(/\D/g, ""));
  for (const end = (await frame()) + 30; (await frame()) < end; ) assert.ok(await fits(page));
  await page.keyboard.press("Alt+p");
  await page.locator("#status", { hasText: "paused" }).waitFor();
  for (let wanted = (await frame()) - 1, left = 3; left > 0; left--, wanted--) {
    await page.keyboard.press("Alt+Comma");
    await until(async () => (await frame()) === wanted && (await fits(page)));
  }
  await page.keyboard.press("Alt+b");
  assert.not(await page.isVisible("#entity-boxes"));
  assert.is(await run.stop(), 0);
  assert.match(trestle(["run", game, "--headless", "--replay", recording]).stderr, "all as recorded");
});

inBrowser("an entity opens in a script's state, and one of thousands in the world's", async (open) => {
  const { page } = await play(open);
  const field = (text) => page.locator(".field", { hasText: text });
  await page.keyboard.press("Alt+2");
  await field("hero<Entity 1>").click();
  await field("data1 field").click();
  for (const text of [/^position1[\d.]+, 50$/, "velocity7, 0", "size4 × 6", "tagshero", "coins3", "movementcollides"]) {
    await field(text).waitFor();
  }
  await field("world3001 entities").waitFor();
  for (const text of ['"<b>dust"3000 entities', "2901 to 3000", "Entity 2950"]) await field(text).click();
  await field("position2949, 500").waitFor();
  assert.ok((await page.locator(".field").count()) < 200);
  assert.is(await page.locator("b").count(), 0);
});

test("the boxes' camera is found among others, on each side of a split screen, and after a restore", async () => {
  const host = await createHost({
    width: 64,
    height: 48,
    files: {
      "main.lua": `local engine = require("engine")
        d, e = engine.drawing, engine.world.spawn({ x = 20, y = 10, width = 8, height = 8 })
        image = engine.bitmaps.create(4, 4)
        engine.on_draw(function() paint() end)`,
    },
  });
  const watch = new CameraWatch(host.engine);
  await host.load("main.lua");
  const lefts = () => watch.cameras.map((camera) => entityBoxes(entitiesOf(host.engine), camera).boxes[1]);
  const draw = (code) => {
    host.evaluate("main.lua", `function paint() ${code} end`);
    host.step();
    return lefts();
  };
  const sprite = "d.bitmap(image, 16, 6, { scale = 4 })";
  const hud = "d.camera(0, 0) d.fill_rect(0, 0, 64, 4, 1)";
  assert.equal(draw(`${sprite} d.camera(-3, 0) d.fill_rect(0, 40, 9, 9, 1)`), [20], "a HUD that has a camera");
  assert.equal(draw(`d.camera(5, 0) d.fill_triangle(20, 10, 28, 14, 20, 18, 1) d.camera(9, 0) d.pixel(0, 0, 1)`), [15]);
  assert.equal(draw(`d.camera(6, 0) d.fill_circle(24, 14, 4, 1) d.camera(9, 0) d.pixel(0, 0, 1)`), [14]);
  assert.equal(draw(`d.camera(2, 0) d.pixel(0, 0, 1) d.camera(7, 0) d.text("@", 20, 10) ${hud}`), [13], "no evidence");
  const half = (x, camera) => `d.clip(${x}, 0, 32, 48) d.camera(${camera}, 0) ${sprite}`;
  assert.equal(draw(`${half(32, -20)} ${half(0, 10)}`), [10, 40]);
  const snapshot = host.snapshot();
  assert.equal(draw(`d.zoom(1.5) d.camera(4, 0) ${sprite}`), [24]);
  assert.equal(draw(""), [24], "the picture stays");
  await host.restore(snapshot);
  assert.equal(lefts(), [10, 40]);
  host.dispose();
});

test.run();

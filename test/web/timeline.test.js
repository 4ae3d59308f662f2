// The timeline on the page of `trestle run`.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { browserTests, pixelsOf, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { folderWith, writeFiles } from "../support/folders.js";
import { liveRuns } from "../support/live-run.js";

const inBrowser = browserTests(test);
const start = liveRuns(test);
const [RED, WHITE] = [0xff0000, 0xffffff];
const WALKER = readFileSync(join(import.meta.dirname, "fixtures/walker.lua"), "utf8");

async function play(open, source = WALKER, ...flags) {
  const folder = folderWith({ "main.lua": source, "game.toml": 'title = "A walker"\nwidth = 64\nheight = 48' });
  const run = await start(folder, ["--port", "0", "--no-open", "--seed", "1", ...flags]);
  const page = await open();
  await page.goto(run.url);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  const frame = async () => Number((await page.textContent("#frame")).replace(/\D/g, ""));
  return {
    page,
    folder,
    frame,
    atFrame: (wanted) => until(async () => (await frame()) === wanted),
    atStatus: (status) => page.locator("#status", { hasText: status }).waitFor({ state: "attached" }),
    atScore: (points) => until(async () => (await pixelsOf(page, WHITE)).count === points),
  };
}

inBrowser("drag back, edit, watch the input play again, and play on", async (open) => {
  const { page, folder, frame, atFrame, atStatus, atScore } = await play(open);
  await page.keyboard.press("Space");
  await atScore(1);
  await page.locator(".entry", { hasText: "ready" }).waitFor();
  const { x, y, width, height } = await page.locator("#position").boundingBox();
  await page.mouse.move(x + width - 7, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x - 20, y, { steps: 5 });
  await page.mouse.up();
  await atFrame(0);
  await atStatus("rewound");
  assert.is(await page.locator(".entry", { hasText: "ready" }).count(), 0);
  await page.click("#step");
  await atFrame(1);

  writeFiles(folder, { "main.lua": WALKER.replace("state.score + 1", "state.score + 5") });
  await page.locator("#hint", { hasText: /Edit again to replay from frame 1$/ }).waitFor();
  await atScore(5);
  const end = await frame();
  await page.getByRole("button", { name: "Play on from here" }).click();
  await page.keyboard.down("ArrowRight");
  await until(async () => (await pixelsOf(page, RED)).x > 6 && (await frame()) > end);
});

inBrowser("the keyboard works the timeline, and gives the arrows back to the game", async (open) => {
  const { page, frame, atFrame, atStatus } = await play(open);
  await until(async () => (await frame()) > 65);
  for (const key of [
    "Alt+t",
    "Home",
    "Shift+ArrowRight",
    "ArrowRight",
    "ArrowRight",
    "ArrowLeft",
    "Alt+Comma",
    "Alt+Comma",
  ]) {
    await page.keyboard.press(key);
  }
  await atFrame(59);
  await atStatus("rewound");
  assert.is(await page.getByRole("slider", { name: "Frame" }).getAttribute("aria-valuetext"), "frame 59");
  await page.keyboard.press("Alt+p");
  await page.keyboard.down("ArrowRight");
  await until(async () => (await pixelsOf(page, RED)).x > 6);
});

inBrowser("an error leads to the frame before it, and the run is saved as a recording", async (open) => {
  const faulty = `${WALKER}engine.on_update(function() if state.score == 2 then error("two") end end)`;
  const { page, folder, frame, atStatus, atScore } = await play(open, faulty);
  for (const points of [1, 2]) {
    await page.keyboard.press("Space");
    await atScore(points);
  }
  await page.getByRole("button", { name: "Go to the frame before" }).click();
  await page.locator("#overlay").waitFor({ state: "hidden" });
  await atStatus("rewound");
  await atScore(1);

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#record")]);
  const frames = await frame();
  assert.is(download.suggestedFilename(), `a-walker-${frames}.json`);
  await page.locator(".notice", { hasText: "Recorded" }).waitFor();
  const { stderr } = trestle(["run", folder, "--headless", "--replay", await download.path()]);
  assert.match(stderr, `Replayed ${frames} of ${frames} frames, all as recorded`);

  await page.keyboard.press("Alt+Period");
  await page.locator(".problem .message", { hasText: "two" }).waitFor();
});

inBrowser("--no-timeline leaves only pause and step", async (open) => {
  const { page, frame, atFrame, atStatus } = await play(open, WALKER, "--no-timeline");
  await page.click("#pause");
  await atStatus("paused");
  const paused = await frame();
  for (const key of ["Alt+Comma", "Alt+Comma", "Alt+Period"]) await page.keyboard.press(key);
  await atFrame(paused + 1);
  assert.is(await page.locator("#timeline :is(button, input):visible").count(), 2);
});

test.run();

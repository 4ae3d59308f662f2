// Playing and editing a game on the page of `trestle run`.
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
const [RED, GREEN, WHITE] = [0xff0000, 0x00ff00, 0xffffff];
const WALKER = readFileSync(join(import.meta.dirname, "fixtures/walker.lua"), "utf8");

function walkerWith(files = {}, manifest = "") {
  return folderWith({ "main.lua": WALKER, "game.toml": `width = 64\nheight = 48\n${manifest}`, ...files });
}

async function play(open, files, manifest) {
  const folder = walkerWith(files, manifest);
  const run = await start(folder);
  const page = await open();
  await page.goto(run.url);
  await until(async () => (await pixelsOf(page, RED)).count === 16);
  return { page, run, folder, save: (source) => writeFiles(folder, { "main.lua": source }) };
}

const frameOn = async (page) => Number((await page.textContent("#frame")).replace(/\D/g, ""));

async function score(page, points) {
  await page.keyboard.press("Space");
  await until(async () => (await pixelsOf(page, WHITE)).count === points);
}

async function ask(page, code) {
  await page.keyboard.press("Alt+k");
  await page.keyboard.type(code);
  await page.keyboard.press("Enter");
}

inBrowser("a key moves the player, on a canvas with a whole scale", async (open) => {
  const { page } = await play(open, {}, 'title = "Walker"');
  assert.is(await page.title(), "Walker");
  assert.is((await pixelsOf(page, RED)).x, 4);
  await page.keyboard.down("ArrowRight");
  await until(async () => (await pixelsOf(page, RED)).x > 10);
  const { width, height } = await page.locator("#screen").boundingBox();
  assert.equal([width, height], [640, 480]);
});

inBrowser("a saved edit takes effect with a notice, and the score is kept", async (open) => {
  const { page, save, folder } = await play(open);
  await score(page, 1);
  await score(page, 2);
  save(WALKER.replace("0xff0000", "0x00ff00"));
  await page.locator(".notice", { hasText: "Reloaded main.lua" }).waitFor();
  await until(async () => (await pixelsOf(page, GREEN)).count === 16);
  assert.is((await pixelsOf(page, WHITE)).count, 2);

  writeFiles(folder, { "game.toml": 'title = "Wider"\nwidth = 100\nheight = 48' });
  await until(async () => (await page.title()) === "Wider" && (await pixelsOf(page, GREEN)).count === 16);
  assert.is(await page.getAttribute("#screen", "width"), "100");
});

inBrowser("a notice names what changed, and its notes stay in the log, as text", async (open) => {
  const name = "<b>.lua";
  const looping = (seconds) => `local engine = require("engine")
    engine.on_start(function() while true do engine.timers.wait(${seconds}) end end)`;
  const { page, run, folder } = await play(open, { [name]: looping(1) }, `scripts = ["main.lua", "${name}"]`);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  writeFiles(folder, { [name]: looping(2) });
  const headline = `Reloaded ${name}: the function at ${name}:2`;
  const note = await page.locator(".notice", { hasText: headline }).locator(".note").textContent();
  assert.match(note, `${name}:2 is waiting`);
  assert.is(await page.locator("b").count(), 0);
  await until(() => run.stderr.includes(`trestle ${headline}\ntrestle note ${note}\n`));

  await page.reload();
  assert.is(await page.textContent(".entry.reloaded .text"), headline);
  assert.is(await page.textContent(".entry.note .text"), note);
});

inBrowser("an error shows over the running game, and goes when it is mended", async (open) => {
  const { page, save, run } = await play(open);
  save(WALKER.replace("local COLOR =", "local COLOR = ="));
  await page.locator(".problem .kind", { hasText: "Not reloaded" }).waitFor();
  assert.is(await page.textContent(".problem .place"), "main.lua:4");
  assert.match(await page.textContent(".problem .at"), "local COLOR = = 0xff0000");
  await score(page, 1);

  save(WALKER.replace("local function walk()", 'local function walk() error("sore feet")'));
  await page.locator(".problem .message", { hasText: "sore feet" }).waitFor();
  assert.is(await page.locator(".problem").count(), 1);
  assert.match(await page.textContent(".problem .stack"), /at walk \(main\.lua:6\)\nat .*main\.lua:12/);
  await page.locator(".problem .count", { hasText: /\d\d times/ }).waitFor();
  await page.keyboard.press("Escape");
  assert.is(await page.textContent("#overlay-toggle"), "Show 1 error");

  save(WALKER);
  await page.locator("#overlay").waitFor({ state: "hidden" });
  await score(page, 2);
  assert.is(await run.stop(), 0);
});

inBrowser("pause, step and restart", async (open) => {
  const { page } = await play(open);
  await score(page, 1);
  await page.click("#pause");
  await page.locator("#status", { hasText: "paused" }).waitFor();
  const frame = await frameOn(page);
  await page.keyboard.press("Space");
  await page.keyboard.press("Alt+Period");
  await until(async () => (await pixelsOf(page, WHITE)).count === 2);
  await ask(page, "require('engine').frame()");
  assert.is(await page.textContent(".entry.answered .text"), String(frame + 1));

  await page.keyboard.press("Alt+r");
  await page.keyboard.press("Alt+p");
  await until(async () => (await page.locator(".entry", { hasText: "ready" }).count()) === 2);
  await until(async () => (await pixelsOf(page, RED)).count === 16 && (await pixelsOf(page, WHITE)).count === 0);
});

inBrowser("the panel shows scripts, state and callbacks, and runs code in the chosen script", async (open) => {
  const other = 'require("engine").state({ name = "other" })';
  const { page } = await play(open, { "other.lua": other }, 'scripts = ["main.lua", "other.lua"]');
  await until(async () => /^Luamain\.lua[\d.]+ MB[\d.]+ ms$/.test(await page.locator(".script").first().textContent()));

  await page.keyboard.press("Alt+2");
  await page.locator(".field", { hasText: "bag" }).click();
  await page.locator(".field", { hasText: "coins3" }).waitFor();
  await score(page, 1);
  await page.locator(".field", { hasText: "score1" }).waitFor();

  await page.click("#callbacks-tab");
  const row = page.locator("#callback-rows tr", { hasText: "on_update" });
  await row.waitFor();
  assert.equal((await row.locator("td").allTextContents()).slice(1), ["main.lua", "main.lua:12"]);

  await page.selectOption("#prompt-script", "other.lua");
  await ask(page, "require('engine').state({}).name .. ' script'");
  assert.match(await page.textContent(".entry.answered .text"), "other script");
  assert.is((await pixelsOf(page, WHITE)).count, 1, "spaces typed at the prompt are not the game's");
  await page.keyboard.press("ArrowUp");
  assert.match(await page.inputValue("#prompt-code"), "' script'");
  await page.fill("#prompt-code", "");
  await ask(page, "error('no')");
  assert.match(await page.textContent(".entry.error .text"), "no");

  await page.keyboard.press("Alt+i");
  await page.reload();
  await page.locator("#status", { hasText: "live" }).waitFor();
  assert.not(await page.isVisible("#panel"));
});

inBrowser("a game's text stays text", async (open) => {
  const markup = "<img src=x><b>bold";
  const name = "<b>.lua";
  const source = `local engine = require("engine") engine.state({ ["${markup}"] = "${markup}" }) print("${markup}")
    engine.on_update(function() error("${markup}") end)`;
  const { page } = await play(open, { [name]: source }, `title = "${markup}"\nscripts = ["main.lua", "${name}"]`);
  await page.locator(".entry.info", { hasText: markup }).waitFor();
  await page.locator(".problem .message", { hasText: markup }).waitFor();
  await page.keyboard.press("Alt+2");
  await page.locator(".field", { hasText: markup }).waitFor();
  await page.keyboard.press("Alt+3");
  await page.locator("#callback-rows .owner", { hasText: name }).waitFor();
  assert.is(await page.textContent("#title"), markup);
  assert.is(await page.locator("img, b").count(), 0);
});

inBrowser("the page finds a server that has been started again", async (open) => {
  const { page, run, folder, save } = await play(open);
  await run.stop();
  await page.locator("#curtain", { hasText: "The run has ended" }).waitFor();
  save(WALKER.replace("0xff0000", "0x00ff00"));
  await start(folder, ["--port", run.port, "--no-open"]);
  await until(async () => (await pixelsOf(page, GREEN)).count === 16);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  await score(page, 1);
});

inBrowser("what is played on the page can be recorded, and replays headless", async (open) => {
  const [game, recording] = [walkerWith(), join(folderWith(), "walk.json")];
  const run = await start(game, ["--port", "0", "--no-open", "--record", recording]);
  const page = await open();
  await page.goto(run.url);
  await page.locator("#curtain").waitFor({ state: "hidden" });
  await page.keyboard.press("Alt+2");
  await score(page, 1);
  assert.is(await run.stop(), 0);
  assert.match(readFileSync(recording, "utf8"), "space");
  assert.match(trestle(["run", game, "--headless", "--replay", recording]).stderr, "all as recorded");
});

test.run();

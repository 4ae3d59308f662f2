// Sites from `trestle build`, played in Chromium from a plain file host.
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { soundFile, stairs } from "../engine/sounds.js";
import { browserTests, until } from "../support/browser.js";
import { trestle } from "../support/command.js";
import { hostFiles } from "../support/file-host.js";
import { folderWith, projectRoot, writeFiles } from "../support/folders.js";
import { TALLY_GAME } from "../support/tally-game.js";

const inBrowser = browserTests(test);
const hosted = folderWith();
const origin = await hostFiles(hosted);

function publish(game, name) {
  const { status, stderr } = trestle(["build", game, "--out", join(hosted, "deep/er", name)]);
  assert.is(status, 0, stderr);
  return `${origin}deep/er/${name}/`;
}

/** What the game prints. */
function logOf(page) {
  const lines = [];
  page.on("console", (line) => lines.push(line.text()));
  return { lines, find: (start) => until(() => lines.find((line) => line.startsWith(start))) };
}

inBrowser("a site carries the reader of a format only for a file that has it, whatever its name", async (open) => {
  const game = folderWith({
    "main.lua": 'print(("colour %x"):format(require("engine").bitmaps.load("sky.png"):color_at(20, 4)))',
    "sky.png": readFileSync(join(projectRoot, "test/engine/fixtures/quarters.jpg")),
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "photo"));
  assert.is(await log.find("colour"), "colour ff01");
  const site = join(hosted, "deep/er/photo");
  const readers = readdirSync(join(site, "assets")).filter((name) => name.endsWith(".txt"));
  assert.match(readers.join(), /^jpeg-\w+\.txt$/);
  assert.match(readFileSync(join(site, "licences.txt"), "utf8"), "work of the Independent JPEG Group");
});

inBrowser("a site draws text as Node does, and says once which glyphs it was built without", async (open) => {
  const game = folderWith({
    "main.lua": `local engine = require("engine")
      local drawing, sum = engine.drawing, 0
      drawing.text("HIo بب 世界", 3, 9, 0xffffff, { font = engine.fonts.load("shapes.woff2", 23.5) })
      for _, byte in ipairs({ drawing.screen():region(0, 0, 90, 30):get_pixels():byte(1, -1) }) do sum = sum * 31 + byte end
      for code = 0xac00, 0xac02 do drawing.text(utf8.char(code), 0, 0) end
      print("sum " .. sum)`,
    "shapes.woff2": readFileSync(join(projectRoot, "test/text/fixtures/shapes.woff2")),
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "letters"));
  const inNode = [];
  (await loadGame(game, { onLog: ({ message }) => inNode.push(message) })).dispose();
  assert.equal([await log.find("sum")], inNode);
  assert.is(log.lines.filter((line) => line.includes("draws Korean as boxes")).length, 1);
  assert.match(readFileSync(join(hosted, "deep/er/letters/licences.txt"), "utf8"), "SIL OPEN FONT LICENSE");
});

inBrowser("three languages give the same frames as in Node, with progress and no other origin", async (open) => {
  const game = join(import.meta.dirname, "fixtures/trio");
  const url = publish(game, "trio");
  const page = await open();
  const log = logOf(page);
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.addInitScript(() => {
    window.shown = [];
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (image, ...place) {
      putImageData.call(this, image, ...place);
      window.shown.push(this.getImageData(0, 0, image.width, image.height).data);
    };
  });
  await page.goto(`${url}?seed=7`);
  await page.locator("#curtain", { hasText: "Starting rain.py" }).waitFor();
  assert.ok((await page.locator("#progress").evaluate(({ value }) => value)) > 0.7);

  const showsMore = async (count) => {
    const goal = (await page.evaluate(() => window.shown.length)) + count;
    await until(() => page.evaluate((goal) => window.shown.length >= goal, goal));
  };
  await showsMore(10);
  await page.keyboard.down("ArrowRight");
  await showsMore(20);
  await page.keyboard.up("ArrowRight");
  await showsMore(10);
  await page.keyboard.press("Escape");
  await page.locator("#curtain", { hasText: "The game has ended" }).waitFor();

  const host = await loadGame(game, { seed: 7 });
  const presses = { down: ["right", true], up: ["right", false], quit: ["escape", true] };
  await log.find("quit");
  const inNode = [];
  const digest = (pixels) => createHash("sha256").update(pixels).digest("hex");
  while (!host.quitting) {
    for (const [word, [key, down]] of Object.entries(presses)) {
      if (log.lines.includes(`${word} ${host.frame}`)) host.input({ type: "key", key, down });
    }
    host.step();
    inNode.push(digest(host.screen.pixels));
  }
  host.dispose();

  // The first is the empty screen. After it, the first pixel holds the frame's number.
  const shown = await page.evaluate(() => window.shown.slice(1).map((pixels) => btoa(String.fromCharCode(...pixels))));
  const frames = shown.map((text) => Buffer.from(text, "base64"));
  assert.ok(frames.length >= 39);
  for (const pixels of frames) assert.is(digest(pixels), inNode[pixels.readUIntBE(0, 3)]);
  assert.is(digest(frames.at(-1)), inNode.at(-1));
  assert.ok(requests.some((request) => request.includes("python-")));
  assert.equal(
    requests.filter((request) => !request.startsWith(url)),
    [],
  );
});

inBrowser("the sample game plays by touch on a phone, and again from the browser's cache", async (open) => {
  const game = folderWith({
    "spy.lua": `local engine = require("engine")
      engine.on_update(function()
        local plane = engine.world.first("player")
        if plane and plane.x > 80 and engine.services.call("status").mode == "play" then
          print("flew")
          engine.quit()
        end
      end)`,
  });
  cpSync(join(projectRoot, "sample-game"), game, { recursive: true });
  const manifest = readFileSync(join(game, "game.toml"), "utf8");
  writeFiles(game, { "game.toml": manifest.replace(/^scripts = \[/m, '$& "spy.lua",') });
  const url = publish(game, "sample");
  const page = await open({ viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
  const log = logOf(page);
  const device = await page.context().newCDPSession(page);
  for (const visit of [0, 1]) {
    await page.goto(url);
    await page.locator("#curtain").waitFor({ state: "hidden" });
    await page.tap("[data-key=space]");
    const { x, y, width, height } = await page.locator("#pad").boundingBox();
    const touchPoints = [{ x: x + width * 0.9, y: y + height / 2 }];
    await device.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
    await until(() => log.lines[visit]);
    await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }
  assert.equal(log.lines, ["flew", "flew"]);
});

inBrowser("saves outlive the page, and two sites on one host keep their own", async (open) => {
  const game = folderWith({
    "count.lua": `local files = require("engine").files
      local visits, found = files.load("visits", 0) + 1, #files.list_saves()
      files.save("visits", visits)
      if visits == 1 then files.save("first", true) else files.delete_save("first") end
      require("engine").timers.after(0.5, function() print("visit " .. visits .. ", found " .. found) end)`,
  });
  const [one, other] = ["one", "other"].map((name) => publish(join(game, "count.lua"), name));
  const page = await open();
  const log = logOf(page);
  for (const [index, url] of [one, `${one}index.html?seed=1`, other, one].entries()) {
    await page.goto(url);
    await until(() => log.lines[index]);
  }
  assert.equal(log.lines, ["visit 1, found 0", "visit 2, found 2", "visit 1, found 0", "visit 3, found 1"]);
});

const KEY_GAME = `local engine = require("engine")
  print("loaded " .. engine.files.load("ends", 0))
  engine.on_update(function()
    for _, key in ipairs(engine.input.pressed_keys()) do print(key) end
    if engine.input.pressed("q") then engine.quit() end
  end)
  engine.on_shutdown(function() engine.files.save("ends", engine.files.load("ends", 0) + 1) end)`;

inBrowser("Tab and Space are the game's, Alt+Q leaves it, and a restart shuts down", async (open) => {
  const page = await open();
  const log = logOf(page);
  const playing = () => page.locator("#curtain").waitFor({ state: "hidden" });
  const press = async (keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  await page.goto(publish(folderWith({ "main.lua": KEY_GAME }), "keys"));
  await playing();
  await press("Tab");
  assert.match(await page.textContent(".notice"), "Alt+Q");
  await log.find("tab");
  await press("Space");
  await log.find("space");
  await press("Alt+q Enter x");
  await log.find("x");
  await press("Alt+q Tab Space");
  await log.find("loaded 1");
  await playing();
  await press("q");
  await page.locator("#again").waitFor();
  await press("Space Tab Enter");
  await log.find("loaded 2");
  assert.equal(
    log.lines.filter((line) => line !== "alt"),
    ["loaded 0", "tab", "space", "x", "loaded 1", "q", "loaded 2"],
  );
});

inBrowser("a site drops the header and chooses its touch controls, whose labels stay text", async (open) => {
  const game = folderWith({
    "main.lua": KEY_GAME,
    "game.toml": `site.header = false
      [touch]
      pad = { left = "a", right = "d" }
      buttons = [{ key = "z", label = "<b>Jump" }, "digit1"]`,
  });
  const page = await open({ viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true });
  const log = logOf(page);
  await page.goto(publish(game, "bare"));
  await page.tap("[data-key=z]");
  await log.find("z");
  await page.tap("#pad", { position: { x: 120, y: 30 } });
  await log.find("d");
  assert.equal(log.lines, ["loaded 0", "z", "d"]);
  assert.equal(await page.locator(".thumb").allTextContents(), ["1", "<b>Jump"]);
  assert.equal(await page.locator("#stage").boundingBox(), { x: 0, y: 0, width: 390, height: 760 });

  writeFiles(game, { "game.toml": "touch = false" });
  await page.goto(publish(game, "bare"));
  await page.locator("#curtain").waitFor({ state: "hidden" });
  assert.equal([await page.isVisible("#bar"), await page.isVisible("#touch")], [true, false]);
});

inBrowser("the cache drops what an older release left, and what has not been used for a month", async (open) => {
  const url = publish(folderWith({ "main.lua": 'print("loaded")' }), "cache");
  const page = await open();
  /** Adds entries to a store, and gives its keys. */
  const fill = (name, texts = {}) =>
    page.evaluate(
      async ([name, texts]) => {
        const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
        const opening = indexedDB.open(name, 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore("files");
        const table = (await done(opening)).transaction("files", "readwrite").objectStore("files");
        for (const [key, text] of Object.entries(texts)) table.put(new TextEncoder().encode(text), key);
        return done(table.getAllKeys());
      },
      [name, texts],
    );
  const visit = async () => {
    await page.goto(url);
    await page.locator("#curtain").waitFor({ state: "hidden" });
  };
  await visit();
  const own = await fill("trestle-cache");
  const daysAgo = (days) => String(Date.now() - days * 86_400_000);
  await fill("trestle-cache", { "0.0.1 undated": "", "0.0.2 old": "", "0.0.3 recent": "" });
  await fill("trestle-cache-uses", { "0.0.2 old": daysAgo(31), "0.0.3 recent": daysAgo(29) });
  await visit();
  assert.ok(own.length > 0);
  for (const store of ["trestle-cache", "trestle-cache-uses"])
    assert.equal(await fill(store), ["0.0.3 recent", ...own]);
});

inBrowser("a script that hangs is stopped in each language, and the rest plays on", async (open) => {
  const game = folderWith({
    "game.toml": 'scripts = ["a.lua", "b.py", "c.js", "alive.js"]\n[limits]\ntime_ms = 500',
    "a.lua": 'require("engine").on_update(function()\n  while true do end\nend)',
    "b.py": "import engine\ndef spin():\n    while True: pass\nengine.on_update(spin)",
    "c.js": 'import { onUpdate } from "engine";\nonUpdate(() => { for (;;); });',
    "alive.js": 'import { timers } from "engine";\ntimers.after(0.1, () => console.log("alive"));',
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "hangs"));
  await log.find("alive");
  await until(async () => (await page.locator(".problem").count()) === 3);
  assert.equal(await page.locator(".problem .kind").allTextContents(), Array(3).fill("Time limit"));
  assert.equal(await page.locator(".problem .place").allTextContents(), ["a.lua:2", "b.py:3", "c.js:2"]);
});

inBrowser("with no time limit at all, a hang leaves the page alive to restart", async (open) => {
  const game = folderWith({
    "game.toml": "[limits]\ntime_ms = inf",
    "main.lua": `local engine = require("engine") print("loaded")
      engine.on_update(function() if engine.input.pressed("h") then print("hanging") while true do end end end)`,
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "forever"));
  await page.locator("#curtain").waitFor({ state: "hidden" });
  await page.keyboard.press("h");
  await log.find("hanging");
  await page.click("#restart");
  await until(() => log.lines.filter((line) => line === "loaded").length === 2);
});

inBrowser("Ogg, MP3 and FLAC files give the same samples as in Node, whole or streamed", async (open) => {
  const FRAMES = 20;
  const names = ["two-tones.ogg", "sweeps.ogg", "two-tones.mp3", "sweeps.mp3", "tone.oga"];
  const game = folderWith({
    ...Object.fromEntries(names.map((name) => [name, soundFile(name)])),
    "stairs.flac": stairs(40),
    "main.lua": `local engine = require("engine")
      for _, name in ipairs(engine.files.list("")) do
        if name ~= "main.lua" then engine.audio.play(engine.audio.load(name), {loop = true, pitch = 9.1, volume = 0.2}) end
      end`,
  });
  const page = await open();
  await page.addInitScript(() => {
    window.heard = [];
    window.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data }) => data.type === "sound" && window.heard.push(data.bytes.join()));
      }
    };
  });
  await page.goto(publish(game, "sounds"));
  await page.waitForFunction((frames) => window.heard.length >= frames, FRAMES);
  const host = await loadGame(game);
  for (const [frame, heard] of (await page.evaluate((frames) => window.heard.slice(0, frames), FRAMES)).entries()) {
    host.step();
    assert.ok(host.sound.some(Boolean) && heard === new Uint8Array(host.sound.slice().buffer).join(), `frame ${frame}`);
  }
  await host.dispose();
});

inBrowser("a package of the game's own works, and the title stays text", async (open) => {
  const title = `</title><b a="'>&amp;`;
  const game = folderWith({
    "game.toml": `title = ${JSON.stringify(title)}`,
    "main.js": 'import say from "say"; say(true);',
    "node_modules/say/package.json": '{ "exports": "./lib/say.js" }',
    "node_modules/say/lib/say.js": 'export default (what) => console.log("said " + what);',
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "package"));
  assert.is(await log.find("said"), "said true");
  assert.equal([await page.title(), await page.textContent("#title")], [title, title]);
  assert.is(await page.locator("b").count(), 0);
});

inBrowser("a bad seed, or a file that the host lacks, is explained", async (open) => {
  const url = publish(folderWith({ "main.lua": "" }), "broken");
  const page = await open();
  await page.goto(`${url}?seed=many`);
  await page.locator("#curtain", { hasText: "The seed in the address must be a whole number" }).waitFor();
  const assets = join(hosted, "deep/er/broken/assets");
  for (const start of ["lua-", "worker-"]) {
    const name = readdirSync(assets).find((each) => each.startsWith(start));
    rmSync(join(assets, name));
    await page.goto(url);
    await page.locator("#curtain", { hasText: `${name} did not load` }).waitFor();
  }
});

inBrowser("a game's apis go with it, with their spec, their packages and those packages' licences", async (open) => {
  const game = folderWith({
    ...TALLY_GAME,
    "main.js": `import { onStart, tally } from "engine";
      onStart(async () => console.log("tally", tally.add(await tally.later(4)), tally.calls()));`,
  });
  const page = await open();
  const log = logOf(page);
  await page.goto(publish(game, "tally"));
  assert.is(await log.find("tally"), "tally 5 1");
  assert.match(readFileSync(join(hosted, "deep/er/tally/licences.txt"), "utf8"), "Count as you please.");

  writeFiles(game, { "total.mjs": 'throw new Error("no GPU");\nexport const total = {};' });
  await page.goto(publish(game, "tally"));
  await page.locator("#curtain", { hasText: "api.mjs: no GPU" }).waitFor();
});

test.run();

// A game in the page, under the debugger.
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { WebSocket } from "ws";
import { pace } from "../../../dist/src/engine/pace.js";
import { loadGame } from "../../../dist/src/index.js";
import { browserTests, pixelsOf, until } from "../../support/browser.js";
import { folderWith, projectRoot, writeFiles } from "../../support/folders.js";
import { clients } from "./client.js";

const inBrowser = browserTests(test);
const open = clients(test);
const IN_PAGE = { headless: false, port: 0, open: false };

inBrowser(
  "the page says where the game is stopped, also after a reload, and its input is played again",
  async (openPage) => {
    const client = await open({
      "game.toml": 'width = 16\nheight = 16\nscripts = ["main.lua"]',
      "main.lua": `local engine = require("engine")
state, box = engine.state({ presses = 0 }), engine.world.spawn({ width = 4, height = 4 })
engine.on_draw(function()
  engine.drawing.clear(0x000000)
  engine.drawing.fill_rect(0, 0, state.presses + 1, 1, 0xff0000)
  if engine.input.pressed("space") then
    box.x = box.x + 1
    state.presses = state.presses + 1 -- @press
    print("pressed")
  end
end)`,
    }).begin(IN_PAGE);
    await client.breakAt("main.lua", { at: "press", hitCondition: "2" });
    await client.configurationDoneRequest();
    const page = await openPage();
    const isRed = (count) => until(async () => (await pixelsOf(page, 0xff0000)).count === count);
    await page.goto(await client.url());
    await page.locator("#curtain").waitFor({ state: "hidden" });
    await page.click("#state-tab");
    await page.click("#screen");
    await page.keyboard.press("Space");
    await isRed(2);
    const stopping = client.nextStop();
    await page.keyboard.press("Space");
    assert.is(await stopping, "press");

    for (const show of [() => undefined, () => page.reload()]) {
      await show();
      await page.locator("#stop", { hasText: "Stopped at main.lua:8: a breakpoint" }).waitFor();
      await page.locator("#curtain").waitFor({ state: "hidden" });
      await isRed(2);
      assert.is(await page.textContent("#status"), "stopped");
    }
    await page.locator(".entry", { hasText: "pressed" }).waitFor({ state: "attached" });

    // Entities open during a stop, as they are in the middle of the frame.
    await page.click("#state-tab");
    const field = (text) => page.locator(".field", { hasText: text });
    await field("see the debugger's variables").waitFor();
    await field("Entity 1").click();
    await field("position2, 0").waitFor();
    await page.keyboard.press("Alt+b");
    const hasBoxes = (canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    await until(() => page.locator("#entity-boxes").evaluate(hasBoxes));
    await page.keyboard.press("Alt+b");

    await client.breakAt("main.lua", "press");
    assert.is(await client.go("reverseContinue"), "press");
    await isRed(1);
    assert.is(await client.go(), "press");
    await client.continueRequest({ threadId: 1 });
    await page.locator("#stop").waitFor({ state: "hidden" });
    await isRed(3);
    assert.equal(client.printed(), ["pressed", "pressed"]);

    // The prompt changes the game between frames.
    await page.fill("#prompt-code", "state.presses = 7");
    await page.keyboard.press("Enter");
    await isRed(8);
    await client.go("pause");
    await client.go("reverseContinue");
    assert.match(client.printed("console").at(-1), "the page's prompt");
    assert.is(await client.value("state.presses"), "7");
    await client.terminateRequest();
    await page.locator("#curtain", { hasText: "The run has ended" }).waitFor();
  },
);

test("stopping, looking, stepping and going back change no picture, sound or line of the sample game", async () => {
  // No more than a page may leave unanswered, so that no sound is dropped.
  const FRAMES = 28;
  const folder = folderWith();
  cpSync(join(projectRoot, "sample-game"), folder, { recursive: true });
  writeFiles(folder, {
    "game.toml": readFileSync(join(folder, "game.toml"), "utf8").replace(
      "scripts = [",
      '$&"dice.lua", "dice.py", "dice.js", ',
    ),
    "dice.lua": `local engine = require("engine")
engine.on_update(function()
  local made = { [{}] = 1, [{}] = 2, [{}] = 3 } -- @first
  print(math.random(1000), engine.random.number(), select(2, next(made)))
end)`,
    "dice.py": `import random, engine
@engine.on_update
def roll(dt):
    made = [object() for _ in range(3)]
    print(random.random(), list(map(made.index, set(made))), made[0])  # @python`,
    "dice.js": `import engine from "engine";
engine.onUpdate(() => {
  console.log(Math.random(), Date.now()); // @javascript
});`,
  });

  const client = await open(folder).begin({ ...IN_PAGE, frames: FRAMES, seed: 7, stopOnEntry: true });
  await client.breakAt("dice.lua", "first");
  await client.breakAt("dice.py", { at: "python", condition: "engine.frame() % 9 == 3" });
  await client.breakAt("dice.js", { at: "javascript", condition: "engine.frame() % 9 == 4" });
  const starting = client.go("configurationDone");

  const plain = { pictures: [], sounds: [], log: [] };
  const host = await loadGame(folder, { seed: 7, onLog: ({ message }) => plain.log.push(message) });
  while (host.frame < FRAMES) {
    host.step();
    plain.pictures.push(crc32(host.screen.pixels));
    plain.sounds.push(crc32(host.sound));
  }
  host.dispose();
  assert.ok(new Set(plain.pictures).size > 9 && new Set(plain.sounds).size > 9);

  await starting;
  const url = await client.url();
  const socket = new WebSocket(new URL("socket", url), { origin: new URL(url).origin });
  const [pictures, sounds] = [[], []];
  socket.on("message", (data, isBinary) => {
    if (!isBinary) return;
    [pictures, sounds][data[0]].push(crc32(data.subarray(4)));
    if (data[0] === 0) socket.send(JSON.stringify({ type: "got", channel: "frame" }));
  });
  await until(() => pictures.length > 0);
  const closed = once(socket, "close");

  const seen = [];
  for (let place = await client.go(); place !== "ended"; place = await client.go()) {
    const frame = Number(await client.value("engine.frame()"));
    seen.push(place);
    // The screen still has the frame before.
    if (frame > 0) await until(() => pictures.at(-1) === plain.pictures[frame - 1]);
    if (place === "first") continue;
    for (let steps = 0; steps < 3; steps++) {
      await client.go("stepIn");
      for (const { variablesReference } of (await client.scopesRequest({ frameId: client.frames[0].id })).body.scopes) {
        const members = Object.values(await client.members(variablesReference));
        for (const each of members.slice(0, 4))
          if (each.variablesReference) await client.members(each.variablesReference);
      }
    }
    assert.is(await client.go("reverseContinue"), place);
    assert.equal(await client.walk("reverseContinue", "reverseContinue"), [
      "first",
      frame % 9 === 4 ? "python" : "first",
    ]);
    assert.equal(await client.walk("continue", "continue"), ["first", place]);
  }
  await closed;
  assert.equal([seen.length, pictures.at(-1)], [FRAMES + 6, plain.pictures.at(-1)]);
  assert.equal(sounds, plain.sounds);
  assert.equal(client.printed(), plain.log);
});

test("frames are not made up for after time that the clock leaves out", async () => {
  let [clock, frames] = [0, 0];
  const stop = pace(
    () => 1000,
    () => frames++,
    () => clock,
  );
  await new Promise((resolve) => setTimeout(resolve, 30));
  assert.is(frames, 1);
  clock = 2;
  await until(() => frames === 3);
  stop();
});

test.run();

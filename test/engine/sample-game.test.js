// The sample game as a whole. The tests of its rules are its own.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeWav } from "../../dist/src/engine/audio/decode-wav.js";
import { decodePng } from "../../dist/src/engine/bitmaps/decode-png.js";
import { trestle } from "../support/command.js";
import { folderWith, projectRoot } from "../support/folders.js";

const root = join(projectRoot, "sample-game");
const start = (options) => loadGame(root, { seed: 1, limits: { timeMs: 60_000 }, ...options });

function runHeadless() {
  const cwd = folderWith();
  const flags = "--headless --frames 600 --seed 1 --screenshot out.png --wav out.wav".split(" ");
  const { status, stderr } = trestle(["run", root, ...flags], { cwd });
  assert.is(status, 0, stderr);
  return { png: readFileSync(join(cwd, "out.png")), wav: readFileSync(join(cwd, "out.wav")) };
}

const [first, second] = [runHeadless(), runHeadless()];

test("a headless run gives the same picture and ten seconds of the same sound each time", () => {
  assert.ok(first.png.equals(second.png) && first.wav.equals(second.wav));
  const { left, sampleRate } = decodeWav(first.wav);
  const peak = left.reduce((loudest, sample) => Math.max(loudest, Math.abs(sample)), 0);
  assert.is(left.length, 10 * sampleRate);
  assert.ok(peak > 0.2 && peak < 0.99, `the peak is ${peak}`);
});

test("the picture is of a game in play, and reloading every script on the way does not change it", async () => {
  const host = await start();
  for (const { name } of host.stats().scripts) {
    host.step(80);
    assert.equal(await host.reload(name), { ok: true, report: { changed: [], notes: [] } });
  }
  host.step(600 - host.frame);
  assert.equal(host.errors, []);
  assert.is(Buffer.compare(host.screen.pixels, decodePng(first.png).pixels), 0);
  assert.ok(host.call("status").score > 0);
  for (const tag of ["player", "shot", "enemy"]) assert.ok(host.engine.features.apis.world.count(tag) > 0, tag);
  host.dispose();
});

test("a round ends, its score is the next run's best, and the demo leaves nothing behind", async () => {
  const saves = folderWith();
  const host = await start({ saves });
  host.input({ type: "key", key: "space", down: true });
  while (host.call("status").mode !== "over" && host.frame < 20_000) host.step(30);
  const { mode, score } = host.call("status");
  assert.ok(mode === "over" && score > 0);
  host.step(2500);
  const { handles, callbacks } = host.stats();
  assert.ok(handles < 200 && callbacks < 200, `${handles} handles and ${callbacks} callbacks`);
  assert.equal([host.errors, host.call("status").best], [[], score]);
  host.dispose();

  const next = await start({ saves });
  assert.is(next.call("status").best, score);
  next.dispose();
});

test.run();

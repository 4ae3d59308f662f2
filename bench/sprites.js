// 10,000 sprites with alpha on 640 × 480, each moved and drawn by the script, beside pygame.
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { createHost } from "trestle-engine";
import { encodePng } from "../dist/src/engine/bitmaps/encode-png.js";
import { atLeast, LANGUAGES, median, onError, scriptsFolder, scriptText, skip, table, timeMs } from "./measure.js";

const [FRAMES, WARM_ROUNDS, ROUNDS] = [5, 8, 21];

/** A disc with a soft edge: about a third of its pixels each are opaque, translucent and clear. */
function sprite() {
  const pixels = new Uint8Array(16 * 16 * 4);
  for (let i = 0; i < 256; i++) {
    const distance = Math.hypot((i % 16) - 7.5, (i >> 4) - 7.5);
    pixels.set([255, i, 64, Math.max(0, Math.min(255, (7.5 - distance) * 110))], i * 4);
  }
  return encodePng({ width: 16, height: 16, pixels });
}

function startPygame(image) {
  const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import pygame"]).status === 0);
  if (!python) return skip("pygame", "install it with `apt install python3-pygame`");
  const env = { ...process.env, SDL_VIDEODRIVER: "dummy", PYGAME_HIDE_SUPPORT_PROMPT: "1", PYTHONPATH: scriptsFolder };
  const child = spawn(python, ["-B", join(import.meta.dirname, "peers/pygame_sprites.py"), image], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    async time() {
      child.stdin.write(`${FRAMES}\n`);
      return Number((await lines.next()).value);
    },
    end: () => child.stdin.end(),
  };
}

const root = mkdtempSync(join(tmpdir(), "trestle-bench-"));
writeFileSync(join(root, "sprite.png"), sprite());
for (const file of ["sprites.lua", "sprites.py", "moving.py", "sprites.js"])
  writeFileSync(join(root, file), scriptText(file));
const pygame = startPygame(join(root, "sprite.png"));

const rows = [];
for (const { id, name, ending } of LANGUAGES) {
  const host = await createHost({ root, width: 640, height: 480, onError });
  await host.load(`sprites${ending}`);
  const [ours, theirs] = [[], []];
  for (let round = 0; round < WARM_ROUNDS + ROUNDS; round++) {
    ours.push((await timeMs(() => host.step(FRAMES))) / FRAMES);
    theirs.push((await pygame?.time()) / FRAMES);
  }
  host.dispose();
  const [ms, pygameMs] = [ours, theirs].map((samples) => median(samples.slice(WARM_ROUNDS)));
  rows.push([name, ms, ...(pygame ? [pygameMs, atLeast(pygameMs / ms, id === "lua" ? 1 : 0.6)] : ["skipped", ""])]);
}
pygame?.end();
rmSync(root, { recursive: true });
table("10,000 sprites, in ms a frame", ["", "Trestle", "pygame", "times its speed"], rows);

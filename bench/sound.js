// What three minutes of music cost in each format: loading, memory, playing and seeking. It needs ffmpeg.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { median, onError, skip, table } from "./measure.js";

const [SECONDS, FRAMES, SEEKS] = [180, 1800, 101];
const FILES = { "a.ogg": ["-q:a", "5"], "a.mp3": ["-q:a", "2"], "a.flac": ["-sample_fmt", "s16"], "a.wav": [] };
/** Noise is as much work for a decoder as any music. */
const SOURCE = `anoisesrc=d=${SECONDS}:c=pink:r=44100:a=0.3:s=1[l];anoisesrc=d=${SECONDS}:c=pink:r=44100:a=0.3:s=2[r];[l][r]amerge`;

function cpuMs(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function heldMegabytes() {
  globalThis.gc();
  await new Promise((resolve) => setTimeout(resolve, 200)); // buffers are freed in the background
  const { arrayBuffers, heapUsed } = process.memoryUsage();
  return (arrayBuffers + heapUsed) / 1e6;
}

async function measure(root, file) {
  const host = await createHost({ root, onError });
  await host.load("main.lua");
  const run = (code) => host.evaluate("main.lua", `do ${code} end`);
  const before = await heldMegabytes();
  const load = cpuMs(() => run(`voice = audio.play(audio.load("${file}"), { loop = true })`));
  const play = cpuMs(() => host.step(FRAMES)) / FRAMES;
  const seeks = Array.from({ length: SEEKS }, (_, index) => {
    run(`voice:seek(${index * 37.7})`);
    return cpuMs(() => host.step());
  });
  const held = (await heldMegabytes()) - before;
  await host.dispose();
  return [file, statSync(join(root, file)).size / 1e6, held, load, play, median(seeks)];
}

const root = mkdtempSync(join(tmpdir(), "trestle-bench-"));
writeFileSync(join(root, "main.lua"), 'audio = require("engine").audio');
const rows = [];
for (const [file, quality] of Object.entries(FILES)) {
  const options = ["-filter_complex", SOURCE, "-ac", "2", ...quality];
  if (spawnSync("ffmpeg", [...options, join(root, file)]).status === 0) rows.push(await measure(root, file));
  else skip(file, "ffmpeg is missing, or cannot write it");
}
rmSync(root, { recursive: true });
const head = ["file", "its MB", "MB held", "first load", "a frame", "a frame with a seek"];
table("Three minutes of stereo, in milliseconds of CPU time", head, rows);

// 100,000 frames of the sample game playing itself.
import { join } from "node:path";
import { loadGame } from "trestle-engine";
import { median, onError, table, timeMs } from "./measure.js";

const [BLOCK, FRAMES_PER_SAMPLE] = [10_000, 100];

const host = await loadGame(join(import.meta.dirname, "../sample-game"), { seed: 1, onError });
const blocks = [];
while (host.frame < 10 * BLOCK) {
  const samples = [];
  for (let frame = 0; frame < BLOCK; frame += FRAMES_PER_SAMPLE) {
    samples.push((await timeMs(() => host.step(FRAMES_PER_SAMPLE))) / FRAMES_PER_SAMPLE);
  }
  globalThis.gc();
  const { scripts, callbacks, handles } = host.stats();
  const scriptBytes = scripts.reduce((sum, { memoryBytes }) => sum + memoryBytes, 0);
  blocks.push([
    host.frame,
    median(samples),
    scriptBytes / 2 ** 20,
    process.memoryUsage().heapUsed / 2 ** 20,
    callbacks,
    handles,
  ]);
}
host.dispose();
table(
  "The sample game, over the 10,000 frames up to each mark (target: flat)",
  ["frame", "ms a frame", "scripts' MB", "host's heap MB", "callbacks", "handles"],
  [blocks[0], blocks[4], blocks[9]],
);

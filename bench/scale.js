// Ten times the entities, callbacks or timers, from a Lua script.
import { createHost } from "trestle-engine";
import { figure, median, onError, table, timeMs } from "./measure.js";

const [USUAL, FRAMES, ROUNDS] = [2000, 30, 9];
const WORK = {
  // The field grows with the count, so that each entity has the same number of neighbours.
  entities: `local side = math.sqrt(N) * 24
    for i = 1, N do
      engine.world.spawn({ x = math.random() * side, y = math.random() * side, vx = 9, width = 8, height = 8, tags = { "rock" } })
    end
    engine.world.on_overlap("rock", "rock", function() end)`,
  "entities that collide": `local side = math.sqrt(N) * 24
    for i = 1, N / 2 do
      local x, y = math.random() * side, math.random() * side
      engine.world.spawn({ x = x, y = y + 8, vx = 9, width = 16, height = 4, solid = true })
      engine.world.spawn({ x = x, y = y, vy = 60, width = 8, height = 8, collides = true })
    end`,
  callbacks: "for i = 1, N do engine.on_update(function(dt) return i end) end",
  timers: "for i = 1, N do engine.timers.every(0.05 + i % 10 / 100, function() return i end) end",
};

function usedBytes(host) {
  globalThis.gc();
  return (
    process.memoryUsage().heapUsed +
    Number(host.evaluate("main.lua", 'collectgarbage() and collectgarbage("count") * 1024 // 1'))
  );
}

async function measure(code, count) {
  const files = {
    "main.lua": `local engine = require("engine")\nengine.services.provide("make", function(N) ${code} end)`,
  };
  const host = await createHost({ files, seed: 1, onError });
  await host.load("main.lua");
  const before = usedBytes(host);
  const makeMs = await timeMs(() => host.call("make", count));
  host.step(10);
  const frameMs = (await timeMs(() => host.step(FRAMES))) / FRAMES;
  const bytes = usedBytes(host) - before;
  host.dispose();
  return { makeMs, frameMs, bytes };
}

const rows = [];
for (const [name, code] of Object.entries(WORK)) {
  const [few, many] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    few.push(await measure(code, USUAL));
    many.push(await measure(code, USUAL * 10));
  }
  const growth = (key, unit = 1) => {
    const [small, large] = [few, many].map((runs) => median(runs.map((run) => run[key])) / unit);
    return `${figure(small)} to ${figure(large)} (× ${figure(large / small)})`;
  };
  rows.push([name, growth("makeMs"), growth("frameMs"), growth("bytes", 2 ** 20)]);
}
table(`From ${USUAL} to ${USUAL * 10} (target: about × 10)`, ["", "ms to make", "ms a frame", "MB"], rows);

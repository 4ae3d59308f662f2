// What one more script costs to load, in a host that has 500 and in one that has 10,000. It needs 5 GB of memory.
import { createHost } from "trestle-engine";
import { atMost, LANGUAGES, median, onError, table } from "./measure.js";

const [FEW, MANY, BATCH] = [500, 10_000, 100];
/** Each touches what scripts share. Python is left out, since 10,000 of its instances would take over 100 GB. */
const SCRIPTS = {
  lua: `local e = require("engine")
    e.world.spawn({ tags = { "player" } }) e.events.emit("joined") e.audio.tone(440, 1) e.files.save("visits", e.random.number())
    e.services.provide("move", function() end) e.timers.every(1, function() end) e.on_update(function() end)`,
  javascript: `import e from "engine";
    e.world.spawn({ tags: ["player"] }); e.events.emit("joined"); e.audio.tone(440, 1); e.files.save("visits", e.random.number());
    e.services.provide("move", () => {}); e.timers.every(1, () => {}); e.onUpdate(() => {});`,
};

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The time of one load, for each batch. It is the processor's time, so that it has V8's collections in it. */
async function loadTimes(ending, code) {
  const host = await createHost({ files: {}, onError });
  const times = [];
  for (let loaded = 0; loaded < MANY; ) {
    const started = cpuMs();
    for (const end = loaded + BATCH; loaded < end; loaded++) {
      const path = `players/${loaded}/main${ending}`;
      host.setFile(path, code);
      await host.load(path, { folder: `players/${loaded}` });
    }
    times.push((cpuMs() - started) / BATCH);
  }
  host.dispose();
  return times;
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const rows = [];
for (const { id, name, ending } of LANGUAGES.filter(({ id }) => id in SCRIPTS)) {
  const times = await loadTimes(ending, SCRIPTS[id]);
  const [few, many] = [times.slice(FEW / BATCH - 2, FEW / BATCH + 3), times.slice(-5)].map(median);
  rows.push([name, few, many, atMost(many / few, 1.2), mean(times.slice(MANY / BATCH / 2)) / few]);
  globalThis.gc();
}
table(
  "One more load, in ms of processor time",
  ["", `at ${FEW}`, `at ${MANY}`, "ratio", "mean of the last half, as a ratio"],
  rows,
);

// Reloading a script of 500 lines: 70 functions, some state, and callbacks old and new.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createHost } from "trestle-engine";
import { atMost, LANGUAGES, median, onError, table, timeMs } from "./measure.js";

const FRAME_MS = 1000 / 60;

const braces = (type) => ({
  head: `import * as engine from "engine";\nconst state = engine.state({ total: 0 });\n`,
  part: (i, version) => `function rule${i}(x${type}, y${type})${type} {
  const unit = { x: x * ${i}, y: y + ${version}, name: "unit ${i}" };
  if (unit.x > unit.y) {
    return unit.x - unit.y;
  }
  return unit.name.length;
}\n`,
  tail: `engine.onStart(() => engine.timers.every(1, () => rule1(1, 2)));
engine.onUpdate(() => { state.total += rule2(3, 4); });`,
});
const SOURCES = {
  ".lua": {
    head: `local engine = require("engine")\nlocal state = engine.state({ total = 0 })\n`,
    part: (i, version) => `local function rule${i}(x, y)
  local unit = { x = x * ${i}, y = y + ${version}, name = "unit ${i}" }
  if unit.x > unit.y then
    return unit.x - unit.y
  end
  return #unit.name
end\n`,
    tail: `engine.on_start(function() engine.timers.every(1, function() rule1(1, 2) end) end)
engine.on_update(function() state.total = state.total + rule2(3, 4) end)`,
  },
  ".py": {
    head: `import engine\nstate = engine.state({"total": 0})\n`,
    part: (i, version) => `def rule${i}(x, y):
    unit = {"x": x * ${i}, "y": y + ${version}, "name": "unit ${i}"}
    if unit["x"] > unit["y"]:
        return unit["x"] - unit["y"]
    return len(unit["name"])

\n`,
    tail: `engine.on_start(lambda: engine.timers.every(1, lambda: rule1(1, 2)))
engine.on_update(lambda dt: state.update(total=state["total"] + rule2(3, 4)))`,
  },
  ".js": braces(""),
  ".ts": braces(": number"),
};

const root = mkdtempSync(join(tmpdir(), "trestle-bench-"));
const withTypeScript = LANGUAGES.flatMap((each) =>
  each.id === "javascript" ? [each, { name: "TypeScript", ending: ".ts" }] : each,
);
const rows = [];
for (const { name, ending } of withTypeScript) {
  const { head, part, tail } = SOURCES[ending];
  const file = `main${ending}`;
  const save = (version) =>
    writeFileSync(join(root, file), head + Array.from({ length: 71 }, (_, i) => part(i, version)).join("") + tail);
  save(0);
  const host = await createHost({ root, onError });
  await host.load(file);
  const samples = [];
  for (let version = 1; version <= 21; version++) {
    host.step(10);
    save(version);
    samples.push(await timeMs(() => host.reload(file).then(({ error }) => error && onError(error))));
  }
  host.dispose();
  rows.push([name, samples[0], median(samples), atMost(median(samples) / FRAME_MS, ending === ".ts" ? 3 : 1)]);
}
rmSync(root, { recursive: true });
table("Reloading 500 lines, in ms", ["", "first time", "median", "frames at 60 Hz"], rows);

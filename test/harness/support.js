// Runs `trestle test`, and reads its TAP report.
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";

/** `tests` has `{ ok, skipped, file, detail }` under each test's name. */
export function testsIn(cwd, ...args) {
  const run = trestle(["test", "--reporter", "tap", ...args], { cwd });
  const points = [...run.stdout.matchAll(/^(not )?ok \d+ - (.*?) > (.*?)( # SKIP.*)?\n((?: {2}.*\n)*)/gm)];
  const tests = Object.fromEntries(
    points.map(([, not, file, name, skip, detail]) => [name, { ok: !not, skipped: !!skip, file, detail }]),
  );
  const found = (name) => tests[name] ?? assert.unreachable(`no test "${name}" ran:\n${run.stdout}${run.stderr}`);
  return {
    ...run,
    tests,
    names: points.map((point) => point[3]),
    passed: (name) => assert.ok(found(name).ok && !found(name).skipped, `${name}:\n${found(name).detail}`),
    failed(name, ...patterns) {
      assert.not.ok(found(name).ok, `${name} passed`);
      for (const pattern of patterns) assert.match(found(name).detail, pattern, `${name}:\n${found(name).detail}`);
    },
  };
}

export const testsOf = (files, ...args) => testsIn(folderWith(files), ...args);

/** A Lua test file with one line for each `{ name: body }`. The first test is on line 2. */
export function luaTests(bodies) {
  const lines = Object.entries(bodies).map(([name, body]) => `t.test([[${name}]], function() ${body} end)`);
  return ['local engine = require("engine"); local t = engine.testing', ...lines].join("\n");
}

/** A square that the right arrow moves. The key "b" raises. */
export const SQUARE = `local engine = require("engine")
local state = engine.state({ x = 0 })
engine.on_update(function()
  if engine.input.pressed("b") then error("boom") end
  if engine.input.held("right") then state.x = state.x + 1; engine.events.emit("moved", { x = state.x }) end
end)
engine.on_draw(function() engine.drawing.clear(0x102030); engine.drawing.fill_rect(state.x, 4, 8, 8, 0xffcc00) end)
`;

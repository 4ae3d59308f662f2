// Scripts that run until their fuel is gone, and how far each got. With the argument "print", it prints that.
import { createHost, defineApi } from "trestle-engine";

export const FUEL = 2000;

export const MODULES = {
  "part.lua": "for i = 1, 50 do end return { twice = function(n) return 2 * n end }",
  "part.py": "import colorsys\nSQUARES = [n * n for n in range(50)]\ndef twice(n): return 2 * n",
  "part.js": "for (let i = 0; i < 50; i++);\nexport const twice = (n) => 2 * n;",
};

export const IMPORTERS = {
  "bot.lua": `local e = require("engine")
local ON <const> = true
local state = e.state({ texts = {} })
e.on_start(function()
  local part = require("part")
  for i = 1, math.huge do
    if ON then state.texts[i % 50 + 1] = ("x"):rep(i % 900) .. part.twice(i) end
    e.tally.add()
  end
end)`,
  "bot.py": `import engine
texts = {}
@engine.on_start
def go():
    import json, part
    for i in range(10**9):
        texts[i % 50] = json.dumps([part.twice(i)])
        engine.tally.add()`,
  "bot.js": `import e from "engine";
const state = e.state({ texts: [] });
e.onStart(async () => {
  const { twice } = await import("./part.js");
  for (let i = 0; ; i++) {
    state.texts[i % 50] = "x".repeat(i % 900) + twice(i);
    e.tally.add();
  }
});`,
};

export async function countingGame(scripts, options) {
  const calls = {};
  const tally = defineApi("interface tally { fn add(); }", (context) => ({
    tally: {
      add() {
        calls[context.script] = (calls[context.script] ?? 0) + 1;
      },
    },
  }));
  const files = { ...scripts, ...MODULES };
  const host = await createHost({ files, seed: 1, limits: { fuel: FUEL }, apis: [tally], ...options });
  for (const name of Object.keys(scripts)) await host.load(name);
  return { host, calls };
}

export function countsOf({ host, calls }) {
  for (const name of Object.keys(calls)) calls[name] = 0;
  host.step();
  return Object.fromEntries(
    host.errors.map(({ script, kind, message, line }) => [script, { calls: calls[script], kind, message, line }]),
  );
}

if (process.argv[2] === "print") console.log(JSON.stringify(countsOf(await countingGame(IMPORTERS))));

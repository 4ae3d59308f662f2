// The other half of the rule: where the game has changed nothing, any run of edits ends as a new load of the last
// version would. EDIT_SEED=N makes other edits.
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { javascript, languages, lua, python } from "../support/languages.js";

const SEED = Number(process.env.EDIT_SEED ?? 1);
const RUNS = Number(process.env.EDIT_RUNS ?? 4);

/** Each statement in Lua, Python and JavaScript. `#` is a number that an edit changes. One with "?" may be left out. */
const LIBRARY = [
  ["local M = {}", "", ""],
  ["M.GAP = #", "GAP = #", "export const GAP = #;"],
  [
    "M.sizes = { small = #, large = M.GAP * 9 }",
    'sizes = {"small": #, "large": GAP * 9}',
    "export const sizes = { small: #, large: GAP * 9 };",
  ],
  ["M.known = {}", "known = {}", "export const known = {};"],
  [
    "function M.learn(name, value) M.known[name] = value + M.GAP + # end",
    "def learn(name, value): known[name] = value + GAP + #",
    "export function learn(name, value) { known[name] = value + GAP + #; }",
  ],
  ['?M.learn("own", #)', 'learn("own", #)', 'learn("own", #);'],
  ["return M", "", ""],
];
const MAIN = [
  ['local engine = require("engine")', "import engine", 'import * as engine from "engine";'],
  ['local lib = require("lib")', "import lib", 'import * as lib from "./lib.js";'],
  ['local sizes = require("lib").sizes', "from lib import sizes", 'import { sizes } from "./lib.js";'],
  ["local SPEED = #", "SPEED = #", "let SPEED = #;"],
  ["?SPEED = SPEED * #", "SPEED = SPEED * #", "SPEED *= #;"],
  ["COUNT = #", "COUNT = #", "const COUNT = #;"],
  [
    "local Foe = { armour = # }\nFoe.__index = Foe\nfunction Foe.new(x)\n  return setmetatable({ x = x, speed = SPEED + # }, Foe)\nend",
    "class Foe:\n    armour = #\n    def __init__(self, x):\n        self.x = x\n        self.speed = SPEED + #",
    "class Foe {\n  static armour = #;\n  constructor(x) { this.x = x; this.speed = SPEED + #; }\n}",
  ],
  ["?Foe.armour = #", "Foe.armour = #", "Foe.armour = #;"],
  ["local foes = {}", "foes = []", "const foes = [];"],
  [
    "local function add(x) table.insert(foes, Foe.new(x + #)) end",
    "def add(x): foes.append(Foe(x + #))",
    "function add(x) { foes.push(new Foe(x + #)); }",
  ],
  [
    "?for i = 1, COUNT do add(i * lib.GAP) end",
    "for i in range(COUNT): add(i * lib.GAP)",
    "for (let i = 0; i < COUNT; i++) add(i * lib.GAP);",
  ],
  ["local boss = Foe.new(sizes.large)", 'boss = Foe(sizes["large"])', "const boss = new Foe(sizes.large);"],
  ["?boss.speed = #", "boss.speed = #", "boss.speed = #;"],
  ["?table.insert(foes, boss)", "foes.append(boss)", "foes.push(boss);"],
  ["?add(#)", "add(#)", "add(#);"],
  [
    "local options = { volume = #, keys = { jump = # } }",
    'options = {"volume": #, "keys": {"jump": #}}',
    "const options = { volume: #, keys: { jump: # } };",
  ],
  ["?options.keys.fire = SPEED", 'options["keys"]["fire"] = SPEED', "options.keys.fire = SPEED;"],
  [
    "?if COUNT > 2 then options.volume = 0 end",
    'if COUNT > 2: options["volume"] = 0',
    "if (COUNT > 2) options.volume = 0;",
  ],
  ['?lib.learn("foes", rawlen(foes))', 'lib.learn("foes", len(foes))', 'lib.learn("foes", foes.length);'],
  [
    '?lib.learn("jump", options.keys.jump)',
    'lib.learn("jump", options["keys"]["jump"])',
    'lib.learn("jump", options.keys.jump);',
  ],
  ["local total = 0", "total = 0", "let total = 0;"],
  [
    "?for _, foe in ipairs(foes) do total = total + foe.speed end",
    "for foe in foes: total += foe.speed",
    "for (const foe of foes) total += foe.speed;",
  ],
  [
    "local function times(by) return function(x) return x * by end end\nlocal scale = times(SPEED + #)",
    "def times(by): return lambda x: x * by\nscale = times(SPEED + #)",
    "const times = (by) => (x) => x * by;\nconst scale = times(SPEED + #);",
  ],
  [
    "?engine.world.spawn({ x = scale(#) })",
    'engine.world.spawn({"x": scale(#)})',
    "engine.world.spawn({ x: scale(#) });",
  ],
  [
    "?for _, foe in ipairs(foes) do engine.world.spawn({ x = foe.x }) end",
    'for each in foes: engine.world.spawn({"x": each.x})',
    "foes.forEach((foe) => engine.world.spawn({ x: foe.x }));",
  ],
  [
    "?for i = 1, # do engine.on_draw(function() print(i * SPEED) end) end",
    "for n in range(#): engine.on_draw(lambda *, n=n: print(n * SPEED))",
    "for (let i = 0; i < #; i++) engine.onDraw(() => console.log(i * SPEED));",
  ],
  [
    `engine.services.provide("look", function()
      local seen = engine.list()
      for i, foe in ipairs(foes) do seen[i] = { foe.x, foe.speed, foe == boss, getmetatable(foe) == Foe } end
      return { seen, engine.world.positions(), boss.speed, Foe.armour, options, lib.known, total, scale(1), sizes == lib.sizes }
    end)`,
    `@engine.services.provide("look")
def look():
    seen = [[foe.x, foe.speed, foe is boss, type(foe) is Foe] for foe in foes]
    return [seen, list(engine.world.positions()), boss.speed, Foe.armour, options, lib.known, total, scale(1), sizes is lib.sizes]`,
    `engine.services.provide("look", () => {
      const seen = foes.map((foe) => [foe.x, foe.speed, foe === boss, foe instanceof Foe]);
      return [seen, [...engine.world.positions()], boss.speed, Foe.armour, options, lib.known, total, scale(1), sizes === lib.sizes];
    });`,
  ],
];
const STATEMENTS = [...LIBRARY, ...MAIN];
const EDITABLE = [...STATEMENTS.keys()].filter((index) => /^\?|#/.test(STATEMENTS[index][0]));

/** 0 takes a statement out if it may go, and any other number is written into it. */
const change = fc.record({ at: fc.constantFrom(...EDITABLE), to: fc.integer({ min: 0, max: 4 }) });
const saves = fc.array(fc.array(change, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 12, size: "max" });

for (const L of languages) {
  const test = suite(`edits in ${L.name}`);
  const column = [lua, python, javascript].indexOf(L);
  const [main, lib] = [`main${L.ending}`, `lib${L.ending}`];
  const filesFor = (numbers) => {
    const lines = STATEMENTS.map((forms, index) =>
      forms[0].startsWith("?") && !numbers[index]
        ? ""
        : forms[column].replace(/^\?/, "").replaceAll("#", numbers[index] || 5),
    );
    return { [main]: lines.slice(LIBRARY.length).join("\n"), [lib]: lines.slice(0, LIBRARY.length).join("\n") };
  };
  const load = (files, reload) => gameOf({ [main]: files[main] }, { modules: { [lib]: files[lib] }, reload });
  /** What is added to a list later may come later in it. */
  const look = (game) => {
    const [foes, positions, ...rest] = game.host.call("look");
    return [foes.map(String).sort(), [...positions].sort(), ...rest, game.step().sort()];
  };

  test("edits end as a new load would", async () => {
    const start = fc.array(fc.integer({ min: 0, max: 2 }), {
      minLength: STATEMENTS.length,
      maxLength: STATEMENTS.length,
    });
    const property = fc.asyncProperty(start, saves, async ([...numbers], changes) => {
      let files = filesFor(numbers);
      const game = await load(files, "keep");
      for (const save of changes) {
        for (const { at, to } of save) numbers[at] = to;
        const [before, after] = [files, filesFor(numbers)];
        for (const file of [lib, main].filter((name) => before[name] !== after[name])) {
          const { error, report } = await game.save(file, after[file]);
          assert.equal(error?.stack ?? report.notes, [], `${before[file]}\n\nbecame\n\n${after[file]}`);
        }
        files = after;
        const fresh = await load(files, "rerun");
        assert.equal(
          look(game),
          look(fresh),
          `${Object.values(before).join("\n")}\n\nbecame\n\n${Object.values(after).join("\n")}`,
        );
        fresh.host.dispose();
      }
      game.host.dispose();
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, includeErrorInReport: true });
  });
  test.run();
}

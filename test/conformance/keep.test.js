// The rule "keep", row by row, in every language: a reload changes what was edited, and nothing else.
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../support/folders.js";
import { gameOf } from "../support/game.js";
import { javascript, languages, lua, python, typescript } from "../support/languages.js";

/** In a source, «a|b|c» is a in the first version, b in the second and c from then on. */
const version = (source, number) =>
  source.replace(/«(.*?)»/gs, (_, choices) => choices.split("|").at(number) ?? choices.split("|").at(-1));

/** Takes off the indentation that the source has here. */
const dedent = (source) => source.replace(/^\n/, "").replace(/^ {6}/gm, "");

const HEADERS = new Map([
  [lua, 'local engine = require("engine")\nlocal timers, world = engine.timers, engine.world\n'],
  [python, "import engine, random, asyncio\nfrom engine import timers, world\n"],
  [javascript, 'import * as engine from "engine";\nconst { timers, world } = engine, print = console.log;\n'],
]);

const CASES = [];
/** `sources` has a text, or files by name, for each of Lua, Python and JavaScript. `play` gets the running game. */
const row = (name, sources, play) => CASES.push({ name, sources, play });

row(
  "what on_start filled in stays, and follows an edited constant",
  [
    `
      local player
      local SPEED = «1|10»
      engine.on_start(function() player = { x = 0 } world.spawn() end)
      engine.on_update(function() player.x = player.x + SPEED print(player.x, world.count()) end)`,
    `
      player = None
      SPEED = «1|10»
      @engine.on_start
      def start():
          global player
          player = {"x": 0}
          world.spawn()
      @engine.on_update
      def update():
          player["x"] += SPEED
          print(player["x"], world.count())`,
    `
      let player;
      const SPEED = «1|10»;
      engine.onStart(() => { player = { x: 0 }; world.spawn(); });
      engine.onUpdate(() => { player.x += SPEED; print(player.x, world.count()); });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(2), ["1 1", "2 1"]);
    assert.equal(await next(), { changed: ["SPEED"], notes: [] });
    assert.equal(step(), ["12 1"]);
  },
);

row(
  "a body is new wherever it is held, with the variables that it had and those that it now uses",
  [
    `
      local unused = "module"
      local Foe = {}
      Foe.__index = Foe
      function Foe:say() print("«old|new» method") end
      local function counter()
        local n = 0
        return function() n = n + 1 print("«old|new»", n«|, unused») end
      end
      engine.on_start(function()
        local foe = setmetatable({}, Foe)
        engine.on_draw(function() foe:say() end)
        engine.on_draw(counter())
      end)`,
    `
      unused = "module"
      class Foe:
          def say(self): print("«old|new» method")
      def counter():
          n = 0
          def count():
              nonlocal n
              n += 1
              print("«old|new»", n«|, unused»)
          return count
      @engine.on_start
      def start():
          engine.on_draw(Foe().say)
          engine.on_draw(counter())`,
    `
      const unused = "module";
      class Foe { say() { print("«old|new» method"); } }
      function counter() {
        let n = 0;
        return function count() { print("«old|new»", ++n«|, unused»); };
      }
      engine.onStart(() => {
        const foe = new Foe();
        engine.onDraw(foe.say.bind(foe));
        engine.onDraw(counter());
      });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["old method", "old 1"]);
    const { changed, notes } = await next();
    assert.equal([changed.length, changed[0], notes], [2, "Foe.say", []]);
    assert.equal(step(), ["new method", "new 2 module"]);
  },
);

row(
  "a closure whose new body needs a variable that is gone keeps its old one, and the notice says so",
  [
    `
      local function make(name)
        return function() print(«"old"|name») end
      end
      engine.on_start(function() engine.on_draw(make("new")) end)`,
    `
      def make(name):
          return lambda: print(«"old"|name»)
      engine.on_start(lambda: engine.on_draw(make("new")))`,
    `
      function make(name) {
        return () => print(«"old"|name»);
      }
      engine.onStart(() => engine.onDraw(make("new")));`,
  ],
  async ({ step, next }) => {
    step();
    assert.match((await next()).notes.join(), "keeps its old body");
    assert.equal(step(), ["old"]);
  },
);

row(
  "a call that is waiting finishes its old body, on the new lines",
  [
    `
      «|-- one
      -- two
      »local function say() print("«old|new» say") end
      local function loop()
        for _ = 1, 2 do timers.wait() say() print("«old|new» loop") end
        error("late")
      end
      coroutine.wrap(loop)()`,
    `
      «|# one
      # two
      »def say(): print("«old|new» say")
      async def loop():
          for _ in range(2): await timers.wait(); say(); print("«old|new» loop")
          raise Exception("late")
      asyncio.create_task(loop())`,
    `
      «|// one
      // two
      »function say() { print("«old|new» say"); }
      async function loop() {
        for (let i = 0; i < 2; i++) { await timers.wait(); say(); print("«old|new» loop"); }
        throw new Error("late");
      }
      loop();`,
  ],
  async ({ step, next, game }) => {
    assert.equal(step(), ["old say", "old loop"]);
    assert.match((await next()).notes.join(), "loop is waiting");
    game.host.step(3);
    assert.equal(game.takeLog(), ["new say", "old loop"]);
    assert.equal(
      game.errors.map(({ line }) => line),
      [8],
    );
  },
);

row(
  "a value changes with what is computed from it, and what the game changed stays",
  [
    `
      local BASE = «5|7»
      local function make_hero() return { x = 0, speed = BASE * 2, bag = { "map" } } end
      local hero = make_hero()
      local party = { hero }
      local camera = { x = hero.x, zoom = «1|3» }
      engine.on_start(function() table.insert(hero.bag, "key") camera.x = 99 end)
      engine.on_update(function() hero.x = hero.x + hero.speed print(party[1].x, #hero.bag, camera.x, camera.zoom) end)`,
    `
      BASE = «5|7»
      def make_hero(): return {"x": 0, "speed": BASE * 2, "bag": ["map"]}
      hero = make_hero()
      party = [hero]
      camera = {"x": hero["x"], "zoom": «1|3»}
      @engine.on_start
      def start(): hero["bag"].append("key"); camera["x"] = 99
      @engine.on_update
      def update(): hero["x"] += hero["speed"]; print(party[0]["x"], len(hero["bag"]), camera["x"], camera["zoom"])`,
    `
      const BASE = «5|7»;
      function makeHero() { return { x: 0, speed: BASE * 2, bag: ["map"] }; }
      const hero = makeHero();
      const party = [hero];
      const camera = { x: hero.x, zoom: «1|3» };
      engine.onStart(() => { hero.bag.push("key"); camera.x = 99; });
      engine.onUpdate(() => { hero.x += hero.speed; print(party[0].x, hero.bag.length, camera.x, camera.zoom); });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["10 2 99 1"]);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["24 2 99 3"]);
  },
);

row(
  "an edit reaches the object that the game has put in the first one's place",
  [
    `
      local hero = { x = 0, speed = «1|10» }
      engine.on_update(function() hero = { x = hero.x + hero.speed, speed = hero.speed } print(hero.x) end)`,
    `
      hero = {"x": 0, "speed": «1|10»}
      @engine.on_update
      def update():
          global hero
          hero = {**hero, "x": hero["x"] + hero["speed"]}
          print(hero["x"])`,
    `
      let hero = { x: 0, speed: «1|10» };
      engine.onUpdate(() => { hero = { ...hero, x: hero.x + hero.speed }; print(hero.x); });`,
  ],
  async ({ step, next }) => {
    step(2);
    await next();
    assert.equal(step(), ["12"]);
  },
);

row(
  "a variable that stood for another's object lets go of it, and leaves it as it is",
  [
    `
      local KINDS = { sword = { damage = 1 } }
      local weapon = «KINDS.sword|{ damage = 5 }»
      engine.on_update(function() print(weapon.damage, KINDS.sword.damage) end)`,
    `
      KINDS = {"sword": {"damage": 1}}
      weapon = «KINDS["sword"]|{"damage": 5}»
      engine.on_update(lambda: print(weapon["damage"], KINDS["sword"]["damage"]))`,
    `
      const KINDS = { sword: { damage: 1 } };
      const weapon = «KINDS.sword|{ damage: 5 }»;
      engine.onUpdate(() => print(weapon.damage, KINDS.sword.damage));`,
  ],
  async ({ step, next }) => {
    await next();
    assert.equal(step(), ["5 1"]);
  },
);

row(
  "a registration that is added takes its written place, one that is removed ends, and the others keep their timing",
  [
    `
      timers.every(0.05, function() print("beat") end)
      «|engine.on_draw(function() print("back") end)»
      «engine.on_update(function() print("gone") end)|»
      engine.on_draw(function() print("front") end)`,
    `
      timers.every(0.05, lambda: print("beat"))
      «|engine.on_draw(lambda: print("back"))»
      «engine.on_update(lambda: print("gone"))|»
      engine.on_draw(lambda: print("front"))`,
    `
      timers.every(0.05, () => print("beat"));
      «|engine.onDraw(() => print("back"));»
      «engine.onUpdate(() => print("gone"));|»
      engine.onDraw(() => print("front"));`,
  ],
  async ({ step, next }) => {
    assert.equal(step(2), ["gone", "front", "gone", "front"]);
    await next();
    assert.equal(step(), ["beat", "back", "front"]);
  },
);

row(
  "a timer with a new period starts again, alone, and the notice says so",
  [
    `
      for _, period in ipairs({ 0.05, «0.05|0.04» }) do timers.every(period, function() print(period) end) end`,
    `
      for period in [0.05, «0.05|0.04»]: timers.every(period, lambda *, period=period: print(period))`,
    `
      for (const period of [0.05, «0.05|0.04»]) timers.every(period, () => print(period));`,
  ],
  async ({ step, next }) => {
    step(2);
    assert.match((await next()).notes.join(), /^The timers.every at main.\w+:3 started again[^.]*.$/);
    assert.equal([step(), step(2)], [["0.05"], ["0.04"]]);
  },
);

row(
  "a module that a callback was first to import is edited like any other",
  [
    {
      main: `engine.on_start(function() require("late") end)`,
      late: `
      local hero = { x = 0, speed = «1|10» }
      engine.on_draw(function() hero.x = hero.x + hero.speed print(hero.x) end)`,
    },
    {
      main: `engine.on_start(lambda: __import__("late"))`,
      late: `
      hero = {"x": 0, "speed": «1|10»}
      @engine.on_draw
      def draw(): hero["x"] += hero["speed"]; print(hero["x"])`,
    },
    {
      main: `engine.onStart(() => import("./late.js"));`,
      late: `
      const hero = { x: 0, speed: «1|10» };
      engine.onDraw(() => print((hero.x += hero.speed)));`,
    },
  ],
  async ({ step, next }) => {
    assert.equal(step(2), ["1", "2"]);
    await next();
    assert.equal(step(), ["12"]);
  },
);

row(
  "registrations that change places fire in their new order, and a new on_start runs",
  [
    `
      local function a() print("a") end
      local function b() print("b") end
      engine.on_start(function() print("start") end)
      engine.on_draw(«a|b»)
      engine.on_draw(«b|a»)
      «|engine.on_start(a)»`,
    `
      def a(): print("a")
      def b(): print("b")
      engine.on_start(lambda: print("start"))
      engine.on_draw(«a|b»)
      engine.on_draw(«b|a»)
      «|engine.on_start(a)»`,
    `
      function a() { print("a"); }
      function b() { print("b"); }
      engine.onStart(() => print("start"));
      engine.onDraw(«a|b»);
      engine.onDraw(«b|a»);
      «|engine.onStart(a);»`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["start", "a", "b"]);
    await next();
    assert.equal(step(), ["a", "b", "a"]);
  },
);

row(
  "a spawn that is edited changes its entity in place, a dead one stays dead, and one that is removed ends",
  [
    `
      local SPEED = «60|120»
      local ship = world.spawn({ vx = SPEED })
      local boss = world.spawn({ vy = SPEED })
      boss:on_update(function() print("boss", SPEED) end)
      «world.spawn({ tags = { "rock" } })|»
      engine.on_start(function() boss:destroy() end)
      engine.on_draw(function() print(ship.id, math.floor(ship.x + 0.5), world.count()) end)`,
    `
      SPEED = «60|120»
      ship = world.spawn({"vx": SPEED})
      boss = world.spawn({"vy": SPEED})
      boss.on_update(lambda: print("boss", SPEED))
      «world.spawn({"tags": ["rock"]})|»
      engine.on_start(lambda: boss.destroy())
      engine.on_draw(lambda: print(ship.id, round(ship.x), world.count()))`,
    `
      const SPEED = «60|120»;
      const ship = world.spawn({ vx: SPEED });
      const boss = world.spawn({ vy: SPEED });
      boss.onUpdate(() => print("boss", SPEED));
      «world.spawn({ tags: ["rock"] });|»
      engine.onStart(() => boss.destroy());
      engine.onDraw(() => print(ship.id, Math.round(ship.x), world.count()));`,
  ],
  async ({ step, next }) => {
    assert.equal(step(2), ["1 1 2", "1 2 2"]);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["1 4 1"]);
  },
);

row(
  "a loop of spawns keeps the entities that it makes as before",
  [
    `
      for _, x in ipairs({ «|5, »10, «20|30» }) do world.spawn({ x = x }) end
      engine.on_draw(function() for _, e in ipairs(world.all()) do print(e.id, math.floor(e.x)) end end)`,
    `
      for x in [«|5, »10, «20|30»]: world.spawn({"x": x})
      engine.on_draw(lambda: [print(e.id, int(e.x)) for e in world.all()])`,
    `
      for (const x of [«|5, »10, «20|30»]) world.spawn({ x });
      engine.onDraw(() => { for (const e of world.all()) print(e.id, e.x); });`,
  ],
  async ({ step, next }) => {
    await next();
    assert.equal(step(), ["1 10", "2 5", "3 30"]);
  },
);

row(
  "instances stay of their class, and get the default of a field that it gains",
  [
    `
      local Orc = {}
      Orc.__index = Orc
      function Orc.new()
        local self = setmetatable({ hp = 3 }, Orc)
        «|self.bag = {}»
        return self
      end
      «|function Orc:loot() table.insert(self.bag, 1) return #self.bag end»
      local orcs = { Orc.new() }
      engine.on_start(function() orcs[1].hp = 1 orcs[2] = Orc.new() end)
      engine.on_draw(function() for _, orc in ipairs(orcs) do print(orc.hp«|, orc:loot()») end end)`,
    `
      class Orc:
          def __init__(self):
              self.hp = 3
              «|self.bag = []»
          «|def loot(self): self.bag.append(1); return len(self.bag)»
      orcs = [Orc()]
      @engine.on_start
      def start(): orcs[0].hp = 1; orcs.append(Orc())
      engine.on_draw(lambda: [print(orc.hp«|, orc.loot()») for orc in orcs if isinstance(orc, Orc)])`,
    `
      class Orc {
        hp = 3;
        «|bag = [];»
        «|loot() { return this.bag.push(1); }»
      }
      const orcs = [new Orc()];
      engine.onStart(() => { orcs[0].hp = 1; orcs.push(new Orc()); });
      engine.onDraw(() => { for (const orc of orcs) if (orc instanceof Orc) print(orc.hp«|, orc.loot()»); });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["1", "3"]);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["1 1", "3 1"]);
  },
);

row(
  "a method that is removed gives way to the one that it overrode",
  [
    `
      local Base = {}
      Base.__index = Base
      function Base:name() return "base" end
      local Orc = setmetatable({}, Base)
      Orc.__index = Orc
      «function Orc:name() return "orc" end|»
      engine.on_start(function() local orc = setmetatable({}, Orc) engine.on_draw(function() print(orc:name()) end) end)`,
    `
      class Base:
          def name(self): return "base"
      class Orc(Base):
          size = 1
          «def name(self): return "orc"|»
      @engine.on_start
      def start():
          orc = Orc()
          engine.on_draw(lambda: print(orc.name()))`,
    `
      class Base { name() { return "base"; } }
      class Orc extends Base { «name() { return "orc"; }|» }
      engine.onStart(() => { const orc = new Orc(); engine.onDraw(() => print(orc.name())); });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["orc"]);
    await next();
    assert.equal(step(), ["base"]);
  },
);

row(
  "sentinels stay equal when another is added",
  [
    `
      local Mood = { CALM = {}, «|SAD = {}, »ANGRY = {} }
      local mood
      engine.on_start(function() mood = Mood.ANGRY end)
      engine.on_draw(function() print(mood == Mood.ANGRY and "angry"«|, Mood.SAD and "sad"») end)`,
    `
      import enum
      class Mood(enum.Enum):
          CALM = 1
          «|SAD = 3»
          ANGRY = 2
      @engine.on_start
      def start():
          global mood
          mood = Mood.ANGRY
      engine.on_draw(lambda: print(mood is Mood.ANGRY and "angry"«|, Mood(3).name.lower()»))`,
    `
      const Mood = Object.freeze({ CALM: Symbol(), «|SAD: Symbol("sad"), »ANGRY: Symbol() });
      let mood;
      engine.onStart(() => { mood = Mood.ANGRY; });
      engine.onDraw(() => print(mood === Mood.ANGRY && "angry"«|, Mood.SAD.description»));`,
  ],
  async ({ step, next }) => {
    step();
    await next();
    assert.equal(step(), ["angry sad"]);
  },
);

const LIBRARY = [
  `
      local M, last = { items = {} }, 0
      function M.add(name) last = last + 1 table.insert(M.items, { id = last, name = name }) return last end
      function M.show() for _, item in ipairs(M.items) do print(item.id, item.name) end end
      return M`,
  `
      items, last = [], 0
      def add(name):
          global last
          last += 1
          items.append({"id": last, "name": name})
          return last
      def show():
          for item in items: print(item["id"], item["name"])`,
  `
      const items = [];
      let last = 0;
      export function add(name) { items.push({ id: ++last, name }); return last; }
      export function show() { for (const item of items) print(item.id, item.name); }`,
];
const withLibrary = (mains) => mains.map((main, index) => ({ main, lib: LIBRARY[index] }));

row(
  "a statement that registers with a library is edited, added and removed in the library's own list",
  withLibrary([
    `
      local lib = require("lib")
      local NAME = "«orc|elf»"
      local first = lib.add(NAME)
      «||lib.add("bat")|lib.add("owl")|»
      engine.on_start(function() lib.add("late") end)
      engine.on_draw(lib.show)`,
    `
      import lib
      NAME = "«orc|elf»"
      first = lib.add(NAME)
      «||lib.add("bat")|lib.add("owl")|»
      engine.on_start(lambda: lib.add("late"))
      engine.on_draw(lib.show)`,
    `
      import * as lib from "./lib.js";
      const NAME = "«orc|elf»";
      const first = lib.add(NAME);
      «||lib.add("bat");|lib.add("owl");|»
      engine.onStart(() => lib.add("late"));
      engine.onDraw(lib.show);`,
  ]),
  async ({ step, next }) => {
    assert.equal(step(), ["1 orc", "2 late"]);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["1 elf", "2 late"]);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["1 elf", "2 late", "3 bat"]);
    await next();
    assert.equal(step(), ["1 elf", "2 late", "3 owl"]);
    await next();
    assert.equal(step(), ["1 elf", "2 late"]);
  },
);

row(
  "statements keep the ids that they drew when one before them is removed",
  withLibrary([
    `
      local lib = require("lib")
      local a = lib.add("a")
      «local b = lib.add("b")|»
      local c = lib.add("c")
      engine.on_start(function() lib.add("late") end)
      engine.on_reload(function() lib.add("later") print(c) lib.show() end)`,
    `
      import lib
      a = lib.add("a")
      «b = lib.add("b")|»
      c = lib.add("c")
      engine.on_start(lambda: lib.add("late"))
      engine.on_reload(lambda: (lib.add("later"), print(c), lib.show()))`,
    `
      import * as lib from "./lib.js";
      const a = lib.add("a");
      «const b = lib.add("b");|»
      const c = lib.add("c");
      engine.onStart(() => lib.add("late"));
      engine.onReload(() => { lib.add("later"); print(c); lib.show(); });`,
  ]),
  async ({ step, next }) => {
    step();
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["3", "1 a", "3 c", "4 late", "5 later"]);
  },
);

row(
  "an edit to a body never makes the script start again, even where the top level's use of it cannot follow",
  withLibrary([
    `
      local lib = require("lib")
      local function make(name) «|lib.add("extra") »return lib.add(name) end
      local a = make("a")
      local b = make("b")
      engine.on_start(function() lib.add("late") end)
      engine.on_reload(function() print(a, b, make("c")) end)`,
    `
      import lib
      def make(name): «|lib.add("extra"); »return lib.add(name)
      a = make("a")
      b = make("b")
      engine.on_start(lambda: lib.add("late"))
      engine.on_reload(lambda: print(a, b, make("c")))`,
    `
      import * as lib from "./lib.js";
      function make(name) { «|lib.add("extra"); »return lib.add(name); }
      const a = make("a");
      const b = make("b");
      engine.onStart(() => lib.add("late"));
      engine.onReload(() => print(a, b, make("c")));`,
  ]),
  async ({ step, next }) => {
    step();
    assert.match((await next()).notes.join(), /^What the top level made with make stays/);
    assert.equal(step(), ["1 2 5"]);
  },
);

row(
  "objects that a library keeps in a set, by closures that look alike, are told apart",
  [
    `
      local SPEED, ticks, bats = «1|2», {}, {}
      local function every(action) ticks[{ action = action }] = true end
      for i = 1, 9 do local bat = { x = i, speed = SPEED } bats[i] = bat every(function() bat.x = bat.x + 100 end) end
      engine.on_update(function() for tick in pairs(ticks) do tick.action() end end)
      engine.on_draw(function() for _, bat in ipairs(bats) do print(bat.x, bat.speed) end end)`,
    `
      SPEED, ticks, bats = «1|2», set(), []
      def add(bat): bats.append(bat); ticks.add(lambda: bat.update(x=bat["x"] + 100))
      for i in range(1, 10): add({"x": i, "speed": SPEED})
      engine.on_update(lambda: [tick() for tick in ticks])
      engine.on_draw(lambda: [print(bat["x"], bat["speed"]) for bat in bats])`,
    `
      const SPEED = «1|2», ticks = new Set(), bats = [];
      for (let i = 1; i <= 9; i++) { const bat = { x: i, speed: SPEED }; bats.push(bat); ticks.add(() => { bat.x += 100; }); }
      engine.onUpdate(() => { for (const tick of ticks) tick(); });
      engine.onDraw(() => { for (const bat of bats) print(bat.x, bat.speed); });`,
  ],
  async ({ step, next }) => {
    step();
    await next();
    assert.equal(
      step(),
      Array.from({ length: 9 }, (_, index) => `${201 + index} 2`),
    );
  },
);

row(
  "a list that the top level fills follows its edits, around what the game has added and taken",
  [
    `
      local COUNT = «3|4|2»
      local foes = {}
      for i = 1, COUNT do foes[i] = { name = i, hp = 9 } end
      table.insert(foes, { name = "«boss|king»", hp = 9 })
      engine.on_start(function() table.remove(foes, 1) foes[1].hp = 1 table.insert(foes, { name = "late", hp = 5 }) end)
      engine.on_draw(function() for _, foe in ipairs(foes) do print(foe.name, foe.hp) end end)`,
    `
      COUNT = «3|4|2»
      foes = []
      for i in range(COUNT): foes.append({"name": i + 1, "hp": 9})
      foes.append({"name": "«boss|king»", "hp": 9})
      @engine.on_start
      def start(): foes.pop(0); foes[0]["hp"] = 1; foes.append({"name": "late", "hp": 5})
      engine.on_draw(lambda: [print(foe["name"], foe["hp"]) for foe in foes])`,
    `
      const COUNT = «3|4|2»;
      const foes = [];
      for (let i = 0; i < COUNT; i++) foes[i] = { name: i + 1, hp: 9 };
      foes.push({ name: "«boss|king»", hp: 9 });
      engine.onStart(() => { foes.shift(); foes[0].hp = 1; foes.push({ name: "late", hp: 5 }); });
      engine.onDraw(() => { for (const foe of foes) print(foe.name, foe.hp); });`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["2 1", "3 9", "boss 9", "late 5"]);
    await next();
    assert.equal(step().sort(), ["2 1", "3 9", "4 9", "king 9", "late 5"]);
    await next();
    assert.equal(step(), ["2 1", "king 9", "late 5"]);
  },
);

row(
  "a statement that runs again draws the same random numbers, and the game's sequences do not notice",
  [
    `
      local skipped = math.random()
      local star = { a = math.random(1e6), b = engine.random.integer(1, 1e6), size = «1|2» }
      engine.on_draw(function() print(star.a, star.b, math.random(1e6), engine.random.integer(1, 1e6)) end)`,
    `
      skipped = random.random()
      star = {"a": random.randint(1, 10**6), "b": engine.random.integer(1, 10**6), "size": «1|2»}
      engine.on_draw(lambda: print(star["a"], star["b"], random.randint(1, 10**6), engine.random.integer(1, 10**6)))`,
    `
      const skipped = Math.random();
      const star = { a: Math.random(), b: engine.random.integer(1, 1e6), size: «1|2» };
      engine.onDraw(() => print(star.a, star.b, Math.random(), engine.random.integer(1, 1e6)));`,
  ],
  async ({ step, next, start }) => {
    const unedited = (await start()).step(4);
    const before = step(2);
    assert.equal((await next()).changed, ["star"]);
    assert.equal([...before, ...step(2)], unedited);
  },
);

row(
  "an edit to one module reaches what others computed from it, and they keep their state",
  [
    {
      main: `
      local config = require("config")
      local hero = { x = 0, speed = config.SPEED * 2 }
      print("loaded", config.NAME)
      engine.on_update(function() hero.x = hero.x + hero.speed print(hero.x, config.count()) end)`,
      config: `
      local M, n = {}, 0
      M.NAME = "game"
      M.SPEED = «1|5»
      function M.count() n = n + 1 return n end
      return M`,
    },
    {
      main: `
      from config import SPEED, NAME, count
      hero = {"x": 0, "speed": SPEED * 2}
      print("loaded", NAME)
      @engine.on_update
      def update(): hero["x"] += hero["speed"]; print(hero["x"], count())`,
      config: `
      n, NAME = 0, "game"
      SPEED = «1|5»
      def count():
          global n
          n += 1
          return n`,
    },
    {
      main: `
      import { SPEED, NAME, count } from "./config.js";
      const hero = { x: 0, speed: SPEED * 2 };
      print("loaded", NAME);
      engine.onUpdate(() => { hero.x += hero.speed; print(hero.x, count()); });`,
      config: `
      let n = 0;
      export const NAME = "game";
      export const SPEED = «1|5»;
      export const count = () => ++n;`,
    },
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["loaded game", "2 1"]);
    await next();
    assert.equal(step(), ["12 2"]);
  },
);

row(
  "a module begins when it is imported, and ends when nothing imports it",
  [
    { main: `«|require("music")||require("music")»`, music: `engine.on_draw(function() print("music") end)` },
    { main: "«|import music||import music»", music: `engine.on_draw(lambda: print("music"))` },
    { main: `«|import "./music.js";||import "./music.js";»`, music: `engine.onDraw(() => print("music"));` },
  ],
  async ({ step, next }) => {
    for (const expected of [["music"], [], ["music"]]) {
      await next();
      assert.equal(step(), expected);
    }
  },
);

row(
  "a data file that the top level read is an edited value",
  [
    `
      local level = { name = engine.files.read_text("level.txt"), visits = 0 }
      engine.on_draw(function() level.visits = level.visits + 1 print(level.name, level.visits) end)`,
    `
      level = {"name": open("level.txt").read(), "visits": 0}
      @engine.on_draw
      def draw(): level["visits"] += 1; print(level["name"], level["visits"])`,
    `
      const level = { name: engine.files.readText("level.txt"), visits: 0 };
      engine.onDraw(() => print(level.name, ++level.visits));`,
  ].map((main) => ({ main, "level.txt": "«cave|town|moor»" })),
  async ({ step, next }) => {
    assert.equal(step(), ["cave 1"]);
    assert.equal((await next()).changed, ["level"]);
    assert.equal(step(), ["town 2"]);
    await next();
    assert.equal(step(), ["moor 3"]);
  },
);

row(
  "a version that fails half way changes nothing, and the next good one loads",
  [
    `
      local hero = { x = 0, speed = «1|5|10» }
      «|world.spawn() error("halfway")|»
      engine.on_update(function() hero.x = hero.x + hero.speed print("«old|bad|new»", hero.x, world.count()) end)`,
    `
      hero = {"x": 0, "speed": «1|5|10»}
      «|world.spawn(); raise Exception("halfway")|»
      @engine.on_update
      def update(): hero["x"] += hero["speed"]; print("«old|bad|new»", hero["x"], world.count())`,
    `
      const hero = { x: 0, speed: «1|5|10» };
      «|world.spawn(); throw new Error("halfway");|»
      engine.onUpdate(() => { hero.x += hero.speed; print("«old|bad|new»", hero.x, world.count()); });`,
  ],
  async ({ step, next, save }) => {
    step();
    const { error } = await save();
    assert.equal([/halfway/.test(error.message), error.line], [true, 4]);
    assert.equal(step(), ["old 2 0"]);
    await next();
    assert.equal(step(), ["new 12 0"]);
  },
);

row(
  "the state holds objects, and what the game has changed or deleted in it stays so",
  [
    `
      local Foe = {}
      Foe.__index = Foe
      function Foe:say() return "«old|new»" end
      local state = engine.state({ foes = {}, key = 1, lives = «3|5», speed = «1|2»«|, extra = 7» })
      engine.on_start(function() state.foes[1] = setmetatable({ hp = 1 }, Foe) state.key = nil state.lives = 2 end)
      engine.on_draw(function() print(state.foes[1]:say()) end)`,
    `
      class Foe:
          def __init__(self): self.hp = 1
          def say(self): return "«old|new»"
      state = engine.state({"foes": [], "key": 1, "lives": «3|5», "speed": «1|2»«|, "extra": 7»})
      @engine.on_start
      def start(): state["foes"].append(Foe()); del state["key"]; state["lives"] = 2
      engine.on_draw(lambda: print(state["foes"][0].say()))`,
    `
      class Foe { hp = 1; say() { return "«old|new»"; } }
      const state = engine.state({ foes: [], key: 1, lives: «3|5», speed: «1|2»«|, extra: 7» });
      engine.onStart(() => { state.foes.push(new Foe()); delete state.key; state.lives = 2; });
      engine.onDraw(() => print(state.foes[0].say()));`,
  ],
  async ({ start, main }) => {
    for (const [reload, speed] of Object.entries({ keep: 2, rerun: 1 })) {
      const { step, next, game } = await start(reload);
      step();
      await next();
      assert.equal(step(), ["new"], reload);
      assert.equal(game.host.state(main), { foes: [{ hp: 1 }], lives: 2, speed, extra: 7 }, reload);
    }
  },
);

row(
  "timers that lead to spawns and to each other go on as if nothing had been saved",
  [
    `
      «|-- a comment|local UNUSED = 1|local function unused() end»
      local wave
      local function again() wave() end
      function wave() world.spawn() timers.after(0.03, again) timers.after(0.02, function() print(world.count()) end) end
      timers.after(0, wave)`,
    `
      «|# a comment|UNUSED = 1|def unused(): pass»
      def again(): wave()
      def wave(): world.spawn(); timers.after(0.03, again); timers.after(0.02, lambda: print(world.count()))
      timers.after(0, wave)`,
    `
      «|// a comment|const UNUSED = 1;|function unused() {}»
      function again() { wave(); }
      function wave() { world.spawn(); timers.after(0.03, again); timers.after(0.02, () => print(world.count())); }
      timers.after(0, wave);`,
  ],
  async ({ step, next, start }) => {
    const log = [];
    for (let round = 0; round < 3; round++) log.push(...step(5), ...(await next()).notes);
    assert.equal([...log, ...step(5)], (await start()).step(20));
  },
);

row(
  "a loop that is given another value starts again, once, and the notice says so",
  [
    `
      local WORD = "«a|b»"
      local function say(word) while true do timers.wait() print(word) end end
      coroutine.wrap(say)(WORD)`,
    `
      WORD = "«a|b»"
      async def say(word):
          while True: await timers.wait(); print(word)
      asyncio.create_task(say(WORD))`,
    `
      const WORD = "«a|b»";
      async function say(word) { for (;;) { await timers.wait(); print(word); } }
      say(WORD);`,
  ],
  async ({ step, next }) => {
    assert.equal(step(2), ["a", "a"]);
    assert.match((await next()).notes.join(), "started again");
    assert.equal(step(2), ["b", "b"]);
  },
);

row(
  "a bitmap that the top level paints is painted anew when that is edited, and only then",
  [
    `
      local SIZE, OTHER = «4|2», «1|1|2»
      local tile = engine.bitmaps.create(4, 4)
      engine.drawing.onto(tile, function() engine.drawing.fill_rect(0, 0, SIZE, SIZE, 0xffffff, 0.5) end)
      engine.on_draw(function() print(math.floor(tile:alpha_at(0, 0) * 10), math.floor(tile:alpha_at(3, 3) * 10)) end)`,
    `
      SIZE, OTHER = «4|2», «1|1|2»
      tile = engine.bitmaps.create(4, 4)
      engine.drawing.onto(tile, lambda: engine.drawing.fill_rect(0, 0, SIZE, SIZE, 0xffffff, 0.5))
      engine.on_draw(lambda: print(int(tile.alpha_at(0, 0) * 10), int(tile.alpha_at(3, 3) * 10)))`,
    `
      const SIZE = «4|2», OTHER = «1|1|2»;
      const tile = engine.bitmaps.create(4, 4);
      engine.drawing.onto(tile, () => engine.drawing.fillRect(0, 0, SIZE, SIZE, 0xffffff, 0.5));
      engine.onDraw(() => print(Math.floor(tile.alphaAt(0, 0) * 10), Math.floor(tile.alphaAt(3, 3) * 10)));`,
  ],
  async ({ step, next }) => {
    assert.equal(step(), ["5 5"]);
    await next();
    assert.equal(step(), ["5 0"]);
    assert.equal((await next()).changed, ["OTHER"]);
    assert.equal(step(), ["5 0"]);
  },
);

row(
  "a game that lives inside one function follows edits to that function",
  [
    `
      local function main()
        local hero = { x = 0, speed = «1|10» }
        engine.on_update(function() hero.x = hero.x + hero.speed end)
        «|engine.on_draw(function() print(hero.x) end)»
      end
      main()`,
    `
      def main():
          hero = {"x": 0, "speed": «1|10»}
          engine.on_update(lambda: hero.update(x=hero["x"] + hero["speed"]))
          «|engine.on_draw(lambda: print(hero["x"]))»
      if __name__ == "__main__":
          main()`,
    `
      (function main() {
        const hero = { x: 0, speed: «1|10» };
        engine.onUpdate(() => { hero.x += hero.speed; });
        «|engine.onDraw(() => print(hero.x));»
      })();`,
  ],
  async ({ step, next }) => {
    step(3);
    assert.equal((await next()).notes, []);
    assert.equal(step(), ["13"]);
  },
);

row(
  "a variable that is renamed everywhere keeps its value",
  [
    `
      local «player|hero»
      engine.on_start(function() «player|hero» = { x = 0 } end)
      engine.on_update(function() «player|hero».x = «player|hero».x + 1 print(«player|hero».x) end)`,
    `
      «player|hero» = None
      @engine.on_start
      def start():
          global «player|hero»
          «player|hero» = {"x": 0}
      @engine.on_update
      def update(): «player|hero»["x"] += 1; print(«player|hero»["x"])`,
    `
      let «player|hero»;
      engine.onStart(() => { «player|hero» = { x: 0 }; });
      engine.onUpdate(() => print(++«player|hero».x));`,
  ],
  async ({ step, next }) => {
    step(2);
    await next();
    assert.equal(step(), ["3"]);
  },
);

row(
  "links that both the edit and the game have changed are not mixed: the script starts again, and says why",
  [
    `
      local chain = {}
      local function link(name) local node = { name = name, next = chain.first } chain.first = node return node end
      local a = link("a")
      «local b = link("b")|»
      local c = link("c")
      «|error("broken")|»
      engine.on_start(function() link("late") end)
      engine.on_draw(function() local node = chain.first while node do print(node.name) node = node.next end end)`,
    `
      chain = {"first": None}
      def link(name):
          chain["first"] = {"name": name, "next": chain["first"]}
          return chain["first"]
      a = link("a")
      «b = link("b")|»
      c = link("c")
      «|raise Exception("broken")|»
      engine.on_start(lambda: link("late"))
      @engine.on_draw
      def draw():
          node = chain["first"]
          while node: print(node["name"]); node = node["next"]`,
    `
      const chain = { first: null };
      function link(name) { return (chain.first = { name, next: chain.first }); }
      const a = link("a");
      «const b = link("b");|»
      const c = link("c");
      «|throw new Error("broken");|»
      engine.onStart(() => link("late"));
      engine.onDraw(() => { for (let node = chain.first; node; node = node.next) print(node.name); });`,
  ],
  async ({ step, next, save }) => {
    step();
    assert.match((await save()).error.message, "broken");
    assert.equal(step(), ["late", "c", "b", "a"]);
    assert.match((await next()).notes.join(), /started again, since .* linked/);
    assert.equal(step(), ["late", "c", "a"]);
  },
);

for (const L of languages.includes(javascript) ? [...languages, typescript] : languages) {
  const test = suite(`keep in ${L.name}`);
  const base = L === typescript ? javascript : L;
  const main = `main${L.ending}`;

  async function start(sources, reload = "keep") {
    const own = sources[[lua, python, javascript].indexOf(base)];
    const filesAt = (number) =>
      Object.fromEntries(
        Object.entries(typeof own === "string" ? { main: own } : own).map(([name, text]) =>
          name.includes(".")
            ? [name, version(text, number)]
            : [name + L.ending, HEADERS.get(base) + version(dedent(text), number)],
        ),
      );
    const { [main]: first, ...modules } = filesAt(0);
    const game = await gameOf({ [main]: first }, { modules, reload });
    let number = 0;
    const save = () => {
      const [before, after] = [filesAt(number), filesAt(++number)];
      const [file] = Object.keys(after).filter((name) => before[name] !== after[name]);
      writeFiles(game.root, after);
      return game.host.reload(file);
    };
    const next = async () => {
      const { error, report } = await save();
      if (error) throw error;
      return report;
    };
    const step = (frames) => game.step(frames).map((line) => line.replaceAll("\t", " "));
    return { game, main, step, save, next, start: (rule) => start(sources, rule) };
  }

  for (const { name, sources, play } of CASES) test(name, async () => play(await start(sources)));

  test("1,000 reloads of bodies and values leave the callbacks unchanged and memory flat", async () => {
    const source = (n) =>
      L.script(
        L.let(
          "ballast",
          L.literal(Array.from({ length: 50 }, (_, i) => ({ text: `${n >> 1} ${i} ${"x".repeat(100)}` }))),
        ),
        L.def("tick", "", L.log(n), "return ballast"),
        L.call("on_start", L.lambda("", L.call("timers.every", "0", L.lambda("", "tick()")))),
        L.call("timers.every", `${n >> 2}`, "tick"),
      );
    const game = await gameOf({ [main]: source(0) }, { reload: "keep" });
    const reloads = async (from, to) => {
      for (let n = from; n <= to; n++) {
        await game.edit(main, source(n));
        assert.is(game.step().at(-1), `${n}`);
      }
      const { callbacks, handles, scripts } = game.host.stats();
      return { callbacks, handles, memory: scripts[0].memoryBytes };
    };
    game.step();
    const warm = await reloads(4, 100);
    assert.equal(await reloads(101, 1100), warm);
  });

  test.run();
}

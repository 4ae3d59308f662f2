// The rule "keep", in what is Python's own. test/conformance/keep.test.js has what all languages share.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { writeFiles } from "../support/folders.js";
import { gameOf } from "../support/game.js";

const HEAD = "import asyncio, collections, dataclasses, enum, functools, itertools, typing, weakref, engine\n";

/** `«a|b|c»` is a in the first version, b in the second and c in the third. The last one holds from then on. */
const version = (text, n) => text.replace(/«(.*?)»/gs, (_, all) => all.split("|")[n] ?? all.split("|").at(-1));

/** Loads the first version and plays a frame. `next` saves the next version, and gives the reload's notes. */
function keeps(title, source, check, modules = {}) {
  test(title, async () => {
    const files = (n) =>
      Object.entries({ ...modules, "main.py": HEAD + source }).map(([path, text]) => [path, version(text, n)]);
    const { "main.py": main, ...others } = Object.fromEntries(files(0));
    const game = await gameOf({ "main.py": main }, { modules: others, reload: "keep" });
    let n = 0;
    const next = async () => {
      const changed = files(++n).filter(([, text], index) => text !== files(n - 1)[index][1]);
      writeFiles(game.root, Object.fromEntries(changed));
      const notes = [];
      for (const [path] of changed) {
        const result = await game.host.reload(path);
        if (result.error) throw result.error;
        notes.push(...result.report.notes);
      }
      return notes;
    };
    const is = (code, expected) => assert.is(game.host.evaluate("main.py", code), expected);
    try {
      await check({ game, next, is, first: game.step() });
    } finally {
      game.host.dispose();
    }
  });
}

keeps(
  "a module that a callback imports raises its own error",
  `
def attempt():
    try: import optional
    except KeyError as error: return repr(error)`,
  ({ is }) => is("attempt()", `"KeyError('none')"`),
  { "optional.py": "{}['none']" },
);

// Functions

keeps(
  "every function takes its new body, wherever it is held",
  `
def loud(function):
    @functools.wraps(function)
    def wrapper(): return function().upper() + "«1|2»"
    return wrapper
@loud
def shout(): return "«a|b»"
class Ship:
    @property
    def name(self): return "«a|b»"
    @classmethod
    def make(cls): return "«a|b»"
    def fly(self, to): return "«a|b»" + to
def counter():
    n = 0
    def count():
        nonlocal n; n += «1|10»
        return n
    return count
@engine.on_start
def start():
    global held
    pair = (lambda: "x«1|2»") if not Ship else (lambda: lambda: "y«1|2»")()
    held = [shout, Ship.make, functools.partial(Ship().fly, "!"), counter(), pair, lambda: f"{Ship().name!r:>{«3|4»}}"]
    held[3]()`,
  async ({ next, is }) => {
    assert.equal(await next(), []);
    is("[each() for each in held]", `['B2', 'b', 'b!', 11, 'y2', " 'b'"]`);
  },
);

keeps(
  "a function may change its parameters, and become async",
  `
def hit(«a=1, b=2|a=1, c=5, b=3, *, d=[]»): return «a + b|a + b + c»
def make(n):
    return lambda «x=n, y=1|x=n, z=LIMIT, y=2»: «x + y|x + y + z»
LIMIT = 100
@engine.on_update
«|async »def update(): «print("plain")|await engine.timers.wait(); print("async")»
@engine.on_start
def start():
    global old, closure
    old, closure = hit, make(10)`,
  async ({ game, next, is }) => {
    await next();
    is("old(), old is hit, closure()", "(9, True, 112)");
    assert.equal(game.step(2), ["async"]);
  },
);

keeps(
  "a method may begin to use super(), and a closure may let go of a variable and take it back",
  `
class Base:
    def name(self): return "base"
class Ship(Base):
    def name(self): return «"ship"|super().name()»
    def later(self): return lambda: «1|__class__.__name__»
def make(a, b):
    return lambda: «a|0|a + 1|b»
@engine.on_start
def start():
    global name, closure, later
    name, closure, later = Ship().name, make(5, 6), Ship().later()`,
  async ({ next, is }) => {
    assert.equal(await next(), []);
    is("name(), closure(), later()", "('base', 0, 'Ship')");
    await next();
    is("closure()", "6");
    assert.is((await next()).length, 1);
    is("closure(), make(1, 2)()", "(6, 2)");
  },
);

keeps(
  "a cache is emptied when an edit changes what it has computed, and only then",
  `
PRICE = «2|2|2|3»
def base(): return «1|1|10»
@functools.cache
def cost(n): return [n * PRICE + base()]
class Ship:
    @functools.cached_property
    def size(self): return «1|1|2»
@engine.on_start
def start():
    global first, ship
    first, ship = cost(1), Ship()
    ship.size
def unused(): return «1|2»`,
  async ({ next, is }) => {
    await next();
    is("cost(1) is first", "True");
    await next();
    is("cost(1), ship.size", "([12], 2)");
    await next();
    is("cost(1)", "[13]");
  },
);

// Waiting

keeps(
  "a waiting method goes on in super(), names what the edit has deleted, and reports the new lines",
  `«|

»
class Enemy:
    def act(self): return "walks"
def «helper|renamed»(): return «other|another»()
def «other|another»(): return "helped"
class Orc(Enemy):
    «SIZE = 1|SIZE = 2»
    async def brain(self):
        for _ in range(2):
            await engine.timers.wait()«|
            # A line in between.»
            print(super().act(), «helper|renamed»(), (lambda: «1|2»)())
        1 / 0
@engine.on_start
async def start(): await Orc().brain()`,
  async ({ game, next, is }) => {
    await next();
    is("'helper' in globals()", "False");
    assert.throws(() => is("helper"), /NameError/);
    game.host.step(3);
    assert.is(game.takeLog().at(-1), "walks helped 2");
    assert.equal(
      game.errors.map(({ line }) => line),
      [16],
    );
  },
);

keeps(
  "a task of the top level goes on, also when its statement runs again, and ends with that statement",
  `
CONFIG = {"name": "«a|b»"}
async def count(config):
    try:
        for n in itertools.count():
            await asyncio.gather(asyncio.sleep(0), engine.timers.wait())
            print(config["name"], n)
    finally:
        print("ended")
«task = asyncio.create_task(count(CONFIG))|task = asyncio.create_task(count(CONFIG))|»
last = 1`,
  async ({ game, next, is }) => {
    const [, n] = game.step().at(-1).split(" ");
    assert.equal(await next(), []);
    is("import gc; gc.collect(); len(asyncio.all_tasks()), task.done()", "(2, False)");
    assert.equal(game.step(), [`b ${Number(n) + 1}`]);
    await next();
    is("len(asyncio.all_tasks())", "0");
    assert.equal(game.step(3), ["ended"]);
  },
);

keeps(
  "a task of the top level that waits for a queue is not doubled, and ends with its statement",
  `
queue, CONFIG = asyncio.Queue(), {"name": "«a|b»"}
async def consume(config):
    while True: await queue.get(); print(config["name"], 1)
«asyncio.create_task(consume(CONFIG))|asyncio.create_task(consume(CONFIG))|»
engine.on_update(lambda: queue.put_nowait(1))`,
  async ({ game, next, is }) => {
    await next();
    assert.equal(game.step(2), ["b 1", "b 1"]);
    await next();
    assert.equal(game.step(2), []);
    is("len(asyncio.all_tasks())", "0");
  },
);

keeps(
  "a decorated callback keeps its subscription when its statement runs again",
  `
@engine.events.on("«a|a|b»")
def heard(payload=None, word="«x|y»"): print(word)
engine.on_start(lambda: globals().update(first=heard))`,
  async ({ game, next, is }) => {
    await next();
    is("first is heard, heard.active", "(True, True)");
    await next();
    game.host.emit("a");
    game.host.emit("b");
    assert.equal(game.step(), ["y"]);
  },
);

keeps(
  "a hook that was replaced by mistake works once that is mended",
  `«engine.on_update = lambda: 1|engine.on_update(lambda: print("called"))»`,
  async ({ game, next }) => {
    await next();
    assert.equal(game.step(), ["called"]);
  },
);

test("a statement that is only wrong beside the others is refused, as a load would refuse it", async () => {
  const game = await gameOf({ "main.py": "x = 1\n" }, { reload: "keep" });
  await game.edit("main.py", "x = 1\ny = 2\n");
  for (const [wrong, message] of [
    ["from __future__ import annotations", "must occur at the beginning"],
    ["global x", "before global declaration"],
    ["  z = f'{(", "unexpected indent"],
    ["else: pass", "invalid syntax"],
  ]) {
    const { error } = await game.save("main.py", `x = 1\ny = 2\n${wrong}`);
    assert.equal([error.line, error.message.includes(message)], [3, true], error.message);
  }
  game.host.dispose();
});

// Classes

keeps(
  "an enum keeps its members when one is put in between",
  `
class Mood(enum.Enum):
    CALM = enum.auto()«|; SAD = enum.auto()»
    ANGRY = enum.auto()
class Tile(enum.IntEnum):
    AIR = enum.auto()«|; MUD = enum.auto()»
    ROCK = enum.auto()
MOVES = {(Mood.ANGRY, "hit"): 1«|, (Mood.SAD, "hit"): 2, (Mood.CALM, "hit"): 3»}
@engine.on_start
def start():
    global mood, tile, seen
    mood, tile, seen = Mood.ANGRY, Tile.ROCK, {Tile.ROCK: "rock", (Tile.ROCK,): "rocks"}
    MOVES[mood, "hit"] = 9`,
  async ({ next, is }) => {
    await next();
    is("mood is Mood.ANGRY is Mood(3), [m.name for m in Mood]", "(True, ['CALM', 'SAD', 'ANGRY'])");
    is(
      "type(Mood.SAD) is Mood, tile is Tile(3), tile + 0, seen[tile], seen[tile,]",
      "(True, True, 3, 'rock', 'rocks')",
    );
    is("[MOVES[m, 'hit'] for m in Mood], len(MOVES)", "([3, 2, 9], 3)");
  },
);

keeps(
  "flags that are combined, and strings with new values, stay the members that they were",
  `
class Can(enum.Flag):
    WALK = enum.auto()«|; SWIM = enum.auto()»
    FLY = enum.auto()
class Word(enum.StrEnum):
    HELLO = "«hi|hello»"
@engine.on_start
def start():
    global held
    held = [Can.WALK | Can.FLY, Word.HELLO]
    ~Can.WALK`,
  async ({ next, is }) => {
    await next();
    is("held[0] is Can.WALK | Can.FLY, Can(3).name, (~Can.WALK).name", "(True, 'WALK|SWIM', 'SWIM|FLY')");
    is("held[1] is Word.HELLO is Word('hello')", "True");
  },
);

for (const options of ["", "slots=True", "frozen=True", "frozen=True, slots=True"]) {
  keeps(
    `a dataclass(${options}) gains fields`,
    `
@dataclasses.dataclass(${options})
class Orc:
    hp: int = «3|4»«|
    bag: list = dataclasses.field(default_factory=list)
    age: int = 7»
BOSS = Orc(9)
ALL = [Orc(1)«|, Orc(2)»]
@engine.on_start
def start():
    global a, b, kind
    a, b, kind = Orc(), Orc(), Orc`,
    async ({ next, is }) => {
      assert.equal(await next(), []);
      is("a, a.bag is b.bag, a == b, kind is Orc", "(Orc(hp=3, bag=[], age=7), False, True, True)");
      is(
        "Orc(), BOSS.age, [(type(o) is Orc, o.hp, o.age) for o in ALL]",
        "(Orc(hp=4, bag=[], age=7), 7, [(True, 1, 7), (True, 2, 7)])",
      );
    },
  );
}

keeps(
  "a named tuple gains a field",
  `
class Point(typing.NamedTuple):
    x: int«|
    y: int = 5»
@engine.on_start
def start():
    global point, places
    point = Point(1)
    places = {point: [point]}`,
  async ({ next, is }) => {
    assert.equal(await next(), []);
    is("point.y, places[Point(1)]", "(5, [Point(x=1, y=5)])");
  },
);

keeps(
  "fields that a constructor gains get their defaults, and the notice names those that have none",
  `
START = 4
class Ship:
    __slots__ = ("x"«,|, "bag", "__top", "y", "size", "name"»)
    def __init__(self, x«|, name="", size=2»):
        self.x = x«|
        self.bag = []
        self.__top, self.y = self.x + START, x
        self.size: int = size * 2
        self.name = name»
class Boat(Ship): pass
@engine.on_start
def start():
    global a, b
    a, b = Ship(1), Boat(2)`,
  async ({ next, is }) => {
    const notes = await next();
    assert.equal([notes.length, /\by\b/.test(notes[0])], [1, true]);
    is("a.bag, a.bag is b.bag, b._Ship__top, b.size, hasattr(a, 'y'), Ship(3).y", "([], False, 6, 4, False, 3)");
  },
);

keeps(
  "a class gains and loses methods and bases, and is the only one of its name",
  `
KINDS = []
class Base:
    def __init_subclass__(cls): KINDS.append(cls)
    def hello(self): return "hello"
class Orc(Base):
    size: int = 1
    def «old|new»(self, n: int = 0) -> str: return super().hello()«|
    def __len__(self): return 3»
class Rock«|(Base)|»:
    @property
    def mass(self): return 1«|
    @mass.setter
    def mass(self, value): print(value)»
@engine.on_start
def start():
    global orc, rock
    orc, rock = Orc(), Rock()`,
  async ({ next, is }) => {
    await next();
    is("orc.new(), len(orc), hasattr(orc, 'old'), rock.hello()", "('hello', 3, False, 'hello')");
    is("rock.mass = 2; KINDS == Base.__subclasses__() == [Orc, Rock]", "True");
    await next();
    is("isinstance(rock, Base), type(rock) is Rock, KINDS == [Orc]", "(False, True, True)");
  },
);

keeps(
  "a class that is renamed keeps its instances, and one inside a function finds that call's variables",
  `
class «Orc|Elf»:
    def __init__(self): self.x = 0
boss = «Orc|Elf»()
def make(n):
    class Part:
        def __init__(self): self.a = 1«|; self.b = n»
        def size(self): return n
    return Part()
@engine.on_start
def start():
    global part
    part, boss.x = make(4), 5`,
  async ({ next, is }) => {
    assert.equal(await next(), []);
    is("type(boss).__name__, isinstance(boss, Elf), boss.x, vars(part)", "('Elf', True, 5, {'a': 1, 'b': 4})");
  },
);

keeps(
  "a class may become abstract, and one that cannot keep its instances says so",
  `import abc
class Shape«|(abc.ABC)»: pass
class Bag(«list|dict»): pass
@engine.on_start
def start():
    global shape, bag
    shape, bag = Shape(), Bag()`,
  async ({ game, next, is }) => {
    await next();
    is("isinstance(shape, Shape), isinstance(shape, abc.ABC), type(Shape).__name__", "(True, True, 'ABCMeta')");
    assert.match(game.takeLog().join(), /^Bag is a new class now, and the instances that exist keep the old one[^,]*$/);
  },
);

// Values

keeps(
  "each kind of collection is merged with what the game has done to it",
  `from array import array
counts = collections.defaultdict(int, a=«1|2»)
queue = collections.deque([1, 2«|, 3»])
tags = {"a", "«b|c»"}
tiles = bytearray([1, «2|3»])
heights = array("f", [1, «2|3»])
large = bytearray(100_000); large[-1] = «1|2»
walls = {(0, 0): "«x|y»", (0, 1): "x"}
ordered = collections.OrderedDict(a=«1|2»)
ids = itertools.count(«1|1»); first = next(ids) + «0|1»
speed = «1|1.0»
@engine.on_start
def start():
    counts["z"] += 1; queue.popleft(); tags.add("z"); tiles[0] = 9; heights[0] = 9; large[0] = 9
    del walls[0, 1]; ordered["z"] = 1; next(ids)`,
  async ({ next, is }) => {
    await next();
    is("dict(counts), list(queue), sorted(tags)", "({'a': 2, 'z': 1}, [2, 3], ['a', 'c', 'z'])");
    is("list(tiles), list(heights), large[0], large[-1], walls", "([9, 3], [9.0, 3.0], 9, 2, {(0, 0): 'y'})");
    is("dict(ordered), first, next(ids), speed", "({'a': 2, 'z': 1}, 2, 3, 1.0)");
  },
);

keeps(
  "a set keeps its order through an edit of something else",
  `
numbers = {1}
other = list(range(«1|2»))
@engine.on_start
def start():
    global order
    numbers.update(range(200))
    for n in set(range(200)) - {3, 64, 129}: numbers.remove(n)
    order = list(numbers)`,
  async ({ next, is }) => {
    await next();
    is("order == list(numbers) != list(set(order)), other", "(True, [0, 1])");
  },
);

keeps(
  "what a statement makes when it runs again ends without a trace, and new objects hold the live ones",
  `
class Sprite:
    all = weakref.WeakSet()
    def __init__(self, size):
        self.size, self.x = size, 0
        Sprite.all.add(self)
    def __del__(self): print("ended")
    def move(self): self.x += 1
hero = Sprite(«1|2»)
log = ["«a|b»"]
actions = [«|hero.move, log.append, weakref.WeakMethod(hero.move), frozenset([hero]), {(hero,): 1}»]
engine.on_start(lambda: hero.move())`,
  async ({ game, next, is }) => {
    await next();
    is("actions[0](); actions[1](1); actions[2]()(); hero.x, hero.size, log", "(3, 2, ['b', 1])");
    is("list(Sprite.all) == [hero], hero in actions[3], (hero,) in actions[4]", "(True, True, True)");
    assert.equal(game.step(), []);
  },
);

keeps(
  "what the top level made ends once the game has dropped it, and an edit does not bring it back",
  `
class Enemy:
    all = weakref.WeakSet()
    def __init__(self, name):
        self.name, self.hp = name, «1|2»
        Enemy.all.add(self)
    def __del__(self): print(self.name, "ended")
enemies = [Enemy("a"), Enemy("b")]
pairs = [(enemies[0], lambda first=enemies[0]: first)]
@engine.on_start
def start():
    global enemies
    enemies = enemies[1:]
    pairs.clear()
engine.on_update(lambda: None)`,
  async ({ game, next, is, first }) => {
    assert.equal([...first, ...game.step()], ["a ended"]);
    await next();
    assert.equal(game.step(2), []);
    is("[(e.name, e.hp) for e in (*enemies, *Enemy.all)], pairs", "([('b', 2), ('b', 2)], [])");
  },
);

keeps(
  "statements of every form run again on their own",
  `import random
N = «2|3»
if N > 2: size = "large"
else:
    size = "small"
try: ratio = 1 / (N - 2)
except ZeroDivisionError as error: ratio = None
finally: done = N
total = 0
for i in range(N): total += \\
    i
match [N]:
    case [3 as found] if found: label = f"{found=}"
    case _: label = "other"
(a, [b, *c]), d = (N, [1, 2]), (e := N)
squares = [N * N for N in range(2)]
roll = random.random() + 0 * N
"""Not the docstring, «1|2»."""
@engine.on_start
def start():
    global rolled
    rolled = roll; squares.append(9)`,
  async ({ next, is }) => {
    await next();
    is("size, ratio, done, total, label, a, e", "('large', 1.0, 3, 3, 'found=3', 3, 3)");
    is("squares, roll == rolled, __doc__", "([0, 1, 9], True, None)");
  },
);

keeps(
  "every form of import follows an edited value",
  `import pack.tuning
from pack import tuning as t, DOUBLE
from pack.tuning import *
a, b, c = pack.tuning.SPEED, 0, 0
b = t.SPEED
c = SPEED
engine.on_start(lambda: t.seen.append(1))`,
  async ({ next, is }) => {
    await next();
    is("a, b, c, DOUBLE, seen, t.Unit.__annotations__", "(2, 2, 2, 4, [1], {'hp': 'int'})");
  },
  {
    "pack/__init__.py": "from . import tuning\nfrom .tuning import SPEED\nDOUBLE = 2 * SPEED",
    "pack/tuning.py": "from __future__ import annotations\nSPEED = «1|2»\nseen = []\nclass Unit:\n    hp: int = SPEED",
  },
);

keeps(
  "a variable that is added to a module reaches those that import all of it",
  `from settings import *
SIZE = 9
engine.on_start(lambda: seen.append(1))`,
  async ({ next, is }) => {
    await next();
    is("SPEED, SIZE, seen", "(3, 9, [1])");
  },
  { "settings.py": "SIZE = 1\nseen = []«|\nSPEED = 3»" },
);

for (const reload of ["keep", "rerun"]) {
  test(`under ${reload}, an import from a folder that is missing recovers when the file appears`, async () => {
    for (const statement of ["from enemies.orc import NAME", "from enemies import (\n  orc,\n); NAME = orc.NAME"]) {
      const game = await gameOf({ "main.py": "import engine" }, { reload });
      const failed = await game.save("main.py", `import engine\n${statement}\nengine.on_draw(lambda: print(NAME))`);
      assert.match(failed.error.message, "ModuleNotFoundError");
      for (const name of ["orc", "orc 2"]) {
        await game.edit("enemies/orc.py", `NAME = "${name}"`);
        assert.equal(game.step(), [name]);
      }
      game.host.dispose();
    }
  });

  test(`under ${reload}, the state holds any object, and a waiting method goes on in super()`, async () => {
    const source = (n) => `${HEAD}
class Enemy:
    def say(self): return ${n}
class Orc(Enemy):
    def __init__(self): self.body, self.tags, self.me, self.act = engine.world.spawn(), {"a"}, self, print
    async def brain(self):
        while True:
            await engine.timers.wait()
            print(super().say(), self.body.alive)
state = engine.state({"orc": Orc(), "bag": {"key": 1${n > 1 ? ', "map": 1' : ""}}})
@engine.on_start
async def start():
    del state["bag"]["key"]
    await state["orc"].brain()`;
    const game = await gameOf({ "main.py": source(1) }, { reload });
    for (const n of [2, 3]) {
      game.step();
      await game.edit("main.py", source(n));
    }
    assert.equal(game.step(), ["3 True"]);
    const { orc, bag } = game.host.state("main.py");
    assert.equal([orc.tags, orc.me, orc.act, bag], [["a"], "<cycle>", "<function>", { map: 1 }]);
    assert.is(game.host.evaluate("main.py", "engine.world.count()"), "1");
    game.host.dispose();
  });
}

test("a declaration that is cut, saved and put back leaves the game's value", async () => {
  const source = (declaration) => `import engine
${declaration}
@engine.on_start
def start():
    global hero
    hero = "set"
engine.on_draw(lambda: print(hero))`;
  const game = await gameOf({ "main.py": source("hero = None") }, { reload: "keep" });
  game.step();
  for (const declaration of ["", "hero = None"]) await game.edit("main.py", source(declaration));
  assert.equal(game.step(), ["set"]);
  game.host.dispose();
});

keeps(
  "a member of a set may hold that set",
  `@dataclasses.dataclass(frozen=True)
class Unit:
    name: str
    peers: set = dataclasses.field(default_factory=set, compare=False)
unit = Unit("a")
unit.peers.add(unit)
BONUS = «1|2»
engine.on_update(lambda: print(len(unit.peers) + BONUS))`,
  async ({ game, next }) => {
    await next();
    assert.equal(game.step(), ["3"]);
  },
);

keeps(
  "keys may lead to each other",
  `class Token(tuple): pass
@dataclasses.dataclass(frozen=True)
class Room:
    number: int
    doors: tuple = dataclasses.field(default=(), compare=False)
tokens, rooms = [Token((n,)) for n in range(12)], [Room(n) for n in range(30)]
for token in tokens: vars(token).update({f"to{other[0]}": other for other in tokens})
for room in rooms: object.__setattr__(room, "doors", tuple(rooms))
COLOURS = {tokens[0]: «1|2», rooms[0]: 5}`,
  async ({ next, is }) => {
    await next();
    is("COLOURS[(0,)], COLOURS[Room(0)], len(COLOURS)", "(2, 5, 2)");
  },
);

for (const reload of ["keep", "rerun"]) {
  test(`a member may have the name of a property of its metaclass under "${reload}"`, async () => {
    const source = (n) => `import engine
class Meta(type):
    size = property(lambda kind: "of the class")
class Box(metaclass=Meta):
    size = ${n}
    __name__ = property(lambda self: ${n})
state = engine.state({"box": Box()})
engine.on_update(lambda: print(state["box"].size, state["box"].__name__, Box.size, Box.__name__))`;
    const game = await gameOf({ "main.py": source(1) }, { reload });
    game.step(20);
    await game.edit("main.py", source(2));
    assert.equal(game.step(), ["2 2 of the class Box"]);
    game.host.dispose();
  });
}

keeps(
  "modules may import each other",
  "import left\nTOTAL = left.right.DOUBLE + 1",
  async ({ next, is }) => {
    await next();
    is("left.SIZE, TOTAL", "(2, 5)");
  },
  { "left.py": "SIZE = «1|2»\nimport right", "right.py": "import left\nDOUBLE = 2 * left.SIZE" },
);

keeps(
  "a module runs again after what it imports, though the script gets to it only through another",
  "import middle\nfrom base import SIZE\nOWN = SIZE",
  async ({ next, is }) => {
    await next();
    is("OWN, middle.double()", "(2, 4)");
  },
  {
    "base.py": "SIZE = «1|2»",
    "user.py": "from base import SIZE\nDOUBLE = 2 * SIZE",
    "middle.py": "import user\ndef double(): return user.DOUBLE",
  },
);

test.run();

// What only Python's side of the debugger has.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { hostUnder, scopeOf, textsOf, watchedScript } from "../support/watched.js";

const script = (source, options) => watchedScript("main.py", `import engine${source}`, options);

test("an expression of several lines fires each of them once, also beside the script's own sys.settrace", async () => {
  const game = script(`
import sys
traced = set()
def trace(frame, event, _): traced.add(frame.f_code.co_name); return trace
def run():
    value = max(
        abs(1),
        abs(2),
    )
    return [
        value,
    ]
run(); sys.settrace(trace); run(); sys.settrace(None); print(traced)`);
  const lines = [6, 7, 8, 9, 10, 11];
  const seen = await game.loading({ lines: { "main.py": lines } }, ({ line }) => game.top().scopes() && line);
  assert.equal(seen, [6, 7, 8, 11, 10, 6, 7, 8, 11, 10]);
  assert.equal(game.log, ["{'run'}"]);
});

test("an OrderedDict has its own order, and tuples show as keys and by their names", async () => {
  const game = script(`
import collections
queue = collections.OrderedDict(a=1, b=2); queue.move_to_end("a")
grid, at = {(1, 2): "wall"}, collections.namedtuple("At", "x y")(3, 4)
breakpoint()`);
  const [seen] = await game.loading({}, () => {
    const [queue, grid, at] = ["queue", "grid", "at"].map((name) => game.top().evaluate(name));
    return [queue.text, Object.keys(textsOf(queue)), textsOf(grid), at.text, textsOf(at).y];
  });
  assert.equal(seen, ["OrderedDict({'b': 2, 'a': 1})", ["'b'", "'a'"], { "(1, 2)": "'wall'" }, "At(x=3, y=4)", "4"]);
});

test("an import that does not compile stops the function that asked for it", async () => {
  const game = script("\n@engine.on_start\ndef start():\n    import broken", {
    reload: "keep",
    files: { "broken.py": "x = = 1" },
    onError() {},
  });
  await game.loading({});
  const seen = await game.during(
    { errors: "uncaught" },
    () => game.host.step(),
    ({ message }) => `${game.top().line} ${message}`,
  );
  assert.equal(seen, ["4 SyntaxError: invalid syntax"]);
});

test("a loop of one instruction can be paused", async () => {
  const game = script("\nwhile True: pass");
  let isEnding = false;
  const onPoll = () => (isEnding ? "the test is over" : game.filter({ everyLine: true }));
  const seen = await game.loading({ onPoll, fails: true }, ({ line }) => {
    if (line !== 2 || isEnding) return undefined;
    game.turns = (game.turns ?? 0) + 1;
    isEnding = game.turns === 3;
    return line;
  });
  assert.equal(seen, [2, 2, 2]);
});

test("it knows which handlers catch, and stops once for each error", async () => {
  const game = script(`
import asyncio, contextlib, json
class Lazy:
    def __getattr__(self, name): raise AttributeError(name)
    def __iter__(self): return self
    def __next__(self): raise StopIteration
def quiet():
    with contextlib.suppress(KeyError): {}["a"]
    try: json.loads("")
    except OSError: pass
    except (TypeError, json.JSONDecodeError): pass
    try:
        try: 1 / 0
        finally: pass
    except ArithmeticError: pass
    hasattr(Lazy(), "x"); list(Lazy())
def maybe(again):
    try: raise ValueError("maybe")
    except ValueError:
        if again: raise
async def wrong_class():
    try: raise KeyError("wrong class")
    except ValueError: pass
async def raised_again():
    try: raise ValueError("again")
    except ValueError: print(1); raise
async def sometimes(): maybe(False); maybe(True)
async def cancelled(): await asyncio.Event().wait()
quiet(); quiet()
for each in wrong_class, raised_again, sometimes:
    try: asyncio.run(each())
    except Exception: pass
asyncio.run(cancelled()).cancel()`);
  const seen = await game.loading({ errors: "uncaught" }, ({ message }) => `${game.top().line} ${message}`);
  assert.equal(seen, ["22 KeyError: 'wrong class'", "25 ValueError: again", "27 ValueError: maybe"]);
});

test("a stack that has overflowed can be looked at", async () => {
  const game = script("\ndef down(n): return 1 + down(n + 1)\ndown(1)");
  assert.equal(await game.loading({ errors: "uncaught", fails: true }, () => game.top().test("n > 900")), [true]);
});

test("a constructor that has become hot has no frame of Python's own below it", async () => {
  const game = script("\nclass Hero:\n    def __init__(self): self.x = 1\nfor _ in range(50): Hero()");
  assert.equal(await game.loading({ lines: { "main.py": [3] } }, () => game.monitor.depth()), Array(51).fill(2));
});

test("objects show what they hold, and code sees the frame as the function's own would", async () => {
  const game = script(`
import collections, dataclasses, datetime, enum
Color = enum.Enum("Color", "RED")
@dataclasses.dataclass(slots=True)
class Point:
    x: float
class Hero:
    def __init__(self): self.at, self.__secret = Point(1.5), 3
    def look(self, factor):
        kinds = [Color.RED, collections.deque([1]), {2}, (3,), b"4", {(): None, (1,): self}, len, Hero, 10**5000, datetime.time(1, 2)]
        later = [engine for engine in kinds]
        unset = print(self.at.x)
Hero().look(2)`);
  const seen = await game.loading({ lines: { "main.py": [12] } }, () => {
    const frame = game.top();
    const value = (code) => frame.evaluate(code);
    assert.equal(Object.values(textsOf(value("kinds"))), [
      ...["Color.RED", "deque([1])", "{2}", "(3,)", "b'4'", "{(): None, (…): Hero(…)}"],
      ...["<builtin_function_or_method len>", "<class Hero>", "<int of 16610 bits>", "datetime.time(1, 2)"],
    ]);
    assert.equal(textsOf(value("self")), { at: "Point(x=1.5)", _Hero__secret: "3", "(class)": "<class Hero>" });
    assert.is(value("sum(n * factor for n in [self.__secret])").text, "6");
    assert.is(value("engine").type, "module");
    assert.throws(() => value("unset"), /no value/);
    assert.throws(() => value("kinds[3]").set("0", "1"), /cannot be changed/);
    return value("self.at").set("x", "factor * 4").text;
  });
  assert.equal([seen, game.log], [["8"], ["8"]]);
});

test("a watch or condition that only asks moves no id, even one that never ends", async () => {
  const source = `
def run(items):
    return print([id(object()), id([]), id(f"{items}"), id(lambda: 0)])
run({"a": [1]})`;
  const game = script(source);
  await game.loading({ lines: { "main.py": [3] } }, () => {
    assert.ok(game.top().test("len(items['a']) == 1"));
    assert.is(game.top().evaluate("sorted(items.items())").text, "[(…)]");
    game.monitor.options.evaluationMs = 200;
    assert.throws(() => game.top().evaluate("sum(range(10**15))"), /was ended/);
  });
  const plain = hostUnder(undefined, { "main.py": `import engine${source}` });
  await plain.host.load("main.py");
  assert.equal(game.log, plain.log);
});

test("a look does not move the collection that large garbage brings on", async () => {
  const source = `
class Blob:
    def __init__(self): self.me, self.data = self, b"x" * 2_000_000
    def __del__(self): print(turn)
for turn in range(30):
    blob = Blob()
    made = turn`;
  const game = script(source);
  await game.loading({ everyLine: true }, () => game.top().scopes());
  const plain = hostUnder(undefined, { "main.py": `import engine${source}` });
  await plain.host.load("main.py");
  assert.ok(new Set(plain.log).size > 1);
  assert.equal(game.log, plain.log);
});

test("what another script's evaluation changes in it lasts, also after a look", async () => {
  const files = { "other.lua": 'require("engine").services.provide("other", function()\nreturn 1\nend)' };
  const game = script(
    `
calls = []
engine.services.provide("note", calls.append)
engine.services.provide("run", lambda: [engine.services.call("other", None), calls])`,
    { files },
  );
  await game.loading({});
  await game.host.load("other.lua");
  let answer;
  await game.during(
    { lines: { "other.lua": [2] } },
    () => (answer = game.host.call("run")),
    () => {
      const [lua, python] = game.monitor.stack();
      textsOf(scopeOf(python, "module"));
      lua.evaluate("require('engine').services.call('note', 7)");
    },
  );
  assert.equal(answer, [1, [7]]);
});

test.run();

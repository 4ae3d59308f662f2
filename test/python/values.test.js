// The Python values that can stand for each declared type.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const SPEC = `
  /// A place.
  struct Point { x: f64; y: f64 = 5; }
  enum Side { left, right }
  interface echo {
    fn point(value: Point) -> Point;
    fn side(value: Side) -> Side;
    fn whole(value: i32) -> i32;
    fn real(value: f64) -> f64;
    fn reals(value: list<f64>) -> list<f64>;
    fn small(value: list<u8>) -> list<u8>;
    fn blob(value: bytes) -> bytes;
    /// Gives its argument back.
    fn anything(value: data) -> data;
    fn broken() -> list<string>;
    fn label(text: string = "é😀", from: i32 = 1, times: i32 = 2) -> string;
  }`;
const SCRIPT = `
import array, collections, dataclasses, enum, inspect, json, tracemalloc
import engine
from engine import echo
Pair = collections.namedtuple("Pair", "x y")
Spot = dataclasses.make_dataclass("Spot", ["x"])
Side = enum.StrEnum("Side", ["left"])
Level = enum.IntEnum("Level", ["one"])
def leak(call):
    def used():
        for _ in range(500):
            try: call()
            except (TypeError, ValueError): pass
        return tracemalloc.get_traced_memory()[0]
    tracemalloc.start()
    return -used() + used()
`;

let game;
const run = (code) => game.host.evaluate("main.py", code);

test.before(async () => {
  const same = ["point", "side", "whole", "real", "reals", "small", "blob", "anything"].map((name) => [name, (v) => v]);
  const echo = { ...Object.fromEntries(same), broken: () => ["made", 1], label: (...args) => args.join() };
  game = await gameOf({ "main.py": SCRIPT }, { apis: [defineApi(SPEC, { echo })] });
});
test.after(() => game.host.dispose());

test("a struct comes back as a dict with attributes, named after its type", () => {
  assert.is(run("p = echo.point({'x': 1}); p"), "Point(x=1.0, y=5.0)");
  assert.is(run("p.x += 1; p['x'], p == {'x': 2, 'y': 5}, type(p) is engine.Point"), "(2.0, True, True)");
  assert.is(run("json.dumps(p), engine.Point.__doc__"), `('{"x": 2.0, "y": 5.0}', 'A place.')`);
});

test("a dataclass, a named tuple or the struct's own class goes in", () => {
  for (const value of ["Spot(1)", "Pair(1, 5)", "engine.Point(1)", "engine.Point(y=5, x=1)"]) {
    assert.is(run(`echo.point(${value})`), "Point(x=1.0, y=5.0)");
  }
  assert.throws(() => run("echo.point((1, 2))"), /TypeError.*expected Point, got tuple/);
});

test("enums of str and int count as their values, and bool is no number", () => {
  assert.is(run("echo.side(Side.left), echo.whole(Level.one), echo.anything(Level.one)"), "('left', 1, 1)");
  assert.is(run("engine.Side"), "typing.Literal['left', 'right']");
  assert.throws(() => run("echo.real(True)"), /TypeError.*expected f64, got bool/);
  assert.throws(() => run("echo.reals([1, True])"), /"value\[1\]" expected f64, got bool/);
});

test("ints of any size are exact or refused", () => {
  assert.is(run("[echo.whole(n) for n in (-2**31, 2**30, -6, 257)]"), "[-2147483648, 1073741824, -6, 257]");
  assert.is(
    run("echo.anything([2**53 + 1, -2**63]), echo.real(2**80) == 2.0**80"),
    "([9007199254740993, -9223372036854775808], True)",
  );
  assert.throws(() => run("echo.whole(10**100000)"), /ValueError.*a whole number from/);
});

test("a list can be a tuple, a range or an array", () => {
  for (const value of ["(1, 2.0)", "range(1, 3)", ...[..."bHiqfd"].map((code) => `array.array('${code}', [1, 2])`)]) {
    assert.is(run(`echo.reals(${value})`), "[1.0, 2.0]", value);
  }
  assert.throws(() => run("echo.small(array.array('i', [1, 256]))"), /ValueError.*"value\[1\]"/);
  assert.throws(() => run("echo.reals(range(10**30))"), /out of memory/);
  assert.throws(() => run("echo.reals('12')"), /TypeError/);
});

test("bytes can be a bytearray or a memoryview", () => {
  assert.is(run("echo.blob(bytearray(b'ab')), echo.blob(memoryview(b'abcd')[::2])"), "(b'ab', b'ac')");
});

test("a keyword skips defaults, and one that Python reserves ends in an underscore", () => {
  assert.is(run("echo.label(times=3), echo.label(from_=0)"), "('é😀,1,3', 'é😀,0,2')");
  assert.is(run("str(inspect.signature(echo.label))"), `"(text='é😀', from_=1, times=2)"`);
});

test("help() shows signatures and docs", () => {
  run("help(echo)");
  assert.match(game.takeLog().join("\n"), /anything\(value=None\)\s+Gives its argument back\./);
});

test("no call leaks an object, whether it works or fails", () => {
  assert.ok(Number(run("kept = []; leak(lambda: kept.append(echo.real(1.5)))")) > 1000);
  const calls = ["echo.anything({'k': [1.5, 'text', b'xy', 2**40]})", "echo.point(Spot(1.5))", "echo.point(Spot('x'))"];
  for (const call of [...calls, "echo.broken()", "echo.label(nope=1)", "engine.events.on('x')"]) {
    const leaked = Number(run(`leak(lambda: ${call})`));
    assert.ok(leaked < 1000, `${call} leaked ${leaked}`);
  }
});

test.run();

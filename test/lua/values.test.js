// What is Lua's own about values: one kind of table, one kind of string, and signed integers.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

let [game, seen, given] = [];
const take = (value) => {
  seen = value;
};
const probe = defineApi(
  `struct Options { size: i32 = 3; }
  interface probe {
    fn take(value: data);
    fn give() -> data;
    fn numbers(value: list<f64>);
    fn options(value: Options);
    fn wide(value: u64) -> u64;
    fn unsigned(value: u32) -> u32;
    fn each(visit: borrowed fn());
    async fn at_once(value: i32) -> i32;
  }`,
  {
    probe: {
      ...{ take, numbers: take, options: take, give: () => given },
      wide: (value) => take(value) ?? value,
      unsigned: (value) => value,
      each: (visit) => visit(),
      atOnce: (value, resume) => resume(value + 1),
    },
  },
);
const run = (code) => game.host.evaluate("main.lua", code);
const sent = (expression) => {
  run(`probe.take(${expression})`);
  return seen;
};

test.before(async () => {
  game = await gameOf({ "main.lua": 'engine = require("engine"); probe = engine.probe' }, { apis: [probe] });
});
test.after(() => game.host.dispose());

test("an empty table is a map, unless it is marked or came as a list", () => {
  assert.equal(sent("{ {}, engine.list(), engine.list({}) }"), [{}, [], []]);
  given = [1];
  run("emptied = probe.give(); table.remove(emptied)");
  assert.equal(sent("emptied"), []);
});

test("an empty table serves as a declared list or struct", () => {
  run("probe.numbers({})");
  assert.equal(seen, []);
  run("probe.options({})");
  assert.equal(seen, { size: 3 });
});

test("a list that arrived with nulls keeps its length", () => {
  for (given of [[null], [1, null, 3], [1, null, null], [[null, null], null]])
    assert.equal(sent("probe.give()"), given);
  assert.equal(sent("engine.list({ 1, nil, 3 })"), [1, null, 3]);
});

test("a list is the same however its table was built", () => {
  assert.equal(sent("{ [3] = 'c', [1] = 'a', [2] = 'b' }"), ["a", "b", "c"]);
  run("grown = {}; for i = 1, 100 do grown[#grown + 1] = i end; for _ = 1, 30 do table.remove(grown) end");
  assert.is(sent("grown").length, 70);
  run("probe.numbers({ [2] = 2^53, [1] = -1 })");
  assert.equal(seen, [-1, 2 ** 53]);
});

test("gaps, mixed keys and other keys are errors", () => {
  assert.throws(() => sent("{ 1, nil, 3 }"), /gaps.*engine\.list/);
  assert.throws(() => sent("{ 1, x = 2 }"), /only string keys in a map, got a key of type number/);
  assert.throws(() => sent("{ [0] = 1 }"), /a key of type number/);
  assert.throws(() => sent("{ inner = { [true] = 1 } }"), /"value\.inner".*a key of type boolean/);
  assert.throws(() => sent("engine.list({ [1 << 30] = 1 })"), /larger than/);
});

test("a string that is not UTF-8 is bytes", () => {
  assert.equal(sent(String.raw`{ "\xff\0", "\u{FEFF}é" }`), [Uint8Array.of(255, 0), "\uFEFFé"]);
});

test("map keys come out sorted", () => {
  assert.equal(Object.keys(sent("{ z = 1, b = 1, m = 1, a = 1 }")), ["a", "b", "m", "z"]);
  run("many = {}; for code = 122, 97, -1 do many[string.char(code)] = true end");
  assert.is(Object.keys(sent("many")).join(""), "abcdefghijklmnopqrstuvwxyz");
});

test("no metamethod runs while a value is read", () => {
  assert.equal(sent("setmetatable({ a = 1 }, { __index = error, __pairs = error, __len = error })"), { a: 1 });
});

test("the upper half of u64 is Lua's negative integers, and that of u32 is not", () => {
  assert.is(run("probe.wide(-1)"), "-1");
  assert.is(seen, 2n ** 64n - 1n);
  assert.is(run("probe.unsigned(0xffffffff)"), "4294967295");
  assert.throws(() => run("probe.unsigned(-1)"), /whole number from 0/);
  assert.throws(() => run("probe.unsigned(1 << 32)"), /whole number from 0/);
});

test("a yield or a wait cannot cross a borrowed callback", () => {
  assert.throws(() => run("coroutine.wrap(probe.each)(coroutine.yield)"), /cannot cross a call from the engine/);
  assert.throws(() => run("coroutine.wrap(probe.each)(engine.timers.wait)"), /cannot wait in a borrowed callback/);
});

test("an async function that answers at once does not suspend", () => {
  assert.is(run("coroutine.wrap(function() return probe.at_once(1), probe.at_once(5) end)()"), "2, 6");
});

test("values that fail halfway, in or out, leave the stacks and the function table as they were", () => {
  const { runtime } = game.host.engine.scripts.get("main.lua").sandbox.lua;
  const sizes = () => [
    runtime.count(runtime.scratch),
    runtime.running.length,
    runtime.api.__indirect_function_table.length,
  ];
  given = { a: [1, { b: [Symbol("not data")] }] };
  const churn = `for _ = 1, 600 do
    assert(not pcall(probe.give))
    assert(not pcall(probe.take, { { print } }))
    assert(not pcall(probe.each, error))
    engine.timers.after(1, print):cancel()
  end`;
  run(churn);
  const before = [...sizes(), runtime.u8.length];
  run(churn);
  assert.equal([...sizes(), runtime.u8.length], before);
});

test.run();

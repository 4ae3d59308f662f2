// The rules for values, from one table, in every language.
import { inspect, isDeepStrictEqual } from "node:util";
import { defineApi } from "trestle-engine";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { failureOf, gameOf } from "../support/game.js";
import { Code, Float, languages, Struct } from "../support/languages.js";

const I64_MAX = 2n ** 63n - 1n;
const TYPES = {
  bool: "bool",
  i8: "i8",
  u8: "u8",
  i16: "i16",
  u16: "u16",
  i32: "i32",
  u32: "u32",
  i64: "i64",
  u64: "u64",
  f32: "f32",
  f64: "f64",
  string: "string",
  bytes: "bytes",
  data: "data",
  side: "Side",
  box: "Box",
  numbers: "list<i32>",
  floats: "list<f32>",
  grid: "list<list<string>>",
  maybe: "string?",
};
const SPEC = `
  enum Side { left, far_right }
  struct Point { x: f64; y: f64 = 7; }
  struct Box { top_left: Point; label: string?; sizes: list<u8> = []; }
  interface probe {
    ${Object.entries(TYPES)
      .map(([name, type]) => `fn echo_${name}(value: ${type}) -> ${type};`)
      .join("\n")}
    fn defaults(a: f64 = 2.5, b: string = "b", c: Side = far_right, d: i64 = 9, e: bool = true, f: u8 = 3) -> data;
    fn broken_result() -> i32;
    fn fails();
    const MAX_SIZE: i32 = 12;
  }`;

const bytes = (...values) => Uint8Array.from(values);
const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);

/** type, what the script writes, what the host gets, and the type that comes back in Lua, Python and JavaScript */
const INTEGER = ["integer", "int", "Number"];
const FLOAT = ["float", "float", "Number"];
const WIDE = ["integer", "int", "BigInt"];
const TEXT = ["string", "str", "String"];
const LIST = ["table", "list", "Array"];
const MAP = ["table", "dict", "Object"];
const ABSENT = ["nil", "NoneType", "null"];
const ACCEPTED = [
  ["bool", false, false, ["boolean", "bool", "Boolean"]],
  ["i8", -128, -128, INTEGER],
  ["u8", 255, 255, INTEGER],
  ["i16", -32768, -32768, INTEGER],
  ["u16", 65535, 65535, INTEGER],
  ["i32", -(2 ** 31), -(2 ** 31), INTEGER],
  ["i32", new Float(2), 2, INTEGER],
  ["i32", -0, 0, INTEGER],
  ["u32", 2 ** 32 - 1, 2 ** 32 - 1, INTEGER],
  ["i64", I64_MAX, I64_MAX, WIDE],
  ["i64", -I64_MAX - 1n, -I64_MAX - 1n, WIDE],
  ["i64", 5, 5n, WIDE],
  ["i64", new Float(2), 2n, WIDE],
  ["u64", 2n ** 64n - 1n, 2n ** 64n - 1n, WIDE],
  ["f64", 2, 2, FLOAT],
  ["f64", new Float(2), 2, FLOAT],
  ["f64", -0, -0, FLOAT],
  ["f64", Number.NaN, Number.NaN, FLOAT],
  ["f64", -Infinity, -Infinity, FLOAT],
  ["f64", 2n ** 60n, 2 ** 60, FLOAT],
  ["f32", 0.1, Math.fround(0.1), FLOAT],
  ["string", "", "", TEXT],
  ["string", "a\0b", "a\0b", TEXT],
  ["string", "é€😀", "é€😀", TEXT],
  ["string", "\ufeffmark", "\ufeffmark", TEXT],
  ["string", "long ".repeat(500), "long ".repeat(500), TEXT],
  ["bytes", bytes(0, 255, 128), bytes(0, 255, 128), ["string", "bytes", "Uint8Array"]],
  ["bytes", bytes(), bytes(), ["string", "bytes", "Uint8Array"]],
  ["side", "far_right", "far_right", TEXT],
  ["maybe", null, undefined, ABSENT],
  ["maybe", "here", "here", TEXT],
  ["numbers", [], [], LIST],
  ["numbers", [1, new Float(2), -3], [1, 2, -3], LIST],
  ["floats", [0.1, 2], [Math.fround(0.1), 2], LIST],
  ["grid", [["a"], [], ["b", "c"]], [["a"], [], ["b", "c"]], LIST],
  [
    "box",
    new Struct({ top_left: { x: 1 } }),
    { topLeft: { x: 1, y: 7 }, label: undefined, sizes: [] },
    ["table", "Box", "Object"],
  ],
  [
    "box",
    new Struct({ top_left: { x: 1, y: null }, label: "a", sizes: [2] }),
    { topLeft: { x: 1, y: 7 }, label: "a", sizes: [2] },
    ["table", "Box", "Object"],
  ],
  ["data", null, null, ABSENT],
  ["data", 3, 3, INTEGER],
  ["data", 2 ** 40, 2 ** 40, INTEGER],
  ["data", 2.5, 2.5, FLOAT],
  ["data", I64_MAX, I64_MAX, WIDE],
  ["data", [], [], LIST],
  ["data", {}, {}, MAP],
  ["data", [1, null, 3], [1, null, 3], LIST],
  ["data", bytes(255, 0), bytes(255, 0), ["string", "bytes", "Uint8Array"]],
  ["data", { snake_key: [{}, [], "😀"], "": true }, { snake_key: [{}, [], "😀"], "": true }, MAP],
  ["data", JSON.parse('{"__proto__": {"x": 1}}'), JSON.parse('{"__proto__": {"x": 1}}'), MAP],
  ["data", nested(50), nested(50), LIST],
];

/** type, what the script writes, and what the message must hold besides the function's name */
const REFUSED = [
  ["bool", 1, /argument "value" expected bool, got \w+ 1/],
  ["bool", null, /argument "value" expected bool, got (nil|NoneType|null)/],
  ["i8", 128, /expected i8 \(a whole number from -128 to 127\), got 128/],
  ["u8", -1, /expected u8 .*got -1/],
  ["u16", 65536, /expected u16 .*got 65536/],
  ["i32", 2.5, /expected i32 .*got 2\.5/],
  ["i32", 2 ** 31, /expected i32 .*got 2147483648/],
  ["i32", 2 ** 32 + 1, /expected i32 .*got 4294967297/],
  ["i32", Number.NaN, /expected i32 .*got NaN/],
  ["i32", "1", /expected i32, got \w+ "1"/],
  ["i32", true, /expected i32, got bool/],
  ["u32", -1, /expected u32 .*got -1/],
  ["u32", I64_MAX, /expected u32 .*got 9223372036854775807/],
  ["i64", 0.5, /expected i64 .*got 0\.5/],
  ["i64", 2n ** 64n, /expected i64 /],
  ["u64", 2n ** 64n, /expected u64 /],
  ["u64", Infinity, /expected u64 /],
  ["f64", "1.5", /expected f64, got \w+ "1\.5"/],
  ["f64", false, /expected f64, got bool/],
  ["string", 5, /expected string, got \w+ 5/],
  ["string", "\ud800", /invalid Unicode.*bytes/],
  ["bytes", 5, /expected bytes/],
  ["side", "lfet", /expected Side \("left", "far_right"\).*Did you mean "left"/],
  ["numbers", [1, "x"], /argument "value\[[12]\]" expected i32, got \w+ "x"/],
  ["numbers", [1, 2.5], /argument "value\[[12]\]" expected i32 .*got 2\.5/],
  ["numbers", { a: 1 }, /expected list<i32>/],
  ["numbers", "12", /expected list<i32>/],
  ["box", new Struct({ label: "a" }), /argument "value\.top_?[lL]eft" expected Point, got nothing/],
  ["box", new Struct({ top_left: { x: "a" } }), /argument "value\.top_?[lL]eft\.x" expected f64/],
  ["box", new Struct({ top_left: { x: 1 }, lable: "a" }), /has the field "lable".*Did you mean "label"/],
  ["box", 4, /expected Box/],
  ["data", { deep: [new Code("attempt")] }, /argument "value\.deep\[[01]\]" expected data/],
  ["data", new Code("cycle"), /cycle/],
  ["data", new Code("subscription"), /expected data.*got a handle/],
  ["data", nested(101), /nested more than 100 deep/],
];

function probeApi(received) {
  const echo = (value) => {
    received.push(value);
    return value;
  };
  const names = Object.keys(TYPES).map((name) => `echo${name[0].toUpperCase()}${name.slice(1)}`);
  return defineApi(SPEC, {
    probe: {
      ...Object.fromEntries(names.map((name) => [name, echo])),
      defaults: (...args) => args.map(String),
      brokenResult: () => 2.5,
      fails() {
        throw new Error("the disk is full");
      },
    },
  });
}

for (const L of languages) {
  const test = suite(`values in ${L.name}`);
  const column = ["Lua", "Python", "JavaScript"].indexOf(L.name);
  const received = [];
  const services = [];
  let host;

  /** Adds a service that gives this expression, and gives the function that calls it. */
  function expression(code) {
    const name = `case ${services.length}`;
    services.push(L.call("services.provide", `"${name}"`, L.lambda("_", code)));
    return () => host.call(name);
  }
  const attempt = (code) => expression(`attempt(${L.lambda("", code)})`);
  const label = (type, value) => `${type} ${inspect(value, { depth: 2, breakLength: Infinity }).slice(0, 60)}`;

  test.before(async () => {
    const source = L.script(
      L.attempt,
      L.let("cycle", L.literal({})),
      `${L.key("cycle", "self")} = cycle`,
      L.let("subscription", L.call("on_draw", L.lambda("", "1"))),
      services,
    );
    ({ host } = await gameOf({ [`main${L.ending}`]: source }, { apis: [probeApi(received)] }));
  });
  test.before.each(() => received.splice(0));
  test.after(() => host.dispose());

  for (const [type, written, expected, types] of ACCEPTED) {
    const echo = (code) => L.call(`probe.echo_${type}`, code);
    const thereAndBack = expression(L.typeOf(echo(echo(L.literal(written)))));
    test(label(type, written), () => {
      assert.is(thereAndBack(), types[column]);
      assert.ok(received.length >= 2);
      for (const value of received) assert.ok(isDeepStrictEqual(value, expected), `the host got ${inspect(value)}`);
    });
  }

  for (const [type, written, message] of REFUSED) {
    const caught = attempt(L.call(`probe.echo_${type}`, L.literal(written)));
    test(`refuses ${label(type, written)}`, () => {
      const text = caught();
      assert.match(text, message, text);
      assert.match(text, `probe.${L.spell(`echo_${type}`)}: `);
      assert.equal(received, []);
    });
  }

  const leftOut = expression(L.call("probe.defaults"));
  const absent = expression(L.call("probe.defaults", ...Array(6).fill(L.absent)));
  const mixed = expression(L.call("probe.defaults", L.absent, '""', L.absent, "0", L.literal(false), "0"));
  test("an argument that is left out or absent selects the default", () => {
    assert.equal(leftOut(), ["2.5", "b", "far_right", "9", "true", "3"]);
    assert.equal(absent(), leftOut());
    assert.equal(mixed(), ["2.5", "", "far_right", "0", "false", "0"]);
  });

  const falsy = expression(L.not(L.call("probe.echo_maybe")));
  test("an absent result is false in a condition", () => assert.is(falsy(), true));

  const tooFew = attempt(L.call("probe.echo_f64"));
  const tooMany = attempt(L.call("probe.echo_f64", "1", "2"));
  test("a wrong number of arguments is an error", () => {
    assert.match(tooFew(), 'argument "value" expected f64, got nothing');
    assert.match(tooMany(), "too many arguments: expected at most 1 (value), got 2");
  });

  const constant = expression("engine.probe.MAX_SIZE");
  test("constants", () => assert.is(constant(), 12));

  const brokenResult = attempt(L.call("probe.broken_result"));
  const fails = attempt(L.call("probe.fails"));
  test("a fault in an implementation is a script error", () => {
    assert.match(brokenResult(), "the implementation's result expected i32, got number 2.5");
    assert.match(fails(), "probe.fails: the disk is full");
  });

  const misspelt = expression(L.call("probe.defautls"));
  test("a misspelt function gets a suggestion", async () => {
    assert.match((await failureOf(misspelt)).message, /did you mean.{1,3}defaults/i);
  });

  const grow = {
    Lua: 'string.rep("x", 64 << 20)',
    Python: "bytearray(64 << 20)",
    JavaScript: "new Uint8Array(64 << 20)",
  };
  const afterGrowth = expression(
    L.call("probe.echo_string", `${grow[L.name]} ${L.name === "JavaScript" ? "&&" : "and"} "still here"`),
  );
  test("a string crosses after the memory has grown", () => {
    assert.is(afterGrowth(), "still here");
    assert.ok(host.stats().scripts[0].memoryBytes > 64 * 2 ** 20);
  });

  test.run();
}

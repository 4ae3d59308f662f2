import { test } from "uvu";
import * as assert from "uvu/assert";
import { breakingChanges } from "../../dist/src/generate/breaking.js";
import { lockText } from "../../dist/src/generate/lock.js";
import { parseInputs } from "../../dist/src/spec/inputs.js";
import { readLock } from "../../dist/src/spec/lock.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { refusal } from "../spec/support.js";

const SPEC = `struct Point { x: f32; y: f32; }
enum Key { left, right }
interface api version 2 {
  const MAX: i32 = 4;
  fn move(to: Point, label: string = "a, (b") -> bool;
  fn watch(action: kept fn(a: u8, b: u8));
  fn stop();
  handle Ship { prop speed: f64; }
  handle Boat extends Ship;
  flags Crew { cook, mate }
  prop wind: [f32; 2];
  fn load(crew: Crew = [cook, mate], cargo: map<u8> = {});
}`;
const lock = lockText(parseSpec(SPEC));
const asLock = (text) => readLock({ file: "api.lock", text });
const messages = (spec, text) => breakingChanges(spec, asLock(text)).map(({ message }) => message);
const changesAfter = (from, to) => messages(parseSpec(SPEC.replace(from, to), { lock }), lock);

const BREAKING = [
  ["fn stop();", "", "function api.stop: was removed"],
  ["to: Point", "target: Point", 'function api.move: parameter "to" was renamed to "target"'],
  ["to: Point", "to: Key", 'function api.move: parameter "to" changed its type from Point to Key'],
  ["-> bool", "", "function api.move: its result changed from bool to nothing"],
  [' = "a, (b"', "", 'function api.move: the default of parameter "label" changed from "a, (b" to none'],
  ["stop()", "stop(now: bool = true)", 'function api.stop: parameter "now" was added'],
  ["fn stop", "async fn stop", "function api.stop: its result changed from nothing to async"],
  ["kept", "once", 'function api.watch: parameter "action" changed its lifetime from kept to once'],
  ["y: f32;", "y: f32; z: f32;", 'struct Point: its layout changed: field "z" was added'],
  ["y: f32;", "y: f64;", 'struct Point: its layout changed: field "y" changed its type from f32 to f64'],
  [
    "x: f32; y: f32;",
    "y: f32; x: f32;",
    "struct Point: its layout changed: the order of its fields changed from x, y to y, x",
  ],
  ["right", "up, right", "enum value Key.right: changed from 1 to 2"],
  ["= 4", "= 5", "constant api.MAX: changed from i32 = 4 to i32 = 5"],
  ["prop", "readonly prop", "setter of Ship.speed: was removed"],
  [" extends Ship", "", "handle Boat: no longer extends Ship"],
  ["{ cook, mate }", "{ cook, mate = 4 }", "flag Crew.mate: changed from 2 to 4"],
  ["prop wind", "readonly prop wind", "setter of api.wind: was removed"],
  ["map<u8> = {}", "map<i8> = {}", 'function api.load: parameter "cargo" changed its type from map<u8> to map<i8>'],
  ["[cook, mate]", "[cook]", 'function api.load: the default of parameter "crew" changed from [cook, mate] to [cook]'],
  ["version 2", "", "interface api: went back from version 2 to version 1"],
];

for (const [from, to, expected] of BREAKING) {
  test(expected, () => assert.equal(changesAfter(from, to), [expected]));
}

test("an array's length, and whether names are an enum or flags, are promises too", () => {
  assert.match(changesAfter("; 2]", "; 3]")[0], "its result changed from [f32; 2] to [f32; 3]");
  assert.equal(changesAfter("enum Key { left, right }", "flags Key { left = 0, right = 1 }"), [
    "enum value Key.left: was removed",
    "enum value Key.right: was removed",
  ]);
});

test("additions, new docs, new defaults and a new order pass", () => {
  assert.equal(changesAfter("const MAX", "fn first(); struct New { a: u8 } /** x */ const MAX"), []);
  assert.equal(changesAfter("right", "right, up"), []);
  assert.equal(changesAfter("y: f32", "/// Down.\ny: f32 = 0"), []);
  assert.equal(changesAfter("version 2", "version 3"), []);
  assert.equal(changesAfter("mate }", "mate, guest }"), []);
  assert.equal(changesAfter("[cook, mate]", "[mate, cook]"), []);
  assert.equal(changesAfter("extends Ship;", "extends Hull; handle Hull extends Ship;"), []);
  assert.equal(changesAfter(/(fn move.*)\n(.*)\n(.*)/, "$3 $2 $1"), []);
});

test("a header's enum can move a slot or reuse a retired one, and both are caught", async () => {
  const header = (slots) => {
    const functions = slots.map((name) => `API_FUNCTION(T_Api_${name}) void ${name}();`);
    return parseInputs([{ file: "api.h", text: `enum { T_Api_${slots.join(", T_Api_")} }; ${functions.join(" ")}` }]);
  };
  const first = lockText(await header(["A", "B"]));
  assert.equal(messages(await header(["A", "New", "B"]), first), ["function api.B: moved from slot 1 to slot 2"]);
  const second = lockText(await header(["A"]), asLock(first));
  assert.equal(messages(await header(["A", "C"]), second), ["function api.C: reuses slot 1, retired with fn api.B"]);
});

test("a lock that is damaged, newer or badly merged is refused", async () => {
  for (const [text, expected] of [
    ["", /empty/],
    ["{}", /not a lock/],
    [lock.replace("trestle-lock 1", "trestle-lock 2"), /version 2/],
    [`${lock}<<<<<<< ours\n`, /damaged/],
    [`${lock}0 fn api.other()\n`, /slot 0 twice/],
  ]) {
    assert.match((await refusal(() => asLock(text))).message, expected);
  }
});

test.run();

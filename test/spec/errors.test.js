import { test } from "uvu";
import * as assert from "uvu/assert";
import { SPEC_LIMITS } from "../../dist/src/spec/limits.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { refusal } from "./support.js";

const many = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join(" ");

/** Each spec has one problem, which starts at the »; and what its message and hint must say. */
const CASES = [
  ["interface a { fn f(x: »fn()); }", /no lifetime.*borrowed.*once.*kept/],
  ["interface a { fn f(x: »keep fn()); }", /"keep" is not a lifetime/],
  ["interface a { fn f(x: list<»kept fn()>); }", /callback cannot go here/],
  ["interface a { fn f() -> »once fn(); }", /callback cannot go here/],
  ["interface a { fn f(x: kept fn(y: u8 = »1)); }", /cannot have a default/],
  ["interface a { fn f(»...); }", /variadic/],
  ["interface a { fn f(x: u8 »| string); }", /untagged union/],
  ["interface a { fn f(x: »*u8); }", /raw pointer/],
  ["interface a { fn f(x: u8»[]); }", /list<T>/],
  ["interface a { fn f(x: map<string», u8>); }", /keys are always strings/],
  ["interface a { fn f(x: »set<u8>, y: [u8; 2] = [1, 2], z: map<u8> = {}); }", /no set<...>.*map<T>/],
  ["interface a { fn f(x: [u8»]); }", /a type and a length/],
  ["interface a { fn f(x: [u8; »0]); }", /from 1 to 4096/],
  ["interface a { fn f(x: »[[u8; 4096]; 2]); }", /more than 4096 items/],
  ["interface a { fn f(x: [u8; 2] = »[1]); }", /Write 2 items, not 1/],
  ["interface a { fn f(x: [u8; 2] = [1, »256]); }", /from 0 to 255/],
  ["interface a { fn f(x: map<u8> = »{ a: 1 }); }", /cannot have keys/],
  ["interface a { fn f(x: list<u8> = »{}); }", /in brackets/],
  ["interface a { fn f(x: data = »[1]); }", /\[\] or {}/],
  ["struct S { x: u8 } interface a { fn f(x: S = »{}); }", /field "x" cannot be left out/],
  ["struct A { a: map<»A> }", /A holds A/],
  ["flags F { a, »b = 5 }", /has the bit 4, which is no flag/],
  ["flags F { a = 0x80000000, »b }", /32 flags/],
  ["flags F { a, b } struct S { f: F = a »| b }", /Write a list/],
  ["flags F { left } struct S { f: F = [»lfet] }", /Did you mean "left"/],
  ["flags F { a } interface a { const X: »F = [a]; }", /constant cannot have this type/],
  ["interface engine { prop »x: u8; }", /cannot have a property/],
  ["interface a { fn x(); prop »x: u8; }", /declared twice/],
  ["handle A extends B; handle B extends »A;", /A extends B extends A/],
  ["extern handle A; handle B extends »A;", /cannot be extended/],
  ["handle A { fn f(); } handle B extends A { prop »f: u8; }", /has "f" from A already/],
  ["interface a { fn f(x: »int); }", /no type "int".*Write i32/],
  ["struct Point { x: f64 } interface a { fn f(x: »Piont); }", /Did you mean "Point"/],
  ["interface a { fn f()» fn g(); }", /";" is missing/],
  ["interface a { fn f()»: u8; }", /follows an arrow/],
  ["interface a »{ fn f();", /never closed/],
  ["»interfase a { fn f(); }", /Did you mean "interface"/],
  ["»fn f();", /Functions go in interface/],
  ["interface a {} »/* open", /comment never ends/],
  ['interface a { fn f(x: string = »"\\q"); }', /not an escape/],
  ["interface a { fn f(x: u8 = »256); }", /from 0 to 255/],
  ["interface a { fn f(x: i32 = »1.5); }", /whole number/],
  ["interface a { fn f(x: f32 = »1e39); }", /finite/],
  ["interface a { fn f(x: string? = »null); }", /needs no default/],
  ["enum E { left } interface a { fn f(x: E = »lfet); }", /Did you mean "left"/],
  ["interface a { const X: »list<u8> = []; }", /constant cannot have this type/],
  ["interface a { fn draw_line(); fn »drawLine(); }", /collides with "draw_line"/],
  ["interface a { fn end(); fn »end_(); }", /collides with "end"/],
  ["interface a { fn f(x_1: u8, »x1: u8); }", /collides/],
  ["interface a {} interface »a {}", /declared twice.*<spec>:1/],
  ["interface engine { fn time(); } interface »time {}", /declared twice/],
  ["interface »list {}", /engine\.list/],
  ["interface a { fn »__proto__(); }", /underscore/],
  ["interface a { fn »größe(); }", /ASCII/],
  ["struct S { »to_string: u8 }", /every JavaScript object/],
  ["handle H { fn »then(); }", /promise/],
  ["handle »class;", /keyword/],
  ["handle »Subscription;", /built-in/],
  ["struct A { b: B? } struct B { a: list<»A> }", /A holds B holds A/],
  ["struct »S {}", /no fields/],
  ["enum E { a = 1, »b = 1 }", /both 1/],
  ["enum E { a = 2147483647, »b }", /range of i32/],
  ["interface a { @»stale_ok fn f(); }", /does not belong/],
  ["interface a { @»in_script fn f(); }", /interface engine/],
  ["interface a { @»deprecate fn f(); }", /Did you mean "deprecated"/],
  ["interface a { @»deprecated fn f(); }", /wrong form/],
  ["interface a { @since(»2) fn f(); }", /only at version 1/],
  ["interface a version »0 {}", /not a version/],
  ["handle H { @stale_ok fn »f() -> u8; }", /nothing to give back/],
  ["interface a { async fn f(»resume: u8); }", /"resume"/],
  [`interface a { fn »${"x".repeat(129)}(); }`, /longer than 128/],
  [`interface a { fn f(${many(64, (i) => `a${i}: u8,`)} »z: u8); }`, /at most 64/],
  [`interface a { fn f(x: ${"list<".repeat(33)}»${"list<".repeat(100_000)}); }`, /nested more than 32/],
];

for (const [marked, expected] of CASES) {
  test(`refuses ${marked.slice(0, 70)}`, async () => {
    const { problems } = await refusal(() => parseSpec(marked.replace("»", "")));
    assert.equal(
      problems.map(({ line, column }) => [line, column]),
      [[1, marked.indexOf("»") + 1]],
    );
    assert.match(`${problems[0].message} ${problems[0].hint}`, expected);
  });
}

test("one run reports every problem, each with its place, source line and hint", async () => {
  const { message } = await refusal(() =>
    parseSpec([
      { file: "a.idl", text: "interface a {\r\n\tfn f(x: flaot);\r\n\tfn g(x u8);\r\n}" },
      { file: "b.idl", text: "enum E {}\nstruct S { x: bool = 1 }" },
    ]),
  );
  assert.equal(message.match(/^\S+:\d+:\d+/gm), ["a.idl:2:10", "a.idl:3:9", "b.idl:2:22"]);
  const last = ["b.idl:2:22: 1 is not a value of the type bool.", "  2 | struct S { x: bool = 1 }"];
  assert.ok(message.endsWith([...last, "    |                      ^", "  hint: Write true or false."].join("\n")));
});

test("a hostile spec is refused by a limit, not by the stack or the memory", async () => {
  const hostile = [
    [`${many(50_000, (i) => `struct S${i} { x: S${i + 1} }`)} struct S50000 { x: u8 }`, /nested more than 32/],
    [`struct S0 { x: u8 } ${many(40, (i) => `struct S${i + 1} { x: S${i} }`)}`, /nested more than 32/],
    [`struct S0 { x: u8 } ${many(20, (i) => `struct S${i + 1} { a: S${i}; b: S${i} }`)}`, /more than 4096 fields/],
    [`interface a { ${many(SPEC_LIMITS.slots + 1, (i) => `fn f${i}();`)} }`, /at most 65536 slots/],
    [" ".repeat(SPEC_LIMITS.characters + 1), /longer than/],
    ["} ".repeat(10_000), /Stopped after 100 problems/],
    [`interface a { fn f(x: string = "${"\\\\".repeat(4_000_000)}`, /never ends/],
  ];
  for (const [text, expected] of hostile) assert.match((await refusal(() => parseSpec(text))).message, expected);
});

test.run();

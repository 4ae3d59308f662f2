import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { SUBSCRIPTION } from "../../dist/src/spec/subscription.js";
import { decodeText } from "../../dist/src/spec/text.js";
import { fixture, outline } from "./support.js";

const shop = fixture("generate/fixtures/shop.idl");
const onlyFunction = (text) => parseSpec(`interface a { ${text} }`).interfaces[0].functions[0];

test("slots follow the order of declaration, and a property has one for each direction", () => {
  assert.equal(outline(parseSpec("interface a { fn x(); handle H { prop p: f64; readonly prop q: u8; } fn y(); }")), [
    "0 fn a.x()",
    "4 fn a.y()",
    "1 get H.p() -> f64",
    "2 set H.p(value: f64)",
    "3 get H.q() -> u8",
    "interface a version 1",
    "handle H",
  ]);
});

test("a type is one object wherever it is used, also before its declaration and in another file", () => {
  const { interfaces, types } = parseSpec([
    { file: "a.idl", text: "extern handle H; interface a { fn f(line: Line, h: H) -> Subscription; }" },
    { file: "b.idl", text: "struct Line { from: Point; } struct Point { x: f64 } handle H { fn end(); }" },
  ]);
  const [fn] = interfaces[0].functions;
  assert.equal(
    types.map(({ name }) => name),
    ["Point", "Line", "H"],
  );
  assert.is(fn.params[0].type, types[1]);
  assert.is(fn.params[1].type, types[2]);
  assert.is(types[2].members[0].self, types[2]);
  assert.is(fn.result, SUBSCRIPTION);
});

test("defaults take the form of their type", () => {
  const { params } = onlyFunction(String.raw`enum E { a, b } fn f(a: u32 = 0xff00ff, b: i8 = -128, c: i32 = 2.0,
    d: f64 = -1.5e-3, e: u64 = 18_446_744_073_709_551_615, f: string = "a\0\"\u{1f600}", g: bool = false, h: E = b,
    i: list<E> = [], j: data = "x", k: f32? = 1);`);
  const expected = [0xff00ff, -128, 2, -0.0015, 2n ** 64n - 1n, 'a\0"😀', false, "b", [], "x", 1];
  assert.equal(
    params.map((param) => param.default),
    expected,
  );
});

test("an async function gets a callback to resume with", () => {
  const fn = onlyFunction("async fn wait(seconds: f64) -> string;");
  assert.is(fn.result, undefined);
  assert.equal(fn.params[1], {
    name: "resume",
    type: { kind: "callback", lifetime: "once", params: [{ name: "result", type: { kind: "string" } }] },
  });
});

test("the IDL's own words can be names", () => {
  const text = `interface version version 2 { fn fn(fn: kept fn(once: data), list: list<u8>, data: data);
    fn once(); enum Word { enum, struct } struct Holder { handle: u8; interface: u8; } }`;
  assert.is(outline(parseSpec(text))[0], "0 fn version.fn(fn: kept fn(once: data), list: list<u8>, data: data)");
});

test("doc comments go to what follows them, or to what they end the line of", () => {
  const { interfaces, types } = parseSpec(`
    //// A rule, not a doc.
    interface a {
      /// One.
      ///
      ///   Two.
      @deprecated("No.") /* skipped */ fn f(
        /// Three.
        x: u8,
        y: u8, /// Four.
      ); // not a doc
      fn g();
    }
    enum E { a, /// Five.
      b }`);
  const [f, g] = interfaces[0].functions;
  const docs = [interfaces[0], f, ...f.params, g, ...types[0].values].map(({ doc }) => doc);
  assert.equal(docs, [undefined, "One.\n\n  Two.", "Three.", "Four.", undefined, "Five.", undefined]);
  assert.is(f.deprecated, "No.");
});

test("a function that is in the script has no slot", () => {
  const { functions } = parseSpec("interface engine { @in_script fn state(x: data) -> data; fn quit(); }")
    .interfaces[0];
  assert.equal(
    functions.map(({ slot }) => slot),
    [-1, 0],
  );
});

test("a file reads the same however it was saved", () => {
  const crlf = shop.text.replaceAll("\n", "\r\n");
  const saved = [
    Buffer.from(`\ufeff${shop.text}`),
    Buffer.from(crlf),
    Buffer.from(shop.text.replaceAll("\n", "\r")),
    Buffer.from(`\ufeff${crlf}`, "utf16le"),
    Buffer.from(`\ufeff${crlf}`, "utf16le").swap16(),
    Buffer.from(`#!/usr/bin/env trestle\n${shop.text.replaceAll("\n", " \t\n")}`),
    Buffer.from(shop.text.replaceAll("  fn ", "\u00a0fn\u00a0")),
  ];
  const expected = outline(parseSpec(shop.text));
  for (const bytes of saved) {
    const spec = parseSpec(decodeText(bytes, "shop.idl"));
    assert.equal(outline(spec), expected);
    assert.is(spec.interfaces[0].doc, "Sells things.");
  }
});

test("a spec can have 20,000 functions", () => {
  const functions = Array.from({ length: 20_000 }, (_, index) => `fn f${index}(a: f64) -> f64;`);
  assert.is(parseSpec(`interface big { ${functions.join("\n")} }`).interfaces[0].functions.at(-1).slot, 19_999);
});

test.run();

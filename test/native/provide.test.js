// Scripts call the API that a plugin brings.
import { defineApi } from "trestle-engine";
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { Code, Float, languages, Struct } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { ENDING, library, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");

const parcel = { label: "box", tags: ["a", ""], mood: "cross", extra: { n: 1 } };
/** The function, the IDL's type, what goes in, and what comes back if that differs. */
const ECHOES = [
  ["flag", "bool", true],
  ["small", "i8", -128],
  ["unsigned", "u32", 4294967295],
  ["long", "i64", -(2n ** 63n) + 1n],
  ["huge", "u64", 2n ** 64n - 1n],
  ["real", "f64", new Float(2), 2],
  ["text", "string", "a\0b😀\ufffd"],
  ["text", "string", "long ".repeat(80_000)],
  ["blob", "bytes", Uint8Array.of(255, 0, 1)],
  ["mood", "Mood", null, "cross"],
  ["pair", "Pair", new Struct({ x: 1.5, y: -2.25 }), { x: -2.25, y: 1.5 }],
  ["mixed", "Mixed", new Struct({ whole: 7, part: 0.1 }), { whole: -7, part: -0.1 }],
  ["wide", "Wide", new Struct({ a: 1e300, b: 2n ** 62n, c: -0.5 }), { a: -0.5, b: 2n ** 62n - 1n, c: 1e300 }],
  ["parcel", "Parcel", new Struct(parcel), { ...parcel, int: 3, size: undefined }],
  ["parcel", "Parcel", new Struct({ ...parcel, size: { x: 1, y: 2 } }), { ...parcel, int: 3, size: { x: 1, y: 2 } }],
  ["maybe", "i32?", 0],
  ["maybe", "i32?", null, undefined],
  ["grid", "list<list<f32>>", [[1.5], [], [2, 3]]],
  ["gaps", "list<string?>", ["a", ""]],
  ["tree", "data", { list: [1, 2.5, "x", false], empty: [], map: {}, big: 2n ** 60n }],
];

const TYPES = `enum Mood { calm, cross = 7 } struct Pair { x: f32; y: f32; } struct Mixed { whole: i32; part: f64; }
  struct Wide { a: f64; b: i64; c: f64; }
  struct Parcel { label: string; int: u8; tags: list<string>; size: Pair?; mood: Mood; extra: data; }`;

for (const language of languages) {
  const { call, method, prop, log, say, literal, lambda } = language;
  const shop = (lines) => scripted({ shop: library("shop") }, language, lines);
  const attempt = (expression) => log(`attempt(${lambda("", expression)})`);

  test(`${language.name}: every type goes into a plugin and comes back`, async () => {
    const seen = [];
    const probe = defineApi(
      `${TYPES} interface probe { ${ECHOES.map(([, type], index) => `fn got${index}(value: ${type});`).join(" ")} }`,
      { probe: Object.fromEntries(ECHOES.map((_, index) => [`got${index}`, (value) => seen.push(value)])) },
    );
    const lines = ECHOES.map(([name, , value], index) =>
      call(`probe.got${index}`, call(`mirror.${name}`, literal(value))),
    );
    const game = await scripted({ mirror: library("mirror") }, language, [...lines, log("engine.mirror.GREETING")], {
      apis: [probe],
    });
    for (const [index, row] of ECHOES.entries()) assert.equal(seen[index], row.at(-1), row[0]);
    assert.equal(game.takeLog(), ['"??/" */ é']);
    game.host.dispose();
  });

  test(`${language.name}: a plugin's handles have an owner, and are finalized once`, async () => {
    const game = await shop([
      language.attempt,
      language.let("till", call("shop.open", "5")),
      language.let("other", call("shop.open", "20")),
      `${prop("till", "total")} = 6`,
      log(call("shop.sum", literal([new Code("till"), new Code("other")]), call("shop.office"))),
      log(language.same(call("shop.office"), call("shop.office"))),
      method("till", "close"),
      method("till", "close"),
      attempt(method("till", "sell", "1")),
      language.let("entity", call("world.spawn")),
      log(language.same(call("shop.badge", "entity"), "entity")),
    ]);
    const [sum, same, finalized, stale, sameEntity] = game.takeLog();
    assert.equal([sum, same, finalized, sameEntity], ["126", "true", "build 1 finalizes 6", "true"]);
    assert.match(stale, "a stale handle");
    game.host.unload(`main${language.ending}`);
    assert.equal(game.takeLog(), ["build 1 finalizes 20"]);
    game.host.dispose();
    assert.equal(game.takeLog(), ["build 1 finalizes 100", "build 1 shuts down"]);
  });

  test(`${language.name}: a plugin takes callbacks of each lifetime, and can be waited for`, async () => {
    const game = await shop([
      log(call("shop.each", "3", lambda("index", language.text("index")))),
      language.let("till", call("shop.open", "0")),
      language.let("listening", method("till", "on_sale", lambda("amount", log("amount")))),
      method("till", "sell", "4"),
      method("listening", "cancel"),
      method("till", "sell", "5"),
      method("till", "on_sale", lambda("amount", log("amount"))),
      method("till", "close"),
      call("shop.later"),
      call("shop.later", lambda("", say("later"))),
      language.asyncDef("order", "", log(language.await(call("shop.order", "21")))),
      call("on_start", "order"),
    ]);
    assert.equal(game.takeLog(), ["012", "4", "nobody listens", "build 1 finalizes 9", "nothing for later"]);
    assert.equal(game.step(3), ["later", "42"]);
    assert.equal(
      game.host.callbacks().filter(({ script }) => script !== `shop${ENDING}`),
      [],
    );
    game.host.dispose();
  });

  test(`${language.name}: failures on either side are errors, and none is lost`, async () => {
    const game = await shop([
      language.attempt,
      language.def("fail", "", language.raise("bang")),
      attempt(call("shop.refuse", literal("closed"))),
      attempt(call("shop.refuse", literal(""))),
      attempt(call("shop.garble")),
      attempt(call("shop.each", "1", "fail")),
      attempt(call("shop.call_stale")),
      call("shop.careless", "fail"),
      language.def("later", "", language.raise("later")),
      call("shop.later", "later"),
    ]);
    const expected = [
      /shop.refuse: closed/,
      /gave no reason/,
      /result expected string, got invalid/,
      /bang/,
      /after its call returned/,
    ];
    const lines = game.takeLog();
    for (const [index, pattern] of expected.entries()) assert.match(lines[index], pattern);
    game.host.step();
    assert.equal(
      game.errors.map(({ file, message }) => [file, message.match(/bang|later/)[0]]),
      ["bang", "later"].map((word) => [`main${language.ending}`, word]),
    );
    assert.not(game.host.quitting);
    game.host.dispose();
  });
}

anyTest.run();

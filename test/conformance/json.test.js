// JSON, and the folders that a top level lists, in every language.
import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodeJson } from "../../dist/src/engine/json/decode.js";
import { encodeJson } from "../../dist/src/engine/json/encode.js";
import { failureOf, gameOf } from "../support/game.js";
import { javascript, lua, python } from "../support/languages.js";

const decode = (text) => decodeJson(text, "it", () => {});
const encode = (value, indent = 0) => encodeJson(value, indent, () => {});
const LEVEL = '{"empty":[],"id":9007199254740993,"name":"é\\n","none":{},"tiles":[1,null,2.5,true]}';

for (const L of [lua, python, javascript]) {
  const main = `main${L.ending}`;

  test(`${L.name}: a level is read, written back, and followed`, async () => {
    const read = L.log(L.call("json.encode", L.call("files.read_json", '"levels/1.json"')));
    const list = L.log(L.call("json.encode", L.call("files.list", '"levels"')));
    const modules = { "levels/1.json": Buffer.from(`\ufeff${LEVEL}\r\n`, "utf16le") };
    const game = await gameOf({ [main]: L.script(read, list) }, { modules, reload: "keep" });
    assert.equal(game.takeLog(), [LEVEL, '["1.json"]']);

    const { error } = await game.save("levels/1.json", '{\n  "a": [1, 2,]\n}');
    assert.match(
      error.message,
      'cannot read levels/1.json as JSON, at line 2, column 14: expected a value, and found "]"',
    );
    await game.edit("levels/1.json", "[2.0]");
    await game.edit("levels/more/2.json", "{}");
    assert.equal(game.takeLog(), ["[2]", '["1.json","more"]']);
    assert.match((await game.save("levels/more/3.json", "{}")).error.message, "Nothing that is loaded uses");
    rmSync(join(game.root, "levels/more"), { recursive: true });
    await game.host.reload("levels/more/2.json");
    assert.equal(game.takeLog(), ['["1.json"]']);
  });

  test(`${L.name}: a user's own "json" takes the place of the built-in one`, async () => {
    const apis = [defineApi("interface json { fn own() -> string; }", { json: { own: () => "mine" } })];
    const game = await gameOf({ [main]: L.script(L.log(L.call("json.own"))) }, { apis });
    assert.equal(game.takeLog(), ["mine"]);

    // As a plugin's does when a script loads it, unless that has used the built-in one.
    const running = await gameOf({
      [main]: L.script(L.call("on_update", L.lambda("", L.log(L.call("json.decode", '"1"'))))),
    });
    running.host.engine.core.addApi(
      defineApi("interface json { fn decode(text: string) -> string; }", { json: { decode: () => "mine" } }),
    );
    assert.equal(running.step(), ["mine"]);
  });
}

test("it reads and writes what JSON.parse and JSON.stringify do", () => {
  const isExact = (text) => !/\d{16}/.test(text.replace(/\.\d+/g, ""));
  const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), fc.nat(4), (value, indent) => {
    const text = JSON.stringify(value, null, indent);
    assert.is(encode(value, indent), text);
    if (isExact(text)) assert.is(JSON.stringify(decode(text), null, indent), text);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("it refuses what JSON.parse refuses", () => {
  const pieces = fc.constantFrom(...'[]{}",:\\ \n0-1.e+u/', "true", "null", '"a"', "\\u00e9");
  const reads = (parse, text) => {
    try {
      return JSON.stringify(parse(text));
    } catch {
      return undefined;
    }
  };
  const property = fc.property(fc.string({ unit: pieces, maxLength: 6 }), (text) =>
    assert.is(reads(decode, text), reads(JSON.parse, text)),
  );
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});

test("what data cannot hold is an error that says where", async () => {
  const message = async (work) => (await failureOf(work)).message;
  assert.match(await message(() => decode("{\n// a note\n}")), /line 2, column 1: .* JSON has no comments/);
  assert.match(await message(() => decode("[1e999]")), "column 2: this number is too large");
  assert.match(await message(() => decode('"\\ud800"')), "half of a surrogate pair");
  assert.match(await message(() => decode("[".repeat(1e6))), "nested more than 100 deep");
  assert.match(await message(() => decode(`[${"0,".repeat(2 ** 22)}0]`)), "larger than 64 MB");
  assert.match(await message(() => encode({ hero: { hp: [Number.NaN] } })), 'cannot hold NaN, under the key "hp"');
  assert.match(await message(() => encode(Uint8Array.of(1))), "cannot hold bytes");
  assert.match(await message(() => encode([[Array(100_000).fill(0)]], 255)), "larger than 64 MB");
  assert.equal(Object.keys(decode('{"__proto__":1}')), ["__proto__"]);
  assert.equal(decode("[-9223372036854775808,9223372036854775808]"), [-(2n ** 63n), 2 ** 63]);
});

test.run();

import fc from "fast-check";
import { SpecError } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { breakingChanges } from "../../dist/src/generate/breaking.js";
import { jsonModel } from "../../dist/src/generate/json.js";
import { lockText } from "../../dist/src/generate/lock.js";
import { parseInputs } from "../../dist/src/spec/inputs.js";
import { readLock } from "../../dist/src/spec/lock.js";
import { parseSpec } from "../../dist/src/spec/parse.js";
import { anySpec } from "./arbitrary.js";
import { fixture, outline } from "./support.js";

const seed = 1;

test("any spec comes back from its JSON, and keeps its own lock", async () => {
  const property = fc.asyncProperty(anySpec, async (text) => {
    const spec = parseSpec(text);
    const json = jsonModel(spec);
    const again = await parseInputs([{ file: "sample.json", text: json }]);
    assert.equal(outline(again).sort(), outline(spec).sort());
    assert.is(jsonModel(again), json);
    const lock = lockText(spec);
    assert.equal(breakingChanges(spec, readLock({ file: "lock", text: lock })), []);
    assert.is(lockText(parseSpec(text, { lock })), lock);
  });
  await fc.assert(property, { seed, numRuns: 200 });
});

const shop = fixture("generate/fixtures/shop.idl");
const header = fixture("spec/fixtures/api-table.h").text + fixture("spec/fixtures/drawing.h").text;
const SAMPLES = [
  ["shop.idl", shop.text, 1500],
  ["shop.json", jsonModel(parseSpec(shop.text)), 300],
  ["drawing.h", header, 200],
];

for (const [file, original, numRuns] of SAMPLES) {
  test(`a damaged ${file} is read, or refused at a place inside it`, async () => {
    const pieces = original.match(/\w+|\s+|./gs);
    const edit = fc.tuple(
      fc.nat(pieces.length - 1),
      fc.nat(3),
      fc.oneof(fc.constantFrom("", ...pieces), fc.string({ unit: "binary" })),
    );
    let refused = 0;
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
      const damaged = [...pieces];
      for (const [at, count, insert] of edits) damaged.splice(at, count, insert);
      const text = damaged.join("");
      const lines = text.split(/\r\n?|\n/);
      try {
        await parseInputs([{ file, text }]);
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        refused++;
        for (const { line, column, hint } of error.problems) assert.ok(column <= lines[line - 1].length + 1 && hint);
      }
    });
    await fc.assert(property, { seed, numRuns });
    assert.ok(refused > numRuns / 4);
  });
}

test("through any history of adding, removing and reordering, a slot is never moved or reused", () => {
  const version = fc.uniqueArray(fc.constantFrom(..."abcdefgh"));
  const property = fc.property(fc.array(version, { maxLength: 8 }), (history) => {
    const everUsed = new Set();
    let slots = new Map();
    let lock;
    for (const names of history) {
      const spec = parseSpec(`interface api { ${names.map((name) => `fn ${name}();`).join(" ")} }`, { lock });
      const now = new Map(spec.interfaces[0].functions.map(({ name, slot }) => [name, slot]));
      for (const [name, slot] of now) {
        assert.ok(slots.has(name) ? slot === slots.get(name) : !everUsed.has(slot));
        everUsed.add(slot);
      }
      slots = now;
      lock = lockText(spec, lock && readLock({ file: "lock", text: lock }));
    }
  });
  fc.assert(property, { seed, numRuns: 200 });
});

test.run();

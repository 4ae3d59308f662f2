// "trestle-engine/testing".
import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { ScriptError } from "trestle-engine";
import { assertEqual, assertNear, loadTestGame } from "trestle-engine/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { hostName } from "../../dist/src/spec/names.js";
import { lineDiff } from "../../dist/src/testing/line-diff.js";
import { folderWith } from "../support/folders.js";
import { failureOf } from "../support/game.js";
import { SQUARE } from "./support.js";

const square = (options) => loadTestGame({ "main.lua": SQUARE }, options);
const messageOf = async (work) => (await failureOf(work)).message;

test("it has every power that a test file has", async () => {
  const game = await square();
  const { functions } = engineSpec().interfaces.find(({ name }) => name === "testing");
  const lacking = functions.map(hostName).filter((name) => !(name in { ...game, assertEqual, assertNear }));
  assert.equal(lacking, ["test", "skip", "assertTrue"]); // the runner's own
  game.dispose();
});

test("it steps, presses keys, and reads what happened", async () => {
  const game = await square();
  game.press("right");
  game.step(3);
  assert.equal(game.events(), [{ name: "moved", payload: { x: 1 }, script: "main.lua", frame: 0 }]);
  game.hold("right");
  assert.is(
    game.stepUntil(() => game.state("main.lua").x === 5),
    4,
  );
  assert.equal(game.calls("drawing.fillRect").at(-1).args, [5, 4, 8, 8, 0xffcc00, 1]);
  assert.match(await messageOf(() => game.stepUntil(async () => false)), "async");
  assert.match(await messageOf(() => game.press("rihgt")), '"right"');
  assert.is(game.host.seed, 1);
  game.dispose();
});

test("it fakes a service", async () => {
  const game = await loadTestGame({
    "main.lua": 'local e = require("engine"); e.on_update(function() print(e.services.call("price", 2)) end)',
  });
  const fake = game.fakeService("price", (count) => count * 7);
  game.step();
  assert.equal(
    game.logs().map(({ message }) => message),
    ["14"],
  );
  fake.cancel();
  assert.match(await messageOf(() => game.step()), "no script provides");
  assert.throws(() => game.dispose(), /no script provides/);
});

test("a script's error is thrown, unless it is expected", async () => {
  const [surprised, warned, disappointed] = [await square(), await square(), await square()];
  for (const game of [warned, disappointed]) game.expectError("boom");
  for (const game of [surprised, warned]) game.press("b");
  const error = await failureOf(() => surprised.step(5));
  assert.instance(error, ScriptError);
  assert.equal([error.line, surprised.host.frame], [4, 1]);
  warned.step(5);
  warned.dispose();
  assert.throws(() => disappointed.dispose(), /no script raised one/);
  assert.match(await messageOf(() => loadTestGame({ "main.lua": "error('early')" })), "early");
  assert.match(await messageOf(() => loadTestGame({ "game.toml": 'plugins = ["x"]' })), "allowPlugins");
});

test("it compares the screen, of any size, with a picture", async () => {
  const root = folderWith({ "main.lua": SQUARE, "damaged.png": "not a picture" });
  const [updating, small] = [await loadTestGame(root, { update: true }), await loadTestGame(root, { width: 16 })];
  updating.assertScreen("a.png");
  assert.match(await messageOf(() => small.assertScreen("a.png")), "the screen is 16×240, and a.png is 320×240");
  assert.ok(existsSync(join(root, "a.diff.png")));
  assert.match(await messageOf(() => small.assertScreen("damaged.png")), "damaged.png cannot be read");
});

test("a comparison names the first difference, and shows the lines around each", async () => {
  const list = Array.from({ length: 30 }, (_, index) => index);
  assert.is(
    await messageOf(() => assertEqual({ list: list.toSpliced(15, 1) }, { list })),
    "at list[15]: expected 15, got 16\n- expected\n+ actual\n\n  …\n      13\n      14\n-     15\n      16\n      17\n  …",
  );
  assert.is(await messageOf(() => assertEqual("1", 1, "score")), 'score: expected 1, got "1"');
  assert.match(await messageOf(() => assertEqual({}, { "a b": null })), 'at ["a b"]: expected null, got nothing');
  assert.match(await messageOf(() => assertEqual(`${"x".repeat(500)}a`, `${"x".repeat(500)}b`)), /…x+b", got …x+a"$/);
  assert.is(await messageOf(() => assertNear(1.2, 1, 0.1)), "expected 1 ± 0.1, got 1.2");
  for (const [a, b] of [
    [[], {}],
    [Number.NaN, 0],
    [new Map([[1, 2]]), new Map()],
    [new Map([[1, 2]]), new Set([[1, 2]])],
    [new Date(1), new Date(2)],
    [Float32Array.of(1), Float32Array.of(2)],
    [Uint8Array.of(1), Uint8Array.of(2)],
  ]) {
    assert.throws(() => assertNear(a, b));
  }
  assertEqual({ a: Number.NaN, b: [Infinity, 0] }, { b: [Infinity, -0], a: Number.NaN });
  assertNear({ x: 0.1 + 0.2 }, { x: 0.3 });
  const holding = (...keys) => [new Set(keys), new Map(keys.map((key) => [key, new Date(1)])), Float32Array.of(1)];
  assertEqual(holding("a", 2), holding(2, "a"));
  assert.match(await messageOf(() => assertEqual(new Set([1, 2]), new Set([3, 1]))), "expected 3, got 2");
});

test("two values compare equal exactly when they are", () => {
  const leaf = fc.constantFrom(null, true, 0, 1, "", "1", "a\nb");
  const key = fc.constantFrom("a", "b", "toString");
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 2 }, leaf, fc.array(tie("tree"), { maxLength: 2 }), fc.dictionary(key, tie("tree"))),
  }));
  const sorted = (value) =>
    JSON.stringify(value, (_, v) =>
      Object(v) === v && !Array.isArray(v)
        ? Object.fromEntries(Object.entries(v).sort(([a], [b]) => a.localeCompare(b)))
        : v,
    );
  const property = fc.property(tree, tree, (a, b) => {
    assertEqual(a, structuredClone(a));
    if (sorted(a) !== sorted(b)) assert.throws(() => assertEqual(a, b), /expected/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a difference between huge values stays short", () => {
  const lines = (prefix) => Array.from({ length: 200_000 }, (_, index) => prefix + index);
  assert.is(lineDiff(lines("a"), lines("b")).at(-1), "  … and 399940 more lines");
});

test.run();

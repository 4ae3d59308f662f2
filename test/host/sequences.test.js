// Random sequences of register, cancel, fault and reload, against a model of what should be alive.
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { languages } from "../support/languages.js";

const ACTIONS = ["register", "register", "cancel", "fault", "step", "reload", "failed reload", "restart"];

for (const L of languages) {
  const main = `main${L.ending}`;
  const slot = 'state["subs"][key]';
  const version = (label, ...more) =>
    L.script(
      L.let("state", L.call("state", L.literal({ subs: {} }))),
      L.def("tick", "", L.say(label)),
      L.def("register", "key", `${slot} = ${L.call("on_draw", "tick")}`),
      L.def("cancel", "key", L.method(slot, "cancel")),
      L.def("fault", "key", L.call("timers.after", "0", "tick"), L.raise("fault")),
      ...["register", "cancel", "fault"].map((name) => L.call("services.provide", `"${name}"`, name)),
      ...more,
    );

  test(`${L.name}: no sequence leaks, loses or doubles a callback`, async () => {
    const game = await gameOf({ [main]: version("v0") });
    const { host } = game;
    const property = fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(5)), { minLength: 10, maxLength: 25 }),
      async (steps) => {
        await game.edit(main, version("v0"));
        await host.restart();
        let [label, keys, alive, timers] = ["v0", [], new Set(), 0];
        for (const [index, [action, pick]] of steps.entries()) {
          const key = keys[pick % keys.length];
          if (action === "register") {
            host.call("register", `k${index}`);
            keys.push(`k${index}`);
            alive.add(`k${index}`);
          } else if (action === "cancel" && key) {
            host.call("cancel", key);
            alive.delete(key);
          } else if (action === "fault") {
            assert.throws(() => host.call("fault"), /fault/);
            timers++;
          } else if (action === "step") {
            assert.equal(game.step(), Array(alive.size + timers).fill(label));
            timers = 0;
          } else if (action === "reload" || action === "restart") {
            label = `v${index}`;
            await game.edit(main, version(label));
            if (action === "restart" && (await host.restart(main)).ok) [keys, alive, timers] = [[], new Set(), 0];
          } else if (action === "failed reload") {
            const harm = [...keys.map((each) => `cancel("${each}")`), 'register("new")', 'fault("")'];
            assert.not.ok((await game.save(main, version("bad", ...harm))).ok);
          }
          const expected = 3 + alive.size + timers;
          assert.equal([host.stats().callbacks, host.stats().handles], [expected, expected]);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test(`${L.name}: any value that goes in comes out the same`, async () => {
    const text = fc.string({ unit: "binary" });
    const wide = fc.bigInt(2n ** 53n, 2n ** 63n - 1n);
    // In Lua, bytes that are valid text are text, and a map has no null values.
    const bytes = fc.uint8Array().map((some) => Uint8Array.of(255, ...some));
    const { data } = fc.letrec((tie) => ({
      data: fc.oneof(
        { maxDepth: 4 },
        fc.oneof(fc.boolean(), fc.double(), fc.maxSafeInteger(), wide, text, bytes),
        fc.array(fc.option(tie("data"))),
        fc.dictionary(text, tie("data"), { noNullPrototype: true }),
      ),
    }));
    const record = fc.record(
      {
        a: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
        b: fc.bigInt(0n, 2n ** 64n - 1n),
        c: fc.float(),
        d: fc.array(fc.integer()),
        e: text,
        f: fc.uint8Array(),
        g: data,
      },
      { noNullPrototype: true },
    );
    let echo;
    const api = defineApi(
      `struct All { a: i64; b: u64; c: f32; d: list<i32>; e: string; f: bytes; g: data; }
       interface probe { fn keep(echo: kept fn(all: All) -> All); }`,
      { probe: { keep: (callback) => (echo = callback) } },
    );
    await gameOf({ [main]: L.script(L.call("probe.keep", L.lambda("all", "all"))) }, { apis: [api] });
    fc.assert(
      fc.property(record, (all) => deepStrictEqual(echo(all), all)),
      { seed: 1, numRuns: 300 },
    );
  });
}

test.run();

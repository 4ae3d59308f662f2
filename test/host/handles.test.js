// How long an embedder's handles last, and how many a script may have.
import { setImmediate as settled } from "node:timers/promises";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Engine } from "../../dist/src/engine/engine.js";
import { failureOf, gameOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";

const SPEC = `handle Thing { prop x: i32; }
struct Pack { first: Thing?; more: list<Thing>; }
interface a {
  fn fresh() -> Thing;
  fn shared() -> Thing;
  fn lent() -> Thing;
  fn pooled() -> Thing;
  fn hidden();
  async fn load() -> Pack;
  async fn old() -> Thing;
}`;

function thingApi() {
  const made = { disposed: [], sun: { x: 7 } };
  const pooled = { x: 5 };
  made.api = defineApi(SPEC, (context) => {
    made.context = context;
    made.owned = (x) => {
      const thing = { x };
      context.own(thing, () => made.disposed.push(x));
      return thing;
    };
    return {
      a: {
        fresh: () => ({ x: 0 }),
        shared: () => made.sun,
        lent: () => context.lend({ x: 1 }),
        pooled: () => context.lend(pooled),
        hidden: () => void made.owned(0),
        async load() {
          await null;
          made.owned(9);
          return { first: made.owned(1), more: [made.owned(2)] };
        },
        old: async () => made.sun,
      },
    };
  });
  return made;
}

async function start(scripts, options) {
  const made = thingApi();
  return { made, ...(await gameOf(scripts, { apis: [made.api], ...options })) };
}

const FEW = { limits: { handles: 50, timeMs: 60_000 } };
const plain = lua.script("a = engine.a");

for (const language of languages) {
  const file = `main${language.ending}`;
  const onStart = (...body) => [language.asyncDef("begin", "", ...body), language.call("on_start", "begin")];

  test(`${language.name}: what is owned after an await goes to the script that waits for it`, async () => {
    const source = language.script(onStart(language.await("engine.a.load()"), language.await("engine.a.old()")));
    const { host, made, step } = await start({ [file]: source });
    made.sun = made.owned(3); // the embedder's own, from before the wait
    step();
    await settled();
    assert.equal(made.disposed, []);
    host.unload(file);
    assert.equal(made.disposed.splice(0), [2, 1]);
    host.dispose();
    assert.equal(made.disposed, [9, 3]);
  });

  test(`${language.name}: a script fills only its own quota of handles, and leaves none behind`, async () => {
    const source = language.script(onStart(...Array(100).fill("engine.a.fresh()")));
    const { host, errors } = await start({ [file]: source, "other.lua": plain }, FEW);
    host.step();
    assert.match(errors[0].message, `a.fresh: the implementation's result cannot cross: ${file} has 50 live handles`);
    assert.equal([errors[0].kind, errors[0].line], ["error", 2]);
    assert.is(host.evaluate("other.lua", "a.fresh().x"), "0");
    host.unload(file);
    assert.is(host.stats().handles, 1);
    host.dispose();
  });

  test(`${language.name}: a lent handle ends with its frame`, async () => {
    const source = language.script(
      language.attempt,
      language.let("first", "engine.a.pooled()"),
      language.def("tick", "", ...Array(40).fill("engine.a.lent()")),
      language.def(
        "look",
        "",
        language.log("engine.a.pooled().x"),
        language.log(`attempt(${language.lambda("", "first.x")})`),
      ),
      language.call("on_update", "tick"),
      language.call("on_draw", "look"),
    );
    const { host, step } = await start({ [file]: source }, FEW);
    const before = host.snapshot();
    assert.equal(step(), ["5", "no error"]);
    const after = host.snapshot();
    for (const snapshot of [after, before, after]) {
      await host.restore(snapshot);
      const [pooled, first] = step();
      assert.is(pooled, "5");
      assert.match(first, snapshot === before ? "no error" : "stale handle");
    }
    assert.is(host.stats().handles, 2); // the subscriptions
    host.dispose();
  });

  test(`${language.name}: handles work beyond 2^32 ids`, async () => {
    const source = language.script(language.log("engine.a.shared().x"));
    const log = [];
    const engine = new Engine({
      files: { [file]: source },
      apis: [thingApi().api],
      onLog: (entry) => log.push(entry.message),
    });
    engine.core.handles.lastId = 2 ** 32;
    await engine.scripts.start(file, engine.settingsFor(file, {}));
    assert.equal(log, ["7"]);
    engine.scripts.dispose();
  });
}

test("what arrives for a script that has gone is disposed at once", async () => {
  const { host, made, step } = await start({ "main.lua": lua.script("engine.on_start(engine.a.load)") });
  step();
  host.unload("main.lua");
  await settled();
  assert.equal(made.disposed, [1, 2]);
  host.dispose();
});

test("objects that a script owns and never sees count too", async () => {
  const { host, made } = await start({ "main.lua": plain }, FEW);
  const error = await failureOf(() => host.evaluate("main.lua", "for _ = 1, 60 do a.hidden() end"));
  assert.match(error.message, "main.lua owns 50 objects, which is its limit of handles");
  assert.is(made.disposed.length, 1);
  host.dispose();
});

test("a handle lasts while any script has it, and its object can cross again afterwards", async () => {
  const holder = lua.script("sun = engine.a.shared()");
  const { host, made } = await start({ "a.lua": holder, "b.lua": holder });
  const both = host.snapshot();
  host.unload("a.lua");
  assert.is(host.evaluate("b.lua", "sun.x"), "7");
  host.unload("b.lua");
  assert.is(host.stats().handles, 0);
  const none = host.snapshot();
  for (const snapshot of [none, both, none, both]) {
    await host.restore(snapshot);
    if (snapshot === none) await host.load("a.lua");
    assert.is(host.evaluate("a.lua", 'sun.x, sun == require("engine").a.shared()').replace(/\W+/, " "), "7 true");
  }
  await host.restore(none);
  made.context.release(made.sun);
  assert.match((await failureOf(() => host.restore(both))).message, "the Thing with handle 1 has ended since");
  host.dispose();
});

test.run();

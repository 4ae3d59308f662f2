// A game of several languages, and a test in each.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { clients } from "./client.js";

const open = clients(test);

test("one stack, and each kind of step, goes from Lua through Python into TypeScript", async () => {
  const client = await open({
    "game.toml": 'scripts = ["main.lua", "price.py", "tax.ts"]',
    "main.lua": `local engine = require("engine")
engine.on_start(function()
  local count = 3
  local price = engine.services.call("price", count) -- @buy
  print(price) -- @bought
  engine.services.call("price", -1) -- @steal
end)`,
    "price.py": `import engine

def price(count):
    net = count * 10  # @net
    gross = engine.services.call("tax", net)  # @ask
    return gross  # @answer

engine.services.provide("price", price)`,
    "tax.ts": `import engine from "engine";

type Money = number;

engine.services.provide("tax", (net: Money): Money => {
  if (net < 0) throw new RangeError("below zero"); // @check
  return net * 2; // @tax
});`,
  }).begin();
  await client.breakAt("main.lua", "buy");
  assert.equal(await client.walk("configurationDone", "next", "stepBack"), ["buy", "bought", "buy"]);
  assert.equal(await client.walk("stepIn", "next", "stepIn", "next"), ["net", "ask", "check", "tax"]);
  assert.equal(client.places, ["tax", "ask", "buy"]);
  assert.equal([await client.value("net", { level: 1 }), await client.value("count", { level: 2 })], ["30", "3"]);
  assert.equal(await client.walk("stepBack", "stepBack", "stepIn"), ["check", "ask", "check"]);
  await client.assign("net", "50");
  assert.equal(await client.walk("stepOut", "stepOut", "continue"), ["answer", "bought", "check"]);
  assert.equal([client.cause.reason, client.places], ["exception", ["check", "ask", "steal"]]);
  assert.is(await client.go(), "ended");
  assert.equal(client.printed(), ["100"]);
});

test("a hover finds members and elements, and runs no code", async () => {
  const client = await open({
    "game.toml": 'scripts = ["a.lua", "b.py", "c.js"]',
    "a.lua": `local Base = setmetatable({ speed = 3 }, { __index = function() print("ran") end })
local hero = setmetatable({ bag = { 7, 8, ["a b"] = 9 }, body = require("engine").world.spawn() }, { __index = Base })
local at = 2
debug.debug()`,
    "b.py": `import collections, engine
class Base:
    speed = 3
    def __getattr__(self, name): print("ran")
class Hero(Base):
    lazy = property(lambda self: print("ran"))
hero, at, size = Hero(), 1, engine.drawing.measure_text("")
hero.bag, hero.body, hero.keys = [7, 8], engine.world.spawn(), collections.defaultdict(lambda: print("ran"), a=9)
later = "the module's"
def stop():
    breakpoint()
    later = 2
stop()`,
    "c.js": `import { world } from "engine";
const base = Object.create(new Proxy({}, { get: () => console.log("ran") }), { speed: { value: 3 } });
const hero = { __proto__: base, bag: [7, 8], body: world.spawn(), get lazy() { console.log("ran"); } }, at = 1;
debugger;`,
  }).begin({ frames: 1 });
  const own = [
    { 'hero.bag["a b"]': "9", "hero.bag[1]": "7" },
    { 'hero.keys["a"]': "9", later: "none", "hero.keys[at]": "none", "hero.keys.a": "none", "size.width": "0.0" },
    { "hero?.bag.length": "2", "hero.lazy": "[Getter]" },
  ];
  for (const [index, more] of own.entries()) {
    await client.go(index === 0 ? "configurationDone" : "continue");
    const hover = (code) => client.value(code, { context: "hover" }).catch(() => "none");
    const shared = { "hero.speed": "3", "hero.bag[at]": "8", "hero.body.x": "0", "at + 0 * at": index ? "1" : "2" };
    const wanted = { ...shared, "hero.missing": "none", nothing: "none", "print(1)": "none", ...more };
    for (const [code, text] of Object.entries(wanted)) assert.is(await hover(code), text, `${index} ${code}`);
    await hover("hero.lazy");
  }
  assert.equal([await client.go(), client.printed()], ["ended", []]);
});

const COUNTER = `local engine = require("engine")
local state = engine.state({ count = 0 })
engine.on_update(function()
  state.count = state.count + 1 -- @count
  print("count " .. state.count)
end)`;

const TESTS = {
  "count_test.lua": `local testing = require("engine").testing
it("counts on", function() error("not this one") end)
it("counts", function()
  assert.has_error(function() error("meant") end)
  testing.step(2) -- @step
  local found = testing.state("main.lua").count -- @read
  assert.are.equal(3, found) -- @assert
end)`,
  "test_count.py": `import pytest
from engine import testing

def test_counts():
    with pytest.raises(KeyError):
        {}["meant"]
    testing.step(2)  # @step
    found = testing.state("main.lua")["count"]  # @read
    assert found == 3  # @assert`,
  "count.test.ts": `import { expect, test } from "vitest";
import { testing } from "engine";

test("counts", () => {
  expect(() => { throw new Error("meant"); }).toThrow();
  testing.step(2); // @step
  const found: number = testing.state("main.lua").count; // @read
  expect(found).toBe(3); // @assert
});`,
};

for (const [file, text] of Object.entries(TESTS)) {
  test(`${file} stops at the assertion that fails, and goes back from there`, async () => {
    const client = await open({ "main.lua": COUNTER, [file]: text }).begin({ program: file, test: "counts" });
    assert.is(await client.go("configurationDone"), "assert");
    assert.equal([client.cause.reason, await client.value("found")], ["exception", "2"]);
    assert.equal(await client.walk("stepBack", "stepBack"), ["assert", "read"]);
    await client.breakAt("main.lua", "count");
    assert.is(await client.go("reverseContinue"), "count");
    assert.equal([client.places, await client.value("state.count")], [["count", "step"], "1"]);
    await client.assign("state.count", "2");
    assert.is(await client.go(), "ended");
    assert.equal(client.printed(), ["count 1", "count 2", "count 3"]);
    assert.match(client.printed("console").at(-1), /^1 passed/);
    assert.is(await client.exitCode(), 0);
  });
}

test("a test stops once for an error in its game, and not for one that it expects, nor for a skip", async () => {
  const client = await open({
    "main.lua": `local engine = require("engine")
engine.on_update(function()
  if engine.frame() == 1 then error("early") end
  if engine.frame() == 3 then error("late") end -- @late
end)`,
    "main_test.lua": `local testing = require("engine").testing
it("is skipped", function() testing.skip("not today") end)
it("fails", function()
  testing.expect_error("early")
  testing.step(5) -- @step
end)
it("never ends", function()
  local turns = 0 -- @endless
  while true do turns = turns + 1 end -- @loop
end)`,
  }).begin({ program: "main_test.lua" });
  await client.breakAt("main_test.lua", "endless");
  assert.is(await client.go("configurationDone"), "late");
  assert.equal(client.places, ["late", "step"]);
  assert.equal(await client.walk("reverseContinue", "continue", "continue"), ["main_test.lua:4", "late", "endless"]);
  assert.equal(await client.walk("next", "next", "next", "stepBack"), ["loop", "loop", "loop", "loop"]);
  assert.is(await client.value("turns"), "1");
  await client.terminateRequest();
  assert.is(await client.exitCode(), 1);
  assert.match(client.printed("console").at(-1), "2 failed, 1 skipped");
});

test.run();

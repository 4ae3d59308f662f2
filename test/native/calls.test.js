// A plugin calls the host.
import { setImmediate as settled } from "node:timers/promises";
import { defineApi } from "trestle-engine";
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { failureOf } from "../support/game.js";
import { lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { compile, ENDING, generated, library, pluginGame, SPECS, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");

const mirror = defineApi(SPECS.mirror, {
  mirror: new Proxy(
    {
      pair: ({ x, y }) => ({ x: y, y: x }),
      mixed: ({ whole, part }) => ({ whole: -whole, part: -part }),
      wide: ({ a, b, c }) => ({ a: c, b: b - 1n, c: a }),
      real() {
        throw new Error("unlucky");
      },
    },
    { get: (own, name) => own[name] ?? ((value) => value) },
  ),
});

async function logOf(name, libraries) {
  const game = await pluginGame({ caller: library("caller"), ...libraries }, {}, { apis: libraries ? [] : [mirror] });
  game.host.call(name);
  const log = game.takeLog();
  game.host.dispose();
  return log;
}

test("a table is found by name and version, and its signatures are checked", async () => {
  assert.equal(await logOf("versions"), [
    "ok",
    'this host has "mirror" up to version 2, and no version 3',
    'this host has "mirror" up to version 2, and no version 0',
    'this host has no interface "timer". Did you mean "timers"?',
    "timers.after has another signature in this host. Generate the header from the host's spec, and build again.",
    "timers.snooze is not in this host. Generate the header from the host's spec, and build again.",
    "in the order of its slots",
  ]);
});

test("the flat table is indexed by slot, and a slot past the host's fails", async () => {
  assert.equal(await logOf("flat"), [
    "by slot",
    "this host has no function in that slot of the call table",
    'this host has no interface "nothing"',
  ]);
});

test("structs cross by value, to the host and to another plugin", async () => {
  const expected = [
    "4294967295 -128",
    "-2.25 1.5, -7 -0.1, -0.5 -9223372036854775808 1e+300",
    '18446744073709551615 -2147483648 0.5 "??/" */ é',
  ];
  assert.equal(await logOf("structs"), expected);
  assert.equal(await logOf("structs", { mirror: library("mirror") }), expected);
});

test("an error in the host, or a bad argument, is a failure status with a message", async () => {
  assert.equal(await logOf("mistakes"), [
    "mirror.real: unlucky",
    "5",
    'mirror.text: argument "value" expected string, got invalid Unicode text. Use bytes for binary data.',
    'mirror.text: argument "value" is NULL, with a length of 3',
    'mirror.mood: argument "value" expected a value of Mood, got number 3',
    'mirror.tree: argument "value" has the kind 99, which is none of trestle_data\'s',
    "0",
    'Entity.x: argument "self" expected Entity, got a stale handle. What it stood for has ended.',
    'Entity.x: argument "self" expected Entity, got NULL',
  ]);
});

test("each lifetime runs its release hook exactly once", async () => {
  const game = await pluginGame({ caller: library("caller") });
  const before = game.host.stats().callbacks;
  game.host.call("lifetimes");
  assert.equal(game.takeLog(), [
    "ring borrowed",
    "released borrowed",
    "active 1",
    "released cancelled",
    "active 0",
    "released refused",
    'timers.after: argument "seconds" expected a number from 0 up, got -1',
    "released null",
    'timers.after: argument "action" expected a function, got NULL',
  ]);
  assert.is(game.host.stats().callbacks, before + 3);
  assert.is(game.host.callbacks().at(-1).owner, `caller${ENDING}`);
  assert.equal(game.step(2), ["ring once", "released once", "ring kept", "ring kept"]);
  game.host.dispose();
  assert.equal(game.takeLog(), ["ring last", "released kept"]);
});

test("a callback that fails is reported, and the game goes on", async () => {
  const { host, errors } = await pluginGame({ caller: library("caller") });
  host.call("failing");
  host.step();
  assert.is(errors[0].message, `The plugin caller${ENDING} failed in its callback for timers.after: not today`);
  assert.not(host.quitting);
  host.dispose();
});

test("data goes through a plugin to a script and back, and so does the script's error", async () => {
  const { host } = await scripted({ caller: library("caller") }, lua, [
    'engine.services.provide("script", function(it) if it == "boom" then error("bang") end return it end)',
  ]);
  const tree = { a: [1, -2.5, true, "x\0😀", 2n ** 62n], empty: [], none: {}, raw: Uint8Array.of(255, 0) };
  assert.equal(host.call("relay", tree), tree);
  const error = await failureOf(() => host.call("relay", "boom"));
  assert.equal([error.file, error.line], ["main.lua", 2]);
  host.dispose();
});

test("endless recursion through a plugin is an error", async () => {
  const { host } = await scripted({ caller: library("caller") }, lua, [
    'engine.services.provide("script", function() return engine.services.call("relay") end)',
  ]);
  assert.match((await failureOf(() => host.call("relay"))).message, "nested 64 deep");
  host.dispose();
});

test("a plugin uses another's handles and callbacks", async () => {
  assert.equal(await logOf("shopping", { shop: library("shop") }), [
    "sold 2",
    "total 7",
    "released listener",
    "build 1 finalizes 7",
    "ok",
    'Till.sell: argument "self" expected Till, got a stale handle. What it stood for has ended.',
  ]);
});

test("a promise resumes a plugin that waits, and its rejection is reported", async () => {
  const spec = "interface net { async fn get(n: i32) -> i32; }";
  const source = `#include "say.h"
    #include "trestle_net.h"
    static trestle_status got(void *user, int32_t result) { return say("got %d", result); }
    trestle_status trestle_on_init(const trestle_host *given) {
      const net_api *net = net_api_get(host = given);
      return net->get(1, got, NULL, NULL) && net->get(0, got, NULL, NULL);
    }`;
  const get = async (n) => (n > 0 ? n + 1 : Promise.reject(new Error("offline")));
  const waiter = compile(source, `-I${await generated("c", { net: spec })}`);
  const game = await pluginGame({ waiter }, {}, { apis: [defineApi(spec, { net: { get } })] });
  await settled();
  assert.equal([game.takeLog(), game.errors.map(({ message }) => message)], [["got 2"], ["net.get: offline"]]);
  assert.is(game.host.stats().callbacks, 0);
  game.host.dispose();
});

anyTest.run();

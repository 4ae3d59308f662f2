// Engine calls that take long in the host make the next call look at the clock.
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame } from "../support/game.js";
import { lua } from "../support/languages.js";

const LIMIT_MS = 200;

/** How many calls a loop makes before it is stopped, when each takes longer than the limit. */
async function callsBeforeStop(setUp, call, finish) {
  let calls = 0;
  function take() {
    calls++;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LIMIT_MS + 10);
    finish();
  }
  const apis = [defineApi("interface probe { fn take(value: data); }", { probe: { take } })];
  const source = lua.script(setUp, `engine.on_start(function() while true do ${call} end end)`);
  const { host, errors } = await emptyGame({ "main.lua": source }, { apis, limits: { timeMs: LIMIT_MS } });
  await host.load("main.lua");
  host.step();
  assert.is(errors[0].kind, "time");
  host.dispose();
  return calls;
}

test("after a call with a large value", async () => {
  const setUp = 'local large = { ("x"):rep(1000):rep(2000) }';
  assert.ok((await callsBeforeStop(setUp, "engine.probe.take(large)", () => {})) <= 2);
});

test("after a call that failed", async () => {
  const fail = () => {
    throw new Error("no");
  };
  assert.ok((await callsBeforeStop("", "pcall(engine.probe.take)", fail)) <= 2);
});

test.run();

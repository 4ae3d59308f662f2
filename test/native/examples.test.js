// The synthesizer, the manual's examples, and a plugin under `trestle test`.
import { loadGame } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trestle } from "../support/command.js";
import { followPage } from "../support/examples.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { builtSynth, compile, ENDING, listen, pitchOf } from "./plugins.js";

needing(test, "cc")("the synthesizer plays its tune in pitch, also through a reload", async () => {
  const host = await loadGame(builtSynth(), { allowPlugins: true });
  const pitch = (frames) => Math.round(pitchOf(listen({ host }, frames)));
  assert.is(pitch(12), 440);
  assert.ok((await host.reload(`synth${ENDING}`)).ok);
  assert.is(pitch(12), 440);
  host.step(8);
  assert.is(pitch(20), 523);
  assert.equal(host.errors, []);
  host.dispose();
});

needing(test, "cc")("a plugin that crashes fails that test file by name, and the others still run", () => {
  const bomb = compile(`#include "trestle_engine.h"
    static trestle_status crash(void *user, trestle_data payload) { return *(volatile int *)user; }
    trestle_status trestle_on_init(const trestle_host *host) {
      return trestle_events_api_get(host)->on(trestle_str("crash"), crash, NULL, NULL, NULL);
    }`);
  const testOf = (event) =>
    `local engine = require("engine")
    engine.testing.test("${event}", function() engine.events.emit("${event}"); engine.testing.step(1) end)`;
  const root = folderWith({
    [`bomb${ENDING}`]: bomb,
    "game.toml": 'plugins = ["bomb"]',
    "a_test.lua": testOf("crash"),
    "b_test.lua": testOf("calm"),
  });
  const { status, stdout, stderr } = trestle(["test", root]);
  assert.is(status, 1);
  assert.match(stdout + stderr, /a_test\.lua.*SIG(SEGV|BUS)/s);
  assert.match(stdout, /1 passed, 1 failed/);
});

if (process.platform === "linux") {
  needing(
    test,
    "cc",
    "c++",
    "rustc",
  )("the manual's examples run as shown", () => {
    assert.is(followPage("docs/plugins.md").commands, 9);
  });
}

test.run();

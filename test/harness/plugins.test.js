// Tests of a game that has a native plugin.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { needing } from "../support/tools.js";
import { luaTests, testsOf } from "./support.js";

/** It logs how many frames it has seen, and runs `atLength` in its fifth. */
const plugin = (atLength) => `#include <stdlib.h>
#include "say.h"
static int frames;
trestle_status trestle_on_init(const trestle_host *given) { host = given; puts("ok 99 - not a test"); return TRESTLE_OK; }
trestle_status trestle_on_pre_update(const trestle_host *given) {
  if (++frames == 5) { ${atLength} }
  return say("frames %d", frames);
}`;

const counts = 't.step(2); t.assert_equal(t.logs()[2].message, "frames 2")';

for (const [what, code, message] of [
  ["crashes", "abort();", "crashed with SIGABRT"],
  // A plain `exit` runs Node's destructors under V8's collector threads, so it may be a crash as well.
  ["exits", "_Exit(0);", "exited with status 0"],
  ["hangs", "for (;;) {}", "hung for"],
]) {
  needing(test, "cc")(`a plugin that ${what} fails one test, and each other test gets a fresh plugin`, async () => {
    const { compile, ENDING } = await import("../native/plugins.js");
    const run = testsOf(
      {
        "game.toml": 'plugins = ["native"]',
        [`native${ENDING}`]: compile(plugin(code)),
        "a_test.lua": luaTests({ first: counts, second: counts, fatal: "t.step(5)", after: counts }),
      },
      ...["--timeout", "0.5"],
    );
    run.failed("fatal", message, "a_test.lua:4");
    for (const name of ["first", "second", "after"]) run.passed(name);
    assert.equal([run.status, /^ok 99/m.test(run.stdout)], [1, false]);
  });
}

test.run();

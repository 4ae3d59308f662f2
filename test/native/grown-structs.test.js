// A plugin that was compiled before one of the engine's structs gained fields.
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { assertScreen } from "../engine/support.js";
import { needing } from "../support/tools.js";
import { library, pluginGame } from "./plugins.js";

const test = needing(anyTest, "cc");

test("the first release's layout, slots and structs still draw, and the whole struct has a function of its own", async () => {
  const { host, errors } = await pluginGame({ released: library("released") }, {}, { width: 8, height: 3 });
  host.step();
  assert.equal(errors, []);
  assertScreen(host, "r.g.b ......## ......##");
});

anyTest.run();

import { test } from "uvu";
import * as assert from "uvu/assert";
import { reloadHeadline } from "../../dist/src/play/reload-notice.js";

const headline = (names) => reloadHeadline({ name: "main.lua", report: { changed: [...names], notes: [] } });

test("a notice names what changed, and cuts a long list short", () => {
  assert.is(headline(""), "Reloaded main.lua");
  assert.is(headline("abcde"), "Reloaded main.lua: a, b, c, d, e");
  assert.is(headline("abcdef"), "Reloaded main.lua: a, b, c, d and 2 more");
});

test.run();

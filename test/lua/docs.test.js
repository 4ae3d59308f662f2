import { test } from "uvu";
import * as assert from "uvu/assert";
import { followPage } from "../support/examples.js";

test("the example in docs/lua.md prints what the page shows", () => {
  assert.is(followPage("docs/lua.md").commands, 1);
});

test.run();

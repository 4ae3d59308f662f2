// The examples of docs/testing.md and docs/tutorial.md.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { followPage } from "../support/examples.js";

for (const page of ["docs/testing.md", "docs/testing-python.md", "docs/tutorial.md"]) {
  test(`the examples of ${page} work as written`, () => assert.ok(followPage(page).commands > 0));
}

test.run();

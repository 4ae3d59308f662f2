// Lua tests in busted's style.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { followPage } from "../support/examples.js";
import { folderWith } from "../support/folders.js";
import { SQUARE, testsIn } from "./support.js";

const folder = folderWith({ "main.lua": SQUARE });
cpSync(join(import.meta.dirname, "fixtures/busted"), folder, { recursive: true });
const run = testsIn(folder);

for (const [file, count] of Object.entries({
  "assertions_spec.lua": 81,
  "blocks_spec.lua": 14,
  "comparisons_test.lua": 18,
  "game_spec.lua": 5,
})) {
  test(`each test of ${file} ends as its name says`, () => {
    const names = run.names.filter((name) => run.tests[name].file === file);
    assert.is(names.length, count, names.join("\n"));
    for (const name of names) {
      if (/(^|> )fails\b/.test(name)) run.failed(name);
      else if (name.startsWith("pending")) assert.ok(run.tests[name].skipped, name);
      else run.passed(name);
    }
  });
}

test("hooks run in busted's order, even after a failure", () => {
  const before = "setup inner_setup lazy_setup before inner_before";
  run.failed(
    "hooks > inner > fails, and they all run",
    `${before} finally inner_after after inner_teardown lazy_teardown`,
  );
});

test("a failure has its line, its stack, both values and their difference", () => {
  const name = "the square > fails after a wait";
  run.failed(name, "at y[1]: expected 2, got 3", "game_spec.lua:26", "game_spec.lua:27", "-   y = { 2 }", "ends at 3");
  run.failed("values > fails assert.is_even(3)", "Expected 3 to be even");
  run.failed("values > fails assert.equal({}, {})", "assert.same");
  run.failed("spies > fails assert.spy(called(1, 2)).called_with(1)", "a call with (1)", "(1, 2)");
  run.failed("fails by a field", "the cat: at hp: expected 2, got 1", "+   hp = 1", "comparisons_test.lua:19");
  run.failed("fails by class", "metatables differ");
  run.failed("fails as plain data", "at [2]: expected 3, got 2", "comparisons_test.lua:27");
  assert.not.match(run.stdout, /trestle\/\w+:\d/);
});

test("a mistake fails the run, at its line and with the reason", () => {
  for (const [name, line, reason] of [
    ["a nested it", 2, "not in a test"],
    ["a nested hook", 3, "not in a test"],
    ["a misspelling", 4, "ture"],
    ["no assertion", 5, "checks nothing"],
    ["a chain that stops", 6, "checks nothing"],
    ["an unsupported module", 7, "luassert.state is not supported"],
    ["an unsupported member", 8, "busted.subscribe is not supported"],
    ["a tail call", 9, "expected nil, got 1"],
    ["no body", 11, "needs a function"],
    ["a body that was called", 12, "needs a function"],
    ["a hook > that skips too late", 15, "first"],
    ["before_each > that raises", 18, "broken hook"],
    ["teardown > that raises", 22, "broken hook"],
    ["a list > that setup fills", 28, "outside them"],
    ["test_global", 33, "it ran"],
    ["test_local", 34, "returned false"],
    ["testInner", 36, "nothing runs it"],
    ["TestSuite.testMethod", 39, "nothing runs it"],
    ["M.test_forgotten", 41, "nothing runs it"],
    ["the returned table.test_returned", 42, "nothing runs it"],
    ["the returned table[1].run", 42, "nothing runs it"],
  ]) {
    run.failed(name, new RegExp(`mistakes_spec\\.lua:${line}\\b`), reason);
  }
  assert.not.match(run.tests["before_each > that raises"].detail, "the test ran");
});

test("the examples of docs/testing-lua.md work as written", () => {
  assert.ok(followPage("docs/testing-lua.md").commands > 0);
});

test.run();

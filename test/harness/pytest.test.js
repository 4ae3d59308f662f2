// Python tests in the styles of pytest and unittest. In the fixtures, a name such as `test_fail_…` says how it must end.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { pyright } from "../generate/consumers.js";
import { trestle } from "../support/command.js";
import { folderWith } from "../support/folders.js";
import { needing } from "../support/tools.js";
import { testsIn } from "./support.js";

const fixtures = join(import.meta.dirname, "fixtures/pytest");
const runs = new Map();

function runOf(folder) {
  if (!runs.has(folder)) runs.set(folder, testsIn(join(fixtures, folder)));
  return runs.get(folder);
}

const outcomeOf = ({ ok, skipped }) => (skipped ? "skip" : ok ? "pass" : "fail");

function assertEndsAsNamed(run, count) {
  for (const [name, result] of Object.entries(run.tests)) {
    assert.is(outcomeOf(result), name.match(/(?:^|test_)(pass|fail|skip)[_:]/)?.[1], `${name}:\n${result.detail}`);
  }
  assert.equal([run.names.length, Object.keys(run.tests).length], [count, count], run.stdout + run.stderr);
}

test("tests that are written for pytest and unittest pass, fail and skip as they should", () => {
  assertEndsAsNamed(runOf("alike"), 125);
});

needing(test, "pytest-3")("the real pytest gives them the same names and the same ends", () => {
  const cwd = folderWith();
  cpSync(join(fixtures, "alike"), cwd, { recursive: true });
  const env = { ...process.env, PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1" };
  const { stdout } = spawnSync("pytest-3", ["-v", "--tb=no", "--color=no"], { cwd, env, encoding: "utf8" });
  const ends = { PASSED: "pass", XPASS: "pass", FAILED: "fail", ERROR: "fail", SKIPPED: "skip", XFAIL: "skip" };
  const lines = stdout.matchAll(/^\S+\.py::(\S+) .*?\b(PASSED|XPASS|FAILED|ERROR|SKIPPED|XFAIL)\b/gm);
  // An error in teardown is a second line, which takes the place of the first.
  const real = Object.fromEntries([...lines].map(([, name, end]) => [name.replaceAll("::", " > "), ends[end]]));
  const ours = Object.entries(runOf("alike").tests).map(([name, one]) => [
    name.replaceAll("\\\\", "\\"),
    outcomeOf(one),
  ]);
  assert.equal(Object.fromEntries(ours), real);
});

test("a failed assert shows its values, and where they differ", () => {
  const { failed } = runOf("alike");
  failed("test_fail_equal", "assert hp == 10", "assert 7 == 10", "tests/test_asserts.py:11");
  failed("test_fail_call", "too many", "assert 3 < 2", "where items = [1, 2, 3]");
  failed("test_fail_in", "assert 'z' in 'ABC'");
  failed("test_fail_is", "assert 5 is None");
  failed("test_fail_not", "assert not [4]");
  failed("test_fail_and", "assert 1 == 1 and 2 == 3 and missing");
  failed("test_fail_chain", "assert 0 < 9 < 5 < missing");
  failed("test_fail_list", "-   99", "+   15");
  failed("test_fail_dict", "-   (2, 3): {5}", "+   (2, 3): {4}");
  failed("test_fail_dataclass", "-   hp=4", "+   hp=3");
  failed("test_fail_text", "- '2", "+ 'two");
  failed("test_fail_long_text", /- …x{40}by{39}…/);
  failed("test_fail_huge", "at [99999]: expected 0, got 1");
  failed("test_fail_once", "assert 1 == 2");
  failed("test_fail_bad_repr", "repr raised ValueError");
  failed("test_fail_approx", "0.31 == 0.3 ± 3.0e-07");
  failed("test_fail_conftest", "assert 4 == 5", "conftest.py:7");
  failed("Shop > test_fail_subtest", "(n=1)", "(n=2)");
});

test("an error points at the test's own line, and no stack has the kit in it", () => {
  const { failed, stdout } = runOf("alike");
  failed("test_fail_missing", "there is no fixture", "tests/test_fixtures.py:47");
  failed("test_fail_raises_nothing", "DID NOT RAISE KeyError", "tests/test_outcomes.py:10");
  failed("Shop > test_fail_cleanup", "ValueError", "tests/test_cases.py:19");
  assert.not.match(stdout, /trestle\/kit|python314\.zip/);
});

test("what would pass under pytest without checking anything fails, with the reason", () => {
  const run = runOf("stricter");
  const reasons = {
    TestBuilt: "it has a constructor",
    HeroTests: "Begin its name with Test",
    "test_twice (line 13)": "line 14 takes its name",
    "test_indented (line 16)": "inside test_outer",
    test_replaced: "is now None",
    "TestOdd > test_replaced": "is now None",
    "TestOdd > test_kept": "never awaited",
    "TestOdd > test_class": "AssertionError",
    test_late: "the top level waits",
    test_generator: "has a yield",
    test_async_generator: "has a yield",
    test_false: "returned False",
    test_empty: "no values for n",
    test_unused: "no such parameter",
    test_too_many: "expected 2 values",
    test_tuple: "asserts a tuple",
    test_comprehension: "asserts a generator",
    test_no_await: "never awaited",
    test_asserted_coroutine: "never awaited",
    test_dropped_wait: "never awaited",
    test_task: "AssertionError",
    test_cancelled: "CancelledError",
    test_bare_raises: "in a with statement",
    test_tmp_path: "not supported",
    test_swallowed: "pytest.Pytester is not supported",
    pytest_generate_tests: "not supported",
    test_hooked: "hooks and plugins are not supported",
    "Case > test_false": "returned False",
    "Case > test_generator": "has a yield",
    "Case > test_async": "AssertionError",
    check_strict: "expected to fail, but passed",
    check_warning: "UserWarning: loud",
  };
  for (const [name, reason] of Object.entries(reasons)) run.failed(name, reason);
  run.failed("test_asserted_coroutine", "test_lost.py:31");
  const others = run.names.filter((name) => !(name in reasons)).map((name) => [name, outcomeOf(run.tests[name])]);
  assert.equal(Object.fromEntries(others), {
    "beside a conftest": "pass",
    test_own_pytest: "pass",
    check_ignored: "pass",
    test_twice: "pass",
    test_outer: "pass",
    test_early: "pass",
    "(the whole file)": "skip",
  });
});

test("they drive a game, beside tests that testing.test declares, and each runs once", () => {
  const run = runOf("game");
  assertEndsAsNamed(run, 28);
  run.failed("fail: values", "assert 7 == 10");
  run.failed("test_fail_after_wait", "assert None == 0");
  run.failed("test_fail_game_error", "boom");
});

test("assert_equal and assert_near compare objects as Python does, and plain data as the host does", () => {
  const { failed } = runOf("game");
  failed("fail: dataclass", "why: expected V(x=2), got V(x=1)");
  failed("fail: set", "-   3", "+   2");
  failed("fail: handles", /expected <Entity.*got <Entity/);
  failed("fail: no eq", "Plain has no __eq__");
  failed("fail: near", "± 0.5");
  failed("fail: data", "at a[0]: expected 2, got 1");
});

test("the stub of pytest has all that the kit has, and pyright takes it", () => {
  const kit = readFileSync(join(import.meta.dirname, "../../src/testing/kits/python/pytest.py"), "utf8");
  const names = kit.match(/__all__ = \[(.*?)\]/s)[1].match(/\w+/g);
  const typed = readFileSync(join(fixtures, "typed.py"), "utf8");
  const cwd = folderWith({ "all.py": `from pytest import ${names.join(", ")}`, "typed.py": typed });
  trestle(["gen", "--target", "pyi", "--out", "types"], { cwd });
  const wrong = typed.split("\n").flatMap((line, index) => (line.endsWith("# wrong") ? `typed.py:${index + 1}` : []));
  const errors = pyright(cwd);
  assert.equal([...new Set(errors.map((error) => error.split(" ")[0]))], wrong, errors.join("\n"));
});

test.run();

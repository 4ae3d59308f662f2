// JavaScript's test kit: Vitest, node:test, and what it adds to engine.testing.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { engineSpec } from "../../dist/src/engine/spec.js";
import { TARGETS } from "../../dist/src/generate/targets.js";
import { tsc } from "../generate/consumers.js";
import { fixture } from "../spec/support.js";
import { trestle } from "../support/command.js";
import { followPage } from "../support/examples.js";
import { folderWith, projectRoot } from "../support/folders.js";
import { testsOf } from "./support.js";

const textOf = (name) => fixture(`harness/fixtures/javascript/${name}`).text;

/** Runs a file of cases, each of which says in its name how it must end. */
function checkCases(name, count) {
  const text = textOf(`${name}.cases.js`);
  const run = testsOf({ [`${name}.test.js`]: text }, "--max-frames", "600");
  assert.is(run.names.length, count, run.stdout);
  for (const [title, { skipped, detail }] of Object.entries(run.tests)) {
    const ending = title.match(/(?:^|> )(passes|fails|skips)\b/)?.[1];
    if (ending === "passes") run.passed(title);
    else if (ending === "fails") run.failed(title);
    else assert.ok(skipped, `${title}:\n${detail}`);
    assert.not.match(detail, "<kit>");
  }
  for (const [, title, words] of text.matchAll(/\("(fails: [^"]*)".* \/\/ (.*)/g)) {
    run.failed(title, ...words.split(/(?<=:\d+) | (?=\+ )/));
  }
  return run;
}

test("Vitest's tests end as they do under Vitest", () => {
  const { names } = checkCases("vitest", 273);
  for (const name of [
    "'toBeNull' > passes",
    "passes: each 2 and 3, row 1",
    "passes: each 'x'",
    "hooks > inner > passes",
  ]) {
    assert.ok(names.includes(name), name);
  }
});

test("node:test's tests end as they do under Node", () => void checkCases("node", 149));

test("engine.testing sees a test to its end, and compares objects", () => void checkCases("engine", 26));

test("what is not supported, or checks nothing, fails and says so", () => void checkCases("refused", 24));

test("whatever looks like a test runs, is skipped, or fails with the reason", () => {
  const run = testsOf({
    "only.test.ts": `import { describe, it } from "vitest";
      it("unfocused", () => { throw 1; });
      describe.only("focus", () => { it("whole", (): void => {}); describe("part", () => { it.only("chosen", () => {}); it("left", () => {}); }); });
      describe.only("all", () => it("of it", () => {}));`,
    "unused.test.js": `import { testing } from "engine";
export function testExported() {}
// testUnused is not run
const testUnused = async () => {};
function testUsed() {}
function testLevel(number) {}
testing.test("used", testUsed);`,
    "late.test.mjs": `import { testing, timers } from "engine";
      testing.test("early", () => {});
      await timers.wait(1);
      testing.test("late", () => {});`,
    "background.test.js": `import { testing, timers } from "engine";
      testing.test("beside a top level that waits", () => timers.wait(0.2));
      for (;;) await timers.wait(0.1);`,
    "waiting.test.js": `describe("a waiting describe", async () => { await new Promise((go) => setTimeout(go, 1)); it("lost", () => {}); });`,
    "own.test.js": `import { it } from "vitest";
      const expect = (value) => value;
      it("a name of its own", () => assert.strictEqual(expect(1), 1));`,
    "node_modules/vitest/index.js": 'throw new Error("the installed one");',
  });
  const skipped = run.names.filter((name) => run.tests[name].skipped);
  assert.equal(skipped, ["unfocused", "focus > whole", "focus > part > left"]);
  for (const name of [
    "focus > part > chosen",
    "all > of it",
    "used",
    "beside a top level that waits",
    "a name of its own",
  ]) {
    run.passed(name);
  }
  run.failed("testExported", "unused.test.js:2", "nothing runs it");
  run.failed("testUnused", "unused.test.js:4");
  run.failed("the top level", "late.test.mjs:3", "waits for the game");
  run.failed("a waiting describe", "waits for the game");
  assert.is(run.names.length, 13);
});

test("a loop that nothing awaits may run for ever, but a check at its end still counts", () => {
  const run = testsOf(
    {
      "loops.test.js": `import { events, testing, timers } from "engine";
      const sleep = () => new Promise((wake) => setTimeout(wake, 50));
      async function pilot(wait) { for (;;) { testing.press("space"); await wait(); } }
      async function count() { for (let i = 0; i < 99; i++) await timers.wait(); throw new Error("counted"); }
      async function hear() { await events.wait("never"); }
      testing.test("autopilot", () => { pilot(timers.wait); testing.step(9); });
      testing.test("sleepy autopilot", () => void pilot(sleep));
      testing.test("finite", () => void count());
      testing.test("stuck", () => void hear());`,
    },
    "--max-frames",
    "1000",
  );
  for (const name of ["autopilot", "sleepy autopilot"]) run.passed(name);
  run.failed("finite", "counted");
  run.failed("stuck", "--max-frames");
});

test("a game has none of the kit", () => {
  const cwd = folderWith({ "main.js": 'console.log(typeof expect);\nawait import("vitest");' });
  const { stdout, stderr } = trestle(["run", ".", "--headless", "--frames", "1"], { cwd });
  assert.match(stdout, "undefined");
  assert.match(stderr, 'Cannot find the module "vitest"');
});

test("tsc takes the tests, with Node's own types or without", async () => {
  const text = textOf("typed.ts");
  const folder = folderWith({
    "typed.ts": text,
    ...(await TARGETS.dts.generate({ spec: engineSpec(), name: "engine" })),
  });
  const wrong = text.split("\n").flatMap((line, index) => (line.endsWith("// wrong") ? `typed.ts:${index + 1}` : []));
  for (const options of [{}, { types: ["node"], typeRoots: [`${projectRoot}/node_modules/@types`] }]) {
    const errors = tsc(folder, options).filter((error) => !error.includes("node_modules"));
    assert.equal(
      errors.map((error) => error.split(" ")[0]),
      wrong,
      errors.join("\n"),
    );
  }
});

test("the examples of docs/testing-javascript.md work as written", () => {
  assert.ok(followPage("docs/testing-javascript.md").commands > 0);
});

test.run();

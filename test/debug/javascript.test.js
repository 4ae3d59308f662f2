// What only JavaScript and TypeScript have, under a debugger. conformance.test.js has the rest.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { LineFinder } from "../../dist/src/engine/line-finder.js";
import { MemoryFolder } from "../../dist/src/host/memory-folder.js";
import { TestRunner } from "../../dist/src/testing/runner.js";
import { folderWith } from "../support/folders.js";
import { fixture, hostUnder, lineOf, scopeOf, textsOf, watcher } from "../support/watched.js";

const { monitor, during } = watcher();
const top = () => monitor.stack()[0];
const locals = (frame = top()) => textsOf(scopeOf(frame, "locals"));
const thrown = (work) => {
  try {
    work();
  } catch (error) {
    return error.message;
  }
};

/** Loads the first file, and runs `then`. Gives what `onEvent` gave, and the log. */
async function watch(files, filter, onEvent, then = () => {}, options = {}) {
  const { host, log } = hostUnder(monitor, files, options);
  const seen = await during(filter, () => host.load(Object.keys(files)[0]).then(() => then(host)), onEvent);
  host.dispose();
  return { seen, log };
}
const atBreaks = (source, look) => watch({ "main.js": source }, {}, look);
const place = ({ file, line }) => `${file}:${line}`;

test("a loop that asks a generator for its next value is on its own line", async () => {
  const source = `function* two() { debugger; yield 1; debugger; }
    for (const each of two()) {
      console.log(each);
    }`;
  assert.equal((await atBreaks(source, () => monitor.stack()[1].line)).seen, [2, 2]);
});

test("each statement fires on its line, also one that is only a jump", async () => {
  const source = fixture("javascript/statements.js");
  const { seen } = await watch({ "main.js": source }, { everyLine: true }, ({ line }) => line);
  const times = source.split("\n").map((_, index) => seen.filter((line) => line === index + 1).length);
  assert.equal(
    source.split("\n").map((text, index) => text.replace(/( *\/\/ \d+)?$/, times[index] ? ` // ${times[index]}` : "")),
    source.split("\n"),
  );
});

test("results, errors, the order of jobs and fuel are the same as with no debugger", async () => {
  const files = { "main.js": `${fixture("javascript/statements.js")}\n${fixture("javascript/unchanged.js")}` };
  const play = async (watching, fuel) => {
    const { host, log } = hostUnder(watching, files, { limits: { fuel } });
    await host.load("main.js");
    const steps = host.engine.scripts.get("main.js").fuel?.steps;
    host.dispose();
    return { log, steps };
  };
  let watched;
  const look = () => monitor.stack().map((frame) => [frame.scopes().map(textsOf), frame.evaluate("1")]);
  await during({ everyLine: true, errors: "all" }, async () => (watched = await play(monitor, 100_000)), look);
  assert.equal(watched, await play(undefined, 100_000));
  assert.equal(watched.log, (await play()).log);
  assert.ok(watched.steps > 50 && watched.log.length === 7, JSON.stringify(watched));
});

test("a block has its own variables, which hide others, and which begin in the dead zone", async () => {
  const source = `function run(a, { b }, c = 3) {
      var old = 1;
      let x = "outer";
      for (let i = 0; i < 1; i += next()) {
        debugger;
        const x = "inner";
        try { throw 5; } catch (problem) { debugger; }
      }
      debugger;
      console.log(x, a);
    }
    function next() { debugger; return 1; }
    run(1, { b: 2 });`;
  const { seen, log } = await atBreaks(source, () => {
    const frame = monitor.stack().find((each) => each.function === "run");
    const { a, b, c, old, ...rest } = locals(frame);
    assert.equal([b, c, old], ["2", "3", "1"]);
    if (rest.x === "<uninitialized>")
      assert.match(
        thrown(() => frame.evaluate("x")),
        "not initialized",
      );
    if (rest.problem)
      assert.match(
        thrown(() => scopeOf(frame, "locals").set("x", "1")),
        "a constant",
      );
    if (!rest.i) frame.evaluate("x += '!'; a++");
    return rest;
  });
  assert.equal(seen, [
    { x: "<uninitialized>", i: "0" },
    { x: '"inner"', i: "0", problem: "5" },
    { x: '"outer"', i: "0" },
    { x: '"outer"' },
  ]);
  assert.equal(log, ["outer! 2"]);
});

test("`this`, private names and `arguments` are those of the frame, or are refused", async () => {
  const source = `class Base {}
    class Hero extends Base {
      #life = 3;
      #hurt() { return --this.#life; }
      get #twice() { return 2 * this.#life; }
      constructor() { debugger; super(); }
      idle(first) { debugger; }
      fight() { [1].forEach(() => { debugger; this.#hurt(this.#twice); }); [1].forEach(() => { debugger; }); }
    }
    const hero = new Hero();
    hero.idle(1, 2);
    hero.fight();`;
  const codes = ["this", "[this.#life, arguments.length]", "[this.#hurt(), this.#twice]", "this"];
  const { seen } = await atBreaks(source, () => {
    const answer = [locals().this];
    const refusal = thrown(() => answer.push(top().print(codes.shift())));
    return refusal ? [...answer, refusal] : answer;
  });
  assert.equal(seen, [
    ["<uninitialized>", 'Error: "this" is not known here'],
    ["Hero {#life: 3}", "[ 3, 2 ]"],
    ["Hero {#life: 3}", "[ 2, 4 ]"],
    [undefined, 'Error: "this" is not known here'],
  ]);
});

test("a closure that an evaluation makes outlives the frame", async () => {
  const source = "function f() { let list = [7]; debugger; }\nf(); f.call(); console.log(globalThis.kept());";
  const { log } = await atBreaks(source, () => top().evaluate("globalThis.kept ??= () => list"));
  assert.equal(log, ["[ 7 ]"]);
});

test("every kind of value has a text and members", async () => {
  const { seen } = await atBreaks(fixture("javascript/values.js"), () =>
    scopeOf(top(), "locals")
      .fields(0, 99)
      .map(({ name, value }) =>
        `${name}: ${value.type} ${value.text} | ${Object.keys(textsOf(value)).join(" ")}`.trim(),
      ),
  );
  assert.equal(seen[0], fixture("javascript/values.js").match(/(?<=\/\/ ).*/g));
});

test("an error is told of once, with whether a promise's handler will catch it", async () => {
  const source = fixture("javascript/rejections.js");
  const told = ({ message, isCaught }) => `${message.replace("Error: ", "")} ${isCaught}`;
  const { seen } = await watch({ "main.js": source }, { errors: "all" }, told);
  assert.equal(
    seen.sort(),
    source
      .match(/(?<=\/\/ ).*/g)
      .flatMap((text) => text.split(", "))
      .sort(),
  );
});

test("a generator's call is followed across its yields", async () => {
  const source =
    "function* count() {\nyield 1;\nyield 2;\n}\nconst a = count();\na.next();\na.next();\na.return();\n0;";
  let call;
  const { seen } = await watch({ "main.js": source }, { everyLine: true }, ({ line }) => {
    if (line === 2) call = monitor.follow(0);
    return call && `${line} ${call.state()}`;
  });
  assert.equal(seen, ["2 innermost", "7 waiting", "3 innermost", "8 waiting", "9 ended"]);
});

test("TypeScript, CommonJS and packages have their own lines, and nothing else has any", async () => {
  const files = {
    "main.ts": fixture("javascript/typed.ts"),
    "old.cjs": 'const base = require("./data.json").base;\nexports.add = (n) =>\n  n + base + require("tiny");',
    "data.json": '{ "base": 10 }',
    "node_modules/tiny/index.js": "// tiny\nmodule.exports = eval('1;\\n1');",
  };
  const at = (mark) => `main.ts:${lineOf(files["main.ts"], mark)}`;
  const { seen, log } = await watch(files, { everyLine: true }, ({ file }) =>
    file.startsWith("node_modules") ? monitor.stack().map(place) : place(top()),
  );
  assert.equal(log, ["13"]);
  assert.equal(seen.slice(0, 2), ["old.cjs:1", "old.cjs:2"]);
  assert.equal(seen.slice(-4), [
    at("first"),
    at("add"),
    "old.cjs:3",
    ["node_modules/tiny/index.js:2", "old.cjs:3", at("add"), at("call")],
  ]);

  const folder = new MemoryFolder();
  for (const [file, text] of Object.entries(files)) folder.write(file, new TextEncoder().encode(text));
  const finder = new LineFinder(folder);
  await finder.prepare("main.ts");
  const fired = seen.filter((each) => /^main/.test(each));
  assert.equal(new Set(finder.linesOf("main.ts").map((line) => `main.ts:${line}`)), new Set([...fired, at("never")]));
  assert.equal(finder.linesOf("old.cjs"), [1, 2, 3]);
  assert.equal(finder.linesOf("lost.js", 'import "./missing.js";\nawait 1;'), [2]);
  assert.throws(
    () => finder.linesOf("bad.ts", "let a = 1;\nlet b: = 2;"),
    ({ line }) => line === 2,
  );
  finder.dispose();
});

for (const reload of ["keep", "rerun"]) {
  test(`lines follow an edit to a body and one to the top level, under "${reload}"`, async () => {
    const version = (gap, body, value) => `import engine from "engine";${gap}
      const table = {
        step: ${value},
      };
      engine.onUpdate(() => {
        console.log(table.step ${body});
      });`;
    const events = (host) => async (text) => {
      host.setFile("main.js", text);
      await host.reload("main.js");
      host.step();
    };
    const { seen, log } = await watch(
      { "main.js": version("", "", 1) },
      { lines: { "main.js": [4, 7, 8] } },
      ({ line }) => line,
      async (host) => {
        host.step();
        for (const text of [version("\n", "", 1), version("\n", "+ 1", 1), version("\n\n", "+ 1", 5)])
          await events(host)(text);
      },
      { reload },
    );
    assert.equal(log, ["1", "1", "2", "6"]);
    assert.equal(seen, reload === "keep" ? [7, 7, 4, 8] : [7, 7, 4, 7, 8]);
  });
}

test("a test stops where it fails, without the kit's frames, and not for what it expects", async () => {
  const source = `import { expect, it } from "vitest";
    it("fails", async () => {
      expect(() => null.x).toThrow();
      await expect((async () => { await 0; null.y; })()).rejects.toThrow();
      const answer = 41;
      expect(answer).toBe(42);
    });`;
  const file = { root: folderWith({ "a.test.js": source }), path: "a.test.js", hasGame: false, mayBeEmpty: false };
  const settings = { seed: 1, timeoutSeconds: 60, maxFrames: 10, update: false };
  const runner = new TestRunner(undefined, { monitor });
  const seen = await during(
    { errors: "uncaught" },
    async () => runner.run(file, (await runner.list(file, settings))[0], settings),
    () => [monitor.stack().map(place), locals()],
  );
  runner.dispose();
  assert.equal(seen, [[["a.test.js:6"], { answer: "41" }]]);
});

test.run();

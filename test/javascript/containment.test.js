// No script can hang the host, exhaust it, or get out of the game's folder.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith } from "../support/folders.js";
import { emptyGame, failureOf, gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine";\n';
const BYSTANDER = `${HEADER}engine.onUpdate(() => console.log("alive"));`;

/** Runs `body`, which starts on line 3, as a callback beside another script. Gives its one error. */
async function errorOf(body, limits) {
  const game = await emptyGame({ "main.js": `${HEADER}engine.onStart(async () => {\n${body}\n});`, "b.js": BYSTANDER });
  await game.host.load("main.js", { limits });
  await game.host.load("b.js");
  game.host.step(2);
  game.host.dispose();
  assert.equal(game.takeLog(), ["alive", "alive"]);
  assert.is(game.errors.length, 1);
  return game.errors[0];
}

const ENDLESS = {
  "an empty loop": "while (true) {}",
  "a loop": "for (let i = 0; ; i++) i %= 9;",
  "a loop that catches": "for (;;) try { for (;;) Math.abs(1); } catch {} finally { continue; }",
  "a chain of promises that catches": "const spin = () => Promise.resolve().then(spin).catch(spin); spin();",
  "a loop that awaits nothing": "for (;;) await null;",
  "a loop of engine calls": "for (;;) try { engine.frame(); } catch {}",
  "a loop of failing imports": 'for (;;) await import("./none.js").catch(() => {});',
  "a backtracking pattern": '/(a+)+$/.test("a".repeat(60) + "b");',
  "a search of a huge sparse array": "Array.prototype.indexOf.call({ length: 2 ** 53 - 1 }, 1);",
  "a huge join": 'new Array(2 ** 32 - 1).join("");',
  "a slow text search": '"a".repeat(4e6).indexOf("a".repeat(2e6) + "b");',
  "arithmetic on huge integers": "for (let n = 7n ** 300_000n; ; ) n.toString();",
  "large copies": "for (const bytes = new Uint8Array(3e7); ; ) bytes.copyWithin(1, 0);",
  "a loop of long URLs": 'for (const text = "a:/" + "é/".repeat(1e5); ; ) URL.canParse(text);',
  "a loop of long decodings": 'for (const bytes = new Uint8Array(4e6); ; ) new TextDecoder("utf-16").decode(bytes);',
  "a clone that never ends": "const more = () => ({ get next() { return more(); } }); structuredClone(more());",
  "a listener that never ends": "const c = new AbortController(); c.signal.onabort = () => { for (;;); }; c.abort();",
  "a thrown value that never finishes showing itself": "throw new Proxy({}, { ownKeys() { for (;;) Math.abs(1); } });",
};
for (const [name, body] of Object.entries(ENDLESS)) {
  test(`${name} is stopped at the time limit`, async () => {
    const { kind, file, line } = await errorOf(body, { timeMs: 100 });
    assert.equal([kind, file], ["time", "main.js"]);
    if (!/promises|imports/.test(name)) assert.is(line, 3); // these may be stopped between two jobs
  });
}

const HOARDS = {
  buffers: "for (const all = []; ; ) try { all.push(new ArrayBuffer(1e6)); } catch {}",
  objects: "for (let list = null; ; ) list = { list, id: Math.abs(1) };",
  "encoded texts":
    'for (const all = [], text = "x".repeat(1e6); ; ) try { all.push(new TextEncoder().encode(text)); } catch {}',
  "decoded texts":
    "for (const all = [], bytes = new Uint8Array(1e6); ; ) try { all.push(new TextDecoder().decode(bytes)); } catch {}",
  "one string": '"x".repeat(5e8);',
};
for (const [name, body] of Object.entries(HOARDS)) {
  test(`hoarding ${name} is stopped at the memory limit`, async () => {
    const { kind, line } = await errorOf(body, { memoryMb: 16 });
    assert.equal([kind, line], ["memory", 3]);
  });
}

test("cyclic garbage is collected in time, also beside a heap that is near the limit", async () => {
  for (const kept of [0, 24e6]) {
    const source = `const kept = new Uint8Array(${kept});
      for (let i = 0; i < 300; i++) { const node = { bytes: new Uint8Array(1e6) }; node.self = node; }
      console.log(kept.length);`;
    const game = await gameOf({ "main.js": source }, { limits: { memoryMb: 32, timeMs: 60_000 } });
    assert.equal(game.step(), [String(kept)]);
    game.host.dispose();
  }
});

const nest = (wrap) => `let x = {}; for (let i = 0; i < 1e5; i++) x = ${wrap};`;
const RECURSIONS = {
  "a function": "const f = () => f() + 1; f();",
  "a callback of a built-in": "const f = () => [1, 2].sort(f); f();",
  "a getter": "({ get x() { return this.x; } }).x;",
  "a conversion": 'const o = { toString: () => "" + o }; "" + o;',
  "a constructor": "class A { a = new A(); } new A();",
  "a generator": "function* g() { yield* g(); } g().next();",
  "an async function": "const f = async () => await f(); await f();",
  eval: 'const code = "eval(code)"; eval(code);',
  "bound functions": "let f = () => {}; for (let i = 0; i < 2e4; i++) delete (f = f.bind()).name; f();",
  proxies: `${nest("new Proxy(x, {})")} x.key;`,
  "JSON.parse": 'JSON.parse("[".repeat(1e6));',
  "JSON.stringify": `${nest("[x]")} JSON.stringify(x);`,
  "a nested array's text": `${nest("[x]")} String(x);`,
  flat: `${nest("[x]")} x.flat(Infinity);`,
  "nested brackets in source": 'eval("[".repeat(1e5));',
  "nested blocks in source": 'eval("{".repeat(1e5));',
  "nested operators in source": 'eval("!".repeat(1e5) + "1");',
  "nested functions in source": 'eval("a=>".repeat(1e5) + "1");',
  "a nested pattern": 'new RegExp("(?:".repeat(1e5));',
};

test("endless recursion is an error that the script can catch, also under 60 nested calls", async () => {
  const relay = (from, to) =>
    `engine.services.provide("${from}", ([left, name]) => left ? engine.services.call("${to}", [left - 1, name]) : go(name));`;
  const attempts = Object.entries(RECURSIONS).map(([name, body]) => `"${name}": async () => { ${body} }`);
  const game = await gameOf({
    "a.js": `${HEADER}${relay("a", "b")} const attempts = { ${attempts.join(",\n")} };
      const go = (name) => void attempts[name]().catch((error) => console.log(name + ": " + error.message));`,
    "b.js": HEADER + relay("b", "a"),
  });
  for (const depth of [0, 60]) {
    for (const name of Object.keys(RECURSIONS)) {
      game.host.call("a", [depth, name]);
      assert.match(game.step()[0], `${name}: stack overflow`);
    }
  }
  game.host.dispose();
});

test("recursion that QuickJS does not check stops that script alone", async () => {
  const error = await errorOf("let x = [1].values(); for (let i = 0; i < 1e5; i++) x = x.drop(0); x.next();");
  assert.equal([error.kind, error.line], ["crash", 3]);
});

test("ordinary recursion 1,000 deep works", async () => {
  const game = await gameOf({ "main.js": "const sum = (n) => (n ? n + sum(n - 1) : 0); console.log(sum(1000));" });
  assert.equal(game.step(), ["500500"]);
  game.host.dispose();
});

test("a value that is small in the script and huge as a copy is refused", async () => {
  const error = await errorOf(
    'let text = "x".repeat(1e4); while (text.length < 4e8) text += text; engine.printLog(text);',
  );
  assert.equal([error.kind, error.line], ["error", 3]);
  assert.match(error.message, "is larger than 64 MB");
});

test("the host converts only so much text in one call", async () => {
  const game = await gameOf({
    "main.js": `let text = "x".repeat(1e4), part;
      while (text.length < 2e7) if ((text += text).length < 1e6) part = text;
      const many = new URLSearchParams();
      for (let i = 0; i < 9; i++) many.append(part, "");
      for (const work of [() => btoa(text), () => atob(text), () => new TextEncoder().encode(text), () => URL.canParse(text),
        () => (new URL("a:b").hash = text), () => new URLSearchParams(text), () => String(many)]) {
        try { work(); } catch (error) { console.log(error.name, /at most/.test(error.message)); }
      }
      console.log(new TextEncoder().encodeInto(text, new Uint8Array(3)).read);`,
  });
  assert.equal(game.step(), [...Array(7).fill("RangeError true"), "3"]);
  game.host.dispose();
});

test("a global that is first read with the stack used up still loads later", async () => {
  const game = await gameOf({
    "main.js": `const dive = () => { try { return dive(); } catch { return AbortSignal.abort().reason.name; } };
      console.log(dive(), new AbortController().signal instanceof EventTarget);`,
  });
  assert.equal(game.step(), ["AbortError true"]);
  game.host.dispose();
});

test("the globals of Node, of browsers and of QuickJS's own shell are absent", async () => {
  const names = ["window", "document", "require", "fetch", "std", "os", "WebAssembly", "Atomics", "host"];
  const game = await gameOf({
    "main.js": `${HEADER}const outer = engine.frame.constructor("return globalThis")();
      console.log(outer === globalThis, ${JSON.stringify(names)}.filter((name) => name in outer));`,
  });
  assert.equal(game.step(), ["true []"]);
  game.host.dispose();
});

test("process shows nothing of the host's, and does not pass for Node's", async () => {
  const game = await gameOf({
    "main.js": `console.log(process.env, process.argv, process.cwd(), process.versions.node, String(process));
      console.log(self === globalThis, global === globalThis, "exit" in process, "binding" in process);
      process.nextTick(console.log, "next", 1);
      console.log("first");`,
  });
  assert.equal(game.step(), [
    '{ NODE_ENV: "development" } [] / undefined [object Object]',
    "true true false false",
    "first",
    "next 1",
  ]);
  game.host.dispose();
});

test("an import cannot follow a link or a package's entry out of the game", async () => {
  const outside = folderWith({ "secret.js": 'console.log("reached");' });
  const game = await emptyGame({
    "link.js": 'import "./out/secret.js";',
    "package.js": 'import "leak";',
    "node_modules/leak/package.json": '{ "main": "../../../secret.js" }',
  });
  symlinkSync(outside, join(game.root, "out"), "junction");
  for (const file of ["link.js", "package.js"]) {
    const error = await failureOf(() => game.host.load(file));
    assert.equal([error.file, error.line], [file, 1]);
  }
  assert.equal(game.takeLog(), []);
  game.host.dispose();
});

test("a forged stack names no file but the script's own", async () => {
  const { frames } = await errorOf('throw Object.assign(new Error(), { stack: "    at f (../other.js:1:1)\\n" });');
  assert.equal(
    frames.filter(({ file }) => file !== "main.js"),
    [],
  );
});

test("100,000 callbacks, handles, values and failed calls leave memory flat", async () => {
  const api = defineApi("interface t { fn bad() -> list<list<string>>; fn echo(value: data) -> data; }", {
    t: {
      bad: () => [
        ["a", "b"],
        ["c", 4],
      ],
      echo: (value) => value,
    },
  });
  const source = `${HEADER}let n = 0;
    engine.onUpdate(async () => {
      for (let i = 0; i < 1000; i++) {
        engine.timers.after(9, () => i).cancel();
        engine.t.echo({ ["key" + n++]: [Uint8Array.of(1), "text", 2n ** 60n] });
        if (i % 10 === 0) try { engine.t.bad(); } catch {}
      }
      await engine.timers.wait();
    });`;
  const game = await gameOf({ "main.js": source }, { apis: [api] });
  const sizes = [5, 95].map((frames) => game.step(frames) && game.host.stats().scripts[0].memoryBytes);
  assert.is(sizes[1], sizes[0]);
  game.host.dispose();
});

test.run();

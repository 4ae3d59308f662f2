// The globals of the web are loaded late, and no script, reload or rewind can tell.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine"; const { onStart, onUpdate } = engine, { log } = console;\n';

async function logOf(source, options) {
  const game = await gameOf({ "main.js": HEADER + source }, options);
  const lines = game.step();
  game.host.dispose();
  return lines;
}

/** `source(v)` gives each version. Gives one frame's log for each. */
async function throughVersions(source, reload = "keep") {
  const game = await gameOf({ "main.js": HEADER + source(1) }, { reload });
  const logs = [game.step().join(" ")];
  for (const version of [2, 3]) {
    await game.edit("main.js", HEADER + source(version));
    logs.push(game.step().join(" "));
  }
  game.host.dispose();
  return logs;
}

test("each is compiled when it is first read", async () => {
  const game = await gameOf({ "main.js": "" }, { reload: "keep" });
  const { lateBuiltIns } = game.host.engine.scripts.get("main.js").live.heap.runtime;
  const after = (code) => [game.host.evaluate("main.js", code), lateBuiltIns.value.size];
  assert.equal(after('"URL" in globalThis && Object.keys(globalThis)'), ["[]", 0]);
  const [type, count] = after("typeof URL");
  assert.ok(type === '"function"' && count > 0);
  assert.equal(after("URL === URL && URLSearchParams.name"), ['"URLSearchParams"', count]);
  game.host.dispose();
});

test("a script's own global of the same name wins, and the others go on working", async () => {
  const lines = await logOf(`const TextEncoder = "declared";
    const read = () => [TextEncoder, URLSearchParams, atob, btoa(), crypto, Event, typeof structuredClone, DOMException];
    URLSearchParams = "assigned";
    Object.defineProperty(globalThis, "atob", { value: "defined" });
    (0, eval)('function btoa() { return "function"; } var crypto = "var";');
    self.Event = self.DOMException = "polyfill";
    delete globalThis.structuredClone;
    Object.create(globalThis).URL = "heir";
    log(...read());
    log(new URL("./a.json?b=1", import.meta.url).href, new URL("a:?b=1").searchParams.get("b"), AbortSignal.abort().reason.code);`);
  assert.equal(lines, [
    "declared assigned defined function var polyfill undefined polyfill",
    "game:///a.json?b=1 1 20",
  ]);
});

const USE_ALL = `const url = new URL("../b?y=2&x=1", "http://h/a/"), controller = new AbortController();
  url.hash = "c"; url.searchParams.sort(); url.searchParams.set("z", 3); url.searchParams.delete("y");
  let heard = "";
  const signal = AbortSignal.any(given(controller.signal));
  signal.addEventListener("abort", (event) => { heard += event.type + signal.reason.name; });
  controller.abort();
  const copy = structuredClone(original);
  log(\`\${url} \${new URLSearchParams({ a: "é" })} \${heard} \${atob(btoa("b"))} \${crypto.randomUUID().length} \`
    + \`\${new TextDecoder().decode(new TextEncoder().encode("\\ufeffé"))} \${copy.toString[0][0]} \${copy.error.message}\`);`;
const BUILT_INS = `const original = { toString: [Uint8Array.of(7), new Map([[1, new Set([new Date()])]])], error: new TypeError("e") };
  const { iterator } = Symbol, { freeze, defineProperty } = Object, { ownKeys, deleteProperty } = Reflect;
  const given = (value) => ({ [iterator]: (count = 0) => ({ next: () => ({ value, done: count++ > 0 }) }) });
  const names = "Object Array String Number Map Set Date Error TypeError RegExp Function Promise ArrayBuffer Uint8Array Reflect Symbol Math".split(" ");
  const all = names.flatMap((name) => [globalThis[name], globalThis[name].prototype ?? {}]).concat(Uint8Array.prototype.__proto__);`;
const HARM = {
  frozen: "for (const each of all) freeze(each); freeze(globalThis);",
  emptied: `for (let i = 0; i < all.length; i++) for (let keys = ownKeys(all[i]), k = 0; k < keys.length; k++) {
      if (keys[k] !== "concat") deleteProperty(all[i], keys[k]); // QuickJS itself calls that for a template
    }
    for (let i = 0; i < names.length; i++) globalThis[names[i]] = undefined;`,
  "added to": "Object.prototype.get = Object.prototype.value = Array.prototype.last = () => 0;",
};
for (const [name, harm] of Object.entries(HARM)) {
  test(`they work after the built-ins have been ${name}`, async () => {
    assert.equal(await logOf(`${BUILT_INS}\n${harm}\n${USE_ALL}`), [
      "http://h/b?x=1&z=3#c a=%C3%A9 abortAbortError b 36 é 7 e",
    ]);
  });
}

test("crypto follows the seed and the script, and leaves Math.random alone", async () => {
  const source = "log(crypto.randomUUID()); log(crypto.randomUUID()); log(Math.random());";
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => logOf(source, { seed })));
  assert.equal(again, first);
  assert.match(first[0], /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  assert.is(new Set([...first, ...other]).size, 6);
  assert.equal(await logOf("log(Math.random());"), [first[2]]);
});

test("crypto fills just the view, evenly in one call and over many", async () => {
  const [edges, ...spreads] = await logOf(`const bytes = new Uint8Array(25_602), inner = bytes.subarray(1, -1);
    const spread = () => {
      const counts = Array(256).fill(0);
      for (const byte of inner) counts[byte]++;
      return counts.reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0);
    };
    log(crypto.getRandomValues(inner) === inner, bytes[0], bytes.at(-1));
    log(spread());
    for (let at = 0; at < inner.length; at++) crypto.getRandomValues(inner.subarray(at, at + 1));
    log(spread());`);
  assert.is(edges, "true 0 0");
  // Chi-squared with 255 degrees of freedom, to four deviations.
  for (const spread of spreads) assert.ok(Math.abs(spread - 255) < 90, spread);
});

test("a timeout is on game time", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}const signal = AbortSignal.timeout(500);
      signal.onabort = (event) => log(signal.reason.name, Math.round(event.timeStamp / 100));`,
  });
  assert.equal([game.step(28), game.step(5)], [[], ["TimeoutError 5"]]);
  game.host.dispose();
});

test("errors have the script's lines, and a listener's does not stop the next", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}const target = new EventTarget();
      target.addEventListener("a", () => new URL("no"));
      target.addEventListener("a", () => log("next"));
      onStart(() => log(target.dispatchEvent(new Event("a"))));
      onStart(() => atob("?"));
      onStart(() => structuredClone({ hero: engine.world.spawn({}) }));
      onStart(() => { try { new URL("no"); } catch (error) { log(error); } });`,
  });
  game.host.step(1);
  assert.equal(
    game.errors.map(({ message, frames }) => [
      message.replace(/^main.js:\d+: /, ""),
      ...frames.map(({ file, line }) => `${file}:${line}`),
    ]),
    [
      ["TypeError: Invalid URL", "main.js:3", "main.js:5"],
      ["InvalidCharacterError: atob: the text is not valid base64", "main.js:6"],
      ["DataCloneError: structuredClone: a value of the type Entity cannot be cloned", "main.js:7"],
    ],
  );
  assert.match(game.takeLog().join("|"), /^next\|true\|TypeError: Invalid URL\n +at [^\n]*main.js:8:\d+\)$/);
  game.host.dispose();
});

test("the console shows what they hold", async () => {
  const lines = await logOf(`class Bus extends EventTarget { sent = 0; }
    for (const each of [new URL("a:b"), new URLSearchParams({ a: 1 }), new CustomEvent("a", { detail: [1] }),
      new AbortController(), AbortSignal.abort(), new Bus(), Bus.prototype, new TextDecoder()]) log(each);`);
  assert.equal(
    lines.map((line) => line.replace(/\s+/g, " ")),
    [
      'URL { href: "a:b" }',
      'URLSearchParams { query: "a=1" }',
      'CustomEvent { type: "a", cancelable: false, defaultPrevented: false, detail: [ 1 ] }',
      "AbortController { signal: AbortSignal { aborted: false } }",
      "AbortSignal { aborted: true, reason: [AbortError: This operation was aborted] }",
      "Bus { sent: 0 }",
      "EventTarget {}",
      'TextDecoder { encoding: "utf-8", fatal: false, ignoreBOM: false }',
    ],
  );
});

const KEPT = {
  "a class that a callback loaded is the one that an added statement gets": [
    (v) => `let early;
      onStart(() => { early = new URL("a:b"); });
      ${v > 1 ? `const late = new URL("a:${v}");` : ""}
      onUpdate(() => log(early instanceof URL, ${v > 1 ? "late.constructor === early.constructor, late.href" : "0"}));`,
    ["true 0", "true true a:2", "true true a:3"],
  ],
  "one that a statement is the first to load, when it runs again, stays": [
    (v) => `const list = [];
      list.push(${v > 1 ? `new Event("e${v}")` : "{}"});
      onUpdate(() => log(list.length, ${v > 1 ? "list[0] instanceof Event, list[0].type" : "0"}));`,
    ["1 0", "1 true e2", "1 true e3"],
  ],
  "listeners of the game and of the top level are merged": [
    (v) => `const bus = new EventTarget();
      bus.addEventListener("a", () => log("first"));
      bus.addEventListener("${v === 2 ? "b" : "a"}", () => log("edited"));
      ${v === 2 ? 'bus.addEventListener("a", () => log("added"));' : ""}
      bus.addEventListener("a", () => log("once"), { once: true });
      onStart(() => bus.addEventListener("a", () => log("game")));
      onUpdate(() => bus.dispatchEvent(new Event("a")));`,
    ["first edited once game", "first added game", "first edited game"],
  ],
  "a subclass is edited, and its instance keeps its listeners": [
    (
      v,
    ) => `class Bus extends EventTarget { size = ${v}; send() { this.dispatchEvent(new CustomEvent("a", { detail: ${v} })); } }
      const bus = new Bus();
      onStart(() => bus.addEventListener("a", ({ detail }) => log(detail, bus.size)));
      onUpdate(() => bus.send());`,
    ["1 1", "2 2", "3 3"],
  ],
  "an edited URL keeps the parts that the game has changed": [
    (v) => `const url = new URL("http://h/${v}?a=1"), params = url.searchParams;
      onStart(() => { url.hash = "game"; params.append("b", 2); });
      onUpdate(() => log(url.href, params.size, params === url.searchParams));`,
    [1, 2, 3].map((v) => `http://h/${v}?a=1&b=2#game 2 true`),
  ],
  "a signal stays aborted, and a timeout goes on": [
    (v) => `const level = { size: ${v}, controller: new AbortController(), limit: AbortSignal.timeout(40) };
      onStart(() => level.controller.abort());
      onUpdate(() => log(level.size, level.controller.signal.aborted, level.limit.aborted));`,
    ["1 true false", "2 true false", "3 true true"],
  ],
  "a polyfill is added and removed": [
    (v) => `${v === 2 ? 'globalThis.btoa = () => "own";' : ""}
      onUpdate(() => log(btoa("a")));`,
    ["YQ==", "own", "YQ=="],
  ],
  "a polyfill is edited and removed": [
    (v) => `${v < 3 ? `globalThis.atob = ["own", ${v}].join("");` : ""}
      onUpdate(() => log(atob.name ?? atob));`,
    ["own1", "own2", "atob"],
  ],
};
for (const [name, [source, expected]] of Object.entries(KEPT)) {
  test(`under "keep", ${name}`, async () => assert.equal(await throughVersions(source), expected));
}

test('under "keep", a statement draws the ids that it drew before, and no id comes twice', async () => {
  const logs = await throughVersions(
    (v) => `const hero = { speed: ${v}, ids: Array.from({ length: ${v} }, () => crypto.randomUUID()) };
      const foe = crypto.randomUUID();
      ${v > 1 ? "const a = crypto.randomUUID();\nconst b = crypto.randomUUID();" : ""}
      onUpdate(() => log(crypto.randomUUID(), foe, ${v > 1 ? "a, b," : ""} ...hero.ids));`,
  );
  const [first, second, third] = logs.map((line) => line.split(" "));
  assert.equal([second[1], second[4], ...third.slice(1, 6)], [first[1], first[2], ...second.slice(1)]);
  assert.is(new Set([...first, ...second, ...third]).size, 9);
});

test('under "rerun", what lives on is of the same classes', async () => {
  const source = (v) => `class Bus extends EventTarget { send() { this.dispatchEvent(new Event("a")); return ${v}; } }
    const state = engine.state({ bus: new Bus(), url: new URL("a:b") });
    onStart(() => state.bus.addEventListener("a", () => log("heard")));
    onUpdate(() => log(state.bus.send(), state.url instanceof URL));`;
  assert.equal(await throughVersions(source, "rerun"), ["heard 1 true", "heard 2 true", "heard 3 true"]);
});

test("a rewind goes back and forth over their loading, and a failed reload too", async () => {
  const source = `${HEADER}let decoder;
    onUpdate(() => {
      decoder ??= new TextDecoder();
      log(crypto.randomUUID(), decoder.decode(Uint8Array.of(0xa9, 0xc3), { stream: true }), new URL("a:b").href);
    });`;
  const game = await gameOf({ "main.js": source }, { reload: "keep" });
  const [before, first, between, second] = [game.host.snapshot(), game.step(), game.host.snapshot(), game.step()];
  await game.host.restore(before);
  assert.ok((await game.save("main.js", `${source}\nnew Event(crypto.randomUUID()).fail();`)).error);
  game.errors.length = 0;
  assert.equal(game.step(), first);
  await game.host.restore(before);
  await game.host.restore(between);
  assert.equal(game.step(), second);
  assert.match(second[0], " é a:b");
  game.host.dispose();
});

test.run();

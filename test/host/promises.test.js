// Implementations that are `async`, or that throw what is no Error.
import { setImmediate as settled } from "node:timers/promises";
import { defineApi } from "trestle-engine";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";
import { languages, lua } from "../support/languages.js";

const SPEC = `interface net {
  handle Socket { async fn read() -> string; }
  struct Reply { code: i32 = 200; }
  fn open() -> Socket;
  async fn get(path: string) -> string;
  async fn ping();
  fn reply() -> Reply;
  fn send();
  fn raise(index: i32);
}`;
const THROWN = [{ message: "from afar" }, { code: 7 }, Object.create(null), null];
const offline = async () => {
  throw new Error("offline");
};
const net = {
  open: () => ({ read: async () => "hello" }),
  get: async (path) => (path === "gone" ? offline() : `got ${path}`),
  ping: offline,
  reply: offline,
  send: offline,
  raise(index) {
    throw THROWN[index];
  },
};
const apis = [defineApi(SPEC, { net })];

const CATCHING = {
  Lua: 'local function careful() print(select(2, pcall(engine.net.get, "gone"))) end',
  Python:
    'async def careful():\n  try: await engine.net.get("gone")\n  except engine.EngineError as error: print(error)',
  JavaScript:
    'async function careful() { try { await engine.net.get("gone"); } catch (e) { console.log(e.message); } }',
};

for (const language of languages) {
  test(`${language.name}: a promise resumes the script that waits, or raises there`, async () => {
    const [log, start] = ["print_log", "on_start"].map((name) => `engine.${language.spell(name)}`);
    const waitFor = (call) => `${log}(${language.await(call)})`;
    const source = language.script(
      language.asyncDef("careless", "", language.await("engine.net.ping()"), `${log}("never")`),
      language.asyncDef(
        "lucky",
        "",
        waitFor('engine.net.get("a")'),
        waitFor(`engine.net.open()${language.colon}read()`),
      ),
      CATCHING[language.name],
      ...["careless", "lucky", "careful"].map((name) => `${start}(${name})`),
    );
    const game = await gameOf({ [`main${language.ending}`]: source }, { apis });
    game.step();
    await settled();
    const lines = game.takeLog().map((line) => line.replace(/^main.lua:\d+: /, ""));
    assert.equal(lines.sort(), ["got a", "hello", "net.get: offline"]);
    const line = source.split("\n").findIndex((text) => text.includes("ping")) + 1;
    assert.equal(
      game.errors.map((error) => [error.message.endsWith("net.ping: offline"), error.line]),
      [[true, line]],
    );
    assert.is(game.host.stats().callbacks, 0);
    game.host.dispose();
  });
}

/** Runs `call` in a callback that logs what it gives or raises. Each entry of `calls` has a callback of its own. */
function catching(language, calls) {
  const wrap = {
    Lua: (call) => `engine.on_start(function() print((select(2, pcall(function() return ${call} end)))) end)`,
    Python: (call) =>
      `@engine.on_start\nasync def run():\n  try: print(await ${call})\n  except engine.EngineError as error: print(error)`,
    JavaScript: (call) =>
      `engine.onStart(async () => { try { console.log(await ${call}); } catch (e) { console.log(e.message); } });`,
  }[language.name];
  return { [`main${language.ending}`]: language.script(calls.map(wrap)) };
}

const later = [];
const WRONG = "the implementation's result expected i32, got";
const ANSWERS = {
  wrong: [async () => "x", `${WRONG} string "x"`],
  forgot: [async () => {}, `${WRONG} undefined`],
  plain: [() => 1, "1"],
  defaulted: [(_a = { b: [",", ")"] } /* , resume */) => 2, "2"],
  plainly: [() => "x", `${WRONG} string "x"`],
  nothing: [() => {}, `${WRONG} undefined`],
  resumes: [(_, resume) => later.push(() => resume(30)), "30"],
  wrongly: [(_, resume) => later.push(() => resume("x")), `${WRONG} string "x"`],
  rest: [(...args) => later.push(() => args[1](40)), "40"],
  behind: [(_a = 1, resume = null) => later.push(() => resume(50)), "50"],
  bound: [((_a = 1, resume = null) => later.push(() => resume(60))).bind(null), "60"],
  both: [async (_, resume) => void later.push(() => resume(70)), "70"],
};

for (const language of languages) {
  test(`${language.name}: every way to answer a wait resumes it, or raises there`, async () => {
    const names = Object.keys(ANSWERS);
    const functions = names.map((name) => `async fn ${name}(a: i32 = 0) -> i32;`).join(" ");
    const ways = Object.fromEntries(names.map((name) => [name, ANSWERS[name][0]]));
    const api = defineApi(`handle Box { ${functions} } interface ask { ${functions} fn box() -> Box; }`, {
      ask: { ...ways, box: () => ({ ...ways }) },
    });
    const calls = names.flatMap((name) => [`engine.ask.${name}()`, language.method("engine.ask.box()", name)]);
    const game = await gameOf(catching(language, calls), { apis: [api] });
    const lines = game.step();
    await settled();
    for (const resume of later.splice(0)) resume();
    lines.push(...game.step());
    const expected = names.flatMap((name) => {
      const answer = ANSWERS[name][1];
      return ["ask", "Box"].map((owner) => (answer.startsWith(WRONG) ? `${owner}.${name}: ${answer}` : answer));
    });
    assert.equal(lines.map((line) => line.replace(/^main.lua:\d+: /, "")).sort(), expected.sort());
    assert.is(game.host.stats().callbacks, 0);
    game.host.dispose();
  });

  test(`${language.name}: what an implementation threw is the cause of the script's error`, async () => {
    const cause = new TypeError("no such mesh");
    const raise = () => {
      throw cause;
    };
    const api = defineApi("interface a { fn now(); async fn soon(); fn aside(); }", {
      a: { now: raise, soon: async () => raise(), aside: async () => raise() },
    });
    const source = language.script(
      language.def("now", "", "engine.a.now()"),
      language.asyncDef("soon", "", language.await("engine.a.soon()")),
      language.def("aside", "", "engine.a.aside()"),
      language.attempt,
      language.def("unrelated", "", "attempt(now)", language.raise("another thing")),
      ...["now", "unrelated", "soon", "aside"].map((name) => language.call("on_start", name)),
      language.call("services.provide", '"now"', language.lambda("request", "now()")),
    );
    const caller = lua.script('engine.on_start(function() engine.services.call("now") end)');
    const game = await gameOf({ [`main${language.ending}`]: source, "caller.lua": caller }, { apis: [api] });
    game.host.step();
    await settled();
    assert.equal(game.errors.map((error) => [error.message.match(/a\.\w+|another/)[0], error.cause === cause]).sort(), [
      ["a.aside", true],
      ["a.now", true],
      ["a.now", true],
      ["a.soon", true],
      ["another", false],
    ]);
    game.host.dispose();
  });
}

test("a promise from a plain function is refused, or reported if it rejects", async () => {
  const { host, errors } = await gameOf({ "main.lua": lua.script("net = engine.net") }, { apis });
  assert.throws(() => host.evaluate("main.lua", "net.reply()"), /net.reply: .* promise. Declare .* "async fn"/);
  host.evaluate("main.lua", "net.send()");
  await settled();
  assert.equal(
    errors.map(({ message }) => message),
    ["net.send: offline"],
  );
  host.dispose();
});

test("a promise that settles after its host has gone does nothing", async () => {
  const waits = ['get("a")', "ping()"].map((call) => `engine.on_start(function() print(engine.net.${call}) end)`);
  const game = await gameOf({ "main.lua": lua.script(...waits) }, { apis });
  game.step();
  game.host.dispose();
  await settled();
  assert.equal([game.takeLog(), game.errors], [[], []]);
});

test("whatever is thrown is put into words, and the script runs on", async () => {
  const { host } = await gameOf({ "main.lua": lua.script("net = engine.net") }, { apis });
  for (const [index, words] of ["from afar", '{"code":7}', "{}", "null"].entries())
    assert.match(host.evaluate("main.lua", `select(2, pcall(net.raise, ${index}))`).replaceAll("\\", ""), words);
  host.dispose();
});

test.run();

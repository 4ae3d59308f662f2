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

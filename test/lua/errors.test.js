// Stacks, and files as people save them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf, gameOf } from "../support/game.js";

async function loadError(files) {
  const game = await emptyGame(files);
  const error = await failureOf(() => game.host.load(Object.keys(files)[0]));
  game.host.dispose();
  return error;
}

const places = ({ frames }) => frames.map((frame) => [frame.file, frame.line, frame.function ?? ""].join(" ").trim());

test("an error inside coroutine.wrap has the stack of each coroutine", async () => {
  const error = await loadError({
    "main.lua": `local function fail() error("deep") end
      local inner = coroutine.wrap(function() fail() end)
      local outer = coroutine.wrap(function() inner() end)
      outer()`,
  });
  assert.is(error.message, "deep");
  assert.equal(places(error), ["main.lua 1 fail", "main.lua 2", "main.lua 3", "main.lua 4"]);
});

test("a syntax error in a module has its line, then that of the require", async () => {
  const error = await loadError({ "main.lua": '\nrequire("bad")', "bad.lua": "\n\nlocal = 1" });
  assert.is(error.message, "<name> expected near '='");
  assert.equal(places(error), ["bad.lua 3", "main.lua 2"]);
});

test("a line far into a long file is right", async () => {
  const error = await loadError({ "main.lua": `${"x = 1\n".repeat(1000)}${"\n".repeat(500)}error({})` });
  assert.is(error.line, 1501);
});

test("a long path with spaces and accents is reported whole", async () => {
  const file = `${"très long dossier é/".repeat(5)}mon jeu.lua`;
  for (const source of ['\nerror("x")', "\nlocal = 1"]) {
    const error = await loadError({ [file]: source });
    assert.equal(places(error), [`${file} 2`]);
    assert.not.match(error.message, ".lua");
  }
});

test("a byte-order mark, CRLF, UTF-16 and a shebang change neither text nor lines", async () => {
  const source = '#!/usr/bin/env lua\r\nlocal text = [[é\r\n]]\r\nerror(#text .. " bytes")';
  for (const saved of [source, `\uFEFF${source}`, Buffer.from(`\uFEFF${source}`, "utf16le")]) {
    const error = await loadError({ "main.lua": 'require("saved")', "saved.lua": saved });
    assert.equal([error.message, error.file, error.line], ["3 bytes", "saved.lua", 4]);
  }
});

test("a file may use all 200 locals", async () => {
  const locals = Array.from({ length: 200 }, (_, index) => `local v${index} = ${index}`);
  const game = await gameOf({ "main.lua": [...locals, "print(v199)"].join("\n") });
  assert.equal(game.step(), ["199"]);
  game.host.dispose();
});

test("a script in a folder finds the modules beside it", async () => {
  const game = await gameOf(
    { "mods/a/main.lua": 'print((require("near")))' },
    { modules: { "mods/a/near.lua": "return 7" } },
  );
  assert.equal(game.step(), ["7"]);
  game.host.dispose();
});

test.run();

// Python files as people save them.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, failureOf } from "../support/game.js";

test("UTF-16, CRLF, and spaces and accents in a path change nothing", async () => {
  const path = "mes règles/日本.py";
  const source = "\ufeffimport engine, aide\r\n@engine.on_update\r\ndef été():\r\n    while aide.MOT: pass\r\n";
  const game = await emptyGame({ [path]: Buffer.from(source, "utf16le"), "mes règles/aide.py": "\ufeffMOT = 'é'" });
  await game.host.load(path, { limits: { timeMs: 300 } });
  game.host.step();
  assert.equal(game.errors[0].frames, [{ file: path, line: 4, function: "été" }]);
  game.host.dispose();
});

test("a module in a legacy code page, or with a NUL, is an error on its own line", async () => {
  for (const [content, words] of [
    [Buffer.from("\n# café", "latin1"), /save the file as UTF-8/],
    ["# fine\nx = '\0'", /null bytes/],
  ]) {
    const { host } = await emptyGame({ "main.py": "import part", "part.py": content });
    const error = await failureOf(() => host.load("main.py"));
    assert.equal([error.file, error.line], ["part.py", 2]);
    assert.match(error.message, words);
    host.dispose();
  }
});

test.run();

// What a top level can make the host hold until its load has ended.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { emptyGame, gameOf } from "../support/game.js";
import { javascript, lua } from "../support/languages.js";

test("a top level that makes and cancels callbacks without end is stopped, and the old version runs on", async () => {
  const game = await gameOf({ "main.lua": lua.script(lua.call("on_update", lua.lambda("", lua.say("old")))) });
  const { error } = await game.save("main.lua", lua.script("while true do engine.on_draw(print):cancel() end"));
  assert.equal([error.kind, error.line], ["memory", 2]);
  assert.match(error.message, "changed more than the host can undo");
  assert.equal(game.step(), ["old"]);
  game.host.dispose();
});

test("only the first errors of a top level wait to be reported", async () => {
  const source = javascript.script('for (let i = 0; i < 3000; i++) Promise.reject(new Error("again"));');
  const { host, errors } = await emptyGame({ "main.js": source });
  await host.load("main.js");
  assert.equal(
    errors.map(({ count }) => count),
    [1000],
  );
  host.dispose();
});

test.run();

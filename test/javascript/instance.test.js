// What the host asks of a running instance.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { gameOf } from "../support/game.js";

const HEADER = 'import * as engine from "engine";\n';
const waiting = (game) => game.host.engine.scripts.get("main.js").live.waiting();

test("the prompt reads and sets module-level variables", async () => {
  const game = await gameOf({
    "main.js": "let lives = 3; const name = 'Ada'; export const show = () => name + lives;",
  });
  const run = (code) => game.host.evaluate("main.js", code);
  assert.is(run("lives -= 1; show()"), '"Ada2"');
  assert.is(run("{ lives, frame: engine.frame() }"), "{ lives: 2, frame: 0 }");
  assert.throws(() => run("name = 'Bo'"), /read-only/);
  assert.throws(() => run("lives +"), /SyntaxError/);
  assert.is(run("lives"), "2");
  game.host.dispose();
});

test("an async callback counts as waiting until it ends, and for ever if nothing can end it", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}
      engine.onStart(async () => { await engine.timers.wait(); await engine.timers.wait(); });
      engine.onStart(() => new Promise(() => {}));`,
  });
  const counts = [1, 1, 1, 9].map((frames) => game.step(frames) && waiting(game));
  assert.equal(counts, [2, 2, 1, 1]);
  game.host.dispose();
});

test("a callback whose wait is cancelled stops counting, and runs no further", async () => {
  const game = await gameOf({
    "main.js": `${HEADER}const pause = async () => { await Promise.all([engine.timers.wait(9)]); };
      engine.timers.after(0, async () => { try { await pause(); } finally { console.log("went on"); } });`,
  });
  game.step(2);
  assert.is(waiting(game), 1);
  await game.edit("main.js", "");
  assert.equal([waiting(game), game.step(2)], [0, []]);
  game.host.dispose();
});

test("the seed fixes Math.random", async () => {
  const draws = [];
  for (const seed of [1, 1, 2]) {
    const game = await gameOf({ "main.js": "console.log(Math.random(), Math.random());" }, { seed });
    draws.push(game.step()[0]);
    game.host.dispose();
  }
  assert.is(draws[0], draws[1]);
  assert.is.not(draws[0], draws[2]);
});

test("one script's changes to the built-ins reach no other", async () => {
  const game = await gameOf({ "a.js": "Math.max = () => 0;", "b.js": "console.log(Math.max(1, 2));" });
  assert.equal(game.step(), ["2"]);
  game.host.dispose();
});

test.run();

// The classes of a DOME plugin, in each language.
import { test as anyTest } from "uvu";
import * as assert from "uvu/assert";
import { failureOf } from "../support/game.js";
import { Code, languages, lua } from "../support/languages.js";
import { needing } from "../support/tools.js";
import { ENDING, library, scripted } from "./plugins.js";

const test = needing(anyTest, "cc");

const IMPORTS = {
  Lua: 'local rows = require("rows"); Row, View, Tools = rows.Row, rows.View, rows.Tools',
  Python: "from rows import Row, View, Tools",
  JavaScript: 'import { Row, View, Tools } from "rows";',
};
const rowsGame = (language, lines) =>
  scripted({ rows: library("dome-classes") }, language, [IMPORTS[language.name], ...lines]);

for (const language of languages) {
  const { log, literal, lambda, colon } = language;
  const make = (what) => (language.name === "JavaScript" ? `new ${what}` : what);
  const attempt = (expression) => log(`attempt(${lambda("", expression)})`);

  test(`${language.name}: constructors, methods, overloads, properties, subscripts and statics`, async () => {
    const game = await rowsGame(language, [
      language.let("row", make("Row(3)")),
      "row[1] = 4",
      "row.first = 5",
      "Tools.level = 2.5",
      ...["row[1]", "row.first", `row${colon}first_(10)`, `row${colon}sum()`, `row${colon}sum(1)`].map(log),
      ...[`row${colon}getItem(0, 1)`, `row${colon}plus(Row.filled(2)).first`, `row${colon}negate().first`].map(log),
      ...[`(${make("Row()")}).first`, "row.kind", "Tools.level", "Row.sum_()"].map(log),
    ]);
    assert.equal(game.takeLog(), ["4", "5", "50", "9", "10", "20", "7", "-5", "0", "röw", "2.5", "röw"]);
    game.host.dispose();
  });

  test(`${language.name}: the slot API sees lists, maps, bytes and objects`, async () => {
    const kinds = [true, 1, new Code(make("Row()")), [1], { a: 1 }, "text", new Code("engine.world.spawn()")];
    const shuffled = `Tools.shuffle(${literal([0, "b"])}, ${literal({ take: 7, keep: "k" })})`;
    const game = await rowsGame(language, [
      log(`Tools.types(${literal(kinds)})`),
      log(`Tools.size(${literal(Uint8Array.of(255, 0, 1))})`),
      language.call("services.provide", '"shuffle"', lambda("request", shuffled)),
    ]);
    assert.equal(game.takeLog(), ["0123467", "3"]);
    assert.equal(game.host.call("shuffle"), [[false, "b", 7], { 1: "k" }]);
    game.host.dispose();
  });

  test(`${language.name}: what cannot be done is a clear error`, async () => {
    const cases = {
      'Tools.fail("no luck")': /Tools.fail: no luck/,
      "Tools.reach(5)": /getSlotForeign: slot 5 is out of range: there are 2 slots/,
      "Tools.reach(1)": /slot 1 holds a Num, and the plugin expects a foreign object/,
      "Row.twice(1)": /the body of static Row.twice\(_\) is Wren code/,
      [`row${colon}describe()`]: /Trestle has no Wren VM/,
      [`row${colon}sum(1, 2)`]: /expected 0 or 1 arguments, got 2/,
      [`row${colon}forgotten()`]: /has not registered Row.forgotten\(\)/,
    };
    const lines = [language.attempt, language.let("row", make("Row()")), ...Object.keys(cases).map(attempt)];
    const game = await rowsGame(language, [...lines, attempt("Tools.run()")]);
    const messages = game.takeLog();
    const expected = [...Object.values(cases), /interpret gave 2/, /interpret: this needs a Wren VM/];
    assert.is(messages.length, expected.length);
    for (const [index, pattern] of expected.entries()) assert.match(messages[index], pattern);
    game.host.dispose();
  });

  test(`${language.name}: each finalizer runs once, when nothing holds its object`, async () => {
    const game = await rowsGame(language, [
      language.attempt,
      language.let("held", make("Row(1)")),
      language.let("view", make("View(held)")),
      language.let("left", make("Row(2)")),
      "Tools.litter()",
      `held${colon}dispose()`,
      `held${colon}dispose()`,
      attempt("held.first"),
      log("view.row.first"),
    ]);
    const [litter, stale, ...rest] = game.takeLog();
    assert.equal([litter, rest], ["row 99 ends", ["1"]]);
    assert.match(stale, "stale handle");
    game.host.dispose();
    assert.equal(game.takeLog(), ["row 2 ends", "view ends", "row 1 ends", "shutdown 1"]);
  });
}

test("a script's reload ends what its old top level made, and a failed one ends nothing of that", async () => {
  const game = await rowsGame(lua, ["row = Row(1)", "engine.state({}).row = row"]);
  const failing = lua.script(IMPORTS.Lua, "engine.state({}).row:dispose()", "Row(2)", 'error("on purpose")');
  assert.match((await game.save("main.lua", failing)).error.message, "on purpose");
  assert.equal([game.takeLog(), game.host.evaluate("main.lua", "row.first")], [["row 2 ends"], "1"]);
  await game.edit("main.lua", lua.script(IMPORTS.Lua, "engine.state({}).row = Row(3)"));
  assert.equal(game.takeLog(), ["row 1 ends"]);
  game.host.dispose();
});

test("a module's name is the permission for its classes", async () => {
  const load = (permissions) =>
    scripted({ rows: library("dome-classes") }, lua, [IMPORTS.Lua, "Row(1)"], { permissions });
  assert.match((await failureOf(() => load(["timers"]))).message, 'lacks the permission "rows"');
  (await load(["rows"])).host.dispose();
});

test("a rebuilt plugin takes the old one's place, whose objects end first", async () => {
  const game = await rowsGame(lua, ["row = Row(1)"]);
  await game.edit(`rows${ENDING}`, library("dome-classes", "-DBUILD=2"));
  assert.equal(game.takeLog(), ["row 1 ends", "shutdown 1"]);
  assert.is(game.host.evaluate("main.lua", "Tools.level + Row(5).first"), "7");
  assert.throws(() => game.host.evaluate("main.lua", "row.first"), /stale handle/);
  game.host.dispose();
});

anyTest.run();

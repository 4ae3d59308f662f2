import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Cache } from "../../dist/src/engine/text/cache.js";
import { assertScreen } from "../engine/support.js";
import { gameOf } from "../support/game.js";
import { Code, languages, lua, Struct } from "../support/languages.js";
import { fixture, textGame } from "./support.js";

const game = await textGame({ "shapes.ttf": fixture("shapes.ttf") });
game.run('shapes = fonts.load("shapes.ttf", 10)');
const measure = (text, fields) =>
  JSON.parse(game.ask(`engine.json.encode(drawing.measure_text(${lua.literal(text)}, {${fields}}))`));

// In the built-in font, n of these small letters are 5n - 1 wide, and a space adds 4.
const WRAPS = [
  ["aa bb cc", 23, "aa bb|cc"],
  ["aa bb cc", 22, "aa|bb|cc"],
  ["aa    bb  ", 10, "aa|bb"],
  ["  aa bb\n\ncc", 20, "  aa|bb||cc"],
  ["aa-bb-cc", 29, "aa-bb-|cc"],
  ["aa -55", 20, "aa|-55"],
  ["aa bb\u00a0cc", 30, "aa|bb\u00a0cc"],
  ["aa bb\u2011cc", 30, "aa|bb\u2011cc"],
  ["aa\u00adbb\u00adcc", 24, "aa\u00adbb-|cc"],
  ["aa\u00adbb\u00adcc", 23, "aa-|bb\u00adcc"],
  ["aa\u200bbb", 15, "aa|bb"],
  ["a bbbbbbb c", 15, "a|bbb|bbb|b c"],
  ["aa bb ?", 25, "aa|bb ?"],
  ["б\u0301😀б", 0, "б\u0301|😀|б"],
  ["吾輩は猫である", 30, "吾輩は|猫であ|る"],
  ["猫です。「あちょっと」", 30, "猫で|す。|「あ|ちょっ|と」"],
  ["你好abc世界", 30, "你好|abc世|界"],
  ["한국어 단어들", 55, "한국어|단어들"],
  ["", 10, ""],
];
for (const [text, width, lines] of WRAPS) {
  test(`${JSON.stringify(text)} wraps at ${width}`, () =>
    assert.is(measure(text, `width = ${width}`).lines.join("|"), lines));
}

test("wrapping loses no letter, overflows no line, and draws what it measures", () => {
  const texts = fc.array(fc.constantFrom(..."HHIIo  -a世。\nאب("), { maxLength: 80 }).map((parts) => parts.join(""));
  const property = fc.property(
    texts,
    fc.integer({ min: 10, max: 90 }),
    fc.constantFrom("nil", "shapes"),
    (text, width, font) => {
      const wrapped = measure(text, `width = ${width}, font = ${font}`);
      assert.ok(wrapped.width <= width);
      assert.is(wrapped.lines.join("").replace(/\s/g, ""), text.replace(/\s/g, ""));
      if (!/[אب]/.test(text)) assert.equal(measure(wrapped.lines.join("\n"), `font = ${font}`), wrapped);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("width and line_height are in drawn pixels, and each line is aligned by itself", () => {
  assert.equal(measure("aa bb", "scale = 2, width = 45"), { width: 18, height: 44, lines: ["aa", "bb"] });
  assert.equal(measure("a\nb", "scale = 2, line_height = 7"), { width: 8, height: 14, lines: ["a", "b"] });
  game.run(
    'drawing.clear(); drawing.text("HH H", 8, 0, 0xffffff, {font = shapes, width = 9, align = "right", line_height = 6})',
  );
  assertScreen(game.host, `${"##..## ".repeat(4)} . . ....## ....##`);
});

test("text follows the camera's zoom, the clip and the blend mode", () => {
  game.run('drawing.clear(); drawing.zoom(2); drawing.text("H", 1, 1, 0xffffff, {font = shapes}); drawing.zoom()');
  assertScreen(game.host, `. . ${"..#### ".repeat(6)}`);
  game.run(
    'drawing.clear(); drawing.clip(1, 1, 4, 2); drawing.text("HH", 0, 0, 0xffffff, {font = shapes}); drawing.clip()',
  );
  assertScreen(game.host, ". .#..# .#..#");
  game.run(`drawing.clear(); drawing.blend("add")
    for _, color in ipairs{0xff0000, 0x00ffff} do drawing.text("I", 0, 0, color, {font = shapes}) end
    drawing.blend()`);
  assertScreen(game.host, "#+ #+ #+ #+");
});

test("Arabic joins, and right-to-left text is ordered and mirrored", () => {
  game.shows("بب ب", "font = shapes", "....# ....#.# ....#.# #...#.#");
  game.shows("Hאב", "font = shapes", "## ## ##..# ##..#.#");
  game.shows("א(בH", "font = shapes", "## ##....# ##..# ##..#...#");
});

test("a bad width is refused", () =>
  game.refuses('drawing.text("a", 0, 0, 0, {width = -1})', /width of text is at least 0/));

test("a cache that is full begins again", () => {
  const [cache, one, two] = [new Cache(100), new Map(), new Map()];
  for (let key = 0; key < 25; key++) cache.put(key % 2 ? one : two, key, key, 10);
  assert.equal([...one.keys(), ...two.keys()], [21, 23, 20, 22, 24]);
});

for (const lang of languages) {
  test(`${lang.name} loads a font, and draws and measures with it`, async () => {
    const { call, prop, method, literal } = lang;
    const options = literal(new Struct({ font: new Code("font"), width: 9, line_height: 5 }));
    const script = lang.script(
      lang.let("small", call("fonts.load", '"pixels.ttf"')),
      lang.let(
        "font",
        call("fonts.load", '"shapes.ttf"', "10", literal(new Struct({ fallbacks: [new Code("small")], weight: 900 }))),
      ),
      call("drawing.text", '"H H"', "0", "0", "0xffffff", options),
      lang.log(`${prop(call("drawing.measure_text", '"H H"', options), "height")} == 10`),
      lang.log(prop("font", "cap_height")),
      lang.log(method("font", "has", '"Ho"')),
    );
    const modules = { "shapes.ttf": fixture("shapes.ttf"), "pixels.ttf": fixture("pixels.ttf") };
    const { host, step } = await gameOf({ [`main${lang.ending}`]: script }, { modules, width: 5, height: 6 });
    assert.equal(step(), ["true", "4", "true"]);
    assertScreen(host, "### ### ### ### . ###");
    host.dispose();
  });
}

test.run();

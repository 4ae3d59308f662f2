import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { colorAt } from "../engine/support.js";
import { BMFONTS, bdf, fixture, PAGES, png, textGame } from "./support.js";

const OUTLINES = ["shapes.ttf", "shapes.otf", "shapes.woff", "shapes.woff2", "both.ttc"];
const onePage = (file, extra = "") =>
  `common lineHeight=4 base=3\npage id=0 file="${file}"\nchar id=72 x=0 y=0 width=2 height=1 xoffset=0 yoffset=0 xadvance=3 ${extra}\n`;
const renamed = (font, from, to) => Buffer.from(font.toString("latin1").replace(from, to), "latin1");

/** No name says what its file is. */
const FONTS = {
  ...Object.fromEntries(OUTLINES.map((name) => [name.replace(".", "-"), fixture(name)])),
  ...BMFONTS,
  bdf: bdf(),
};
const game = await textGame({
  ...FONTS,
  ...PAGES,
  pixels: fixture("pixels.ttf"),
  wide: Buffer.from(`\ufeff${BMFONTS.xml}`, "utf16le"),
  crlf: `\ufeffCOMMENT first\r\n${bdf().replaceAll("\n", "\r\n")}`,
  koi: bdf({ code: 0xd1, charset: ["KOI8", "R"] }),
  jis: bdf({ code: 0x2422, charset: ["JISX0208.1983", "0"] }),
  arabic: bdf({ code: 0x628 }),
  hebrew: bdf({ code: 0x5d0 }),
  "art/arcade.xml": onePage("font.png"),
  "art/arcade.png": png("gb"),
  "art/moved.fnt": onePage("C:\\Users\\art\\arcade.png"),
  "art/packed.fnt": onePage("arcade.png", "chnl=1"),
  "art/grey.fnt": onePage("grey.png"),
  "art/grey.png": png("#+"),
});
const { ask, refuses, run, shows } = game;

for (const name of OUTLINES) {
  test(`${name} is kerned, and drawn by how much of each pixel it covers`, () => {
    const font = `fonts.load("${name.replace(".", "-")}", 10)`;
    shows("HIH", `font = ${font}`, "##.#+.## ".repeat(4));
    assert.is(ask(`${font}.size, ${font}.line_height, ${font}.cap_height`), "10.0 5 4");
    run(`drawing.clear(); drawing.text("o", 0, 0, 0xffffff, {font = fonts.load("${name.replace(".", "-")}", 20)})`);
    // Four parabolas in a square of 8 × 8 leave out a sixth of it.
    const area = game.host.screen.pixels.reduce((sum, value, at) => sum + (at % 4 === 0 ? value / 255 : 0), 0);
    assert.ok(Math.abs(area - (64 * 5) / 6) < 0.5, `the area is ${area}`);
  });
}

test("a pixel font is crisp at multiples of its own size, which it finds", () => {
  assert.is(ask('fonts.load("pixels").size, fonts.load("shapes-ttf").size'), "12.0 16.0");
  shows("HoH", 'font = fonts.load("pixels")', "#.#....#.# ###....### #.#..#.#.# #.#.#..#.#");
  shows(
    "H",
    'font = fonts.load("both-ttc", 24, {face = 1})',
    `${"##..## ".repeat(2)} ###### ###### ${"##..## ".repeat(4)}`,
  );
  run('drawing.clear(); drawing.text("H", 0, 0, 0xffffff, {font = fonts.load("pixels", 18)})');
  assert.ok(Math.abs(colorAt(game.host.screen, 1, 5) - 0x808080) <= 0x020202, "at 1.5 times, it is smooth");
  shows("I", 'font = fonts.load("shapes-ttf", 10, {smooth = false})', "## ## ## ##");
});

for (const name of [...Object.keys(BMFONTS), "wide"]) {
  test(`BMFont as ${name} has pages, colours and kerning`, () => {
    shows('H\\"H', `font = fonts.load("${name}")`, "#.#..#.# ###rg### #.#..#.#");
    assert.is(ask(`fonts.load("${name}").size, fonts.load("${name}").line_height`), "4.0 5");
  });
}

test("the text's colour multiplies a glyph's, and a size scales a bitmap font", () => {
  shows('H\\"', 'font = fonts.load("text")', "r.r rrrr r.r", "0xff0000");
  shows("H", 'font = fonts.load("text", 8)', "##..## ##..## ###### ###### ##..## ##..##");
  shows("j", 'font = fonts.load("bdf", 2)', ". ? ?");
  assert.is(colorAt(game.host.screen, 0, 1), 0x404040);
});

test("a BMFont's page may lie beside it under another name, be one channel, or be grey", () => {
  shows("H", 'font = fonts.load("art/arcade.xml")', "gb");
  shows("H", 'font = fonts.load("art/moved.fnt")', "gb");
  shows("H", 'font = fonts.load("art/packed.fnt")', ".#");
  run('drawing.clear(0xff0000); drawing.text("H", 0, 0, 0x00ff00, {font = fonts.load("art/grey.fnt")})');
  assert.is(colorAt(game.host.screen, 1, 0), 0x7f8000);
});

test("BDF is read in Unicode and in older encodings", () => {
  for (const [name, text] of Object.entries({ bdf: "Hj", crlf: "Hj", koi: "Hя", jis: "Hあ" })) {
    shows(text, `font = fonts.load("${name}")`, "#.# ### #.#..# .....#");
  }
});

test("a bitmap font orders Hebrew, and says once that it cannot join Arabic", () => {
  shows("אH", 'font = fonts.load("hebrew")', "#.# ### #.#..# .....#");
  assert.equal(game.takeLog(), []);
  run('for i = 1, 3 do drawing.text(("ب"):rep(i), 0, 0, 0, {font = fonts.load("arabic")}) end');
  assert.match(game.takeLog().join("|"), /^"arabic" is a bitmap font, which cannot join[^|]*$/);
});

test("fallbacks are tried in order on one baseline, and the built-in font comes last", () => {
  run(`inner = fonts.load("text", nil, {fallbacks = {fonts.load("bdf")}})
    outer = fonts.load("shapes-ttf", 10, {fallbacks = {inner}})`);
  shows("Hj”.", "font = outer", "## ## ##....rg ##...#...# .....#");
  assert.is(ask('outer:has("Hj\\n"), outer:has("H."), fonts.load("shapes-ttf", 10):has("j")'), "true false false");
  assert.is(ask('drawing.measure_text("A", {font = fonts.load("shapes-ttf", 35)}).width'), "10.0");
});

test("the same arguments give the same font", () => {
  const same = 'fonts.load("./shapes-ttf", 10) == fonts.load("shapes-ttf", 10, {})';
  assert.is(
    ask(`${same}, fonts.load("bdf", 8) == fonts.load("bdf"), outer == fonts.load("shapes-ttf", 10)`),
    "true false false",
  );
});

test("a colour font says that it is drawn plain", async () => {
  await game.save("colors", renamed(fixture("shapes.ttf"), "post", "COLR"));
  run('drawing.text("H", 0, 0, 0, {font = fonts.load("colors")})');
  assert.match(game.takeLog().join(), '"colors" is a colour font');
});

const hugeWoff = Buffer.from(fixture("shapes.woff"));
hugeWoff.writeUInt32BE(1 << 30, 56);
const REFUSED = [
  ["just words", /not a TrueType/],
  [PAGES["one.png"], /this is an image/],
  [fixture("shapes.ttf").subarray(0, 900), /damaged \(it ends too early/],
  [renamed(fixture("shapes.ttf"), "hmtx", "hmty"), /no table "hmtx"/],
  [renamed(fixture("shapes.ttf"), "glyf", "CBDT"), /pictures and no outlines/],
  [hugeWoff, /more than 64 MB/],
  [bdf().slice(0, -20), /BDF font is damaged/],
  [bdf({ top: "Z0" }), /character 72 lacks pixels/],
  [bdf({ charset: ["SunOL", "1"] }), /numbers its characters as "sunol-1"/],
  [bdf().replace("BBX 3 3", "BBX 9000 3"), /9000×3 is too large/],
  [BMFONTS.xml.slice(0, -20), /ends too early/],
  [BMFONTS.text.replace("xadvance=4", "xadvance=wide"), /no number for "xadvance"/],
  [BMFONTS.text.replace("one.png", "three.png"), /three\.png/],
  [BMFONTS.text.replace("x=1", "x=9"), /outside its page of 4×3/],
  [BMFONTS.text.replace("one.png", "../secret.png"), /secret\.png/],
  [`${BMFONTS.text}distanceField fieldType=msdf`, /distance field/],
];
test("a file that cannot be used is refused by name, with the cause", async () => {
  for (const [content, cause] of REFUSED) {
    await game.save("bad", content);
    await refuses('fonts.load("bad")', new RegExp(`Cannot load "bad": .*${cause.source}`));
  }
  await refuses('fonts.load("both-ttc", 9, {face = 2})', /"both-ttc": it has no face 2/);
  for (const size of ["0", "0/0", "2000"]) await refuses(`fonts.load("bdf", ${size})`, /from 1 to 1024/);
});

test("a damaged file draws, or is refused by name", async () => {
  const damage = fc.tuple(
    fc.nat(),
    fc.boolean(),
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
  );
  const damaged = Object.values(FONTS).flatMap((font, seed) =>
    fc.sample(damage, { seed, numRuns: 25, unbiased: true }).map(([end, isCut, flips]) => {
      const bytes = Buffer.from(font);
      for (const [at, value] of flips) bytes[at % bytes.length] = value;
      return isCut && end % 2 ? bytes.subarray(0, end % bytes.length) : bytes;
    }),
  );
  const { host, ask: tried } = await textGame({
    ...Object.fromEntries(damaged.map((bytes, i) => [`f${i}`, bytes])),
    ...PAGES,
  });
  const outcomes = damaged.map((_, i) =>
    tried(`pcall(function() drawing.text("HIo j", 0, 0, 1, {font = fonts.load("f${i}", 12)}) end)`),
  );
  const refused = outcomes.filter((outcome) => outcome !== "true");
  assert.ok(refused.length > 50 && refused.length < outcomes.length);
  assert.equal(
    refused.filter((message) => !/Cannot (load|draw with) "f\d+": /.test(message) || /undefined|bounds/.test(message)),
    [],
  );
  host.dispose();
});

test.run();

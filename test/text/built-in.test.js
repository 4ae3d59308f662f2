import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FORMATS, Formats } from "../../dist/src/engine/formats.js";
import { BuiltInFace, BuiltInGlyphs } from "../../dist/src/engine/text/built-in/built-in-face.js";
import { fixture, textGame } from "./support.js";

const game = await textGame({}, { width: 14, height: 14 });

function pictureOf(character) {
  const text = `utf8.char(${[...character].map((each) => each.codePointAt(0))})`;
  const width = game.ask(`drawing.text_width(${text})`);
  game.run(`drawing.clear(); drawing.text(${text}, 2, 4, 0xffffff, {alpha = 0.5})`);
  return `${width} ${Buffer.from(game.host.screen.pixels).toString("hex")}`;
}

test("each character of the first release keeps its pixels and width", () => {
  const characters = readFileSync(new URL("fixtures/first-release.txt", import.meta.url), "utf8").trimEnd();
  const hash = [...characters].reduce((all, each) => all.update(pictureOf(each)), createHash("sha256"));
  // The first release draws this.
  assert.is(hash.digest("hex").slice(0, 16), "969adc232762d23f");
});

const ALPHABETS = {
  "Latin Extended-A": String.fromCodePoint(...Array.from({ length: 128 }, (_, i) => 0x100 + i)),
  "Romanian, Welsh, Irish, German and Portuguese": "sştţșțȘȚŞŢẁẃẅỳŵŷẀẂẄỲḃċḋḟġṁṗṡṫẞőõö",
  Greek: "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏΪΫαβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ",
  Cyrillic: `${String.fromCodePoint(...Array.from({ length: 96 }, (_, i) => 0x400 + i))}Ґґ`,
  punctuation: "„‚‹›•†‡§¶№®™ªº¹²³¼½¾‰¢¤₽₴₺¦¬¨¯´¸µ≠≤≥",
  "Japanese, Chinese and Korean": "こんにちはカタナ世界。「」！这是游戏龍안녕하세요",
};
for (const [name, letters] of Object.entries(ALPHABETS)) {
  test(`${name}: each has a picture of its own`, () => {
    const seen = new Map([
      [pictureOf("😀"), "a box"],
      [pictureOf(" "), "a space"],
    ]);
    for (const letter of letters) {
      const picture = pictureOf(letter);
      assert.not(seen.has(picture), `${letter} looks like ${seen.get(picture)}`);
      seen.set(picture, letter);
    }
  });
}

test("a combining accent sits on its letter, and what is invisible takes no room", () => {
  assert.is(pictureOf("а\u0301"), pictureOf("á"));
  assert.is(pictureOf("\ufeffi\u200b\u00ad\u200di\ufe0f"), pictureOf("ii"));
});

test("an ideograph stands on the line of the capitals", () => {
  game.shows("\\n一", "line_height = -3", "#########");
});

test("a site takes the East Asian glyphs for text that holds them, also as escapes", () => {
  const needs = (file) => ["cjk", "hangul"].filter((name) => FORMATS[name].recognises(Buffer.from(file))).join();
  assert.equal(
    ['say("世界")', '{"a":"\\u3053"}', 'say("\\u{D55C}")', "<a>&#12371;&#xD55C;</a>", "Привет \\u00e9"].map(needs),
    ["cjk", "cjk", "hangul", "cjk,hangul", ""],
  );
  assert.is(needs(Buffer.from("\ufeffあ", "utf16le")), "cjk");
  assert.is(needs(Buffer.concat([fixture("shapes.ttf"), Buffer.from("あ")])), "");
});

test("without those glyphs it draws boxes, and says why", () => {
  const formats = Object.assign(new Formats(), {
    load: () => assert.unreachable("built without it"),
  });
  const line = { glyphs: [], pen: 0, warnings: [] };
  new BuiltInFace(new BuiltInGlyphs(formats)).set("世界", line);
  assert.equal(
    line.glyphs.map(({ glyph }) => glyph),
    [0xfffd, 0xfffd],
  );
  assert.match(line.warnings.join("|"), /^[^|]*Japanese and Chinese as boxes here \(built without it\)[^|]*$/);
});

test.run();

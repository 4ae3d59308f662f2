// What is read from the files of Tiled, and which files are refused.
import { deflateSync, gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FORMAT_NAMES, FORMATS } from "../../dist/src/engine/formats.js";
import { failureOf } from "../support/game.js";
import { seeded } from "../support/seeded.js";
import { FLIP_X, layer, mapGame, png, SHEET, TILESET, tiledJson, tmx } from "./support.js";

const game = await mapGame();
const { open, shows, ask, value } = game;
test.after(() => game.host.dispose());

const WORDS = [1, 2, 0, FLIP_X + 1, 3, 3];
const BYTES = Buffer.from(Uint32Array.from(WORDS).buffer);
/** The last two are from the command `zstd`, given a file and a pipe. */
const PACKED = [
  ["", BYTES.toString("base64")],
  ["zlib", deflateSync(BYTES).toString("base64")],
  ["gzip", gzipSync(BYTES).toString("base64")],
  ["zstd", "KLUv/SQYwQAAAQAAAAIAAAAAAAAAAQAAgAMAAAADAAAAyC2pXQ=="],
  ["zstd", "KLUv/QRYwQAAAQAAAAIAAAAAAAAAAQAAgAMAAAADAAAAyC2pXQ=="],
];
const withData = (data) => tmx(`<layer name="ground" width="3" height="2">${data}</layer>`);
const base64 = (how, text) => withData(`<data encoding="base64" compression="${how}">\n   ${text}\n  </data>`);
const jsonLayer = (more) => tiledJson([{ type: "tilelayer", name: "ground", width: 3, height: 2, ...more }]);
const ENCODINGS = [
  tmx(layer(WORDS)),
  withData(`<data>${WORDS.map((gid) => (gid ? `<tile gid="${gid}"/>` : "<tile/>")).join("\n")}</data>`),
  jsonLayer({ data: WORDS }),
  ...PACKED.flatMap(([compression, data]) => [
    base64(compression, data),
    jsonLayer({ encoding: "base64", compression, data }),
  ]),
];

test("every encoding gives the same map, whatever the file is called and however its text is saved", () => {
  const resaved = [`\ufeff${ENCODINGS[0].replaceAll("\n", "\r\n")}`, Buffer.from(`\ufeff${ENCODINGS[2]}`, "utf16le")];
  for (const file of [...ENCODINGS, ...resaved]) {
    open(file);
    shows("rrgg rrgg rrrgrg rrb#b#");
    assert.is(ask('map.width, map.height, map:layer("ground"):flips(0, 1).flip_x'), "6.0 4.0 true");
  }
});

test("a site needs only the readers of its own maps", () => {
  const needed = (text) => FORMAT_NAMES.filter((name) => FORMATS[name].recognises(Buffer.from(text))).join();
  assert.equal([ENCODINGS[0], ENCODINGS[2], ...ENCODINGS.slice(-2)].map(needed), [
    "tiled",
    "tiled",
    "tiled,zstd",
    "tiled,zstd",
  ]);
  assert.equal(['{ "jsonVersion": "1.5.3" }', '{ "layers": [] }', "<svg/>"].map(needed), ["ldtk", "", ""]);
});

test("outside tilesets find their images beside themselves, with margins, spacing and a transparent colour", () => {
  const tilesets = '<tileset firstgid="1" source="../sets/a.tsx"/><tileset firstgid="9" source="..\\sets\\b.tsj"/>';
  game.put("", {
    "levels/one.tmx": tmx(layer([2, 9, 12, 0, 0, 0]), {}, tilesets),
    "sets/a.tsx": `<tileset name="a" tilewidth="2" tileheight="2" margin="1" spacing="1"><image source="art/a.png" trans="0000ff"/></tileset>`,
    "sets/art/a.png": png("####### #rr#gb# #rr#gg# #######"),
    "sets/b.tsj": JSON.stringify({
      type: "tileset",
      name: "b",
      tiles: [
        { id: 0, image: "../sheet.png", x: 4, y: 0, width: 2, height: 2 },
        { id: 3, image: "art/dot.png" },
      ],
    }),
    "sets/art/dot.png": png("b"),
  });
  game.run('map = engine.tilemaps.load("levels/one.tmx")');
  shows("g.rg ggb#b");
  assert.is(ask('map:tile_id("b", 3), map:tile(12).tileset, map:tile(12).index, map:tile(10)'), "12 b 3 nil");
  assert.is(ask('map == engine.tilemaps.load("./sets/../levels/one.tmx")'), "true");
});

test("an image may lie inside the file", () => {
  const data = `<image format="png"><data encoding="base64">${Buffer.from(SHEET).toString("base64")}</data></image>`;
  open(tmx(layer([3, 0, 0, 0, 0, 0]), {}, TILESET.replace('<image source="sheet.png"/>', data)));
  shows("rg b#");
});

test("properties of every type read alike from TMX and JSON", () => {
  const simple = [
    ["name", "string", "é & ü"],
    ["count", "int", -3],
    ["speed", "float", 1.5],
    ["on", "bool", true],
    ["off", "bool", false],
    ["glow", "color", "#80ff0000"],
    ["next", "file", "./more/../two.tmx"],
    ["door", "object", 7],
  ];
  const expected = {
    ...Object.fromEntries(simple.map(([name, , given]) => [name, given])),
    next: "two.tmx",
    lines: "a\nb",
    stats: { hp: 2, inner: { fast: true } },
    steps: [1, "two"],
  };
  const xml = simple.map(([name, type, given]) => `<property name="${name}" type="${type}" value="${given}"/>`);
  open(
    tmx(`<properties>${xml.join("").replace("&", "&amp;")}<property name="lines">a\nb</property>
      <property name="stats" type="class"><properties><property name="hp" type="int" value="2"/>
        <property name="inner" type="class"><properties><property name="fast" type="bool" value="true"/></properties></property>
      </properties></property>
      <property name="steps" type="list"><item type="int" value="1"/><item value="two"/></property></properties>`),
  );
  assert.equal(value("map.properties"), expected);
  const steps = [
    "steps",
    "list",
    [
      { type: "int", value: 1 },
      { type: "string", value: "two" },
    ],
  ];
  const all = [...simple, ["lines", "string", "a\nb"], ["stats", "class", expected.stats], steps];
  open(tiledJson([], { properties: all.map(([name, type, given]) => ({ name, type, value: given })) }));
  assert.equal(value("map.properties"), expected);
});

test("the JSON of Tiled 1.1 has its properties in maps", () => {
  const tileset = { firstgid: 1, tilewidth: 2, tileheight: 2, image: "sheet.png", tiles: { 1: { type: "wall" } } };
  const tilesets = [{ ...tileset, tileproperties: { 2: { solid: true } } }];
  open(tiledJson([], { tilesets, properties: { hard: "3" }, propertytypes: { hard: "int" } }));
  assert.is(ask("map.properties.hard + 1, map:tile(2).type, map:tile(3).properties.solid"), "4 wall true");
});

test("an object's box is in the map's pixels, whichever point Tiled places it by", () => {
  open(
    tmx(`<group name="all" offsetx="100"><objectgroup name="things" offsety="10">
      <object id="1" name="box" class="zone" x="1" y="2" width="4" height="6"/>
      <object id="2" name="coin" gid="${FLIP_X + 3}" x="8" y="8"/>
      <object id="3" name="turned" x="0" y="0" width="4" height="2" rotation="90"><ellipse/></object>
      <object id="4" name="path" x="5" y="5" rotation="180"><polyline points="0,0 2,-1 4,3"/></object>
      <object id="5" name="sign" type="zone" visible="0"><text>Hello</text></object>
      <object id="6" x="1.5" y="2"><point/></object></objectgroup></group>`),
  );
  const objects = value("map:objects()");
  assert.equal(
    objects.map(({ id, shape, x, y, width, height }) => [id, shape, x, y, width, height].join(" ")),
    [
      "1 rectangle 101 12 4 6",
      "2 tile 108 16 2 2",
      "3 ellipse 97 11 4 2",
      "4 polyline 101 12 4 4",
      "5 text 100 10 0 0",
      "6 point 101.5 12 0 0",
    ],
  );
  const [, coin, turned, path, sign] = objects;
  assert.equal([coin.tile, coin.flip_x, coin.layer, turned.angle], [3, true, "things", Math.PI / 2]);
  assert.equal([path.points, sign.text, sign.visible], [[105, 15, 103, 16, 101, 12], "Hello", false]);
  assert.is(
    ask('#map:objects("zone"), #map:layer("all"):objects(), map:object("path").id, map:object("x")'),
    "2 6 4 nil",
  );
});

test("an object has what its template and its tile give it, under its own", () => {
  const numbers = (values) =>
    `<properties>${Object.entries(values)
      .map(([name, n]) => `<property name="${name}" type="int" value="${n}"/>`)
      .join("")}</properties>`;
  const objects = `<objectgroup><object id="1" template="parts/coin.tx" x="0" y="2">${numbers({ c: 3 })}</object>
    <object id="2" template="parts/coin.tx" name="big" x="2" y="4" width="4" height="4"/></objectgroup>`;
  const others = {
    "parts/coin.tx": `<template><tileset firstgid="1" source="set.tsx"/><object name="coin" gid="2">${numbers({ b: 2, c: 2 })}</object></template>`,
    "parts/set.tsx": `<tileset tilewidth="2" tileheight="2"><image source="../sheet.png"/><tile id="1" type="gold">${numbers({ a: 1, b: 1 })}</tile></tileset>`,
  };
  for (const tileset of ['<tileset firstgid="5" source="parts/set.tsx"/>', ""]) {
    open(tmx(objects, {}, tileset), others);
    shows("gggggg gggggg ..gggg ..gggg");
    const [coin, big] = value("map:objects()");
    assert.equal([coin.name, coin.type, coin.properties, big.name], ["coin", "gold", { a: 1, b: 2, c: 3 }, "big"]);
  }
});

test("a file that cannot be used is refused, with its name and the cause", async () => {
  const bomb = deflateSync(Buffer.alloc(1 << 24)).toString("base64");
  const flipped = deflateSync(BYTES, { level: 0 }).fill(2, 7, 8).toString("base64");
  const chunk = '<layer><data encoding="csv"><chunk x="600000" y="0" width="1" height="1">1</chunk></data></layer>';
  const cases = [
    [SHEET, /not a map of Tiled \(TMX or JSON\), nor a project of LDtk/],
    [TILESET, /this is a tileset of Tiled/],
    [tmx("<layer>"), /line 5 is not valid XML/],
    ['{ "tilewidth": 2,\n "layers": [ }', /line 2/i],
    [tmx("", {}, '<tileset firstgid="1" source="lost.tsx"/>'), /"map\d+" needs "lost.tsx". There is no file/],
    [tmx("", {}, '<tileset firstgid="1" source="sets/c.tsx"/>'), /"sets\/c.tsx" needs "sets\/sheet.png"/],
    [tmx("", {}, TILESET.replace("sheet", "../sheet")), /"map\d+" names a file that cannot be used.*leaves the folder/],
    [tmx(layer([1, 2, 3])), /layer "ground": it should have 6 cells, but has 3/],
    [tmx(layer([1, 2, 3, 1, 4, 1])), /column 1, row 1: there is no tile 4: "all" has no number 3/],
    [tmx(layer([1, 2, 3, 1, "x", 1])), /a cell should be a number, not "x"/],
    [tmx(layer(WORDS, { mode: "overlay" })), /"mode" should be one of normal, add, multiply, not "overlay"/],
    [tmx("", { orientation: "oblique" }), /"orientation" should be one of/],
    [tmx(layer("", { width: 1e5, height: 1e5 })), /more than 33554432 cells/],
    [tmx(chunk, { infinite: 1 }), /more than 500000 columns or rows/],
    [tmx("<group>".repeat(40) + "</group>".repeat(40)), /at most 32 deep/],
    [`{ "tilewidth": 2, "more": [${"{},".repeat(2e6)}{}] }`, /more than 2000000 objects/],
    [tmx("", Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`a${at}`, 1]))), /more than 256 attributes/],
    [base64("zlib", bomb), /zlib data is damaged: it holds more than/],
    [base64("zlib", flipped), /checksum is wrong/],
    [base64("zstd", "KLUv/QD4AQAA"), /should have 6 cells, but has 0/],
    [base64("", "*"), /not valid base64/],
  ];
  for (const [file, pattern] of cases) {
    const name = game.put(file, { "sets/c.tsx": TILESET });
    const { message } = await failureOf(() => game.run(`engine.tilemaps.load("${name}")`));
    assert.match(message, `Cannot load "${name}"`);
    assert.match(message, pattern);
  }
});

test("a file that is cut or has a wrong byte is drawn or refused, and never breaks the reader", () => {
  const { below, pick } = seeded("tiled");
  let refused = 0;
  for (let round = 0; round < 400; round++) {
    const file = Buffer.from(pick(ENCODINGS));
    if (round % 4) file[below(file.length)] = pick([...'019-.,"<[{A/']).charCodeAt(0);
    try {
      open(round % 4 ? file : file.subarray(0, below(file.length)));
      game.run("map:draw()");
    } catch ({ message }) {
      assert.match(message, /Cannot load "map\d+"/);
      assert.not.match(message, /Cannot read prop|is not a function|is not iterable|Invalid (typed )?array/);
      refused++;
    }
  }
  assert.ok(refused > 200 && refused < 400, `${refused} were refused`);
});

test.run();

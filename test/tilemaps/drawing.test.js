// The pictures that maps make.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertScreen, colorAt } from "../engine/support.js";
import { gameOf } from "../support/game.js";
import { languages, Struct } from "../support/languages.js";
import { seeded } from "../support/seeded.js";
import { DIAGONAL, FLIP_X, FLIP_Y, layer, mapGame, png, SHEET, TILESET, tmx } from "./support.js";

const game = await mapGame();
const { open, shows, ask, host } = game;
test.after(() => host.dispose());

const withTileset = (inside, more = "") =>
  TILESET.replace("</tileset>", `${inside}</tileset>`).replace(">", ` ${more}>`);
const LARGE = (more = "") => `<tileset firstgid="1" ${more}><tile id="0"><image source="large.png"/></tile></tileset>`;
const large = { "large.png": png("rrg rrg bbg ##g") };

test("all eight flips", () => {
  const flips = [0, DIAGONAL].flatMap((turn) => [0, FLIP_X, FLIP_Y, FLIP_X + FLIP_Y].map((bits) => 3 + bits + turn));
  open(tmx(layer(flips, { width: 4 }), { width: 4 }));
  shows("rggrb##b b##brggr rbbrg##g g##grbbr");
  shows(
    "br #g",
    'map:layer("ground"):set(0, 0, 3, { flip_x = true, flip_diagonal = true }) drawing.clip(0, 0, 2, 2) map:draw() drawing.clip()',
  );
});

test("a large tile stands on its cell's bottom left corner, in the map's order, and shows when its cell does not", () => {
  open(tmx(layer([0, 0, 0, 1, 1, 0]), {}, LARGE()), large);
  shows("rrrrg rrrrg bbbbg ####g");
  shows(". . . . rrrrg rrrrg", "drawing.camera(0, -4) map:draw()");
  shows("g g g g", "drawing.camera(4, 0) map:draw()");
  open(tmx(layer([0, 0, 0, 1, 1, 0]), { renderorder: "left-down" }, LARGE()));
  shows("rrgrg rrgrg bbgbg ##g#g");
  open(tmx(layer([0, 0, 0, 1 + DIAGONAL, 0, 0]), {}, LARGE()));
  shows(". rrb# rrb# gggg");
  open(tmx(layer([1, 0, 0, 0, 0, 0]), {}, LARGE('tilerendersize="grid"')));
  shows("rg #g");
  open(tmx(layer([3, 0, 0, 0, 0, 0]), {}, withTileset('<tileoffset x="5" y="1"/>')));
  shows(". rg b#", "drawing.camera(5, 0) map:draw()");
});

test("layers are drawn from the back, alone or at an offset, with what their groups add", () => {
  const inner = layer([3, 0, 0, 0, 0, 0], { name: "top", offsetx: 1 });
  open(
    tmx(
      `${layer([2, 2, 0, 0, 0, 0])}<group name="all" offsety="1">${inner}</group>${layer("1,1,1,1,1,1", { name: "hidden", visible: 0 })}`,
    ),
  );
  shows("gggg grgg .b#");
  shows(". ..gggg ..grgg ...b#", "map:draw(2.5, 1)");
  shows(". .rg .b#", 'map:layer("all/top"):draw()');
  shows("rrrrrr rrrrrr rrrrrr rrrrrr", 'map:layer("hidden"):draw()');
  shows("gggg gggg", 'map:layer("all").visible = false map:draw()');
  shows(".", "map:draw(0/0, 0) map:draw(1/0, 0) map:draw(1e300, -1e300)");
});

test("opacity, tint and blend modes", () => {
  open(
    tmx(
      `<group name="all" opacity="0.5" tintcolor="#ffff00">${layer([3, 0, 0, 0, 0, 0], { tintcolor: "#00ffff" })}</group>`,
    ),
  );
  game.run('drawing.clear() map:layer("ground"):draw()');
  assert.is(colorAt(host.screen, 1, 1), 0x008000);
  shows(".g .g", 'map:layer("all").alpha = 1 map:draw()');
  open(tmx(layer([1, 0, 0, 0, 0, 0]) + layer([2, 0, 0, 0, 0, 0], { mode: "add" })));
  game.run("drawing.clear() map:draw() drawing.pixel(1, 0, 0x0000ff)");
  assert.equal([colorAt(host.screen, 0, 0), colorAt(host.screen, 1, 0)], [0xffff00, 0x0000ff]);
});

test("an image layer repeats, and lags by its parallax from where it rests", () => {
  const image = '<imagelayer offsety="1" repeatx="1" parallaxx="0.5"><image source="three.png"/></imagelayer>';
  open(tmx(image, { parallaxoriginx: 4 }), { "three.png": png("rgb") });
  shows(". rgbrgbrg");
  shows(". gbrgbrgb", "drawing.camera(2, 0) map:draw()");
  shows(". brgbrgbr", "drawing.camera(-2, 0) map:draw()");
});

test("tile objects are scaled and turned, and drawn from the top down unless their layer says otherwise", () => {
  const objects = '<object gid="1" x="0" y="3"/><object gid="2" x="0" y="2"/><object gid="1" x="0" y="6" visible="0"/>';
  open(tmx(`<objectgroup>${objects}<object gid="3" x="3" y="0" width="4" height="2" rotation="90"/></objectgroup>`));
  shows("gg.br rr.br rr.#g ...#g");
  open(tmx(`<objectgroup draworder="index">${objects}</objectgroup>`));
  shows("gg gg rr");
  open(tmx('<objectgroup><object gid="2" x="-900" y="2" width="903" height="1000"/></objectgroup>'));
  shows("ggg ggg");
});

test("an animated tile follows game time, which a pause holds", async () => {
  const frames =
    '<tile id="2"><animation><frame tileid="0" duration="50"/><frame tileid="1" duration="100"/></animation></tile>';
  const timed = await mapGame({ width: 3, height: 1 });
  timed.open(tmx(layer([3, 0, 0, 0, 0, 0]), {}, withTileset(frames)));
  const after = (count, rows) => {
    timed.step(count);
    timed.shows(rows, "map:draw() map:draw_tile(3, 2, 0)");
  };
  after(2, "rrr");
  after(1, "ggg");
  after(5, "ggg");
  after(1, "rrr");
  timed.run("engine.pause()");
  after(4, "rrr");
  timed.host.dispose();
});

test("an infinite map reaches below 0, and grows where it is set", () => {
  const chunk = '<chunk x="-17" y="-1" width="2" height="1">3,2</chunk>';
  open(
    tmx(`<layer name="ground"><data encoding="csv">${chunk}</data></layer><layer><data encoding="csv"/></layer>`, {
      infinite: 1,
    }),
  );
  assert.is(ask("map.left, map.top, map.width, map.height"), "-34.0 -2.0 4.0 2.0");
  shows("rggg b#gg", "drawing.camera(-34, -2) map:draw()");
  shows("rr rr", 'map:layer("ground"):set(400000, -9, 1) drawing.camera(800000, -18) map:draw()');
  assert.equal(game.value('map:layer("ground"):find({ ids = { 1, 3 } })'), [
    { column: 400000, row: -9 },
    { column: -17, row: -1 },
  ]);
});

const SHAPES = [
  [{ orientation: "orthogonal" }, "8 8 24 16"],
  [{ orientation: "isometric" }, "4 8 20 20"],
  [{ orientation: "staggered", staggeraxis: "y", staggerindex: "odd" }, "12 4 28 12"],
  [{ orientation: "staggered", staggeraxis: "x", staggerindex: "even" }, "4 8 16 20"],
  [{ orientation: "hexagonal", staggeraxis: "y", staggerindex: "even", hexsidelength: 4 }, "8 6 28 14"],
  [{ orientation: "hexagonal", staggeraxis: "x", staggerindex: "odd", hexsidelength: 4 }, "6 12 20 20"],
];

test("in each orientation a cell lies where Tiled has it, and its middle leads back to it", () => {
  for (const [shape, expected] of SHAPES) {
    open(tmx(layer([0, 0, 0, 0, 3, 0]), { ...shape, tilewidth: 8, tileheight: 8 }));
    game.run('ground = map:layer("ground") at = ground:cell_rect(1, 1)');
    assert.is(game.value("{ at.x, at.y, map.width, map.height }").join(" "), expected, JSON.stringify(shape));
    shows(". . . . rg b#", "drawing.camera(at.x, at.y + 2) map:draw()");
    game.run(`for column = -3, 3 do for row = -3, 3 do for _, by in ipairs{ {0, 0}, {3, 0}, {-3, 0}, {0, 3}, {0, -3} } do
      local rect = ground:cell_rect(column, row)
      local cell = ground:cell_at(rect.x + 4 + by[1], rect.y + 4 + by[2])
      assert(cell.column == column and cell.row == row)
    end end end`);
  }
});

test("a view shows what the whole picture has there, in each orientation", () => {
  const { below } = seeded("views");
  const cells = Array.from({ length: 64 }, () => below(2) * (1 + below(8) * DIAGONAL));
  const size = { width: 8, height: 8 };
  const objects = cells.map((_, at) => `<object gid="1" x="${at}" y="${below(30)}" rotation="${below(4) * 90}"/>`);
  for (const [shape] of SHAPES) {
    const tileset = LARGE().replace("<tile ", '<tileoffset x="-3" y="4"/><tile ');
    const body = `${layer(cells, size)}<objectgroup>${objects.join("")}</objectgroup>`;
    open(tmx(body, { ...shape, ...size, tilewidth: 4, tileheight: 4, hexsidelength: 2 }, tileset), large);
    game.run(`local whole = bitmaps.create(120, 120)
      drawing.onto(whole, function() drawing.clear() map:draw(40, 40) end)
      for x = -12, 70, 3 do for y = -12, 40, 3 do
        drawing.clear() drawing.camera(x, y) map:draw()
        assert(drawing.screen():get_pixels() == whole:region(x + 40, y + 40, 8, 6):get_pixels(), x .. " " .. y)
      end end`);
  }
});

test("no zoom leaves a seam or an overlap", () => {
  const { below } = seeded("zoom");
  const size = { width: 40, height: 40 };
  const cells = Array.from({ length: 1600 }, () => 1 + below(8) * DIAGONAL);
  open(tmx(layer(cells, { ...size, opacity: 0.5, offsetx: 0.4, parallaxx: 0.7 }), size));
  for (let round = 0; round < 200; round++) {
    const [zoom, x, y] = [0.3 + below(400) / 100, 10 + below(200) / 10, 10 + below(200) / 10];
    game.run(`drawing.clear() drawing.zoom(${zoom}) drawing.camera(${x}, ${y}) map:draw(${below(30) / 10}, 0.3)`);
    assert.equal(
      [...new Set(Array.from({ length: 48 }, (_, at) => colorAt(host.screen, at % 8, at >> 3)))],
      [0x800000],
      `at a zoom of ${zoom}`,
    );
  }
  open(tmx(layer([0, 3, 0, 0, 0, 0])));
  shows("..rrgg ..rrgg ..bb## ..bb##", "drawing.zoom(2) drawing.camera(1, 0) map:draw()");
});

test("maps that are drawn side by side meet at any zoom", () => {
  open(tmx(layer([1, 1, 1, 1, 1, 1], { opacity: 0.5 })));
  const all = "for x = -36, 36, 6 do for y = -36, 36, 4 do map:draw(x, y) end end";
  for (let tenths = 3; tenths < 30; tenths++) {
    game.run(`drawing.clear() drawing.zoom(${tenths / 10 + 0.01}) drawing.camera(-8.5, 3) ${all}`);
    const colors = new Set(Array.from({ length: 48 }, (_, at) => colorAt(host.screen, at % 8, at >> 3)));
    assert.equal([...colors], [0x800000], `at a zoom of ${tenths} tenths`);
  }
});

for (const lang of languages) {
  test(`${lang.name} loads, reads, changes and draws a map`, async () => {
    const { call, method, prop, literal } = lang;
    const script = lang.script(
      lang.let("level", call("tilemaps.load", '"one.tmx"')),
      lang.let("ground", method("level", "layer", '"ground"')),
      method("ground", "set", "1", "0", "3", literal(new Struct({ flip_x: true }))),
      lang.log(method("ground", "get", "0", "0")),
      lang.log(prop(method("level", "object", '"door"'), "type")),
      lang.log(prop(method("ground", "cell_at", "5", "1"), "column")),
      method("level", "draw"),
    );
    const map = tmx(`${layer([2, 0, 0, 0, 0, 0])}<objectgroup><object name="door" type="exit"/></objectgroup>`);
    const modules = { "one.tmx": map, "sheet.png": SHEET };
    const other = await gameOf({ [`main${lang.ending}`]: script }, { modules, width: 5, height: 3 });
    assert.equal(other.takeLog(), ["2", "exit", "2"]);
    assertScreen(other.host, "gggr gg#b");
    other.host.dispose();
  });
}

test.run();

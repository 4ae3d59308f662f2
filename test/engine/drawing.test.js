import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { blit } from "../../dist/src/engine/drawing/blit.js";
import { Canvas } from "../../dist/src/engine/drawing/canvas.js";
import { Screen } from "../../dist/src/engine/drawing/screen.js";
import { copyOf, partOf, Surface, wholeOf } from "../../dist/src/engine/drawing/surface.js";
import { assertScreen, colorAt, luaGame, picture } from "./support.js";

const game = await luaGame({
  main: 'W = 0xffffff; tile = bitmaps.load("tile.png")',
  scripts: { "other.lua": "" },
  files: { "tile.png": encodePng(picture("rg. b##")) },
});

function draw(code) {
  game.step();
  game.run(`drawing.clear(); ${code}`);
}

const PICTURES = {
  "drawing.pixel(1.9, 0.9, 0xff0000); drawing.pixel(-0.1, 0, W)": ".r",
  "drawing.pixels({0, 0, 2, 1}, W, 0.5)": "+ ..+",
  "drawing.line(0, 0, 5, 2, W, 0.5)": "++ ..++ ....++",
  "drawing.line(1, 3, 0, 0, W)": "# # .# .#",
  "drawing.line(-1e12, 1, 1e12, 1, W)": ". ########",
  "drawing.rect(1, 0, 4, 3, W, 0.5)": ".++++ .+..+ .++++",
  "drawing.rect(0, 0, 3, 1, W, 0.5); drawing.rect(0, 2, -3, 3, W)": "+++",
  "drawing.fill_rect(-2, -2, 4, 4, 0x00ff00)": "gg gg",
  "drawing.circle(2, 2, 2, W, 0.5)": ".+++ +...+ +...+ +...+ .+++",
  "drawing.fill_circle(2, 2, 2, W, 0.5); drawing.fill_circle(7, 0, 0, W)": ".+++...# +++++ +++++ +++++ .+++",
  "drawing.fill_triangle(0, 0, 5, 0, 0, 3, W, 0.5); drawing.fill_triangle(5, 3, 5, 0, 0, 3, W, 0.5)":
    "+++++ +++++ +++++",
  "drawing.camera(-2, 1); drawing.fill_rect(0, 1, 2, 1, W); drawing.camera(); drawing.pixel(0, 1, W)": "..## #",
  "drawing.clip(1, 1, 2, 1); drawing.clear(W); drawing.clip(); drawing.pixel(0, 0, W)": "# .##",
  "drawing.bitmap(tile, 1, 0)": ".rg .b##",
  "drawing.bitmap(tile, -1, -1); drawing.bitmap(tile, 7, 5)": "## . . . . .......r",
  "drawing.bitmaps(tile, {0, 0, 4, 1})": "rg b##.rg ....b##",
  "drawing.bitmap(tile, 0, 0, {flip_x = true})": ".gr ##b",
  "drawing.bitmap(tile, 0, 0, {flip_y = true})": "b## rg",
  "drawing.bitmap(tile, 0, 0, {scale = 2})": "rrgg rrgg bb#### bb####",
  "drawing.bitmap(tile, 0, 0, {scale_x = 2})": "rrgg bb####",
  "drawing.bitmap(tile, 0, 0, {source = {x = 1, y = 0, width = 9, height = 9}})": "g ##",
  "drawing.bitmap(tile:region(0, 0, 2, 2), 0, 0, {angle = math.pi / 2})": "br #g",
  "drawing.bitmap(tile, 0, 0, {fill = W, alpha = 0.5})": "++ +++",
  "drawing.bitmap(tile, 0, 0, {tint = 0x00ff00})": ".g .gg",
  "drawing.bitmap(tile, 0, 0); drawing.bitmap(drawing.screen():region(0, 0, 3, 2), 1, 1)": "rg brg .b##",
  "drawing.bitmap(tile, 2, 2, {origin_x = 1, origin_y = 2})": ".rg .b##",
  "drawing.bitmap(tile, 4, 0, {origin_x = 1, flip_x = true})": "...gr ..##b",
  "drawing.bitmap(tile, 2, 0, {origin_x = 1, scale = 2})": "rrgg rrgg bb#### bb####",
  "drawing.bitmap(tile, 3, 1, {origin_x = 0, angle = math.pi / 2})": ". .br .#g .#",
  "drawing.bitmap(tile, 3, 3, {origin_y = 0, angle = math.pi})": ". ##b .gr",
  "drawing.zoom(2); drawing.camera(1, 0); drawing.bitmap(tile, 0, 0); drawing.pixel(4, 2, W)":
    "gg gg #### #### ......## ......##",
  "drawing.camera(0.5, 0); drawing.zoom(2); drawing.fill_rect(1, 0, 1.5, 1, W); drawing.zoom(); drawing.pixel(0, 3, W)":
    ".### .### . #",
  "drawing.zoom(2); drawing.rect(0, 0, 3, 3, W, 0.5)": "++++++ ++++++ ++..++ ++..++ ++++++ ++++++",
  "drawing.zoom(2); drawing.line(0, 1, 2, 1, W, 0.5)": ". . ++++++ ++++++",
  "drawing.zoom(2); drawing.clip(1, 1, 1, 1); drawing.fill_rect(0, 0, 9, 9, W)": ". .#",
  "drawing.zoom(0.5); drawing.fill_rect(2, 2, 4, 2, W)": ". .##",
  "drawing.line_width(3); drawing.line(1, 2, 4, 2, W, 0.5)": ". .++++ .++++ .++++",
  "drawing.line_width(2); drawing.line(1, 3, 1, 1, W, 0.5)": ". .++ .++ .++",
  "drawing.line_width(2); drawing.rect(0, 0, 6, 5, W, 0.5)": "++++++ ++++++ ++..++ ++++++ ++++++",
  "drawing.line_width(2); drawing.circle(2, 2, 2, W, 0.5)": ".+++ +++++ ++.++ +++++ .+++",
  "drawing.polygon({0, 0, 3, 0, 3, 3}, W, 0.5)": "++++ .+.+ ..++ ...+",
  "drawing.lines({0, 0, 3, 0, 3, 3}, W, 0.5)": "++++ ...+ ...+ ...+",
  "drawing.line_width(3); drawing.lines({0, 1, 4, 1, 4, 5}, W, 0.5)": "+++++ ++++++ ++++++ ...+++ ...+++ ...+++",
  "drawing.fill_polygon({0, 0, 5, 0, 5, 3, 4, 3, 4, 1, 1, 1, 1, 3, 0, 3}, W, 0.5)": "+++++ +...+ +...+",
  "drawing.fill_polygon({0, 0, 2, 0, 2, 2, 0, 2, 0, 0, 2, 0, 2, 2, 0, 2}, W, 0.5)": "++ ++",
  "drawing.fill_polygon({}, W); drawing.fill_polygon({0, 0, 0/0, 4, 4, 4}, W); drawing.polygon({1, 1}, W)": ". .#",
  "drawing.line_width(1e9); drawing.polygon({-1e12, 0, 1e12, 3, 0, 1e12}, 0xff0000)": "rrrrrrrr ".repeat(6),
  'drawing.fill_rect(0, 0, 3, 1, 0x00ffff); drawing.blend("add"); drawing.bitmap(tile, 0, 0, {source = {x = 0, y = 0, width = 1, height = 1}}); drawing.fill_rect(1, 0, 2, 1, 0xff8080); drawing.pixel(0, 1, W, 0.5)':
    "### +",
  'drawing.fill_rect(0, 0, 2, 2, W); drawing.blend("multiply"); drawing.bitmap(tile, 0, 0, {flip_y = true}); drawing.pixel(1, 0, 0, 0.498)':
    "b+ rg",
  'drawing.blend("multiply"); drawing.clear(0xff0000); drawing.blend(); drawing.pixel(0, 0, W)': `#rrrrrrr ${"rrrrrrrr ".repeat(5)}`,
  'drawing.text("T", 7, 0, W, {align = "right"})': "..##### ....# ....# ....# ....# ....#",
  'drawing.text("-", 4, -6, W, {scale = 2, align = "center"})': "######## ########",
};
for (const [code, rows] of Object.entries(PICTURES)) {
  test(code, () => {
    draw(code);
    assertScreen(game.host, rows);
  });
}

test("huge, infinite and NaN numbers end at once, and NaN draws nothing", () => {
  const shapes = `
    for _, name in ipairs{"line", "rect", "fill_rect"} do drawing[name](a, b, b, a, W); drawing[name](a, a, b, b, W) end
    drawing.circle(a, 1, b, W); drawing.fill_circle(1, a, b, W); drawing.fill_triangle(a, b, b, a, 1, 1, W)
    drawing.pixel(a, b, W); drawing.text("hi", a, b, W, {scale = 4000000000})
    drawing.bitmap(tile, a, b); drawing.bitmap(tile, a, a, {scale = math.abs(b), angle = a})
    drawing.bitmap(tile, 0, 0, {source = {x = a, y = b, width = b, height = a}})
    drawing.bitmap(tile, 0, 0, {origin_x = a, origin_y = b, angle = 1})
    for _, name in ipairs{"lines", "polygon", "fill_polygon"} do drawing[name]({a, b, b, a, 1, 1}, W) end`;
  draw(`local odd = {0/0, math.huge, -math.huge, 1e300, -1e300, 2^53, -2^53, 2^32, -2^31, 3}
    for _, a in ipairs(odd) do for _, b in ipairs(odd) do
      ${shapes}; drawing.camera(a, b); drawing.clip(a, b, b, a); ${shapes}; drawing.camera(); drawing.clip()
    end end
    for _, size in ipairs{1e-300, 0.3, 2.5, 1e300} do for _, a in ipairs(odd) do for _, b in ipairs(odd) do
      drawing.zoom(size); drawing.line_width(size); ${shapes}
    end end end`);
  draw(`local a, b = 0/0, 0/0; ${shapes}`);
  assertScreen(game.host, ".");
  draw("drawing.pixel(2^32 + 1, 0, W); drawing.bitmap(tile, 2^32, 0); drawing.fill_rect(0, 2^32, 2, 2, W)");
  assertScreen(game.host, ".");
});

test("bad arguments say what to do", async () => {
  await game.refuses("drawing.clear(0xff000000)", /0xRRGGBB.*0xff000000/);
  await game.refuses("drawing.pixels({1, 2, 3}, W)", /pairs of x and y/);
  await game.refuses("drawing.bitmap(tile, 0, 0, {scale = -1})", /Flip/);
  await game.refuses("drawing.zoom(0)", /"factor" expected a number above 0, got 0/);
  await game.refuses("drawing.line_width(0/0)", /"width" expected a finite number/);
  await game.refuses("drawing.polygon({1, 2, 3}, W)", /pairs of x and y/);
  await game.refuses("local p = {}; for i = 1, 9000 do p[i] = i end; drawing.lines(p, W)", /at most 4096 points/);
  await game.refuses('drawing.text(("x"):rep(70000), 0, 0)', /at most 65536 characters/);
});

test("a setting or a target stays with its script, and ends with the frame", async () => {
  draw('drawing.camera(-0.5, -0.5); drawing.clip(1, 1, 1, 1); drawing.zoom(2); drawing.blend("add")');
  game.run("drawing.pixel(0, 0, 0xff0000)", "other.lua");
  await game.refuses('drawing.onto(bitmaps.create(1, 1), function() drawing.camera(5, 5); error("oops") end)', /oops/);
  game.run("drawing.fill_rect(0, 0, 9, 9, W)");
  game.step();
  game.run("drawing.pixel(2, 0, 0x00ff00)");
  assertScreen(game.host, "r.g .#");
});

test("a script that is called while another draws onto a bitmap draws on the screen", () => {
  game.run('engine.services.provide("dot", function() drawing.pixel(0, 0, 0xff0000) end)', "other.lua");
  draw(`local b = bitmaps.create(2, 1)
    drawing.onto(b, function() engine.services.call("dot"); drawing.pixel(1, 0, W) end)
    drawing.bitmap(b, 0, 1)`);
  assertScreen(game.host, "r .#");
});

test("every ASCII character and accented letter has a picture of its own", async () => {
  const { host, run, ask } = await luaGame({ width: 9, height: 13 });
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
  const codes = [...range(32, 126), ...range(0xc0, 0xff), 0x1f600];
  const pictures = codes.map((code) => {
    run(`drawing.clear(); drawing.text(utf8.char(${code}), 1, 3)`);
    return host.screen.pixels.join();
  });
  assert.is(new Set(pictures).size, codes.length);
  run('drawing.clear(); drawing.text("\\n|", 0, 0)');
  const lineHeight = Number(ask("drawing.LINE_HEIGHT"));
  assert.equal([colorAt(host.screen, 0, lineHeight - 1), colorAt(host.screen, 0, lineHeight)], [0, 0xffffff]);
  assert.is(
    ask('drawing.text_width("AB\\nA", 2), drawing.text_width(""), drawing.text_width("e\\u{301}")'),
    "22.0 0.0 4.0",
  );
});

test("the vector kernel and the plain loop agree with the formula, at every size and place", () => {
  const screen = new Screen(21, 7);
  const bytes = (count) => fc.uint8Array({ minLength: count, maxLength: count });
  const whole = (min, max) => fc.integer({ min, max });
  const cases = fc.tuple(bytes(21 * 7 * 4), bytes(13 * 3 * 4), whole(1, 13), whole(-13, 21), whole(-3, 7));
  const property = fc.property(cases, ([under, over, width, left, top]) => {
    const expected = under.map((value, at) => (at % 4 === 3 ? 255 : value));
    screen.pixels.set(expected);
    const plain = copyOf(wholeOf(screen));
    const source = partOf(wholeOf(new Surface(13, 3, over.slice())), 0, 0, width, 3);
    for (const target of [screen, plain]) blit(new Canvas(wholeOf(target)), source, left, top);
    for (let at = 0; at < expected.length; at++) {
      const [x, y] = [((at >> 2) % 21) - left, Math.floor(at / 84) - top];
      if (at % 4 === 3 || x < 0 || x >= width || y < 0 || y >= 3) continue;
      const [value, alpha] = [over[(y * 13 + x) * 4 + (at % 4)], over[(y * 13 + x) * 4 + 3]];
      expected[at] = Math.round((value * alpha + expected[at] * (255 - alpha)) / 255);
    }
    assert.equal([[...screen.pixels], [...plain.pixels]], [[...expected], [...expected]]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  assert.ok(screen.blendFrom(new Surface(1, 1), 0, 0, 1, 1), "the kernel was in use");
});

test("a polygon of three points is the triangle", () => {
  const points = fc.array(fc.integer({ min: -3, max: 11 }), { minLength: 6, maxLength: 6 });
  const property = fc.property(points, (six) => {
    const [triangle, polygon] = [`fill_triangle(${six}, W, 0.5)`, `fill_polygon({${six}}, W, 0.5)`].map((call) => {
      draw(`drawing.${call}`);
      return game.host.screen.pixels.join();
    });
    assert.is(polygon, triangle);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("under any zoom, neighbours leave no seam and do not overlap", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(number(0.3, 4), number(0, 3), (zoom, camera) => {
    draw(`drawing.zoom(${zoom}); drawing.camera(${camera}, ${camera})
      for y = 0, 30 do for x = 0, 30, 4 do
        drawing.bitmap(tile:region(1, 1, 2, 1), x, y, {alpha = 0.5}); drawing.fill_rect(x + 2, y, 2, 1, W, 0.5)
      end end`);
    assertScreen(game.host, "++++++++ ".repeat(6));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("adding and multiplying show what is drawn where a bitmap is transparent", () => {
  for (const mode of ["add", "multiply"]) {
    game.run(`layer = bitmaps.create(1, 1)
      drawing.onto(layer, function() drawing.blend("${mode}"); drawing.pixel(0, 0, 0x336699, 0.2) end)`);
    assert.is(game.ask('("%x"):format(layer:color_at(0, 0)), layer:alpha_at(0, 0)'), "336699 0.2");
  }
});

test("bitmaps stay right when they outgrow the screen's cache", () => {
  const screen = new Screen(1024, 1024);
  const sources = Array.from({ length: 10 }, () => new Surface(1024, 1024));
  for (const [index, { words }] of sources.entries()) words.fill(0xff000000 | index);
  for (const source of [...sources, ...sources]) {
    blit(new Canvas(wholeOf(screen)), wholeOf(source), 0, 0);
    assert.is(screen.words.at(-1), source.words[0]);
  }
});

test("one long bulk call is held to the time limit", async () => {
  const { host, errors } = await luaGame({
    width: 2048,
    height: 2048,
    limits: { timeMs: 200 },
    main: `local big, places = bitmaps.create(2048, 2048), {}
      for i = 1, 200000 do places[i] = 0 end
      engine.on_draw(function() drawing.bitmaps(big, places) end)`,
  });
  host.step();
  assert.is(errors[0].kind, "time");
});

test.run();

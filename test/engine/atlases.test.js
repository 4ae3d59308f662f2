// The exports here are written out in the forms that Aseprite and TexturePacker give.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { seeded } from "../support/seeded.js";
import { assertScreen, luaGame, picture } from "./support.js";

const STRIP = encodePng(picture("rgb# #bgr"));
const cell = (x, duration = 100) => ({ frame: { x, y: 0, w: 1, h: 1 }, rotated: false, trimmed: false, duration });
const tag = (name, direction, repeat) => ({ name, from: 1, to: 3, direction, repeat });
const aseprite = (frames, meta) => JSON.stringify({ frames, meta: { image: "strip.png", ...meta } });

async function gameWith(files) {
  const game = await luaGame({ files: { "strip.png": STRIP, ...files }, main: "load = engine.animations.load" });
  /** The frames at each tenth of a second. */
  const frames = (path, name, count) =>
    Array.from({ length: count }, (_, at) => game.ask(`load("${path}"):frame_at("${name}", ${at / 10})`)).join("");
  return { ...game, frames };
}

test("tags play in every direction, as often as they say", async () => {
  const expected = [
    [tag("a", "forward"), "12312312"],
    [tag("b", "reverse"), "32132132"],
    [tag("c", "pingpong"), "12321232"],
    [tag("d", "pingpong_reverse"), "32123212"],
    [tag("e", "forward", "2"), "12312333"],
    [tag("f", "pingpong", "1"), "12333333"],
    [tag("g", "pingpong", "2"), "12321111"],
    [tag("h", "pingpong_reverse", "3"), "32123211"],
  ];
  const frameTags = [...expected.map(([each]) => each), { name: "cut off", from: 2, to: 4 }];
  const { frames, ask, refuses } = await gameWith({
    "a.json": aseprite([cell(0, 300), cell(1), cell(2), cell(3)], { frameTags }),
  });
  for (const [{ name }, shown] of expected) assert.equal(frames("a.json", name, 8), shown, name);
  assert.equal(frames("a.json", "", 8), "00012300");
  assert.equal(ask('load("a.json"):duration("g"), load("a.json") == load("./a.json")'), "0.5 true");
  await refuses('load("a.json"):sprite():play("cut off")', "its frames are 2 to 4, and the export has 4");
});

test("the hash form keeps the order of its file, whatever the names", async () => {
  const entries = ["099", "100", "same", "same"].map((name, x) => `"${name}": ${JSON.stringify(cell(x))}`);
  const { run, host, ask } = await gameWith({ "strip.json": `\ufeff{"frames": {${entries}}}` });
  run('for i = 0, 3 do load("strip.json"):draw(i, i, 0) end');
  assertScreen(host, "rgb#");
  assert.equal(ask('load("strip.json"):frame_named("100")'), "1");
});

test("trimmed, turned and padded frames draw as they were painted", async () => {
  const trimmed = { trimmed: true, spriteSourceSize: { x: 0, y: 1, w: 2, h: 1 }, sourceSize: { w: 3, h: 2 } };
  const frames = [
    { frame: { x: 0, y: 0, w: 2, h: 1 }, ...trimmed },
    { frame: { x: 1, y: 0, w: 2, h: 1 }, rotated: true, ...trimmed },
    { frame: { x: 0, y: 0, w: 2, h: 2 }, rotated: true },
  ];
  const padded = [
    {
      frame: { x: 0, y: 0, w: 3, h: 3 },
      trimmed: false,
      spriteSourceSize: { x: 0, y: 0, w: 1, h: 1 },
      sourceSize: { w: 1, h: 1 },
    },
  ];
  const { run, host } = await gameWith({ "a.json": aseprite(frames), "b.json": aseprite(padded) });
  run(`local s = load("a.json"); s:draw(0, 0, 0); s:draw(0, 3, 0, {flip_x = true, flip_y = true})
    s:draw(1, 0, 2); s:draw(2, 4, 2); load("b.json"):draw(0, 0, 5)`);
  assertScreen(host, "....gr rg ....gb gb..r# . b");
});

test("TexturePacker's frames make animations by their lists or their numbers", async () => {
  const named = (...names) => names.map((filename, x) => ({ filename, frame: cell(x).frame }));
  const { frames, ask } = await gameWith({
    "a.json": JSON.stringify({
      textures: [{ image: "strip.png", frames: named("walk_10.png", "coin.png", "walk_9.png") }],
    }),
    "b.json": JSON.stringify({
      frames: named("x", "y"),
      animations: { spin: ["y", "y", "x"] },
      meta: { image: "strip.png" },
    }),
  });
  assert.equal([frames("a.json", "walk", 3), frames("b.json", "spin", 4)], ["202", "1101"]);
  assert.equal(ask('load("a.json"):frame_named("coin"), #load("a.json"):names()'), "1 1");
});

test("the image is found beside the export, and both reload", async () => {
  const text = (frames) => aseprite(frames, { image: "C:\\Users\\artist\\strip.png" });
  const game = await gameWith({
    "art/a.json": text([cell(1)]),
    "art/strip.png": STRIP,
    "b.json": aseprite([cell(0)], { image: "gone.png" }),
  });
  await game.refuses('load("b.json")', /"b.json".*gone.png/);
  game.run('sprite = load("art/a.json"):sprite(); sprite:draw(0, 0)');
  await game.edit("art/a.json", text([cell(2)]));
  game.run("sprite:draw(1, 0)");
  await game.edit("art/strip.png", encodePng(picture("..r")));
  assert.match(
    (await game.save("art/a.json", text([cell(3)]))).error.message,
    'the frame "0" lies outside its image of 3×1',
  );
  game.run("sprite:draw(2, 0)");
  assertScreen(game.host, "gbr");
});

test("a damaged or oversized export is refused by name", async () => {
  const good = aseprite(
    { a: cell(0), b: { ...cell(1), trimmed: true, sourceSize: { w: 2, h: 2 } } },
    { frameTags: [{ name: "t", from: 0, to: 1 }] },
  );
  const { below } = seeded("atlases");
  const damaged = Array.from({ length: 80 }, (_, index) => {
    const at = below(good.length);
    return good.slice(0, at) + (index % 4 === 0 ? "" : '9-"{[x'[below(6)] + good.slice(at + 1));
  });
  const huge = aseprite([{ ...cell(0), trimmed: true, sourceSize: { w: 90000, h: 90000 } }]);
  const { ask, refuses } = await gameWith({
    ...Object.fromEntries(damaged.map((text, index) => [`${index}.json`, text])),
    "huge.json": huge,
    "other.json": "{}",
  });
  for (const index of damaged.keys()) {
    const outcome = ask(`pcall(function() local s = load("${index}.json"); s:draw(s:frame_at("", 1), 0, 0) end)`);
    assert.match(outcome, new RegExp(`^true|Cannot load "${index}.json": `), outcome);
    assert.not.match(outcome, /undefined|not a function|not iterable/, outcome);
  }
  await refuses('load("huge.json")', "more than 256 MB, which is the limit");
  await refuses('load("other.json")', 'it has no "frames"');
});

test.run();

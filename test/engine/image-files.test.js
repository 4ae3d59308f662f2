// JPEG and GIF. Pillow wrote the fixtures: four quarters of red, green, blue and white, and the pattern below.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { writeFiles } from "../support/folders.js";
import { luaGame, picture } from "./support.js";

const fixture = (name) => readFileSync(join(import.meta.dirname, "fixtures", name));
const [jpeg, gif] = [fixture("quarters.jpg"), fixture("pattern.gif")];
const game = await luaGame();
let count = 0;

/** Under a name that says nothing of its format. */
function load(bytes) {
  writeFiles(game.root, { [`${++count}.png`]: Uint8Array.from(bytes) });
  game.run(`image = bitmaps.load("${count}.png")`);
}

/** Its size, and the letter of the nearest colour in each corner. */
function corners() {
  const [width, height] = game.ask("image.width, image.height").split(" ");
  const letters = [`1, 1`, `${width - 2}, 1`, `1, ${height - 2}`, `${width - 2}, ${height - 2}`].map((place) => {
    const color = Number(game.ask(`image:color_at(${place})`));
    const channels = [16, 8, 0].map((shift) => (color >> shift) & 255);
    return channels.map((value, index) => (value > 250 ? "rgb"[index] : value < 5 ? "" : "?")).join("");
  });
  return `${width}×${height} ${letters.join(" ")}`;
}

test("plain, progressive and CMYK JPEG files load", () => {
  for (const name of ["quarters.jpg", "quarters-progressive.jpg", "quarters-ink.jpg"]) {
    load(fixture(name));
    assert.is(corners(), "32×16 r g b rgb", name);
  }
});

test("a JPEG file stands as its Exif data says", () => {
  const expected = [
    "r g b rgb",
    "g r rgb b",
    "rgb b g r",
    "b rgb r g",
    "r b g rgb",
    "b r rgb g",
    "rgb g b r",
    "g rgb r b",
  ];
  for (const [index, letters] of expected.entries()) {
    const exif = [...Buffer.from("Exif\0\0MM\0*"), 0, 0, 0, 8, 0, 1, 1, 0x12, 0, 3, 0, 0, 0, 1, 0, index + 1, 0, 0];
    load([0xff, 0xd8, 0xff, 0xe1, 0, exif.length + 2, ...exif, ...jpeg.subarray(2), ...Buffer.from("a trailer")]);
    assert.is(corners(), `${index < 4 ? "32×16" : "16×32"} ${letters}`);
  }
});

test("an interlaced GIF file with a transparent colour has every pixel", () => {
  load(gif);
  game.run(`wrong = 0
    for y = 0, 69 do for x = 0, 89 do
      local n = x < 80 and (x * x + y * y * y + x * y) % 251 or 9
      local color = n == 3 and 0 or n << 16 | (255 - n) << 8 | n * 7 % 256
      if image:color_at(x, y) ~= color or image:alpha_at(x, y) ~= (n == 3 and 0 or 1) then wrong = wrong + 1 end
    end end`);
  assert.is(game.ask("image.width, image.height, wrong"), "90 70 0");
});

test("a file that is cut, too large or of another format is refused by name", () => {
  const size = jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 5;
  for (const [bytes, why] of [
    [jpeg.subarray(0, -9), /JPEG file is damaged \(it ends too early\)/],
    [[...jpeg.subarray(0, -20), 0xff, 0xd9], /JPEG file is damaged \(.*premature end/],
    [Buffer.from(jpeg).fill(0xf0, size, size + 4), /61680×61680 is too large/],
    [Buffer.from(jpeg).fill(0xc9, size - 4, size - 3), /arithmetic/],
    [gif.subarray(0, -9), /GIF file is damaged \(it ends too early\)/],
    [Buffer.from(gif).fill(0xf0, 6, 10), /61680×61680 is too large/],
    [Buffer.from("RIFF....WEBPVP8 "), /this is a WebP image. Export it as PNG/],
  ]) {
    assert.throws(() => load(bytes), new RegExp(`Cannot load "\\d+.png": .*${why.source}`));
  }
});

test("any changed byte gives a picture or a clear error", () => {
  const property = fc.property(fc.constantFrom(jpeg, gif), fc.nat(), fc.nat(255), (file, at, value) => {
    try {
      load(file.with(at % file.length, value));
    } catch (error) {
      assert.match(error.message, /Cannot load "\d+.png": (this|.* is too large|a bitmap is at least)/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a file that is saved in another format reloads in place", async () => {
  load(encodePng(picture("r")));
  writeFiles(game.root, { [`${count}.png`]: jpeg });
  assert.ok((await game.host.reload(`${count}.png`)).ok);
  assert.is(corners(), "32×16 r g b rgb");
});

test("decoding is not charged to the script, unless it fails", async () => {
  const large = encodePng({ width: 2048, height: 1024, pixels: new Uint8Array(2048 * 1024 * 4) });
  const files = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`${index}.png`, large]));
  const { host, errors } = await luaGame({
    files: { ...files, "cut.png": jpeg.subarray(0, -9) },
    limits: { timeMs: 100 },
    main: `engine.on_start(function() for i = 0, 19 do bitmaps.load(i .. ".png") end end)
      timers.after(1, function() while true do pcall(bitmaps.load, "cut.png") end end)`,
  });
  host.step(2);
  assert.equal(errors, []);
  host.step(60);
  assert.is(errors[0].kind, "time");
});

test.run();

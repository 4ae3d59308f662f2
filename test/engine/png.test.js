import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { decode as decodeByPeer, encode as encodeByPeer } from "fast-png";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { decodePng } from "../../dist/src/engine/bitmaps/decode-png.js";
import { encodePng } from "../../dist/src/engine/bitmaps/encode-png.js";
import { writeChunks } from "../../dist/src/engine/bitmaps/png-chunks.js";

const FORMS = [
  { type: 0, channels: 1, depths: [1, 2, 4, 8, 16] },
  { type: 2, channels: 3, depths: [8, 16] },
  { type: 3, channels: 1, depths: [1, 2, 4, 8] },
  { type: 4, channels: 2, depths: [8, 16] },
  { type: 6, channels: 4, depths: [8, 16] },
];
/** The pass of each pixel in a tile of 8×8, as the PNG standard draws it. */
const ADAM7 = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
const upTo = (count) => [...Array(count).keys()];

function file({ width, height, depth = 8, type = 6, interlace = 0 }, rows, extra = {}) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, type, 0, 0, interlace]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const data = deflateSync(Uint8Array.from(rows));
  const chunks = [
    ["IHDR", header],
    ...Object.entries(extra),
    ["IDAT", data.subarray(0, 3)],
    ["IDAT", data.subarray(3)],
  ];
  return writeChunks([...chunks, ["IEND", []]].map(([type, data]) => ({ type, data: Uint8Array.from(data) })));
}

function packed(samples, depth) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, "0")).join("");
  return bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

/** Takes the five filters in turn. */
function filtered(rows, step) {
  return rows.flatMap((row, y) => {
    const bytes = row.map((byte, i) => {
      const [a, b, c] = [row[i - step] ?? 0, rows[y - 1]?.[i] ?? 0, rows[y - 1]?.[i - step] ?? 0];
      const nearest = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0];
      return byte - [0, a, b, (a + b) >> 1, nearest][y % 5];
    });
    return [y % 5, ...bytes];
  });
}

for (const { type, channels, depths } of FORMS) {
  test(`colour type ${type} loads at every depth, plain and interlaced, with its transparency`, () => {
    const cases = depths.flatMap((depth) =>
      [0, 1].flatMap((interlace) => [1, 3, 11].map((n) => [depth, interlace, n])),
    );
    for (const [depth, interlace, side] of cases) {
      const max = 2 ** depth - 1;
      const at = (x, y) => upTo(channels).map((c) => ((x * 7919 + y * y * 104729 + c * 31 + 5) >> 1) & max);
      const passes = (interlace ? [..."1234567"] : [undefined]).map((pass) =>
        upTo(side)
          .map((y) => upTo(side).flatMap((x) => (!pass || ADAM7[y % 8][x % 8] === pass ? at(x, y) : [])))
          .flatMap((samples) => (samples.length > 0 ? [packed(samples, depth)] : [])),
      );
      const rows = passes.flatMap((pass) => filtered(pass, Math.ceil((depth * channels) / 8)));
      const palette = { PLTE: upTo(max + 1).flatMap((i) => [i, 255 - i, 7]), tRNS: [9] };
      const extra = type === 3 ? palette : type < 3 ? { tRNS: packed(at(0, 0), 16) } : {};

      const expected = upTo(side * side).flatMap((index) => {
        const samples = at(index % side, Math.floor(index / side));
        if (type === 3) return [samples[0], 255 - samples[0], 7, samples[0] === 0 ? 9 : 255];
        const bytes = samples.map((sample) => Math.round((sample * 255) / max));
        const alpha = type > 3 ? bytes.pop() : String(samples) === String(at(0, 0)) ? 0 : 255;
        return [...(bytes.length === 1 ? Array(3).fill(bytes[0]) : bytes), alpha];
      });
      const { pixels } = decodePng(file({ width: side, height: side, depth, type, interlace }, rows, extra));
      assert.equal([...pixels], expected, `depth ${depth}, interlace ${interlace}, side ${side}`);
    }
  });
}

test("another library reads what we write, and we read what it writes", () => {
  const pixels = fc.sample(fc.uint8Array({ minLength: 120 * 90 * 4, maxLength: 120 * 90 * 4 }), {
    seed: 1,
    numRuns: 1,
  })[0];
  const ours = decodeByPeer(encodePng({ width: 120, height: 90, pixels }), { checkCrc: true });
  assert.is(Buffer.compare(ours.data, pixels), 0);
  assert.is(Buffer.compare(decodePng(encodeByPeer({ width: 120, height: 90, data: pixels })).pixels, pixels), 0);
});

test("a bomb is refused by its header, and data past the last row is never inflated", () => {
  assert.throws(() => decodePng(file({ width: 60_000, height: 60_000 }, [0])), /60000×60000 is too large/);
  const tooMuch = file({ width: 1, height: 1 }, new Uint8Array(20_000_000));
  assert.equal([...decodePng(tooMuch).pixels], [0, 0, 0, 0]);
});

test("a cut or a changed byte is an error, never a wrong picture", () => {
  const good = file({ width: 1, height: 2 }, [0, 1, 2, 3, 4, 0, 5, 6, 7, 8]);
  const END_CHUNK_BYTES = 12;
  for (const at of upTo(good.length - END_CHUNK_BYTES)) {
    assert.throws(() => decodePng(good.subarray(0, at)), /damaged|not a PNG/, `cut at ${at}`);
    assert.throws(() => decodePng(good.with(at, good[at] ^ 1)), /damaged|not a PNG/, `changed at ${at}`);
  }
  assert.throws(() => decodePng(file({ width: 1, height: 2 }, [0, 1, 2, 3, 4])), /pixels are missing/);
});

test.run();

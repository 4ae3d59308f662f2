// Reads a PNG file of any colour type, depth and interlace. It never inflates much more than its header promises.
import { Unzlib } from "fflate/browser";
import { messageOf } from "../../host/errors.js";
import { PIXEL_BYTES, type Picture } from "../drawing/surface.js";
import { damagedPng, readChunks } from "./png-chunks.js";
import { checkPictureSize } from "./size.js";

const [GREY, RGB, PALETTE, GREY_ALPHA, RGBA] = [0, 2, 3, 4, 6];
const COLOR_TYPES = new Map([
  [GREY, { channels: 1, depths: [1, 2, 4, 8, 16] }],
  [RGB, { channels: 3, depths: [8, 16] }],
  [PALETTE, { channels: 1, depths: [1, 2, 4, 8] }],
  [GREY_ALPHA, { channels: 2, depths: [8, 16] }],
  [RGBA, { channels: 4, depths: [8, 16] }],
]);
const HEADER_BYTES = 13;
/** Each inflates to at most about a thousand times this. */
const PIECE_BYTES = 16_384;

type Pass = readonly [left: number, top: number, stepX: number, stepY: number];
const ONE_PASS: readonly Pass[] = [[0, 0, 1, 1]];
// biome-ignore format: a table
const ADAM7: readonly Pass[] = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

interface Png {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly colorType: number;
  readonly channels: number;
  readonly passes: readonly Pass[];
  readonly compressed: Uint8Array[];
  palette?: Uint8Array;
  /** The alpha of each palette entry, or else the one colour that is transparent. */
  transparency?: Uint8Array;
}

export function decodePng(file: Uint8Array): Picture {
  const png = readParts(file);
  const { width, height } = png;
  const pixelBits = png.depth * png.channels;
  const passes = png.passes.flatMap(([left, top, stepX, stepY]) => {
    const [columns, rows] = [Math.ceil((width - left) / stepX), Math.ceil((height - top) / stepY)];
    const rowBytes = Math.ceil((columns * pixelBits) / 8);
    return columns > 0 && rows > 0 ? { left, top, stepX, stepY, columns, rows, rowBytes } : [];
  });
  const filteredBytes = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  const filtered = inflate(png.compressed, filteredBytes);

  const pixels = new Uint8Array(width * height * PIXEL_BYTES);
  const words = new Int32Array(pixels.buffer);
  const pixelAt = pixelReader(png);
  let at = 0;
  for (const { left, top, stepX, stepY, columns, rows, rowBytes } of passes) {
    let above: Uint8Array = new Uint8Array(rowBytes);
    for (let y = 0; y < rows; y++, at += 1 + rowBytes) {
      const row = filtered.subarray(at + 1, at + 1 + rowBytes);
      unfilter(filtered[at] as number, row, above, Math.ceil(pixelBits / 8));
      const start = (top + y * stepY) * width + left;
      if (png.colorType === RGBA && png.depth === 8 && stepX === 1) pixels.set(row, start * PIXEL_BYTES);
      else for (let x = 0; x < columns; x++) words[start + x * stepX] = pixelAt(row, x);
      above = row;
    }
  }
  return { width, height, pixels };
}

function readParts(file: Uint8Array): Png {
  let png: Png | undefined;
  for (const { type, data } of readChunks(file)) {
    if (type === "IHDR") png = readHeader(data);
    else if (!png) break;
    else if (type === "IDAT") png.compressed.push(data);
    else if (type === "PLTE") png.palette = data;
    else if (type === "tRNS") png.transparency = data;
  }
  if (!png) throw damagedPng("it has no header");
  return png;
}

function readHeader(data: Uint8Array): Png {
  if (data.length !== HEADER_BYTES) throw damagedPng("its header has the wrong size");
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const [width, height] = [view.getUint32(0), view.getUint32(4)];
  const [depth = 0, colorType = 0, compression, filtering, interlace = 0] = data.subarray(8);
  const form = COLOR_TYPES.get(colorType);
  if (!form?.depths.includes(depth) || compression || filtering || interlace > 1) {
    throw damagedPng("its header names an unknown format");
  }
  checkPictureSize(width, height);
  const passes = interlace ? ADAM7 : ONE_PASS;
  return { width, height, depth, colorType, channels: form.channels, passes, compressed: [] };
}

function inflate(parts: readonly Uint8Array[], length: number): Uint8Array {
  const result = new Uint8Array(length);
  let filled = 0;
  const stream = new Unzlib((piece) => {
    result.set(piece.subarray(0, length - filled), filled);
    filled = Math.min(filled + piece.length, length);
  });
  // A file may split its data anywhere, and the stream's cost is for each push.
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let end = 0;
  for (const part of parts) {
    joined.set(part, end);
    end += part.length;
  }
  try {
    for (let at = 0; at < end && filled < length; at += PIECE_BYTES) {
      stream.push(joined.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= end);
    }
  } catch (error) {
    throw damagedPng(messageOf(error));
  }
  if (filled < length) throw damagedPng("some of its pixels are missing");
  return result;
}

const [NONE, SUB, UP, AVERAGE, PAETH] = [0, 1, 2, 3, 4];

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  if (filter > PAETH) throw damagedPng("a row has an unknown filter");
  if (filter === NONE) return;
  for (let i = 0; i < row.length; i++) {
    const left = i < pixelBytes ? 0 : (row[i - pixelBytes] as number);
    const up = above[i] as number;
    let guess = filter === SUB ? left : filter === UP ? up : (left + up) >> 1;
    if (filter > AVERAGE) guess = paeth(left, up, i < pixelBytes ? 0 : (above[i - pixelBytes] as number));
    row[i] = (row[i] as number) + guess;
  }
}

function paeth(left: number, up: number, corner: number): number {
  const fromLeft = Math.abs(up - corner);
  const fromUp = Math.abs(left - corner);
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}

function pixelReader(png: Png): (row: Uint8Array, x: number) => number {
  const { depth, colorType, channels, palette, transparency } = png;
  const max = (1 << depth) - 1;
  const wide = (bytes: Uint8Array, index: number): number =>
    ((bytes[2 * index] as number) << 8) | (bytes[2 * index + 1] as number);
  const narrow = (bytes: Uint8Array, index: number): number =>
    ((bytes[(index * depth) >> 3] as number) >> (8 - depth - ((index * depth) & 7))) & max;
  const sample = depth === 16 ? wide : narrow;
  const pack = (red: number, green: number, blue: number, alpha: number): number =>
    red | (green << 8) | (blue << 16) | (alpha << 24);

  if (colorType === PALETTE) {
    if (!palette) throw damagedPng("it has no palette");
    const entries = Int32Array.from({ length: max + 1 }, (_, i) =>
      pack(palette[3 * i] ?? 0, palette[3 * i + 1] ?? 0, palette[3 * i + 2] ?? 0, transparency?.[i] ?? 255),
    );
    return (row, x) => entries[sample(row, x)] as number;
  }

  const step = channels >= 3 ? 1 : 0;
  const hasAlpha = colorType === GREY_ALPHA || colorType === RGBA;
  const [keyRed, keyGreen, keyBlue] = [0, step, 2 * step].map((i) => (transparency ? wide(transparency, i) & max : -1));
  const byte = (value: number): number => ((value * 255) / max + 0.5) | 0;
  return (row, x) => {
    const first = x * channels;
    const red = sample(row, first);
    const green = sample(row, first + step);
    const blue = sample(row, first + 2 * step);
    const isKey = red === keyRed && green === keyGreen && blue === keyBlue;
    const alpha = hasAlpha ? byte(sample(row, first + channels - 1)) : isKey ? 0 : 255;
    return pack(byte(red), byte(green), byte(blue), alpha);
  };
}

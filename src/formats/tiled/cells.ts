// The cells of a tile layer, in each of Tiled's encodings.

import { Gunzip, Unzlib } from "fflate/browser";
import { adler32 } from "../../engine/adler32.js";
import { crc32 } from "../../engine/bitmaps/png-chunks.js";
import { type Entry, wordsOf } from "../../engine/tilemaps/entry.js";
import type { MapFiles, Patch } from "../../engine/tilemaps/model.js";
import { messageOf } from "../../host/errors.js";

const WORD_BYTES = 4;
/** Each inflates to at most about a thousand times this. */
const PIECE_BYTES = 4096;

export function patchesOf(layer: Entry, isInfinite: boolean, files: MapFiles): Patch[] {
  const { data } = layer.fields;
  // An empty layer of an infinite map has no chunk, and its size means nothing.
  const isEmpty = isInfinite && (data === undefined || (typeof data === "string" && data.trim() === ""));
  const parts = layer.has("chunks") || isEmpty ? layer.entries("chunks") : [layer];
  return parts.map((part) => {
    const [x, y] = ["x", "y"].map((key) => part.whole(key, -(2 ** 31), 0)) as [number, number];
    const [width, height] = [part.whole("width", 0), part.whole("height", 0)];
    files.countItems(1);
    files.countCells(width * height);
    return { x, y, width, height, words: decode(part, layer, width * height, files) };
  });
}

function decode(part: Entry, layer: Entry, count: number, files: MapFiles): Uint32Array {
  if (typeof part.fields.data !== "string") return wordsOf(part.list("data"), count);
  const text = part.text("data");
  if (layer.choice("encoding", ["csv", "base64"]) === "csv") return wordsOf(text.match(/[^\s,]+/g) ?? [], count);
  const bytes = unpack(fromBase64(text), layer.choice("compression", COMPRESSIONS), count * WORD_BYTES, files);
  if (bytes.length !== count * WORD_BYTES) {
    throw new Error(`it should have ${count} cells, but has ${bytes.length / WORD_BYTES}`);
  }
  return new Uint32Array(bytes.buffer, 0, count);
}

export function fromBase64(text: string): Uint8Array {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    throw new Error("its data is not valid base64");
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

const COMPRESSIONS = ["none", "zlib", "gzip", "zstd"] as const;

function unpack(packed: Uint8Array, how: (typeof COMPRESSIONS)[number], length: number, files: MapFiles): Uint8Array {
  try {
    return how === "none" ? packed : how === "zstd" ? files.unpackZstd(packed, length) : inflate(packed, length);
  } catch (cause) {
    throw new Error(`its ${how} data is damaged: ${messageOf(cause)}`, { cause });
  }
}

/** As in Tiled, the data's own header says whether it is gzip or zlib. */
function inflate(packed: Uint8Array, length: number): Uint8Array {
  const isGzip = packed[0] === 0x1f;
  const result = new Uint8Array(length);
  let filled = 0;
  const stream = new (isGzip ? Gunzip : Unzlib)((piece) => {
    if (filled + piece.length > length) throw new Error("it holds more than the layer's cells");
    result.set(piece, filled);
    filled += piece.length;
  });
  for (let at = 0; at < packed.length; at += PIECE_BYTES) {
    stream.push(packed.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= packed.length);
  }
  if (filled < length) return result.subarray(0, filled);
  // The library checks no sum.
  const view = new DataView(packed.buffer);
  const sum = isGzip ? view.getUint32(packed.length - 8, true) : view.getUint32(packed.length - 4);
  if (sum !== (isGzip ? crc32(result) : adler32(result))) throw new Error("its checksum is wrong");
  return result;
}

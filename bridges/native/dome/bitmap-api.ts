// BITMAP_API_v0 and IO_API_v0. What they give is on C's heap, and is the plugin's to free.
import { decodePng } from "../../../src/engine/bitmaps/decode-png.js";
import { checkedPath, readGameFile } from "../../../src/engine/game-files.js";
import {
  type Address,
  allocate,
  allocateCopy,
  type CType,
  decode,
  encode,
  free,
  POINTER,
  readBytes,
  readPointer,
  readText,
  sizeOf,
  struct,
} from "../runtime.js";
import type { DomeBuild } from "./build.js";
import { type Entry, entry, type Service } from "./service.js";

/** DOME_Color is a union of four bytes, which every convention passes as it does this. */
export const COLOR = "uint32_t";
const COLOR_BYTES = 4;

const BITMAP = struct({ width: "int32_t", height: "int32_t", channels: "int32_t", pixels: POINTER });
const [HEIGHT_AT, PIXELS_AT] = [4, BITMAP.members?.pixels?.offset as number];

const PNG_COLOR_TYPE_AT = 25;
const PNG_CHANNELS = [1, 0, 3, 3, 2, 0, 4];

/** Read anew each time, as the plugin may have made the struct itself, or changed it. */
export function readBitmap(bitmap: Address): { width: number; height: number; pixels: Address } {
  const pixels = bitmap && readPointer(bitmap + PIXELS_AT);
  if (!pixels) throw new Error("the bitmap, or its pixels, is NULL");
  return { width: decode.int32(bitmap), height: decode.int32(bitmap + HEIGHT_AT), pixels };
}

function pixelAt(bitmap: Address, x: number, y: number): Address {
  const { width, height, pixels } = readBitmap(bitmap);
  if (x < width && y < height) return pixels + (y * width + x) * COLOR_BYTES;
  throw new RangeError(`(${x}, ${y}) is outside a bitmap of ${width} by ${height}`);
}

function bitmapOf(file: Uint8Array): Address {
  const { width, height, pixels } = decodePng(file);
  const bitmap = allocate(sizeOf(BITMAP));
  encode(bitmap, BITMAP, { width, height, channels: channelsIn(file), pixels: allocateCopy(pixels) });
  return bitmap;
}

/** Those of the file, though the pixels always have four. */
function channelsIn(png: Uint8Array): number {
  const file = Buffer.from(png.buffer, png.byteOffset, png.length);
  const hasKeyedAlpha = file.subarray(0, file.indexOf("IDAT")).includes("tRNS");
  return Math.min((PNG_CHANNELS[file[PNG_COLOR_TYPE_AT] as number] as number) + Number(hasKeyedAlpha), 4);
}

const readFile = ({ plugin }: DomeBuild, path: Address): Uint8Array =>
  readGameFile(plugin.core.wholeFolder, checkedPath(readText(path)));

/** A failure here is the plugin's to handle: it gets NULL, and the reason from `getLastError`. */
function loading(params: CType[], load: (build: DomeBuild, a: number, b: number) => Address): Entry {
  return entry(POINTER, [POINTER, ...params], (build, _, a, b) => {
    try {
      return load(build, a, b);
    } catch (error) {
      build.setLastError(error);
      return 0;
    }
  });
}

export const BITMAP_API: Service = {
  fromFile: loading([POINTER], (build, path) => bitmapOf(readFile(build, path))),
  fromFileInMemory: loading([POINTER, "size_t"], (_, buffer, length) => bitmapOf(readBytes(buffer, buffer && length))),
  pget: entry(COLOR, [POINTER, "uint32_t", "uint32_t"], (_, bitmap, x, y) => decode.uint32(pixelAt(bitmap, x, y))),
  pset: entry("void", [POINTER, "uint32_t", "uint32_t", COLOR], (_, bitmap, x, y, color) =>
    encode(pixelAt(bitmap, x, y), COLOR, color),
  ),
  free: entry("void", [POINTER], (_, bitmap) => {
    const pixels = bitmap && readPointer(bitmap + PIXELS_AT);
    if (pixels) free(pixels);
    if (bitmap) free(bitmap);
  }),
};

export const IO_API: Service = {
  readFile: loading([POINTER, POINTER], (build, path, length) => {
    const bytes = readFile(build, path);
    if (length) encode(length, "size_t", bytes.length);
    return allocateCopy(bytes);
  }),
};

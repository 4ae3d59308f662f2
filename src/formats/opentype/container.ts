// The tables of a font file. HarfBuzz takes a damaged table for an empty one, so their bounds are checked here.

import { unzlibSync } from "fflate";
import { adler32 } from "../../engine/adler32.js";
import { ENGINE_LIMITS } from "../../engine/limits.js";
import { megabytes } from "../../engine/quota.js";
import { hasSignature } from "../../engine/signature.js";

const [HEADER_BYTES, ENTRY_BYTES, WOFF_HEADER_BYTES, WOFF_ENTRY_BYTES] = [12, 16, 44, 20];
const NEEDED = ["cmap", "head", "hhea", "hmtx", "maxp"];
const OUTLINES = ["glyf", "CFF ", "CFF2"];
const PICTURES = ["CBDT", "sbix", "EBDT", "bdat"];
const COLORS = ["COLR", "CBDT", "sbix", "SVG "];

/** What a face has that is not drawn. */
export interface Extras {
  readonly hasColors: boolean;
  readonly hasPictures: boolean;
}

export function damagedFont(why: string): Error {
  return new Error(`this font is damaged (${why}). Download or export it again.`);
}

export function onlyPictures(): Error {
  return new Error("this font holds pictures and no outlines. Use its outline version, or one in BMFont or BDF form.");
}

function numberAt(file: Uint8Array, at: number, bytes: 2 | 4): number {
  if (at + bytes > file.length) throw damagedFont("it ends too early");
  return file.subarray(at, at + bytes).reduce((number, byte) => number * 256 + byte, 0);
}

export function faceCount(file: Uint8Array): number {
  return hasSignature(file, "ttcf") ? numberAt(file, 8, 4) : 1;
}

/** Throws unless this face has all that it takes to draw. */
export function checkFace(file: Uint8Array, index: number): Extras {
  const start = hasSignature(file, "ttcf") ? numberAt(file, HEADER_BYTES + 4 * index, 4) : 0;
  const tags = new Set<string>();
  for (let left = numberAt(file, start + 4, 2), at = start + HEADER_BYTES; left > 0; left--, at += ENTRY_BYTES) {
    const [offset, length] = [numberAt(file, at + 8, 4), numberAt(file, at + 12, 4)];
    if (length === 0) continue;
    if (offset + length > file.length) throw damagedFont("it ends too early");
    tags.add(String.fromCharCode(...file.subarray(at, at + 4)));
  }
  const hasAny = (wanted: readonly string[]): boolean => wanted.some((tag) => tags.has(tag));
  if (!hasAny(OUTLINES) && hasAny(PICTURES)) throw onlyPictures();
  const lacking = [...NEEDED, ...(hasAny(["CFF ", "CFF2"]) ? [] : ["glyf", "loca"])].find((tag) => !tags.has(tag));
  if (lacking) throw damagedFont(`it has no table "${lacking}"`);
  return { hasColors: hasAny(COLORS), hasPictures: hasAny(PICTURES) };
}

export function checkUnpackedSize(bytes: number): void {
  const limit = ENGINE_LIMITS.fileBytes;
  if (bytes > limit) throw new RangeError(`it unpacks to more than ${megabytes(limit)} MB, which is the limit`);
}

/** The font inside a WOFF file, whose tables are compressed one by one. */
export function unpackWoff(woff: Uint8Array): Uint8Array {
  const count = numberAt(woff, 12, 2);
  let end = HEADER_BYTES + count * ENTRY_BYTES;
  const tables = Array.from({ length: count }, (_, index) => {
    const at = WOFF_HEADER_BYTES + index * WOFF_ENTRY_BYTES;
    const [from, packedLength, length] = [4, 8, 12].map((field) => numberAt(woff, at + field, 4)) as Triple;
    if (from + packedLength > woff.length) throw damagedFont("it ends too early");
    const table = { tag: numberAt(woff, at, 4), packed: woff.subarray(from, from + packedLength), length, to: end };
    end += Math.ceil(length / 4) * 4;
    return table;
  });
  checkUnpackedSize(end);

  const file = new Uint8Array(end);
  const view = new DataView(file.buffer);
  file.set(woff.subarray(4, 8));
  view.setUint16(4, count);
  for (const [index, { tag, packed, length, to }] of tables.entries()) {
    const at = HEADER_BYTES + index * ENTRY_BYTES;
    view.setUint32(at, tag);
    view.setUint32(at + 8, to);
    view.setUint32(at + 12, length);
    file.set(packed.length === length ? packed : inflated(packed, length), to);
  }
  return file;
}

type Triple = [number, number, number];

function inflated(packed: Uint8Array, length: number): Uint8Array {
  try {
    const table = unzlibSync(packed, { out: new Uint8Array(length + 1) });
    if (table.length === length && adler32(table) === numberAt(packed, packed.length - 4, 4)) return table;
  } catch {
    // The library's words would not help a user.
  }
  throw damagedFont("a table cannot be unpacked");
}

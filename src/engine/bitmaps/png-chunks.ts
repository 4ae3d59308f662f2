// The container of a PNG file: a signature, then chunks with a length, a type and a checksum.
import { damagedFile } from "../damaged-file.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const [LENGTH_BYTES, TYPE_BYTES, CRC_BYTES] = [4, 4, 4];
const FRAME_BYTES = LENGTH_BYTES + TYPE_BYTES + CRC_BYTES;

export interface Chunk {
  readonly type: string;
  readonly data: Uint8Array;
}

export function damagedPng(why: string): Error {
  return damagedFile("PNG", why);
}

/** Up to the end chunk. */
export function* readChunks(file: Uint8Array): Generator<Chunk> {
  if (!SIGNATURE.every((byte, at) => file[at] === byte)) throw new Error("this is not a PNG file. Export it as PNG.");
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  for (let at = SIGNATURE.length; at < file.length; ) {
    const end = at + FRAME_BYTES + (at + FRAME_BYTES <= file.length ? view.getUint32(at) : 0);
    if (end > file.length) throw damagedPng("it ends too early");
    const checked = file.subarray(at + LENGTH_BYTES, end - CRC_BYTES);
    const type = String.fromCharCode(...checked.subarray(0, TYPE_BYTES));
    if (type === "IEND") return;
    // Some editors write notes with a wrong checksum. Only what decides the pixels must be right.
    const matters = /^[A-Z]|tRNS/.test(type);
    if (matters && crc32(checked) !== view.getUint32(end - CRC_BYTES)) throw damagedPng("a checksum is wrong");
    yield { type, data: checked.subarray(TYPE_BYTES) };
    at = end;
  }
}

export function writeChunks(chunks: readonly Chunk[]): Uint8Array<ArrayBuffer> {
  const file = new Uint8Array(chunks.reduce((sum, { data }) => sum + FRAME_BYTES + data.length, SIGNATURE.length));
  const view = new DataView(file.buffer);
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const { type, data } of chunks) {
    const end = at + FRAME_BYTES + data.length;
    view.setUint32(at, data.length);
    file.set(new TextEncoder().encode(type), at + LENGTH_BYTES);
    file.set(data, at + LENGTH_BYTES + TYPE_BYTES);
    view.setUint32(end - CRC_BYTES, crc32(file.subarray(at + LENGTH_BYTES, end - CRC_BYTES)));
    at = end;
  }
  return file;
}

let crcTable: Int32Array | undefined;

export function crc32(bytes: Uint8Array): number {
  crcTable ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crcTable[(crc ^ (bytes[i] as number)) & 0xff] as number) ^ (crc >>> 8);
  return ~crc >>> 0;
}

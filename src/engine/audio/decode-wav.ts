// Reads a WAV file: whole numbers of 8 to 32 bits, floats, A-law and µ-law, in the plain or the extensible form.

import { MEGABYTE } from "../../host/limits.js";
import { damagedFile } from "../damaged-file.js";
import { ENGINE_LIMITS } from "../limits.js";
import type { Samples } from "./clip.js";

const [PCM, FLOAT, A_LAW, MU_LAW, EXTENSIBLE] = [1, 3, 6, 7, 0xfffe];
/** Offsets in the "fmt " chunk. */
const FORMAT = { tag: 0, channels: 2, sampleRate: 4, bits: 14, plainEnd: 16, subFormat: 24, extensibleEnd: 26 };
const [FILE_HEADER_BYTES, CHUNK_HEADER_BYTES] = [12, 8];

type SampleReader = (view: DataView, at: number) => number;

/** By format tag, then by bytes for each sample. */
const READERS: Readonly<Record<number, Readonly<Record<number, SampleReader>>>> = {
  [PCM]: {
    1: (view, at) => (view.getUint8(at) - 128) / 128,
    2: (view, at) => view.getInt16(at, true) / 0x8000,
    3: (view, at) => ((view.getInt8(at + 2) << 16) | view.getUint16(at, true)) / 0x80_0000,
    4: (view, at) => view.getInt32(at, true) / 0x8000_0000,
  },
  [FLOAT]: { 4: (view, at) => view.getFloat32(at, true), 8: (view, at) => view.getFloat64(at, true) },
  [A_LAW]: { 1: (view, at) => aLaw(view.getUint8(at) ^ 0x55) / 0x8000 },
  [MU_LAW]: { 1: (view, at) => muLaw(~view.getUint8(at)) / 0x8000 },
};

function tagAt(file: Uint8Array, at: number): string {
  return String.fromCharCode(...file.subarray(at, at + 4));
}

/** Of more than two channels it keeps the first two, which are left and right. */
export function decodeWav(file: Uint8Array): Samples & { sampleRate: number } {
  const { format, data } = readChunks(file);
  const isExtensible = format.getUint16(FORMAT.tag, true) === EXTENSIBLE && format.byteLength >= FORMAT.extensibleEnd;
  const tag = format.getUint16(isExtensible ? FORMAT.subFormat : FORMAT.tag, true);
  const [channels, bits] = [format.getUint16(FORMAT.channels, true), format.getUint16(FORMAT.bits, true)];
  const sampleRate = format.getUint32(FORMAT.sampleRate, true);
  if (channels === 0 || sampleRate === 0) throw damaged("it has no channels or no sample rate");
  const sampleBytes = Math.ceil(bits / 8);
  const read = READERS[tag]?.[sampleBytes];
  if (!read) throw new Error(`this WAV file is in format ${tag} with ${bits} bits. Export it as 16-bit PCM.`);

  const count = Math.floor(data.byteLength / (sampleBytes * channels));
  if (count * Math.min(channels, 2) * Float32Array.BYTES_PER_ELEMENT > ENGINE_LIMITS.soundBytes) {
    throw new RangeError(`it is too long: a decoded sound takes at most ${ENGINE_LIMITS.soundBytes / MEGABYTE} MB`);
  }
  const readChannel = (channel: number): Float32Array => {
    const samples = new Float32Array(count);
    for (let i = 0; i < count; i++) samples[i] = read(data, (i * channels + channel) * sampleBytes) || 0;
    return samples;
  };
  const left = readChannel(0);
  return { sampleRate, left, right: channels > 1 ? readChannel(1) : left };
}

function readChunks(file: Uint8Array): { format: DataView; data: DataView } {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  let format: DataView | undefined;
  let data: DataView | undefined;
  for (let at = FILE_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= file.length && !(format && data); ) {
    const [tag, size, start] = [tagAt(file, at), view.getUint32(at + 4, true), at + CHUNK_HEADER_BYTES];
    if (!/^[ -~]{4}$/.test(tag)) break;
    const body = new DataView(file.buffer, file.byteOffset + start, Math.min(size, file.length - start));
    // A program that writes to a pipe cannot go back to fill in the size, and leaves a huge one.
    if (body.byteLength < size && size < 0x7fff_0000) throw damaged("it ends too early");
    if (tag === "fmt ") format = body;
    if (tag === "data") data = body;
    at = start + size + (size % 2);
  }
  if (!format || format.byteLength < FORMAT.plainEnd) throw damaged("it does not say its format");
  if (!data) throw damaged("it has no samples");
  return { format, data };
}

function damaged(why: string): Error {
  return damagedFile("WAV", why);
}

function aLaw(code: number): number {
  const [exponent, step] = [(code >> 4) & 7, ((code & 15) << 4) + 8];
  const size = exponent === 0 ? step : (step + 256) << (exponent - 1);
  return code & 0x80 ? size : -size;
}

function muLaw(code: number): number {
  const size = ((((code & 15) << 3) + 132) << ((code >> 4) & 7)) - 132;
  return code & 0x80 ? -size : size;
}

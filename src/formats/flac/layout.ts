// Finds the frames of a FLAC stream, and checks each one's checksum. A frame does not say where it ends.

import { isTag } from "../../engine/audio/tags.js";
import { damagedFile } from "../../engine/damaged-file.js";
import { checksumOf } from "../sound/checksum.js";
import { Frames } from "../sound/frames.js";

const [crc8, crc16] = [checksumOf(8, 0x07), checksumOf(16, 0x8005)];
/** Offsets in the stream, whose first block of metadata is STREAMINFO. */
export const INFO = { block: 4, format: 18, length: 22, end: 42 };
export const LAST_BLOCK = 0x80;
const BLOCK_HEADER_BYTES = 4;
/** By their codes in a frame's header. 0 stands for what STREAMINFO says. */
const RATES = [0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];
const BITS = [0, 8, 12, undefined, 16, 20, 24, 32];

export interface Format {
  readonly sampleRate: number;
  readonly channels: number;
  readonly bits: number;
}

interface Header extends Format {
  readonly at: number;
  /** That of the frame, or of its first sample. */
  readonly number: number;
  readonly samples: number;
}

const damaged = (why: string): Error => damagedFile("FLAC", why);

export function layoutOf(stream: Uint8Array): Format & { frames: Frames } {
  if (stream.length < INFO.end) throw damaged("it ends too early");
  if ((stream[INFO.block] as number) & ~LAST_BLOCK) throw damaged("it does not say its format");
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  const packed = view.getUint32(INFO.format);
  const format = { sampleRate: packed >>> 12, channels: ((packed >> 9) & 7) + 1, bits: ((packed >> 4) & 31) + 1 };
  const length = (packed & 15) * 0x1_0000_0000 + view.getUint32(INFO.length);

  const frames = new Frames(stream);
  let header = headerAt(stream, afterMetadata(view), format);
  if (!header) throw damaged("it has no samples");
  while (header) {
    if (header.sampleRate !== format.sampleRate || header.channels !== format.channels || header.bits !== format.bits) {
      throw damaged("its rate, channels or bits are not the same throughout");
    }
    const next = headerAfter(stream, header, format);
    const end = next?.at ?? lastEnd(stream, header.at);
    if (end === undefined) throw damaged("a checksum is wrong, or it ends too early");
    frames.add(header.at, end, header.samples);
    header = next;
  }
  if (frames.length < length) throw damaged("it ends too early");
  return { ...format, frames };
}

function afterMetadata(view: DataView): number {
  for (let at = INFO.block; at + BLOCK_HEADER_BYTES <= view.byteLength; ) {
    const isLast = view.getUint8(at) & LAST_BLOCK;
    at += BLOCK_HEADER_BYTES + (view.getUint32(at) & 0xff_ffff);
    if (isLast) return at;
  }
  throw damaged("it ends too early");
}

/** A frame ends with its checksum, which makes that of the whole frame 0. */
function headerAfter(stream: Uint8Array, { at: begin, number, samples }: Header, format: Format): Header | undefined {
  let [crc, checked, hasGap] = [0, begin, false];
  for (let at = stream.indexOf(0xff, begin + 1); at >= 0; at = stream.indexOf(0xff, at + 1)) {
    const next = headerAt(stream, at, format);
    if (!next) continue;
    [crc, checked] = [crc16(stream, checked, at, crc), at];
    if (crc !== 0) continue;
    if (next.number === number + 1 || next.number === number + samples) return next;
    hasGap = true;
  }
  if (hasGap) throw damaged("a part is missing");
  return undefined;
}

function lastEnd(stream: Uint8Array, begin: number): number | undefined {
  for (let at = begin + 1, crc = 0; at <= stream.length; at++) {
    crc = crc16(stream, at - 1, at, crc);
    if (crc === 0 && (at === stream.length || isTag(stream, at))) return at;
  }
  return undefined;
}

function headerAt(stream: Uint8Array, at: number, format: Format): Header | undefined {
  if (stream[at] !== 0xff || (stream[at + 1] as number) >> 1 !== 0x7c) return undefined;
  let end = at + 2;
  const byte = (): number => stream[end++] ?? 0;
  const pair = (): number => (byte() << 8) | byte();
  const [codes, layout, lead] = [byte(), byte(), byte()];
  const [size, rate, channels, bits] = [codes >> 4, codes & 15, layout >> 4, BITS[(layout >> 1) & 7]];
  if (size === 0 || rate === 15 || channels > 10 || bits === undefined) return undefined;

  // The number is written as UTF-8 writes a character.
  const ones = Math.clz32(~(lead << 24));
  let number = lead & (0x7f >> ones);
  for (let more = ones - 1; more > 0; more--) number = number * 64 + (byte() & 63);
  const samples = size > 7 ? 1 << size : size > 5 ? (size === 6 ? byte() : pair()) + 1 : size > 1 ? 144 << size : 192;
  const sampleRate = RATES[rate] ?? (rate === 12 ? byte() * 1000 : pair() * (rate === 13 ? 1 : 10));
  if (crc8(stream, at, end) !== stream[end]) return undefined;
  return {
    at,
    number,
    samples,
    sampleRate: sampleRate || format.sampleRate,
    channels: channels < 8 ? channels + 1 : 2,
    bits: bits || format.bits,
  };
}

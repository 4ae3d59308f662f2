// The silent frame that most encoders put first, with a Xing, Info or VBRI header in it.
import type { MpegFrame } from "../../engine/audio/mpeg-frames.js";
import { hasSignature } from "../../engine/signature.js";

const HEADER_BYTES = 4;
const VBRI_AT = 36;
/** The sizes of the fields of a Xing header, by the bits of its flags. The first is the number of frames. */
const XING_FIELDS = [4, 4, 100, 4];
/** Offsets in LAME's header, which follows those. FFmpeg writes one too. */
const LAME = { gaps: 21, byteLength: 28, checksum: 32, end: 34 };

export interface Summary {
  readonly frames?: number | undefined;
  /** The samples that the encoder added. */
  readonly gaps?: { readonly before: number; readonly after: number } | undefined;
  /** The bytes from this frame's start to the last one's end, and the checksum of those that follow this frame. */
  readonly byteLength?: number;
  readonly checksum?: number;
}

/** CRC-16 with the low bit first. */
const CRC = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xa001 : 0);
  return crc;
});

export function summaryIn(file: Uint8Array, frame: MpegFrame): Summary | undefined {
  if (hasSignature(file, "VBRI", frame.at + VBRI_AT)) return {};
  const xing = frame.at + HEADER_BYTES + frame.sideBytes;
  if (!hasSignature(file, "Xing", xing) && !hasSignature(file, "Info", xing)) return undefined;
  if (xing + 12 > frame.end) return {};
  const view = new DataView(file.buffer, file.byteOffset, frame.end);
  const flags = view.getUint32(xing + 4);
  const frames = (flags & 1 && view.getUint32(xing + 8)) || undefined;
  const lame = XING_FIELDS.reduce((at, size, bit) => at + ((flags >> bit) & 1) * size, xing + 8);
  if (lame + LAME.end > frame.end || !["LAME", "Lav", "L3."].some((name) => hasSignature(file, name, lame))) {
    return { frames };
  }
  const gaps = view.getUint32(lame + LAME.gaps - 1);
  return {
    frames,
    gaps: { before: (gaps >> 12) & 0xfff, after: gaps & 0xfff },
    byteLength: view.getUint32(lame + LAME.byteLength),
    checksum: view.getUint16(lame + LAME.checksum),
  };
}

/** That may be damage, or the work of a program that changes an MP3's volume. */
export function hasChanged(file: Uint8Array, frame: MpegFrame, { byteLength, checksum }: Summary): boolean {
  if (!byteLength || !checksum) return false;
  const end = Math.min(frame.at + byteLength, file.length);
  let crc = 0;
  for (let at = frame.end; at < end; at++) crc = (crc >> 8) ^ (CRC[(crc ^ (file[at] as number)) & 255] as number);
  return crc !== checksum;
}

// Checks an Ogg Vorbis file's container before the decoder sees it. The decoder would skip damage
// in silence, and has no limit on what it makes.
import { checkClipSize } from "./clip.js";
import { tagAt } from "./decode-wav.js";

/** Offsets in a page. The sizes of its segments follow the header. */
const PAGE = { flags: 5, position: 6, checksum: 22, segments: 26, headerEnd: 27 };
/** Offsets in the first packet. */
const IDENTIFICATION = { name: 1, channels: 11, blockSizes: 28, end: 30 };
const LAST_PAGE = 4;
const FULL_SEGMENT = 255;
/** Packets are short or long. Counting all as long makes a true file look at most this many times its size. */
const OVERCOUNT = 4;

export function isOgg(file: Uint8Array): boolean {
  return tagAt(file, 0) === "OggS";
}

export function damagedOgg(why: string): Error {
  return new Error(`this Ogg file is damaged (${why}). Export it again.`);
}

/** The pages of the first stream, without the tags or streams that may follow it. */
export function checkedStream(file: Uint8Array): Uint8Array {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  let first: Uint8Array | undefined;
  let packets = 0;
  for (let at = 0; ; ) {
    const bodyStart = at + PAGE.headerEnd + (file[at + PAGE.segments] ?? 0);
    const segments = file.subarray(at + PAGE.headerEnd, bodyStart);
    const end = segments.reduce((sum, size) => sum + size, bodyStart);
    if (end > file.length) throw damagedOgg("it ends too early");
    if (tagAt(file, at) !== "OggS" || checksum(file.subarray(at, end)) !== view.getUint32(at + PAGE.checksum, true)) {
      throw damagedOgg("a checksum is wrong");
    }
    first ??= identification(file.subarray(bodyStart, end));
    for (const size of segments) if (size < FULL_SEGMENT) packets++;
    if (view.getUint8(at + PAGE.flags) & LAST_PAGE) {
      const channels = first[IDENTIFICATION.channels] as number;
      const longPacket = (1 << ((first[IDENTIFICATION.blockSizes] as number) >> 4)) / 2;
      const claimed = Number(view.getBigInt64(at + PAGE.position, true));
      checkClipSize(Math.max(claimed, (packets * longPacket) / OVERCOUNT) * channels);
      return file.subarray(0, end);
    }
    at = end;
  }
}

function identification(packet: Uint8Array): Uint8Array {
  if (packet.length >= IDENTIFICATION.end && tagAt(packet, IDENTIFICATION.name) === "vorb") return packet;
  const codec = tagAt(packet, 0) === "Opus" ? "Opus" : "another codec";
  throw new Error(`this Ogg file holds ${codec}. Export it as Ogg Vorbis or WAV.`);
}

let table: Int32Array | undefined;

/** The page's own checksum counts as zeros. */
function checksum(page: Uint8Array): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
    return crc;
  });
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    const byte = i >= PAGE.checksum && i < PAGE.segments ? 0 : (page[i] as number);
    crc = (crc << 8) ^ (table[(crc >>> 24) ^ byte] as number);
  }
  return crc >>> 0;
}

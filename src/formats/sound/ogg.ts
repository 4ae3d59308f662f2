// Takes one stream's packets out of an Ogg file, and checks every page on the way.

import { PAGE, pageAt, pageThatBegins } from "../../engine/audio/ogg-pages.js";
import { damagedFile } from "../../engine/damaged-file.js";
import { hasSignature } from "../../engine/signature.js";
import { checksumOf } from "./checksum.js";
import { checkFrameCount } from "./frames.js";

const LAST_PAGE = 4;
const FULL_SEGMENT = 255;
/** The position of a page on which no packet ends. */
const NO_POSITION = -1;
const crc32 = checksumOf(32, 0x04c11db7);
/** What a page's own checksum counts as. */
const ZEROS = new Uint8Array(4);

export interface OggStream {
  /** Its packets, one after another. */
  readonly bytes: Uint8Array;
  readonly packetEnds: readonly number[];
  /** The first packet that ends on the last page, and how many samples that page says that it has. */
  readonly lastPage: { readonly packet: number; readonly samples: number };
}

/** The first stream that begins with `signature`. Other streams, and whatever follows its end, are left out. */
export function readOgg(file: Uint8Array, signature: string): OggStream {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const first = pageThatBegins(file, signature) as number;
  const serial = view.getUint32(first + PAGE.serial, true);
  const bytes = new Uint8Array(file.length);
  const packetEnds: number[] = [];
  let [length, position, sequence] = [0, 0, 0];
  for (let at = first; ; ) {
    const { segments, body, end } = pageAt(file, at);
    if (end > file.length) throw damagedFile("Ogg", "it ends too early");
    const crc = crc32(file, at + PAGE.segments, end, crc32(ZEROS, 0, 4, crc32(file, at, at + PAGE.checksum)));
    if (!hasSignature(file, "OggS", at) || crc !== view.getUint32(at + PAGE.checksum, true)) {
      throw damagedFile("Ogg", "a checksum is wrong");
    }
    const page = at;
    at = end;
    if (view.getUint32(page + PAGE.serial, true) !== serial) continue;

    // A recording of a broadcast has a gap between its headers and its sound.
    const number = view.getUint32(page + PAGE.sequence, true);
    if (position > 0 && number !== sequence + 1) throw damagedFile("Ogg", "a part is missing");
    sequence = number;
    const packet = packetEnds.length;
    bytes.set(file.subarray(body, end), length);
    for (const size of segments) {
      length += size;
      if (size < FULL_SEGMENT) checkFrameCount(packetEnds.push(length));
    }
    const reached = Number(view.getBigInt64(page + PAGE.position, true));
    if (view.getUint8(page + PAGE.flags) & LAST_PAGE) {
      return { bytes: bytes.slice(0, length), packetEnds, lastPage: { packet, samples: reached - position } };
    }
    if (reached !== NO_POSITION) position = reached;
  }
}

// Checks what a frame of layer III says about its own data. For a frame that makes no sense, mpg123 gives silence.
import type { MpegFrame } from "../../engine/audio/mpeg-frames.js";

const MOST_BIG_VALUES = 288;
/** The bits of each field, and of all that precedes the granules, by the number of channels. */
const MPEG_1 = { granules: 2, reach: 9, lead: [18, 20], compression: 4, granule: 59 };
const MPEG_2 = { granules: 1, reach: 8, lead: [9, 10], compression: 9, granule: 63 };
const [LENGTH_BITS, BIG_VALUES_BITS, GAIN_BITS] = [12, 9, 8];
/** Three bits: the window switches, to a type of block that is reserved. */
const RESERVED_BLOCK = 0b100;

export function makesSense(file: Uint8Array, { at, end, sampleRate, isStereo, sideBytes }: MpegFrame): boolean {
  if (sideBytes === 0) return true;
  const hasChecksum = ((file[at + 1] as number) & 1) === 0;
  const side = at + (hasChecksum ? 6 : 4);
  const bits = (from: number, count: number): number => {
    const byte = side + (from >> 3);
    const three = ((file[byte] as number) << 16) | ((file[byte + 1] as number) << 8) | (file[byte + 2] as number);
    return (three >> (24 - (from & 7) - count)) & ((1 << count) - 1);
  };
  const layout = sampleRate >= 32_000 ? MPEG_1 : MPEG_2;
  const channels = isStereo ? 2 : 1;
  let room = 8 * (bits(0, layout.reach) + end - side - sideBytes);
  for (let granule = 0; granule < layout.granules * channels; granule++) {
    const from = (layout.lead[channels - 1] as number) + granule * layout.granule;
    const window = from + LENGTH_BITS + BIG_VALUES_BITS + GAIN_BITS + layout.compression;
    if (bits(from + LENGTH_BITS, BIG_VALUES_BITS) > MOST_BIG_VALUES || bits(window, 3) === RESERVED_BLOCK) return false;
    room -= bits(from, LENGTH_BITS);
  }
  return room >= 0;
}

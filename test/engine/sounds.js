// Sound files for tests.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * sox made each one's sound, at half volume.
 *
 *   two-tones.ogg, .mp3   Half a second at 22,050 Hz: 441 Hz on the left and 882 Hz on the right. `lame -V5`
 *   sweeps.ogg, .mp3      11 s at 48,000 Hz, which is long enough to stream: from 100 to 600 Hz on the left, and from 700
 *                         to 200 Hz on the right. `oggenc --skeleton -q -1`, and `lame -V9 -B 48`
 *   tone.oga              441 samples of 441 Hz at 22,050 Hz, in mono with 24 bits. `flac --ogg -b 192`
 */
export const soundFile = (name) => readFileSync(join(import.meta.dirname, "fixtures", name));

export const sine = (hertz, at, rate) => 0.5 * Math.sin((2 * Math.PI * hertz * at) / rate);

/** Stands for cover art: `body` may look like anything. */
export function id3Tag(body) {
  const size = [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127);
  return Buffer.concat([Buffer.from("ID3\x04\0\0"), Buffer.from(size), body]);
}

function withChecksum(bytes, bits, polynomial) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << (bits - 8);
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc >> (bits - 1) ? polynomial : 0)) & ((1 << bits) - 1);
  }
  return [...bytes, ...(bits > 8 ? [crc >> 8] : []), crc & 255];
}

export const STAIR_SAMPLES = 32_768;

/**
 * A FLAC file, in mono with 12 bits at 44,100 Hz, whose frame number `n` holds the level `n % 2048 / 2048`.
 * Frame number `wrong` has a reserved type, under a checksum that is right.
 */
export function stairs(frames, wrong) {
  const info = Buffer.alloc(34);
  info.writeUint32BE(STAIR_SAMPLES * 0x1_0001);
  info.writeUint32BE((44_100 << 12) | (11 << 4), 10);
  const all = Array.from({ length: frames }, (_, n) => {
    const header = withChecksum([0xff, 0xf8, 0xf9, 0x04, ...Buffer.from(String.fromCharCode(n))], 8, 0x07);
    return Buffer.from(withChecksum([...header, n === wrong ? 4 : 0, (n >> 4) & 127, (n & 15) << 4], 16, 0x8005));
  });
  return Buffer.concat([Buffer.from("fLaC\x80\0\0\x22", "latin1"), info, ...all]);
}

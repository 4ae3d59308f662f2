// The cyclic redundancy checks of Ogg, FLAC and MP3. Whole files go through them, so they take four bytes at a time.

/** Goes on from `crc` over the bytes from `begin` to `end`. */
export type Checksum = (bytes: Uint8Array, begin: number, end: number, crc?: number) => number;

/** One of up to 32 bits, with the high bit first. */
export function checksumOf(bits: number, polynomial: number): Checksum {
  const shift = 32 - bits;
  /** Each 256 entries are for a byte with one more zero byte after it. */
  const table = new Int32Array(1024);
  for (let i = 0; i < table.length; i++) {
    let crc = i < 256 ? i << 24 : (table[i - 256] as number);
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << shift : 0);
    table[i] = crc;
  }
  return (bytes, begin, end, start = 0) => {
    let [crc, at] = [start << shift, begin];
    for (; at + 4 <= end; at += 4) {
      crc =
        (table[768 + ((crc >>> 24) ^ (bytes[at] as number))] as number) ^
        (table[512 + (((crc >>> 16) & 255) ^ (bytes[at + 1] as number))] as number) ^
        (table[256 + (((crc >>> 8) & 255) ^ (bytes[at + 2] as number))] as number) ^
        (table[(crc & 255) ^ (bytes[at + 3] as number)] as number);
    }
    for (; at < end; at++) crc = (crc << 8) ^ (table[(crc >>> 24) ^ (bytes[at] as number)] as number);
    return crc >>> shift;
  };
}

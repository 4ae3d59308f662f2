// The checksum that ends a zlib stream, and which fflate does not check.

export function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length; at++) {
    low = (low + (bytes[at] as number)) % 65_521;
    high = (high + low) % 65_521;
  }
  return high * 65_536 + low;
}

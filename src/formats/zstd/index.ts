// Zstandard, for the layers of a map.
import { Decompress } from "fzstd";

/** Far more than a layer can use. The library takes the memory for a window before it reads any data. */
const LARGEST_WINDOW = 128 << 20;
const SINGLE_SEGMENT = 1 << 5;

/** It gives the first frame, or as much of it as shows that there are more than `length` bytes. */
export function unpack(packed: Uint8Array, length: number): Uint8Array {
  const end = checkFrame(packed, length);
  const result = new Uint8Array(length + 1);
  let filled = 0;
  new Decompress((piece) => {
    if (filled + piece.length > length) throw new Error("it holds more than the layer's cells");
    result.set(piece, filled);
    filled += piece.length;
  }).push(packed.subarray(0, end), true);
  return result.subarray(0, filled);
}

/** Gives where the frame ends, so that no other header reaches the library unchecked. */
function checkFrame(packed: Uint8Array, length: number): number {
  const number = (at: number, bytes: number): number =>
    packed.subarray(at, at + bytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
  if (number(0, 4) !== 0xfd2fb528) throw new Error("it does not begin as Zstandard does");
  const flags = number(4, 1);
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(isSingle);
  const sizeAt = (isSingle ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const size = number(sizeAt, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (sizeBytes > 0 && size !== length) throw new Error(`it holds ${size} bytes, and the layer's cells take ${length}`);
  if (!isSingle && 1024 * ((1 << (number(5, 1) >> 3)) >>> 0) > LARGEST_WINDOW)
    throw new Error("its window is too large");
  for (let at = sizeAt + sizeBytes; at < packed.length; ) {
    const block = number(at, 3);
    const isOneByteRepeated = (block & 6) === 2;
    at += 3 + (isOneByteRepeated ? 1 : block >> 3);
    if (block & 1) return at + (flags & 4);
  }
  throw new Error("it is cut short");
}

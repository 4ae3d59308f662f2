// Zstandard, for the layers of a map.
import { Decompress } from "fzstd";

const MAGIC = 0xfd2fb528;
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [1 << 5, 1 << 2];
const [FLAGS_AT, WINDOW_AT] = [4, 5];
/** The library moves its whole window for each block. This many bytes take about a second. */
const MOST_MOVED = 2 ** 33;

/** Gives the first frame's bytes. It throws as soon as there are more than `length`. */
export function unpack(packed: Uint8Array, length: number): Uint8Array {
  const result = new Uint8Array(length);
  let filled = 0;
  new Decompress((piece) => {
    if (filled + piece.length > length) throw new Error("it holds more than the layer's cells");
    result.set(piece, filled);
    filled += piece.length;
  }).push(checkedFrame(packed, length), true);
  return result.subarray(0, filled);
}

/** The library takes the memory that a header asks for, so this one asks for no more than `length` bytes can use. */
function checkedFrame(packed: Uint8Array, length: number): Uint8Array {
  const number = (at: number, bytes: number): number =>
    packed.subarray(at, at + bytes).reduceRight((sum, byte) => sum * 256 + byte, 0);
  if (number(0, 4) !== MAGIC) throw new Error("it does not begin as Zstandard does");
  const flags = number(FLAGS_AT, 1);
  const hasWindow = (flags & SINGLE_SEGMENT) === 0;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(!hasWindow);
  const sizeAt = WINDOW_AT + Number(hasWindow) + ((1 << (flags & 3)) >> 1);
  const size = number(sizeAt, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (sizeBytes > 0 && size !== length) throw new Error(`it holds ${size} bytes, and the layer's cells take ${length}`);

  const frame = packed.slice();
  // A window is 1024 bytes, doubled as often as the top five bits of its byte say.
  const descriptor = Math.min(number(WINDOW_AT, 1), (32 - Math.clz32(length >> 10)) << 3);
  if (hasWindow) frame[WINDOW_AT] = descriptor;
  const window = hasWindow ? 1024 << (descriptor >> 3) : length;
  for (let at = sizeAt + sizeBytes, blocks = 1; at < packed.length; blocks++) {
    if (blocks * window > MOST_MOVED || blocks > 1 + length / 4) throw new Error("it has too many blocks");
    const block = number(at, 3);
    const [isLast, isOneByteRepeated] = [(block & 1) === 1, (block & 6) === 2];
    at += 3 + (isOneByteRepeated ? 1 : block >> 3);
    if (isLast) return frame.subarray(0, at + (flags & HAS_CHECKSUM ? 4 : 0));
  }
  throw new Error("it is cut short");
}

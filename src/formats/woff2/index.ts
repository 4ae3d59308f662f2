// Unpacks WOFF2 into the font that it holds.
import { DecompressStream, initSync } from "brotli-dec-wasm/web";
import * as brotli from "brotli-dec-wasm/web/bg.wasm";
import { woff2Decode } from "woff-lib/woff2/decode";
import { checkUnpackedSize, damagedFont } from "../opentype/container.js";

/** As tools/woff2-at-once.js leaves it. */
const decodeAtOnce = woff2Decode as unknown as (
  file: Uint8Array,
  inflate: (packed: Uint8Array, length: number, fontLength: number) => Uint8Array,
) => Uint8Array;

// The package's types describe the binary's exports, but the build takes it in as bytes.
initSync({ module: (brotli as unknown as { default: BufferSource }).default });

export function unpackWoff2(file: Uint8Array): Uint8Array {
  let claimed = 0;
  try {
    return decodeAtOnce(file, (packed, length, fontLength) => {
      claimed = Math.max(length, fontLength);
      checkUnpackedSize(claimed);
      return inflated(packed, length);
    });
  } catch {
    checkUnpackedSize(claimed);
    throw damagedFont("it cannot be unpacked");
  }
}

/** It gives a byte too many if there is more than `length`. */
function inflated(packed: Uint8Array, length: number): Uint8Array {
  const stream = new DecompressStream();
  try {
    const result = stream.decompress(packed, length + 1);
    const bytes = result.buf;
    result.free();
    return bytes;
  } finally {
    stream.free();
  }
}

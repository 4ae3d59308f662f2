// The tags that programs put before and after a sound, whatever its format.
import { hasSignature } from "../signature.js";

const ID3 = { flags: 5, size: 6, headerEnd: 10 };
const HAS_FOOTER = 0x10;

/** Where what follows the ID3v2 tags at `begin` starts. They may hold a picture of any size. */
export function afterId3(file: Uint8Array, begin = 0): number {
  let at = begin;
  while (hasSignature(file, "ID3", at) && at + ID3.headerEnd <= file.length) {
    const size = file.subarray(at + ID3.size, at + ID3.headerEnd).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    at += ID3.headerEnd + size + ((file[at + ID3.flags] as number) & HAS_FOOTER ? ID3.headerEnd : 0);
  }
  return at;
}

export function isTag(file: Uint8Array, at: number): boolean {
  return ["TAG", "ID3", "APETAGEX", "LYRICSBEGIN"].some((signature) => hasSignature(file, signature, at));
}

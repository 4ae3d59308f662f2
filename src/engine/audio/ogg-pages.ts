// Enough of Ogg to tell what a file holds.
import { hasSignature } from "../signature.js";

/** Offsets in a page. The sizes of its segments follow the header. */
export const PAGE = { flags: 5, position: 6, serial: 14, sequence: 18, checksum: 22, segments: 26, headerEnd: 27 };
/** How the first packet of a stream begins. */
export const [OGG_VORBIS, OGG_FLAC] = ["\x01vorbis", "\x7fFLAC"];
const FIRST_PAGE = 2;

/** `end` may lie beyond the file's. */
export function pageAt(file: Uint8Array, at: number): { segments: Uint8Array; body: number; end: number } {
  const body = at + PAGE.headerEnd + (file[at + PAGE.segments] ?? 0);
  const segments = file.subarray(at + PAGE.headerEnd, body);
  return { segments, body, end: segments.reduce((sum, size) => sum + size, body) };
}

/** A file opens with the first page of each of its streams, such as a Skeleton, a video and its sound. */
export function pageThatBegins(file: Uint8Array, signature: string): number | undefined {
  for (let at = 0; hasSignature(file, "OggS", at) && (file[at + PAGE.flags] as number) & FIRST_PAGE; ) {
    const { body, end } = pageAt(file, at);
    if (hasSignature(file, signature, body)) return at;
    at = end;
  }
  return undefined;
}

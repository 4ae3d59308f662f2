// What must be known of a JPEG file before it is decoded, and what its decoder does not tell.
import { damagedFile } from "../../engine/damaged-file.js";
import { hasSignature } from "../../engine/signature.js";

const [END, SCAN, EXIF, ADOBE] = [0xd9, 0xda, 0xe1, 0xee];
/** Baseline, extended and progressive. */
const READABLE_FRAMES = [0xc0, 0xc1, 0xc2];
const OTHER_FRAMES = [0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];
const ORIENTATION_TAG = 0x112;
/** Each goes over the whole picture. Real files have about ten. */
const MAX_SCANS = 100;

export interface Outline {
  width: number;
  height: number;
  channels: number;
  /** As Exif numbers them. 1 is upright. */
  orientation: number;
  /** Adobe's programs store ink as its opposite. */
  isAdobe: boolean;
}

export function damagedJpeg(why: string): Error {
  return damagedFile("JPEG", why);
}

export function outlineOf(file: Uint8Array): Outline {
  const outline: Outline = { width: 0, height: 0, channels: 0, orientation: 1, isAdobe: false };
  let scans = 0;
  for (const [marker, content] of segmentsOf(file)) {
    const view = new DataView(content.buffer, content.byteOffset, content.length);
    if (marker === EXIF && hasSignature(content, "Exif\0\0")) outline.orientation = orientationIn(content.subarray(6));
    if (marker === ADOBE && hasSignature(content, "Adobe")) outline.isAdobe = true;
    if (marker === SCAN && ++scans > MAX_SCANS) throw new RangeError(`a JPEG file has at most ${MAX_SCANS} scans`);
    if (OTHER_FRAMES.includes(marker) || (READABLE_FRAMES.includes(marker) && content[0] === 12)) {
      throw new Error("this is a lossless, arithmetic or 12-bit JPEG file. Export it as an ordinary one, or as PNG.");
    }
    if (READABLE_FRAMES.includes(marker) && content.length >= 6 && outline.channels === 0) {
      [outline.height, outline.width, outline.channels] = [view.getUint16(1), view.getUint16(3), view.getUint8(5)];
    }
  }
  if (outline.channels === 0 || scans === 0) throw damagedJpeg("it holds no picture");
  return outline;
}

function* segmentsOf(file: Uint8Array): Iterable<[marker: number, content: Uint8Array]> {
  for (let at = file.indexOf(0xff, 2); at >= 0; at = file.indexOf(0xff, at)) {
    const marker = file[++at] ?? 0;
    if (marker === END) return;
    // Padding, a byte of 0xff among the pixels, or a marker with no content.
    if (marker === 0xff || marker < 0xc0 || (marker >= 0xd0 && marker < END)) continue;
    const next = at + 1 + Math.max(((file[at + 1] ?? 0) << 8) | (file[at + 2] ?? 0), 2);
    yield [marker, file.subarray(at + 3, next)];
    at = next;
  }
  throw damagedJpeg("it ends too early");
}

/** Viewers pass over Exif data that is damaged, and so does this. */
function orientationIn(tiff: Uint8Array): number {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const isLittle = hasSignature(tiff, "II");
  const short = (at: number): number => (at + 2 <= tiff.length ? view.getUint16(at, isLittle) : 0);
  const directory = tiff.length >= 8 ? view.getUint32(4, isLittle) : 0;
  for (let left = short(directory), at = directory + 2; left > 0; left--, at += 12) {
    if (short(at) === ORIENTATION_TAG && short(at + 8) >= 1 && short(at + 8) <= 8) return short(at + 8);
  }
  return 1;
}

// Tells a sound's format by its content.
import { hasSignature, type OtherFormats, wordsFor } from "../signature.js";
import { firstMpegFrame, isFreeFormat } from "./mpeg-frames.js";
import { OGG_FLAC, OGG_VORBIS, pageThatBegins } from "./ogg-pages.js";
import { afterId3 } from "./tags.js";

const [MP4, MODULE] = ["an M4A or MP4 file, which mostly holds AAC", "a tracker module"];

/** What is often handed over in place of a sound that the engine reads. */
const OTHER_FORMATS: OtherFormats = [
  [MP4, "ftyp", 4],
  ...["\xf0", "\xf1", "\xf9"].map((second) => ["an AAC file", `\xff${second}`] as const),
  ["a MIDI file, which holds notes and no sound", "MThd"],
  ["a MIDI file, which holds notes and no sound", "RMID", 8],
  [`${MODULE} (XM)`, "Extended Module:"],
  [`${MODULE} (IT)`, "IMPM"],
  [`${MODULE} (S3M)`, "SCRM", 44],
  ...["M.K.", "M!K!", "FLT4", "FLT8"].map((tag) => [`${MODULE} (MOD)`, tag, 1080] as const),
  [`${MODULE} (MOD)`, "CHN", 1081],
  ["an AIFF file", "AIF", 8],
  ["a CAF file", "caff"],
  ["a WMA file", "\x30\x26\xb2\x75"],
  ["a WebM or Matroska file", "\x1a\x45\xdf\xa3"],
  ["an AVI file", "AVI ", 8],
];

/** `other` says what it is instead, if that is known. */
export type SoundFormat = "wav" | "vorbis" | "flac" | "mp3" | { readonly other: string | undefined };

export function withoutId3(file: Uint8Array): Uint8Array {
  return file.subarray(afterId3(file));
}

export function soundFormat(tagged: Uint8Array): SoundFormat {
  const file = withoutId3(tagged);
  if (hasSignature(file, "RIFF") && hasSignature(file, "WAVE", 8)) {
    const saysMp3 = hasSignature(file, "fmt ", 12) && hasSignature(file, "\x55\0", 20);
    return saysMp3 && firstMpegFrame(file) ? "mp3" : "wav";
  }
  if (hasSignature(file, "fLaC")) return "flac";
  if (hasSignature(file, "OggS")) {
    const holds = (signature: string): boolean => pageThatBegins(file, signature) !== undefined;
    if (holds(OGG_VORBIS)) return "vorbis";
    if (holds(OGG_FLAC)) return "flac";
    return { other: holds("OpusHead") ? "an Opus file" : "an Ogg file that is damaged, or holds another codec" };
  }
  const other = wordsFor(file, OTHER_FORMATS);
  if (other) return { other };
  if (firstMpegFrame(file)) return "mp3";
  return { other: isFreeFormat(file) ? "an MP3 file with no standard bit rate" : undefined };
}

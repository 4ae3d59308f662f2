// Picks a sound's reader by its content, and decides whether it streams.

import { damagedFile } from "../damaged-file.js";
import type { Formats } from "../formats.js";
import { ENGINE_LIMITS } from "../limits.js";
import { type Clip, type Track, wholeClip } from "./clip.js";
import { decodeWav } from "./decode-wav.js";
import { soundFormat, withoutId3 } from "./sound-format.js";
import { StreamedClip } from "./streamed-clip.js";

/** `warn` hears why a file that plays may be damaged all the same. */
export function decodeSound(tagged: Uint8Array, formats: Formats, warn: (why: string) => void): Clip {
  const [format, file] = [soundFormat(tagged), withoutId3(tagged)];
  if (format === "vorbis") return clipOf("Ogg", formats.load(format).openVorbis(file), warn);
  if (format === "flac") return clipOf("FLAC", formats.load(format).openFlac(file), warn);
  if (format === "mp3") return clipOf("MP3", formats.load(format).openMp3(file), warn);
  if (format === "wav") {
    const samples = decodeWav(file);
    return wholeClip(samples.sampleRate, samples);
  }
  if (format.other) throw new Error(`this is ${format.other}. Export it as Ogg Vorbis, MP3, FLAC or WAV.`);
  if (file.length < tagged.length) throw damagedFile("MP3", "no sound follows its tag");
  throw new Error("this is not a WAV, Ogg Vorbis, MP3 or FLAC file. Export it as one of those.");
}

function clipOf(format: string, track: Track, warn: (why: string) => void): Clip {
  const { sampleRate, length, isStereo } = track;
  if (!(length > 0 && sampleRate > 0)) throw damagedFile(format, "it has no samples");
  if (length > ENGINE_LIMITS.soundSamples) {
    throw new RangeError(`it is too long: a sound has at most ${ENGINE_LIMITS.soundSamples} samples in each channel`);
  }
  if (track.warning) warn(track.warning);
  const decodedBytes = length * (isStereo ? 2 : 1) * Float32Array.BYTES_PER_ELEMENT;
  if (decodedBytes > ENGINE_LIMITS.unstreamedSoundBytes) return new StreamedClip(track);
  return wholeClip(sampleRate, track.read(0, length));
}

// Reads FLAC, plain or in Ogg, with libFLAC. Each frame stands alone.
import binary from "@wasm-audio-decoders/flac/packed.wasm";
import type { Track } from "../../engine/audio/clip.js";
import { OGG_FLAC } from "../../engine/audio/ogg-pages.js";
import { hasSignature } from "../../engine/signature.js";
import { Library } from "../sound/library.js";
import { readOgg } from "../sound/ogg.js";
import { INFO, LAST_BLOCK, layoutOf } from "./layout.js";

const library = new Library<"free" | "create_decoder" | "decode_frame">({
  format: "FLAC",
  binary,
  exports: { memory: "j", initRuntime: "k", free: "l", malloc: "m", create_decoder: "n", decode_frame: "p" },
  heapEndAt: 6536,
});

/** In Ogg, the packets make a plain stream after this many bytes. */
const OGG_HEADER_BYTES = 9;
/**
 * flac_decoder.c makes its floats a little too large, and divides by 0 for 12 or 20 bits. So the whole numbers are
 * read from `decoder->fl->private_->output`, and these are the offsets of the last two.
 */
const [PRIVATE, OUTPUT] = [4, 48];

export function openFlac(file: Uint8Array): Track {
  const stream = hasSignature(file, "OggS") ? readOgg(file, OGG_FLAC).bytes.subarray(OGG_HEADER_BYTES) : file;
  const { sampleRate, channels, bits, frames } = layoutOf(stream);
  const info = Uint8Array.from(stream.subarray(0, INFO.end)).fill(LAST_BLOCK, INFO.block, INFO.block + 1);
  const fullScale = (1 << (bits - 1)) >>> 0;
  const isStereo = channels > 1;

  const read: Track["read"] = (start, count) =>
    library.run((flac) => {
      const cells = flac.cells("channels", "rate", "bits", "samples", "output", "outputLength", "error", "state");
      const decoder = flac.call.create_decoder(...Object.values(cells));
      const outputs = flac.word(flac.word(decoder) + PRIVATE) + OUTPUT;
      const give = (bytes: Uint8Array): void => {
        const input = flac.allocate(bytes.length); // the decoder frees it
        flac.bytes.set(bytes, input);
        flac.setWord(cells.samples, 0);
        flac.call.decode_frame(decoder, input, bytes.length);
        if (flac.word(cells.error)) flac.fail();
      };
      give(info);
      return frames.gather(start, count, isStereo, (frame) => {
        give(frames.bytesOf(frame));
        const length = frames.lengthOf(frame);
        if (flac.word(cells.samples) !== length) flac.fail();
        flac.call.free(flac.word(cells.output));
        const channel = (index: number): Float32Array => {
          const whole = new Int32Array(flac.bytes.buffer, flac.word(outputs + 4 * index), length);
          const samples = new Float32Array(length);
          for (let i = 0; i < length; i++) samples[i] = (whole[i] as number) / fullScale;
          return samples;
        };
        const left = channel(0);
        return { left, right: isStereo ? channel(1) : left };
      });
    });
  return { sampleRate, isStereo, length: frames.length, byteLength: frames.byteLength, read };
}

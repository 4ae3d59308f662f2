// Reads MP3, and MPEG's layers I and II, with mpg123.
import binary from "mpg123-decoder/packed.wasm";
import type { Samples, Track } from "../../engine/audio/clip.js";
import type { Frames } from "../sound/frames.js";
import { Library } from "../sound/library.js";
import { layoutOf } from "./layout.js";

const library = new Library<"create" | "feed" | "read">({
  format: "MP3",
  binary,
  exports: { memory: "k", initRuntime: "l", malloc: "m", create: "p", feed: "q", read: "r" },
  heapEndAt: 26_580,
});

const [MPG123_NEED_MORE, MPG123_NEW_FORMAT] = [-10, -11];
const [LARGEST_FRAME_BYTES, LARGEST_FRAME_SAMPLES] = [4096, 1152];
/** A frame's samples overlap with those of this many before it. */
const OVERLAP = 2;
/** A frame's data may begin this far back, in the room that earlier frames have left. */
const RESERVOIR_BYTES = 511;
/** What is not such room: a header, a checksum and side information. */
const LARGEST_HEAD_BYTES = 38;

export function openMp3(file: Uint8Array): Track {
  const { sampleRate, isStereo, frames, start: skipped, end, warning } = layoutOf(file);
  const read: Track["read"] = (start, count) =>
    library.run((mpg123) => {
      const input = mpg123.allocate(LARGEST_FRAME_BYTES);
      const output = mpg123.allocate(2 * 4 * LARGEST_FRAME_SAMPLES);
      const cells = mpg123.cells("decoder", "samples", "rate", "error");
      if (mpg123.call.create(cells.decoder, 0)) mpg123.fail();
      const decoder = mpg123.word(cells.decoder);
      const take = (): number =>
        mpg123.call.read(decoder, output, 2 * LARGEST_FRAME_SAMPLES, cells.samples, cells.rate, cells.error);

      const decode = (frame: number): Samples => {
        const [bytes, length] = [frames.bytesOf(frame), frames.lengthOf(frame)];
        mpg123.bytes.set(bytes, input);
        if (mpg123.call.feed(decoder, input, bytes.length)) mpg123.fail();
        let status = take();
        if (status === MPG123_NEW_FORMAT) status = take();
        if ((status !== 0 && status !== MPG123_NEED_MORE) || mpg123.word(cells.samples) !== length) mpg123.fail();
        return { left: mpg123.floats(output, length), right: mpg123.floats(output + 4 * length, length) };
      };
      const first = frames.at(skipped + start);
      for (let frame = earliestNeeded(frames, first); frame < first; frame++) decode(frame);
      return frames.gather(skipped + start, count, isStereo, decode);
    });
  return { sampleRate, isStereo, length: end - skipped, byteLength: frames.byteLength, warning, read };
}

function earliestNeeded(frames: Frames, wanted: number): number {
  let frame = Math.max(wanted - OVERLAP, 0);
  for (let room = 0; frame > 0 && room < RESERVOIR_BYTES; ) {
    room += Math.max(frames.bytesOf(--frame).length - LARGEST_HEAD_BYTES, 1);
  }
  return frame;
}

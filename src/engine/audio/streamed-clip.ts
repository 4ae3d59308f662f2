// A long sound, which stays compressed. It is cut into fixed blocks, and each is decoded by itself when a voice gets
// there. So its samples do not depend on the way there, and a snapshot needs nothing of a decoder.
import type { Block, Clip, Track } from "./clip.js";

/** A few milliseconds of decoding, and about a third of a second of sound. */
const BLOCK_SAMPLES = 16_384;
/** Besides these, each voice keeps the block that it is in. */
const BLOCKS_KEPT = 4;
const BLOCK_BYTES = 2 * BLOCK_SAMPLES * Float32Array.BYTES_PER_ELEMENT;

export class StreamedClip implements Clip {
  readonly isStreamed = true;
  readonly length: number;
  readonly sampleRate: number;
  readonly byteLength: number;
  /** The last to be used comes first. */
  private recent: readonly Block[] = [];

  constructor(private readonly track: Track) {
    [this.length, this.sampleRate] = [track.length, track.sampleRate];
    this.byteLength = track.byteLength + BLOCKS_KEPT * BLOCK_BYTES;
    this.blockAt(0); // a file that cannot be decoded at all is refused as it loads
  }

  blockAt(position: number): Block {
    const start = position - (position % BLOCK_SAMPLES);
    const block = this.recent.find((each) => each.start === start) ?? {
      start,
      ...this.track.read(start, Math.min(BLOCK_SAMPLES, this.length - start)),
    };
    this.recent = [block, ...this.recent.filter((each) => each !== block)].slice(0, BLOCKS_KEPT);
    return block;
  }
}

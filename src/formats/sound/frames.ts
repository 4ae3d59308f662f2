// Where the frames of a compressed sound lie, in its bytes and in time.
import type { Samples } from "../../engine/audio/clip.js";
import { ENGINE_LIMITS } from "../../engine/limits.js";

/** About what three numbers take in three arrays. */
const FRAME_BYTES = 24;

export function checkFrameCount(count: number): void {
  if (count <= ENGINE_LIMITS.soundFrames) return;
  throw new RangeError(`it is too long: a compressed sound has at most ${ENGINE_LIMITS.soundFrames} frames`);
}

export class Frames {
  /** The samples of one channel in all of them. */
  length = 0;
  private readonly begins: number[] = [];
  private readonly ends: number[] = [];
  private readonly positions: number[] = [];

  constructor(private readonly bytes: Uint8Array) {}

  get count(): number {
    return this.begins.length;
  }

  get byteLength(): number {
    return this.bytes.length + this.count * FRAME_BYTES;
  }

  add(begin: number, end: number, samples: number): void {
    checkFrameCount(this.begins.push(begin));
    this.ends.push(end);
    this.positions.push(this.length);
    this.length += samples;
  }

  bytesOf(frame: number): Uint8Array {
    return this.bytes.subarray(this.begins[frame], this.ends[frame]);
  }

  /** Of its first sample. */
  positionOf(frame: number): number {
    return this.positions[frame] ?? this.length;
  }

  lengthOf(frame: number): number {
    return this.positionOf(frame + 1) - this.positionOf(frame);
  }

  /** The one that holds this sample. */
  at(position: number): number {
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.positionOf(middle) <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Cuts a stretch of samples out of the frames that hold it. `decode` is asked for each of those in order. */
  gather(start: number, count: number, isStereo: boolean, decode: (frame: number) => Samples): Samples {
    const left = new Float32Array(count);
    const right = isStereo ? new Float32Array(count) : left;
    for (let frame = this.at(start); frame < this.count && this.positionOf(frame) < start + count; frame++) {
      const samples = decode(frame);
      const offset = this.positionOf(frame) - start;
      const [from, to] = [Math.max(-offset, 0), count - offset];
      left.set(samples.left.subarray(from, to), offset + from);
      if (isStereo) right.set(samples.right.subarray(from, to), offset + from);
    }
    return { left, right };
  }
}

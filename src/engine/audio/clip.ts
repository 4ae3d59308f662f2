// Decoded sound.
import { MEGABYTE } from "../../host/limits.js";
import { ENGINE_LIMITS } from "../limits.js";

/** For mono, `left` and `right` are the same array. */
export interface Clip {
  readonly sampleRate: number;
  readonly left: Float32Array;
  readonly right: Float32Array;
}

export function clipBytes({ left, right }: Clip): number {
  return left.byteLength + (left === right ? 0 : right.byteLength);
}

/** `count` is the samples of all channels together. */
export function checkClipSize(count: number): void {
  const limit = ENGINE_LIMITS.soundBytes;
  if (count * Float32Array.BYTES_PER_ELEMENT <= limit) return;
  throw new RangeError(`it is too long: a decoded sound takes at most ${limit / MEGABYTE} MB`);
}

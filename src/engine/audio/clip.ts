// A loaded sound, and what a reader of a compressed format gives.

/** For mono, `left` and `right` are the same array. */
export interface Samples {
  readonly left: Float32Array;
  readonly right: Float32Array;
}

export interface Block extends Samples {
  /** The position of its first sample. */
  readonly start: number;
}

/** How long a sound or tone is, in the samples of one channel. */
export interface Span {
  readonly length: number;
  readonly sampleRate: number;
}

export interface Clip extends Span {
  /** The memory that it holds. */
  readonly byteLength: number;
  readonly isStreamed: boolean;
  /** The one that holds this sample. It throws if the file proves to be damaged there. */
  blockAt(position: number): Block;
}

/** A compressed sound. */
export interface Track extends Span {
  readonly byteLength: number;
  readonly isStereo: boolean;
  /** Why it may be damaged, though it plays. */
  readonly warning?: string | undefined;
  /** The same arguments give the same samples, whatever was read before. */
  read(start: number, count: number): Samples;
}

export function wholeClip(sampleRate: number, { left, right }: Samples): Clip {
  const block = { start: 0, left, right };
  const byteLength = left.byteLength + (left === right ? 0 : right.byteLength);
  return { sampleRate, length: left.length, byteLength, isStreamed: false, blockAt: () => block };
}

// Adds up one frame of sound.
import type { Core } from "../../host/core.js";
import type { Stateful } from "../../host/state/copy.js";
import type { EngineContext } from "../context.js";
import { clamp } from "../numbers.js";

/** As `audio.SAMPLE_RATE`. */
export const SAMPLE_RATE = 44_100;
export const CHANNELS = 2;

/** Adds its sound to `samples`, which holds `count` pairs of left and right. It must not keep the array. */
export type SoundSource = (samples: Float32Array, count: number) => void;

export class Mixer implements Stateful<Float32Array> {
  /** The last frame's sound: left, right, left and so on, from -1 to 1. The next frame writes over it. */
  samples = new Float32Array(0);
  volume = 1;
  private readonly sources = new Set<SoundSource>();
  private buffer = new Float32Array(0);

  constructor({ core, loop }: EngineContext) {
    loop.on("audio", () => this.mix(samplesBefore(core, core.frame + 1) - samplesBefore(core, core.frame)));
    core.state.keep<Mixer>(this, ["volume"]);
    core.state.addForSnapshots(this);
  }

  /** Sources are asked in the order in which they were added. Gives the function that removes it. */
  addSource(source: SoundSource): () => void {
    this.sources.add(source);
    return () => void this.sources.delete(source);
  }

  save(): Float32Array {
    return this.samples.slice();
  }

  load(samples: Float32Array): void {
    this.resize(samples.length).set(samples);
  }

  private resize(length: number): Float32Array {
    if (this.buffer.length < length) this.buffer = new Float32Array(length);
    if (this.samples.length !== length) this.samples = this.buffer.subarray(0, length);
    return this.samples;
  }

  private mix(count: number): void {
    const length = count * CHANNELS;
    const samples = this.resize(length);
    samples.fill(0);
    if (this.sources.size === 0) return;
    for (const source of this.sources) source(samples, count);
    const { volume } = this;
    for (let i = 0; i < length; i++) samples[i] = clamp((samples[i] as number) * volume, -1, 1) || 0;
  }
}

/** How many samples of one channel the frames before this one make. */
export function samplesBefore(core: Core, frame: number): number {
  return Math.floor((frame * SAMPLE_RATE) / core.options.stepsPerSecond);
}

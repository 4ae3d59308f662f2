// The object behind a `Sound` handle, and a voice that plays one.
import { messageOf } from "../../host/errors.js";
import type { Stateful } from "../../host/state/copy.js";
import type { Sound } from "../generated/api.js";
import type { Block, Clip, Span } from "./clip.js";
import { SAMPLE_RATE } from "./mixer.js";
import { PlayingVoice } from "./voice.js";

export class ClipSound implements Sound, Stateful<Clip> {
  constructor(
    readonly path: string,
    public clip: Clip,
  ) {}

  get duration(): number {
    return this.clip.length / this.clip.sampleRate;
  }

  save(): Clip {
    return this.clip;
  }

  load(clip: Clip): void {
    this.clip = clip;
  }
}

const NO_BLOCK: Block = { start: 0, left: new Float32Array(0), right: new Float32Array(0) };

export class SoundVoice extends PlayingVoice {
  /** It only saves decoding, and is no part of the voice's state. */
  private last: { readonly clip: Clip; readonly block: Block } | undefined;

  constructor(private readonly sound: ClipSound) {
    super();
  }

  override get streamingSpeed(): number {
    return this.sound.clip.isStreamed && this.isMoving ? this.step : 0;
  }

  protected get span(): Span {
    return this.sound.clip;
  }

  /** The clip's samples for each of the mixer's. */
  private get step(): number {
    return (this.state.pitch * this.sound.clip.sampleRate) / SAMPLE_RATE;
  }

  protected render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean {
    const { step, last } = this;
    const { clip } = this.sound;
    const { length } = clip;
    const { loop } = this.state;
    let { position } = this.state;
    if (step === 0) return loop || position < length; // a wave that stands still is no sound
    let { start, left, right } = last?.clip === clip ? last.block : NO_BLOCK;
    for (let at = 0; at < 2 * count; at += 2, position += step) {
      if (loop && position >= length) position %= length;
      if (!(position < length)) return false;
      const index = position | 0;
      const next = index + 1 < length ? index + 1 : loop ? 0 : index;
      const share = position - index;
      if ((index - start) >>> 0 >= left.length) ({ start, left, right } = this.enter(index));
      let leftSample = (left[index - start] as number) * (1 - share);
      let rightSample = (right[index - start] as number) * (1 - share);
      if ((next - start) >>> 0 >= left.length) ({ start, left, right } = this.enter(next));
      leftSample += (left[next - start] as number) * share;
      rightSample += (right[next - start] as number) * share;
      samples[at] = (samples[at] as number) + leftSample * leftGain;
      samples[at + 1] = (samples[at + 1] as number) + rightSample * rightGain;
    }
    this.state.position = position;
    return loop || position < length;
  }

  private enter(position: number): Block {
    const { clip, path } = this.sound;
    try {
      this.last = { clip, block: clip.blockAt(position) };
      return this.last.block;
    } catch (cause) {
      const seconds = (position / clip.sampleRate).toFixed(1);
      throw new Error(`Cannot play "${path}" at ${seconds} s: ${messageOf(cause)}`, { cause });
    }
  }
}

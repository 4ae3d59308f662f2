// The object behind a `Sound` handle, and a voice that plays one.
import type { Stateful } from "../../host/state/copy.js";
import type { Sound } from "../generated/api.js";
import type { Clip } from "./clip.js";
import { SAMPLE_RATE } from "./mixer.js";
import { PlayingVoice, type Span } from "./voice.js";

export class ClipSound implements Sound, Stateful<Clip> {
  constructor(public clip: Clip) {}

  get duration(): number {
    return this.clip.left.length / this.clip.sampleRate;
  }

  save(): Clip {
    return this.clip;
  }

  load(clip: Clip): void {
    this.clip = clip;
  }
}

export class SoundVoice extends PlayingVoice {
  constructor(private readonly sound: ClipSound) {
    super();
  }

  protected get span(): Span {
    const { left, sampleRate } = this.sound.clip;
    return { length: left.length, sampleRate };
  }

  protected render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean {
    const { left, right, sampleRate } = this.sound.clip;
    const { pitch, loop } = this.state;
    const { length } = left;
    const step = (pitch * sampleRate) / SAMPLE_RATE;
    let { position } = this.state;
    if (step === 0) return loop || position < length; // a wave that stands still is no sound
    for (let at = 0; at < 2 * count; at += 2, position += step) {
      if (loop && position >= length) position %= length;
      if (!(position < length)) return false;
      const index = position | 0;
      const next = index + 1 < length ? index + 1 : loop ? 0 : index;
      const share = position - index;
      const leftSample = (left[index] as number) * (1 - share) + (left[next] as number) * share;
      const rightSample = (right[index] as number) * (1 - share) + (right[next] as number) * share;
      samples[at] = (samples[at] as number) + leftSample * leftGain;
      samples[at + 1] = (samples[at + 1] as number) + rightSample * rightGain;
    }
    this.state.position = position;
    return loop || position < length;
  }
}

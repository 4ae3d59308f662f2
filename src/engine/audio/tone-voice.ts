// A voice that makes its own sound.
import type { ToneOptions, Waveform } from "../generated/api.js";
import { notNegative } from "../numbers.js";
import { sineOfTurns } from "../sine.js";
import type { Span } from "./clip.js";
import { SAMPLE_RATE } from "./mixer.js";
import { PlayingVoice } from "./voice.js";

/** A tone swells and dies over this many samples, or its ends would click. */
const RAMP = 64;
/** Noise takes this many random levels in each period, so its frequency sets how bright it is. */
const NOISE_LEVELS = 8;

/** From the number of periods gone by, to a level from -1 to 1. */
const WAVES: Readonly<Record<Waveform, (phase: number) => number>> = {
  square: (phase) => (phase - Math.floor(phase) < 0.5 ? 1 : -1),
  triangle: (phase) => 1 - 4 * Math.abs(phase - 0.25 - Math.round(phase - 0.25)),
  saw: (phase) => 2 * (phase - Math.round(phase)),
  sine: sineOfTurns,
  noise(phase) {
    let hash = Math.imul((phase * NOISE_LEVELS + 1) | 0, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) / 0x8000_0000;
  },
};

export class ToneVoice extends PlayingVoice {
  private readonly length: number;
  private readonly slide: number;

  constructor(
    private readonly frequency: number,
    seconds: number,
    private readonly options: ToneOptions,
  ) {
    super();
    notNegative('argument "frequency"', frequency);
    this.length = Math.round(notNegative('argument "seconds"', seconds) * SAMPLE_RATE);
    this.slide = notNegative("the frequency to slide to", options.slideTo ?? frequency) - frequency;
  }

  protected get span(): Span {
    return { length: this.length, sampleRate: SAMPLE_RATE };
  }

  override seek(seconds: number): void {
    super.seek(seconds);
    const { frequency, slide, length, state } = this;
    const played = Math.min(state.position, length);
    const slid = played && (slide * (played - 1)) / (2 * length);
    state.phase = ((frequency + slid) * played * state.pitch) / SAMPLE_RATE;
  }

  protected render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean {
    const { frequency, slide, length, state } = this;
    const { pitch, loop } = this.state;
    const { waveform, fade } = this.options;
    const wave = WAVES[waveform];
    for (let at = 0; at < 2 * count; at += 2) {
      if (loop && state.position >= length) state.position = 0;
      if (state.position >= length) return false;
      const played = state.position++;
      const ramp = Math.min(played / RAMP, (length - played) / RAMP, 1);
      const step = ((frequency + (slide * played) / length) * pitch) / SAMPLE_RATE;
      if (step === 0) continue; // a wave that stands still is no sound
      const level = wave(state.phase) * (fade ? ramp * (1 - played / length) : ramp);
      state.phase += step;
      samples[at] = (samples[at] as number) + level * leftGain;
      samples[at + 1] = (samples[at + 1] as number) + level * rightGain;
    }
    return loop || state.position < length;
  }
}

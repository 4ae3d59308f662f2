// The objects behind `Sound` and `Voice` handles.
import type { Stateful } from "../../host/state/copy.js";
import type { Sound, ToneOptions, Voice, Waveform } from "../generated/api.js";
import { clamp, finite, notNegative } from "../numbers.js";
import { sineOfTurns } from "../sine.js";
import type { Clip } from "./clip.js";
import { SAMPLE_RATE } from "./mixer.js";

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

interface VoiceState {
  volume: number;
  pan: number;
  pitch: number;
  loop: boolean;
  /** In the samples of its clip or tone. */
  position: number;
  /** The periods that a tone has been through. */
  phase: number;
}

export abstract class PlayingVoice implements Voice, Stateful<VoiceState> {
  /** Only a live handle reaches its object. */
  readonly playing = true;
  protected state: VoiceState = { volume: 1, pan: 0, pitch: 1, loop: false, position: 0, phase: 0 };
  /** These two are set by whoever starts it. */
  stop: () => void = () => {};
  willChange: () => void = () => {};

  setVolume(volume: number): void {
    this.changed().volume = notNegative("volume", volume);
  }

  setPan(pan: number): void {
    this.changed().pan = clamp(finite("pan", pan), -1, 1);
  }

  setPitch(pitch: number): void {
    this.changed().pitch = notNegative("pitch", pitch);
  }

  setLoop(loop: boolean): void {
    this.changed().loop = loop;
  }

  save(): VoiceState {
    return { ...this.state };
  }

  load(saved: VoiceState): void {
    this.state = { ...saved };
  }

  /** Adds its next `count` pairs to `samples`, and says whether there is more to come. */
  mix(samples: Float32Array, count: number): boolean {
    const { volume, pan } = this.state;
    return this.render(samples, count, volume * Math.min(1 - pan, 1), volume * Math.min(1 + pan, 1));
  }

  private changed(): VoiceState {
    this.willChange();
    return this.state;
  }

  protected abstract render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean;
}

export class SoundVoice extends PlayingVoice {
  constructor(private readonly sound: ClipSound) {
    super();
  }

  protected render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean {
    const { left, right, sampleRate } = this.sound.clip;
    const { pitch, loop } = this.state;
    const { length } = left;
    const step = (pitch * sampleRate) / SAMPLE_RATE;
    let { position } = this.state;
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
      const level = wave(state.phase) * (fade ? ramp * (1 - played / length) : ramp);
      state.phase += ((frequency + (slide * played) / length) * pitch) / SAMPLE_RATE;
      samples[at] = (samples[at] as number) + level * leftGain;
      samples[at + 1] = (samples[at + 1] as number) + level * rightGain;
    }
    return loop || state.position < length;
  }
}

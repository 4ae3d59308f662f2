// What is alike in every object behind a `Voice` handle.
import type { Stateful } from "../../host/state/copy.js";
import type { Voice } from "../generated/api.js";
import { clamp, finite, notNegative } from "../numbers.js";
import type { Payer } from "../quota.js";
import type { Span } from "./clip.js";

interface VoiceState {
  volume: number;
  pan: number;
  pitch: number;
  loop: boolean;
  /** By its own `pause`. */
  paused: boolean;
  /** By `Voices.hold`. */
  held: boolean;
  /** In the samples of its clip or tone. */
  position: number;
  /** The periods that a tone has been through. */
  phase: number;
}

export abstract class PlayingVoice implements Voice, Stateful<VoiceState> {
  /** Only a live handle reaches its object. */
  readonly playing = true;
  protected state: VoiceState = {
    volume: 1,
    pan: 0,
    pitch: 1,
    loop: false,
    paused: false,
    held: false,
    position: 0,
    phase: 0,
  };
  /** These three are set by whoever starts it. */
  payer: Payer;
  stop: () => void = () => {};
  willChange: () => void = () => {};

  get paused(): boolean {
    return this.state.paused;
  }

  get position(): number {
    return this.within(this.state.position) / this.span.sampleRate;
  }

  /** The samples of a streamed sound that it goes through, for each that it makes. */
  get streamingSpeed(): number {
    return 0;
  }

  pause(): void {
    this.changed().paused = true;
  }

  resume(): void {
    this.changed().paused = false;
  }

  seek(seconds: number): void {
    const position = Math.round(notNegative('argument "seconds"', seconds) * this.span.sampleRate);
    this.changed().position = this.within(Math.min(position, Number.MAX_SAFE_INTEGER));
  }

  setHeld(held: boolean): void {
    this.changed().held = held;
  }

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
    if (!this.isMoving) return true;
    const { volume, pan } = this.state;
    return this.render(samples, count, volume * Math.min(1 - pan, 1), volume * Math.min(1 + pan, 1));
  }

  protected get isMoving(): boolean {
    return !this.state.paused && !this.state.held;
  }

  private within(position: number): number {
    const { length } = this.span;
    return this.state.loop && length > 0 ? position % length : Math.min(position, length);
  }

  private changed(): VoiceState {
    this.willChange();
    return this.state;
  }

  protected abstract get span(): Span;

  protected abstract render(samples: Float32Array, count: number, leftGain: number, rightGain: number): boolean;
}

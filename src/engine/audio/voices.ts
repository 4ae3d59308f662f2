// All that is sounding: voices, and the callbacks of `audio.stream`.
import type { Callback } from "../../host/callback.js";
import { CallbackList } from "../../host/callback-list.js";
import type { Core } from "../../host/core.js";
import { asScriptError } from "../../host/errors.js";
import { blame } from "../blame.js";
import { ENGINE_LIMITS } from "../limits.js";
import type { Pause } from "../pause.js";
import { allowanceOf, type Payer, Quota } from "../quota.js";
import type { Mixer } from "./mixer.js";
import type { PlayingVoice } from "./voice.js";

type Stream = Callback<[count: number], number[]>;

export class Voices {
  private readonly quota: Quota;
  /** In the order in which they started, which decides the rounding of their sum. */
  private readonly voices = new Set<PlayingVoice>();
  private readonly streams = new CallbackList<[count: number], number[]>();
  private readonly held: { streams: readonly Stream[] } = { streams: [] };
  /** Of the frame that is being mixed. */
  private readonly speeds = new Map<Payer, number>();
  /** They join the mixer when first used, so that a silent game mixes nothing. */
  private joined = false;

  constructor(
    private readonly core: Core,
    private readonly mixer: Mixer,
    private readonly pause: Pause,
  ) {
    pause.add(this);
    this.quota = new Quota(core, ENGINE_LIMITS.voicesPerScript, "voices playing");
    core.state.keep(this.held);
    const { voices } = this;
    core.state.addForSnapshots({
      save(copy) {
        copy.fields({ voices });
        copy.members(voices);
      },
    });
  }

  /**
   * For pausing the game: every voice and stream that there is now stands still until `release`. Those that start
   * later play, and each voice's own `paused` is left as it is. Snapshots and failed loads cover it.
   */
  hold(): void {
    for (const voice of this.voices) voice.setHeld(true);
    this.held.streams = this.streams.all;
  }

  release(): void {
    for (const voice of this.voices) voice.setHeld(false);
    this.held.streams = [];
  }

  /** It belongs to the script that is calling. */
  start(voice: PlayingVoice): void {
    const { core, quota, voices } = this;
    const payer = core.calls.current;
    quota.check(payer, 1);
    voice.payer = payer;
    voice.stop = () => {
      core.afterCommit(() => voices.delete(voice)); // a load that fails must leave it in its place
      quota.refund(payer, 1);
      core.release(voice);
    };
    core.transactions.began(voice);
    voice.willChange = () => core.transactions.willChange(voice);
    core.handles.own(voice, payer, voice.stop);
    quota.charge(payer, 1);
    voices.add(voice);
    if (this.pause.holdsNew) voice.setHeld(true);
    this.join();
  }

  startStream(stream: Stream): void {
    this.streams.add(stream);
    if (this.pause.holdsNew) this.held.streams = [...this.held.streams, stream];
    this.join();
  }

  private join(): void {
    if (this.joined) return;
    this.joined = true;
    this.mixer.addSource((samples, count) => {
      for (const stream of this.streams.all) {
        if (!this.held.streams.includes(stream)) this.mixStream(stream, samples, count);
      }
      this.core.calls.lap(undefined); // what follows is not the last stream's time
      this.speeds.clear();
      for (const voice of this.voices) if (!this.mixVoice(voice, samples, count)) voice.stop();
    });
  }

  private mixVoice(voice: PlayingVoice, samples: Float32Array, count: number): boolean {
    try {
      if (voice.streamingSpeed > 0) this.chargeSpeed(voice);
      return voice.mix(samples, count);
    } catch (error) {
      this.core.errors.report(asScriptError(error, voice.payer?.name ?? "audio"));
      return false;
    }
  }

  /** Decoding is on no script's clock, so this bounds it. */
  private chargeSpeed({ payer, streamingSpeed }: PlayingVoice): void {
    const total = (this.speeds.get(payer) ?? 0) + streamingSpeed;
    const limit = allowanceOf(payer, ENGINE_LIMITS.streamingSpeedPerScript);
    if (total <= limit) this.speeds.set(payer, total);
    else throw new RangeError(`A voice was stopped: the pitches of streamed sounds may add up to at most ${limit}`);
  }

  private mixStream(stream: Stream, samples: Float32Array, count: number): void {
    const given = stream(count) ?? [];
    if (given.length > samples.length) {
      const message = `audio.stream: the callback gave more than two numbers for each of its "count" samples`;
      blame(this.core, stream, message);
      return;
    }
    for (let i = 0; i < given.length; i++) samples[i] = (samples[i] as number) + (given[i] || 0);
  }
}

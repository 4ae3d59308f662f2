// The `audio` interface.
import type { Callback } from "../../host/callback.js";
import { CallbackList } from "../../host/callback-list.js";
import { createAssets } from "../assets.js";
import { blame } from "../blame.js";
import type { EngineContext } from "../context.js";
import type { AudioApi, PlayOptions, ToneOptions } from "../generated/api.js";
import { ENGINE_LIMITS } from "../limits.js";
import { notNegative } from "../numbers.js";
import { Quota } from "../quota.js";
import { type Clip, clipBytes } from "./clip.js";
import { decodeWav } from "./decode-wav.js";
import type { Mixer } from "./mixer.js";
import type { OggDecoder } from "./ogg-decoder.js";
import { isOgg } from "./ogg-pages.js";
import { ClipSound, type PlayingVoice, SoundVoice, ToneVoice } from "./voice.js";

/** As the defaults of `ToneOptions` in api-spec/audio.idl. */
const PLAIN_TONE: ToneOptions = { waveform: "square", volume: 0.25, pan: 0, fade: false };

export function createAudio(context: EngineContext, mixer: Mixer, ogg: OggDecoder): AudioApi {
  const { core } = context;
  const quota = new Quota(core, ENGINE_LIMITS.voicesPerScript, "voices playing");
  const streams = new CallbackList<[count: number], number[]>();
  /** In the order in which they started, which decides the rounding of their sum. */
  const voices = new Set<PlayingVoice>();
  /** They join the mixer when first used, so that a silent game mixes nothing. */
  let joined = false;

  function join(): void {
    if (joined) return;
    joined = true;
    mixer.addSource((samples, count) => {
      for (const stream of streams.all) addStream(stream, samples, count);
      for (const voice of voices) if (!voice.mix(samples, count)) voice.stop();
    });
  }

  function addStream(stream: Callback<[number], number[]>, samples: Float32Array, count: number): void {
    const given = stream(count) ?? [];
    if (given.length > samples.length) {
      blame(core, stream, `audio.stream: the callback gave more than two numbers for each of its "count" samples`);
      return;
    }
    for (let i = 0; i < given.length; i++) samples[i] = (samples[i] as number) + (given[i] || 0);
  }

  function start(voice: PlayingVoice, { volume = 1, pan = 0, pitch = 1, loop = false }: Partial<PlayOptions> = {}) {
    voice.setVolume(volume);
    voice.setPan(pan);
    voice.setPitch(pitch);
    voice.setLoop(loop);
    const payer = core.calls.current;
    quota.check(payer, 1);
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
    join();
    return voice;
  }

  core.state.addForSnapshots({
    save(copy) {
      copy.fields({ voices });
      copy.members(voices);
    },
  });

  const load = createAssets<Clip, ClipSound>(context, {
    plural: "sounds",
    decode: (bytes) => (isOgg(bytes) ? ogg.decode(bytes) : decodeWav(bytes)),
    byteLength: clipBytes,
    create: (clip) => new ClipSound(clip),
    replace(sound, clip) {
      sound.clip = clip;
    },
    release: (sound) => core.release(sound),
  });

  return {
    load,
    play: (sound, options) => start(new SoundVoice(sound as ClipSound), options),
    tone: (frequency, seconds, options = PLAIN_TONE) => start(new ToneVoice(frequency, seconds, options), options),
    stream(mix) {
      streams.add(mix);
      join();
      return mix;
    },
    volume: () => mixer.volume,
    setVolume(volume) {
      mixer.volume = notNegative('argument "volume"', volume);
    },
  };
}

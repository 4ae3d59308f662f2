// The `audio` interface.
import { createAssets } from "../assets.js";
import type { EngineContext } from "../context.js";
import type { AudioApi, PlayOptions, ToneOptions } from "../generated/api.js";
import { notNegative } from "../numbers.js";
import { type Clip, clipBytes } from "./clip.js";
import { decodeWav } from "./decode-wav.js";
import type { Mixer } from "./mixer.js";
import type { OggDecoder } from "./ogg-decoder.js";
import { isOgg } from "./ogg-pages.js";
import { ClipSound, SoundVoice } from "./sound-voice.js";
import { ToneVoice } from "./tone-voice.js";
import type { PlayingVoice } from "./voice.js";
import type { Voices } from "./voices.js";

/** As the defaults of `ToneOptions` in api-spec/audio.idl. */
const PLAIN_TONE: ToneOptions = { waveform: "square", volume: 0.25, pan: 0, fade: false };

export function createAudio(context: EngineContext, mixer: Mixer, voices: Voices, ogg: OggDecoder): AudioApi {
  const { core } = context;
  function start(voice: PlayingVoice, { volume = 1, pan = 0, pitch = 1, loop = false }: Partial<PlayOptions> = {}) {
    voice.setVolume(volume);
    voice.setPan(pan);
    voice.setPitch(pitch);
    voice.setLoop(loop);
    voices.start(voice);
    return voice;
  }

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
      voices.startStream(mix);
      return mix;
    },
    volume: () => mixer.volume,
    setVolume(volume) {
      mixer.volume = notNegative('argument "volume"', volume);
    },
  };
}

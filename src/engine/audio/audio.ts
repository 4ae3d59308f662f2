// The `audio` interface.
import { createAssets } from "../assets.js";
import type { EngineContext } from "../context.js";
import type { AudioApi, PlayOptions, ToneOptions } from "../generated/api.js";
import { notNegative } from "../numbers.js";
import type { Clip } from "./clip.js";
import { decodeSound } from "./decode-sound.js";
import type { Mixer } from "./mixer.js";
import { ClipSound, SoundVoice } from "./sound-voice.js";
import { ToneVoice } from "./tone-voice.js";
import type { PlayingVoice } from "./voice.js";
import type { Voices } from "./voices.js";

/** As the defaults of `ToneOptions` in api-spec/audio.idl. */
const PLAIN_TONE: ToneOptions = { waveform: "square", volume: 0.25, pan: 0, fade: false };

export function createAudio(context: EngineContext, mixer: Mixer, voices: Voices): AudioApi {
  const { core, formats } = context;

  function start(voice: PlayingVoice, { volume = 1, pan = 0, pitch = 1, loop = false }: Partial<PlayOptions> = {}) {
    voice.setVolume(volume);
    voice.setPan(pan);
    voice.setPitch(pitch);
    voice.setLoop(loop);
    voices.start(voice);
    return voice;
  }

  const load = createAssets<{ path: string; clip: Clip }, ClipSound>(context, {
    plural: "sounds",
    decode(bytes, { path }) {
      const warn = (why: string): void => core.log(`"${path}" may be damaged: ${why}. Export it again.`, "warn");
      return { path, clip: decodeSound(bytes, formats, warn) };
    },
    byteLength: ({ clip }) => clip.byteLength,
    create: ({ path, clip }) => new ClipSound(path, clip),
    replace(sound, { clip }) {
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

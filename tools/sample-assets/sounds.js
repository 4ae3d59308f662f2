// The sound effects.
import { scatter } from "./paint.js";

export const RATE = 22_050;

const sine = (phase) => Math.sin(phase * 2 * Math.PI);
const pulse = (phase) => (phase % 1 < 0.3 ? 0.7 : -0.3);
const noise = (phase) => scatter(Math.floor(phase)) * 2 - 1;

/** Each layer is a wave, its frequency as the sound goes from 0 to 1, and its volume. All die away together. */
function sound(seconds, ...layers) {
  const samples = new Float32Array(Math.round(seconds * RATE));
  for (const [wave, hertzAt, volume] of layers) {
    let phase = 0;
    for (let at = 0; at < samples.length; at++) {
      const progress = at / samples.length;
      samples[at] += wave(phase) * volume * Math.min(at / 30, 1) * (1 - progress) ** 2;
      phase += hertzAt(progress) / RATE;
    }
  }
  return samples;
}

const sweep = (from, to) => (progress) => from * (to / from) ** progress;
const notes = (hertz) => (progress) => hertz[Math.min(Math.floor(progress * 8), hertz.length - 1)];

export const sounds = {
  shot: sound(0.09, [pulse, sweep(1300, 380), 0.2]),
  hit: sound(0.06, [noise, sweep(7000, 2500), 0.16], [sine, sweep(420, 200), 0.2]),
  blast: sound(0.4, [noise, sweep(4200, 300), 0.26], [sine, sweep(150, 40), 0.3]),
  crash: sound(1.1, [noise, sweep(2600, 90), 0.32], [pulse, sweep(240, 30), 0.25]),
  star: sound(0.5, [sine, notes([880, 1109, 1319, 1760]), 0.28], [pulse, notes([440, 554, 659, 880]), 0.14]),
};

// Writes a 16-bit WAV file.
import { clamp } from "../numbers.js";
import { CHANNELS, SAMPLE_RATE } from "./mixer.js";

export const WAV_HEADER_BYTES = 44;
const SAMPLE_BYTES = 2;
const [PCM, FORMAT_BYTES] = [1, 16];

/** `parts` hold interleaved samples from -1 to 1, such as a copy of each frame's. */
export function encodeWav(
  parts: readonly Float32Array[],
  channels = CHANNELS,
  sampleRate = SAMPLE_RATE,
): Uint8Array<ArrayBuffer> {
  const dataBytes = parts.reduce((sum, { length }) => sum + length * SAMPLE_BYTES, 0);
  const file = new Uint8Array(WAV_HEADER_BYTES + dataBytes);
  file.set(wavHeader(dataBytes, channels, sampleRate));
  let at = WAV_HEADER_BYTES;
  for (const part of parts) {
    file.set(wavData(part), at);
    at += part.length * SAMPLE_BYTES;
  }
  return file;
}

/** With `wavData`, for a file that is written piece by piece. */
export function wavHeader(dataBytes: number, channels = CHANNELS, sampleRate = SAMPLE_RATE): Uint8Array {
  const tag = (text: string): number[] => [...new TextEncoder().encode(text)];
  const u16 = (value: number): number[] => [value & 0xff, (value >>> 8) & 0xff];
  const u32 = (value: number): number[] => [...u16(value), ...u16(value >>> 16)];
  const blockBytes = channels * SAMPLE_BYTES;
  const format = [u16(PCM), u16(channels), u32(sampleRate), u32(sampleRate * blockBytes), u16(blockBytes), u16(16)];
  const form = [tag("WAVE"), tag("fmt "), u32(FORMAT_BYTES), ...format, tag("data"), u32(dataBytes)].flat();
  return Uint8Array.from([...tag("RIFF"), ...u32(form.length + dataBytes), ...form]);
}

export function wavData(samples: Float32Array): Uint8Array {
  const data = new Int16Array(samples.length);
  for (let i = 0; i < data.length; i++) data[i] = clamp(Math.round((samples[i] as number) * 0x8000), -0x8000, 0x7fff);
  return new Uint8Array(data.buffer);
}

// Reads Ogg Vorbis with libvorbis. A packet's samples depend only on it and on the packet before.

import binary from "@wasm-audio-decoders/ogg-vorbis/packed.wasm";
import type { Samples, Track } from "../../engine/audio/clip.js";
import { OGG_VORBIS } from "../../engine/audio/ogg-pages.js";
import { damagedFile } from "../../engine/damaged-file.js";
import { Frames } from "../sound/frames.js";
import { type Instance, Library } from "../sound/library.js";
import { type OggStream, readOgg } from "../sound/ogg.js";
import { atan, cos, exp, log, pow, sin } from "./maths.js";

const CALLS = { create_decoder: "n", send_setup: "p", init_dsp: "q", decode_packets: "r" };
type Vorbis = Instance<keyof typeof CALLS>;

const library = new Library<keyof typeof CALLS>({
  format: "Ogg",
  binary,
  exports: { memory: "l", initRuntime: "m", malloc: "o", ...CALLS },
  imports: { a: cos, b: atan, c: sin, g: pow, h: log, i: exp },
  heapEndAt: 35_764,
});

/**
 * The offset of `input_len` in `OggVorbisDecoder`. It is meant to point at the packet's size, but vorbis_decoder.c
 * takes the pointer itself for the size, and would read on into what an earlier packet left. So the size goes here.
 */
const INPUT_LENGTH = 312;
/** Each error is two pointers. */
const ERROR_WORDS = 16;
const [IDENTIFICATION, SETUP, FIRST_SOUND] = [0, 2, 3];
/** In a packet's first byte. The bit below them is set in a header. */
const MODE_BITS = 0x7e;
/** With these numbers of channels, the centre comes between left and right. */
const HAS_CENTRE = [3, 5, 6, 7, 8];

export function openVorbis(file: Uint8Array): Track {
  const stream = readOgg(file, OGG_VORBIS);
  const [decoder, saved] = library.run((vorbis) => [new Decoder(vorbis, stream), vorbis.save()] as const);
  const { frames, length } = library.run(
    (vorbis) => measure(stream, (packet) => decoder.decode(vorbis, packet)),
    saved,
  );
  const isStereo = decoder.channels > 1;
  return {
    sampleRate: decoder.sampleRate,
    isStereo,
    length,
    byteLength: frames.byteLength + saved.length,
    read: (start, count) =>
      library.run((vorbis) => {
        decoder.decode(vorbis, frames.bytesOf(frames.at(start) - 1));
        return frames.gather(start, count, isStereo, (frame) => {
          const samples = decoder.decode(vorbis, frames.bytesOf(frame));
          return samples.left.length === frames.lengthOf(frame) ? samples : vorbis.fail();
        });
      }, saved),
  };
}

/** A packet's mode decides its length, so each mode is decoded once, with no sound in it, and the rest are counted. */
function measure({ bytes, packetEnds, lastPage }: OggStream, decode: (packet: Uint8Array) => Samples) {
  const halves: number[] = [];
  const halfOf = (mode: number): number => {
    decode(Uint8Array.of(mode, 0));
    return decode(Uint8Array.of(mode, 0)).left.length / 2;
  };
  const frames = new Frames(bytes);
  let [before, beforeLastPage] = [0, 0];
  for (let packet = FIRST_SOUND; packet < packetEnds.length; packet++) {
    const [begin, end] = [packetEnds[packet - 1] as number, packetEnds[packet] as number];
    if (begin === end || (bytes[begin] as number) & 1) continue; // the format says to pass over these
    const mode = (bytes[begin] as number) & MODE_BITS;
    const half = halves[mode] ?? halfOf(mode);
    frames.add(begin, end, before && before + half);
    before = halves[mode] = half;
    if (packet < lastPage.packet) beforeLastPage = frames.length;
  }
  return { frames, length: Math.min(frames.length, beforeLastPage + Math.max(lastPage.samples, 0)) };
}

/** Holds only addresses, so it serves any instance that has the memory which it was made in. */
class Decoder {
  readonly channels: number;
  readonly sampleRate: number;
  private readonly address: number;
  private readonly input: number;
  private readonly cells: Record<"output" | "channels" | "rate" | "samples" | "errorCount", number>;

  constructor(vorbis: Vorbis, { bytes, packetEnds }: OggStream) {
    if (packetEnds.length <= SETUP) throw damagedFile("Ogg", "it has no samples");
    const packet = (index: number): Uint8Array => bytes.subarray(packetEnds[index - 1], packetEnds[index]);
    // The comments, which may hold a picture, are never given to it.
    const largest = packetEnds.reduce(
      (most, _, index) => (index < SETUP ? most : Math.max(most, packet(index).length)),
      0,
    );
    this.input = vorbis.allocate(largest + packet(IDENTIFICATION).length);
    this.cells = vorbis.cells("output", "channels", "rate", "samples", "errorCount");
    const { output, channels, rate, samples, errorCount } = this.cells;
    const errors = [vorbis.allocate(4 * ERROR_WORDS), errorCount, ERROR_WORDS];
    this.address = vorbis.call.create_decoder(this.input, 0, output, channels, rate, samples, ...errors);
    this.give(vorbis, packet(IDENTIFICATION), () => vorbis.call.send_setup(this.address, 1));
    this.give(vorbis, packet(SETUP), () => vorbis.call.send_setup(this.address, 0));
    vorbis.call.init_dsp(this.address);
    if (vorbis.word(errorCount) > 0) vorbis.fail();
    [this.channels, this.sampleRate] = [vorbis.word(channels), vorbis.word(rate)];
  }

  /** The next call writes over what it gives. */
  decode(vorbis: Vorbis, packet: Uint8Array): Samples {
    this.give(vorbis, packet, () => vorbis.call.decode_packets(this.address));
    const [output, count] = [vorbis.word(this.cells.output), vorbis.word(this.cells.samples)];
    const channel = (index: number): Float32Array => vorbis.floats(count && vorbis.word(output + 4 * index), count);
    return {
      left: channel(0),
      right: channel(HAS_CENTRE.includes(this.channels) ? 2 : Math.min(this.channels - 1, 1)),
    };
  }

  private give(vorbis: Vorbis, packet: Uint8Array, take: () => void): void {
    vorbis.bytes.set(packet, this.input);
    vorbis.setWord(this.address + INPUT_LENGTH, packet.length);
    take();
    if (vorbis.word(this.cells.errorCount) > 0) vorbis.fail();
  }
}

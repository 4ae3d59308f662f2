// An MP3 file has no signature. It is known by a run of frames, each of which begins where the one before ends.
import { afterId3, isTag } from "./tags.js";

const [LAYER_3, LAYER_2, LAYER_1] = [1, 2, 3];
const [MPEG_2_5, MPEG_2, MPEG_1] = [0, 2, 3];
const MONO = 3;
const RATES = [44_100, 48_000, 32_000];
const RATE_DIVISORS: Readonly<Record<number, number>> = { [MPEG_1]: 1, [MPEG_2]: 2, [MPEG_2_5]: 4 };
/** In thousands, by layer and then by their code less one. */
const BIT_RATES: Readonly<Record<number, readonly number[]>> = {
  [LAYER_1]: [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [LAYER_2]: [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [LAYER_3]: [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
};
const LOW_BIT_RATES = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const LOW_LAYER_1_BIT_RATES = [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256];
/** So many frames in a row do not come about by chance. */
const RUN = 4;
const LEADING_JUNK_BYTES = 128 * 1024;

export interface MpegFrame {
  readonly at: number;
  /** It may lie beyond the file's. */
  readonly end: number;
  /** Its version, layer and sample rate, which the frames of one sound share. */
  readonly kind: number;
  readonly sampleRate: number;
  readonly samples: number;
  readonly isStereo: boolean;
  /** Of its side information, which only layer III has. */
  readonly sideBytes: number;
}

export function mpegFrameAt(file: Uint8Array, at: number): MpegFrame | undefined {
  if (file[at] !== 0xff || at + 4 > file.length || (file[at + 1] as number) < 0xe0) return undefined;
  const [second, third] = [file[at + 1] as number, file[at + 2] as number];
  const [version, layer] = [(second >> 3) & 3, (second >> 1) & 3];
  const isLow = version !== MPEG_1;
  const bitRates = layer && isLow ? (layer === LAYER_1 ? LOW_LAYER_1_BIT_RATES : LOW_BIT_RATES) : BIT_RATES[layer];
  const [bitRate, rate, divisor] = [bitRates?.[(third >> 4) - 1], RATES[(third >> 2) & 3], RATE_DIVISORS[version]];
  if (!bitRate || !rate || !divisor) return undefined;
  const sampleRate = rate / divisor;
  const samples = layer === LAYER_1 ? 384 : layer === LAYER_3 && isLow ? 576 : 1152;
  const slotBytes = layer === LAYER_1 ? 4 : 1;
  const slots = Math.floor((samples * bitRate * 125) / (sampleRate * slotBytes)) + ((third >> 1) & 1);
  const isStereo = (file[at + 3] as number) >> 6 !== MONO;
  const sideBytes = layer !== LAYER_3 ? 0 : isLow ? (isStereo ? 17 : 9) : isStereo ? 32 : 17;
  return { at, end: at + slots * slotBytes, kind: sampleRate * 4 + layer, sampleRate, samples, isStereo, sideBytes };
}

/** The first frame of the first run that begins between `from` and `to`. */
export function nextMpegRun(file: Uint8Array, from: number, to: number): MpegFrame | undefined {
  const searched = file.subarray(0, to);
  for (let at = searched.indexOf(0xff, from); at >= 0; at = searched.indexOf(0xff, at + 1)) {
    const frame = mpegFrameAt(file, at);
    if (frame && beginsRun(file, frame)) return frame;
  }
  return undefined;
}

export function firstMpegFrame(file: Uint8Array): MpegFrame | undefined {
  const start = afterId3(file);
  const [frame, run] = [mpegFrameAt(file, start), nextMpegRun(file, start, start + LEADING_JUNK_BYTES)];
  // A file that opens as an MP3 is one, even if it is very short or breaks off at once.
  return frame && (!run || run.kind === frame.kind) && hasSuccessor(file, frame) ? frame : run;
}

/** Its frames do not say how long they are. */
export function isFreeFormat(file: Uint8Array): boolean {
  return file[0] === 0xff && ((file[1] as number) & 0xe6) === 0xe2 && (file[2] as number) >> 4 === 0;
}

function hasSuccessor(file: Uint8Array, { end, kind }: MpegFrame): boolean {
  return end === file.length || isTag(file, end) || mpegFrameAt(file, end)?.kind === kind;
}

function beginsRun(file: Uint8Array, first: MpegFrame): boolean {
  let frame: MpegFrame | undefined = first;
  for (let count = 1; count < RUN && frame?.kind === first.kind; count++) frame = mpegFrameAt(file, frame.end);
  return frame?.kind === first.kind;
}

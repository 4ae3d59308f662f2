// Finds the frames of an MP3 file, and which of their samples are the sound.

import { firstMpegFrame, type MpegFrame, mpegFrameAt, nextMpegRun } from "../../engine/audio/mpeg-frames.js";
import { afterId3, isTag } from "../../engine/audio/tags.js";
import { damagedFile } from "../../engine/damaged-file.js";
import { hasSignature } from "../../engine/signature.js";
import { Frames } from "../sound/frames.js";
import { makesSense } from "./side-information.js";
import { hasChanged, type Summary, summaryIn } from "./summary.js";

/** Every decoder gives its samples this much later than the encoder took them. */
const DECODER_DELAY = 529;
const ID3V1_BYTES = 128;

export interface Layout {
  readonly sampleRate: number;
  readonly isStereo: boolean;
  readonly frames: Frames;
  /** The sound lies between these positions. The rest is what the encoder added. */
  readonly start: number;
  readonly end: number;
  readonly warning: string | undefined;
}

const damaged = (why: string): Error => damagedFile("MP3", why);

export function layoutOf(file: Uint8Array): Layout {
  const first = firstMpegFrame(file) as MpegFrame;
  const summary: Summary = summaryIn(file, first) ?? {};
  const { frames, isStereo, hasStrayBytes, isCut } = walk(file, first);
  // Some encoders count the summary's own frame. A program that cuts at a frame's end may leave the old count.
  const missing = (summary.frames ?? frames.count) - frames.count;
  if (hasStrayBytes && missing > (isCut ? 0 : 1)) throw damaged("it ends too early");
  const { gaps } = summary;
  const isAsCounted = missing === 0 || missing === 1;
  const start = gaps ? gaps.before + DECODER_DELAY : 0;
  const end = frames.length - (gaps && isAsCounted ? Math.max(gaps.after - DECODER_DELAY, 0) : 0);

  let warning: string | undefined;
  if (isCut) warning = "it ends in the middle of a frame";
  else if (missing > 1) warning = "it is shorter than its header says";
  else if (isAsCounted && hasChanged(file, first, summary)) warning = "it has changed since it was encoded";
  return { sampleRate: first.sampleRate, isStereo, frames, start, end, warning };
}

/** Files that were joined end to end have tags and summaries between their frames. Anything else there is damage. */
function walk(file: Uint8Array, first: MpegFrame) {
  const frames = new Frames(file);
  const breaksOff = (): Error => damaged(`it breaks off at ${(frames.length / first.sampleRate).toFixed(1)} s`);
  let [isStereo, hasStrayBytes] = [false, false];
  for (let at = first.at; ; ) {
    const frame = mpegFrameAt(file, at);
    if (frame?.kind === first.kind && frame.end <= file.length) {
      at = frame.end;
      if (summaryIn(file, frame)) continue;
      if (!makesSense(file, frame)) throw breaksOff();
      frames.add(frame.at, frame.end, frame.samples);
      isStereo ||= frame.isStereo;
    } else if (afterId3(file, at) > at) {
      at = afterId3(file, at);
    } else {
      const next = nextMpegRun(file, at, file.length);
      hasStrayBytes ||= at < file.length && !isTag(file, at);
      if (!next) return { frames, isStereo, hasStrayBytes, isCut: frame?.kind === first.kind };
      if (next.kind !== first.kind) throw damaged("its sample rate is not the same throughout");
      const isJoint = hasSignature(file, "TAG", at) && next.at <= afterId3(file, at + ID3V1_BYTES);
      if (frames.count > 0 && !isJoint) throw breaksOff();
      at = next.at;
    }
  }
}

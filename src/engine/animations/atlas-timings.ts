// The animations of an atlas: its tags, its lists of frames, or else the frames that differ only in a number.
import { addTo } from "../../host/reload/align.js";
import { ENGINE_LIMITS } from "../limits.js";
import type { Atlas, AtlasFrame } from "./read-atlas.js";
import { DEFAULT_FPS, frameRange, Timing } from "./timing.js";

export function withoutEnding(name: string): string {
  return name.replace(/\.[a-z][a-z\d]{1,7}$/i, "");
}

/** An animation that cannot be played has the reason in its place, so that the others still can. */
export type Timings = ReadonlyMap<string, Timing | string>;

export function timingsOf(
  { frames, tags, sequences }: Atlas,
  numbers: ReadonlyMap<string, number>,
): [Timings, steps: number] {
  const timings = new Map<string, Timing | string>();
  let total = 0;

  function add(name: string, shown: readonly number[], isPingPong = false, passes = 0): void {
    total += shown.length;
    const limit = ENGINE_LIMITS.stepsPerSheet;
    if (total > limit) throw new RangeError(`its animations have more than ${limit} frames in all, which is the limit`);
    const steps = shown.map((frame) => ({ frame, seconds: frames[frame]?.seconds ?? 1 / DEFAULT_FPS }));
    timings.set(name, new Timing(steps, isPingPong, passes));
  }

  add("", frameRange(0, frames.length - 1));
  for (const { name, from, to, isReversed, isPingPong, passes } of tags) {
    if (timings.has(name)) continue;
    if (from > to || to >= frames.length) {
      timings.set(name, `its frames are ${from} to ${to}, and the export has ${frames.length}, numbered from 0`);
    } else add(name, isReversed ? frameRange(from, to).reverse() : frameRange(from, to), isPingPong, passes);
  }
  for (const [name, names] of sequences) {
    if (timings.has(name) || names.length === 0) continue;
    const missing = names.find((each) => !numbers.has(each));
    if (missing !== undefined) timings.set(name, `the export has no frame "${missing}"`);
    else
      add(
        name,
        names.map((each) => numbers.get(each) as number),
      );
  }
  if (timings.size === 1) for (const [name, shown] of numberedFrames(frames)) add(name, shown);
  return [timings, total];
}

/** "walk_9.png" and "walk_10.png" make "walk". */
function numberedFrames(frames: readonly AtlasFrame[]): [string, number[]][] {
  const groups = new Map<string, { frame: number; number: number }[]>();
  for (const [frame, { name }] of frames.entries()) {
    const stem = withoutEnding(name);
    let digitsAt = stem.length;
    while (/\d/.test(stem[digitsAt - 1] ?? "")) digitsAt--;
    const group = stem.slice(0, digitsAt).replace(/[-_ /.]$/, "");
    if (digitsAt === stem.length || group === "") continue;
    addTo(groups, group, { frame, number: Number(stem.slice(digitsAt)) });
  }
  return [...groups].map(([name, members]) => [
    name,
    members.sort((a, b) => a.number - b.number).map(({ frame }) => frame),
  ]);
}

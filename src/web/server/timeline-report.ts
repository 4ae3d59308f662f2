// The timeline, as the page draws it.
import type { Timeline } from "../../play/timeline/timeline.js";
import type { TimelineReport } from "../protocol.js";

const MAX_MARKS = 100;

export function timelineReport(timeline: Timeline, recorded: number | undefined): TimelineReport {
  const { kept, position, rewind, refusal } = timeline;
  const end = kept?.history.end ?? position;
  const first = kept?.history.first;
  const marks = (frames: readonly number[] = []): number[] =>
    [...new Set(frames.slice(-MAX_MARKS))].filter((frame) => frame >= (first ?? end));
  return {
    first: first ?? end,
    end,
    at: position,
    from: rewind?.from,
    reloads: marks(kept?.changes.reloads),
    errors: marks(kept?.errors.frames),
    refusal: first === undefined ? refusal : undefined,
    recorded,
  };
}

// What the breakpoints of one line do together, when it is about to run.
import type { DebugFrame } from "../../host/debug/frames.js";
import { place } from "../../host/errors.js";
import type { Cause } from "../events.js";
import type { Breakpoint } from "./breakpoint.js";

export interface Visit {
  top(): DebugFrame;
  /** There is none between frames. */
  readonly frame: number | undefined;
  /** The game will not stop here, so only hit counts matter. */
  readonly onlyCounts: boolean;
  /** There is none for a line that has run before. */
  readonly print: ((text: string, category: "console" | "stderr") => void) | undefined;
}

/** A condition that raises stops the game, since it cannot be known to be false. */
export function reach(breakpoints: readonly Breakpoint[], { top, frame, onlyCounts, print }: Visit): Cause | undefined {
  const hitBreakpointIds: number[] = [];
  let text: string | undefined;
  for (const each of breakpoints) {
    const verdict = onlyCounts && !each.hits ? undefined : each.reach(top, frame);
    if (!verdict) continue;
    if (!each.wish.logMessage) {
      hitBreakpointIds.push(each.id);
      text ??= verdict.fault;
    } else if (verdict.fault) print?.(`${place(top())}: ${verdict.fault}`, "stderr");
    else print?.(each.message(top), "console");
  }
  return hitBreakpointIds.length > 0 ? { reason: "breakpoint", hitBreakpointIds, text } : undefined;
}

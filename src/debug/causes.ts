// Which events stop a game by themselves, with no step or pause under way.
import type { Filter } from "../host/debug/debuggee.js";
import type { GameFrame } from "../host/debug/stack.js";
import { place, type StackFrame } from "../host/errors.js";
import type { Breakpoints } from "./breakpoints/breakpoints.js";
import { reach, type Visit } from "./breakpoints/reach.js";
import { type Cause, passes, type ScriptEvent } from "./events.js";
import type { Travel } from "./past/travel.js";

export class Causes {
  /** Which errors do. */
  errors: Filter["errors"] = "uncaught";
  /** The last event, if it was a line and the game stopped there. A `breakpoint()` on that line does not stop it again. */
  stoppedAt: StackFrame | undefined;

  constructor(
    private readonly breakpoints: Breakpoints,
    private readonly travel: Travel,
    private readonly print: Visit["print"],
  ) {}

  get filter(): Filter {
    return { lines: this.breakpoints.lines, everyLine: false, errors: this.errors };
  }

  /** Asked once for each event, since it counts hits and prints log messages. */
  of(event: ScriptEvent, stack: () => readonly GameFrame[]): Cause | undefined {
    const { stoppedAt } = this;
    const { tape, trip, isPast, reel } = this.travel;
    this.stoppedAt = undefined;
    if (event.kind === "beat") return undefined;
    if (event.kind === "line") {
      const here = this.breakpoints.at(event.file, event.line);
      if (here.length === 0) return undefined;
      const onlyCounts = trip !== undefined && !trip.seeksStops(tape.frame as number);
      const top = (): GameFrame => stack()[0] as GameFrame;
      return reach(here, { top, frame: tape.frame, onlyCounts, print: isPast ? undefined : this.print });
    }
    if (event.kind === "error" && (event.isPassedOn || !passes(this.filter, event))) return undefined;
    const [top] = stack();
    if (event.kind === "break") {
      return stoppedAt && top && place(stoppedAt) === place(top) ? undefined : { reason: "breakpoint" };
    }
    const isMeant = this.errors !== "all" && top && reel?.expects?.(event.message, top.script.name);
    return isMeant ? undefined : { reason: "exception", text: event.message };
  }
}

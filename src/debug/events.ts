// What scripts do that a debugger can stop for, and why it has.
import type { Filter } from "../host/debug/debuggee.js";
import type { RaisedError } from "../host/debug/monitor.js";

export type ScriptEvent =
  | { readonly kind: "line"; readonly file: string; readonly line: number }
  | ({ readonly kind: "error" } & RaisedError)
  /** `breakpoint()` or `debugger;`. */
  | { readonly kind: "break" }
  /** A test has run a frame. Nothing stops for it, but it comes at the same place in every run. */
  | { readonly kind: "beat" };

export function isSameFilter(a: Filter, b: Filter): boolean {
  return a.lines === b.lines && a.everyLine === b.everyLine && a.errors === b.errors;
}

/** What passes either. */
export function joinFilters(a: Filter, b: Filter): Filter {
  if (isSameFilter(a, b)) return a;
  const lines = new Map(a.lines);
  for (const [file, more] of b.lines) lines.set(file, new Set([...(lines.get(file) ?? []), ...more]));
  const errors = a.errors === "all" || b.errors === "none" ? a.errors : b.errors;
  return { lines, everyLine: a.everyLine || b.everyLine, errors };
}

export function passes({ lines, everyLine, errors }: Filter, event: ScriptEvent): boolean {
  if (event.kind === "line") return everyLine || Boolean(lines.get(event.file)?.has(event.line));
  return event.kind !== "error" || errors === "all" || (errors === "uncaught" && !event.isCaught);
}

/** As the protocol's "stopped" event has it. */
export interface Cause {
  readonly reason: "entry" | "pause" | "step" | "breakpoint" | "exception";
  readonly text?: string | undefined;
  readonly hitBreakpointIds?: number[];
}

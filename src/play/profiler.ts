// Measures where frames go, and keeps a trace in Chrome's trace event format.
import type { Registration } from "../host/callback.js";
import type { Core, Tracer } from "../host/core.js";
import { place } from "../host/errors.js";
import { qualifiedName } from "../spec/names.js";

/** A trace viewer has limits. The totals count everything, whatever is left out of the trace. */
const MAX_TRACE_EVENTS = 500_000;
const MAX_TRACED_PER_FRAME = 300;

export type SpanKind = "frame" | "phase" | "callback" | "call";

export interface Total {
  readonly kind: SpanKind;
  readonly name: string;
  readonly script: string | undefined;
  count: number;
  /** Without the spans inside it. */
  selfMs: number;
  totalMs: number;
  longestMs: number;
}

export class Profiler implements Tracer {
  /** How many spans are in the totals and not in the trace. */
  untraced = 0;
  private readonly byKey = new Map<string, Total>();
  private readonly byRegistration = new WeakMap<Registration, Total>();
  private readonly spans: { total: Total; start: number; ms: number }[] = [];
  private inFrame = false;
  private tracedInFrame = 0;
  /** The time of the spans that have ended inside the one that is open. */
  private innerMs = 0;

  get totals(): Total[] {
    return [...this.byKey.values()].filter(({ count }) => count > 0);
  }

  attach(core: Core): void {
    core.tracer = this;
    core.table.intercept((fn, call) => {
      const total = this.total("call", qualifiedName(fn));
      return (...args) => this.span(total, () => call(...args));
    });
  }

  frame(work: () => void): void {
    [this.inFrame, this.tracedInFrame] = [true, 0];
    try {
      this.span(this.total("frame", "frame"), work);
    } finally {
      this.inFrame = false;
    }
  }

  phase(name: string, work: () => void): void {
    this.span(this.total("phase", name), work);
  }

  callback(registration: Registration, work: () => unknown): unknown {
    let total = this.byRegistration.get(registration);
    if (!total) {
      const { source, location, owner } = registration;
      total = this.total("callback", `${qualifiedName(source.fn)} (${place(owner.inGame(location))})`, owner.name);
      this.byRegistration.set(registration, total);
    }
    return this.span(total, work);
  }

  trace(): string {
    const microseconds = (ms: number): number => Math.round(ms * 1e6) / 1e3;
    const events = this.spans
      .toSorted((a, b) => a.start - b.start || b.ms - a.ms)
      .map(({ total: { kind, name, script }, start, ms }) => ({
        name,
        cat: kind,
        ph: "X",
        ts: microseconds(start),
        dur: microseconds(ms),
        pid: 1,
        tid: 1,
        ...(script && { args: { script } }),
      }));
    const title = { name: "thread_name", ph: "M", pid: 1, tid: 1, args: { name: "Game" } };
    return JSON.stringify({ traceEvents: [title, ...events], displayTimeUnit: "ms", otherData: { trestleProfile: 1 } });
  }

  private total(kind: SpanKind, name: string, script?: string): Total {
    const key = `${kind}\n${name}\n${script}`;
    const total = this.byKey.get(key) ?? { kind, name, script, count: 0, selfMs: 0, totalMs: 0, longestMs: 0 };
    this.byKey.set(key, total);
    return total;
  }

  private span<T>(total: Total, work: () => T): T {
    if (!this.inFrame) return work();
    const outerInnerMs = this.innerMs;
    this.innerMs = 0;
    const start = performance.now();
    try {
      return work();
    } finally {
      const ms = performance.now() - start;
      total.count++;
      total.totalMs += ms;
      total.selfMs += ms - this.innerMs;
      total.longestMs = Math.max(total.longestMs, ms);
      this.innerMs = outerInnerMs + ms;
      const hasRoom = total.kind !== "call" || this.tracedInFrame++ < MAX_TRACED_PER_FRAME;
      if (hasRoom && this.spans.length < MAX_TRACE_EVENTS) this.spans.push({ total, start, ms });
      else this.untraced++;
    }
  }
}

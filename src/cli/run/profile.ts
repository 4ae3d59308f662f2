// `--profile`: the trace file and the printed summary.

import { Profiler, type SpanKind, type Total } from "../../play/profiler.js";
import type { RunningGame } from "../../play/running-game.js";
import { checkOutput, writeOutput } from "../output-files.js";
import { inert, notice, painterFor } from "../terminal.js";
import type { Attachment } from "./run-game.js";

const ROWS = 8;

export function profile(running: RunningGame, file: string): Attachment {
  checkOutput("--profile", file);
  const profiler = new Profiler();
  running.listen((event) => {
    if (event.type === "host") profiler.attach(event.host.engine.core);
  });
  return {
    finish() {
      writeOutput(file, profiler.trace());
      process.stdout.write(summary(profiler.totals));
      const cut = profiler.untraced > 0 ? ` It leaves out ${profiler.untraced} spans, which the summary counts.` : "";
      notice(`Wrote ${file}. Open it in Perfetto, or in the Performance panel of Chrome.${cut}`);
    },
  };
}

type Row = Pick<Total, "name" | "count" | "selfMs">;

function summary(totals: Total[]): string {
  const frames = totals.find(({ kind }) => kind === "frame");
  if (!frames) return "No frame ran, so there is nothing to profile.\n";
  const paint = painterFor(process.stdout);
  const ofKind = (wanted: SpanKind): Total[] => totals.filter(({ kind }) => kind === wanted);

  const section = (title: string, rows: Row[]): string[] => [
    "",
    paint("bold", `  ms/frame   share  calls/frame  ${title}`),
    ...rows
      .toSorted((a, b) => b.selfMs - a.selfMs)
      .slice(0, ROWS)
      .map(({ name, count, selfMs }) =>
        [
          (selfMs / frames.count).toFixed(4).padStart(10),
          `${((100 * selfMs) / frames.totalMs).toFixed(1)}%`.padStart(8),
          (count / frames.count).toFixed(1).padStart(13),
          `  ${inert(name)}`,
        ].join(""),
      ),
  ];

  const scripts = new Map<string, Row>();
  for (const { script: name = "", count, selfMs } of ofKind("callback")) {
    const sum = scripts.get(name);
    scripts.set(name, { name, count: count + (sum?.count ?? 0), selfMs: selfMs + (sum?.selfMs ?? 0) });
  }
  const mean = (frames.totalMs / frames.count).toFixed(3);
  return [
    `${frames.count} frames: ${mean} ms each on average, and ${frames.longestMs.toFixed(3)} ms at most.`,
    "Each row is its own time, without what it calls. Profiling makes engine calls slower.",
    ...section("script", [...scripts.values()]),
    ...section("callback", ofKind("callback")),
    ...section("engine function", ofKind("call")),
    ...section("the engine's own work", ofKind("phase")),
    "",
  ].join("\n");
}

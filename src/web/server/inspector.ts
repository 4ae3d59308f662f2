// Gathers what the side panel shows of a running game.
import { place } from "../../host/errors.js";
import { reloadHeadline } from "../../play/reload-notice.js";
import type { GameEvent, RunningGame } from "../../play/running-game.js";
import type { Inspection, JournalEntry, View } from "../protocol.js";
import { Journal } from "./journal.js";
import { callbackRows, stateRows } from "./summaries.js";

const KEPT_FRAMES = 120;
const DETAIL_EVERY_MS = 200;
/** A large state is copied less often, so that looking at it takes at most this share of the time. */
const DETAIL_SHARE = 0.05;

/** How far one page has read. */
export class Bookmark {
  view: View = "log";
  entries = 0;
  frames = 0;
  detailDue = 0;
}

export class Inspector {
  private readonly journal = new Journal();
  /** Milliseconds by script, for each of the latest frames. */
  private times: Map<string, number>[] = [];
  private frames = 0;

  constructor(private readonly running: RunningGame) {
    running.listen((event) => this.hear(event));
  }

  note(kind: JournalEntry["kind"], text: string, script?: string): void {
    this.journal.add({ kind, text, script, frame: this.running.host.frame });
  }

  /** Call after each frame. */
  measure(): void {
    this.times.push(new Map(this.running.host.engine.scripts.all.map(({ name, frameMs }) => [name, frameMs])));
    if (this.times.length > KEPT_FRAMES) this.times.shift();
    this.frames++;
  }

  /** What is new since the bookmark, which it moves on. */
  inspect(bookmark: Bookmark, paused: boolean): Inspection {
    const { host } = this.running;
    const { scripts, callbacks } = host.stats();
    const frames = this.times.slice(Math.max(this.times.length - (this.frames - bookmark.frames), 0));
    const news = this.journal.after(bookmark.entries);
    Object.assign(bookmark, { entries: this.journal.total, frames: this.frames });
    return {
      frame: host.frame,
      paused,
      scripts: scripts.map((script) => ({ ...script, times: frames.map((times) => times.get(script.name) ?? 0) })),
      callbackCount: callbacks,
      ...news,
      ...this.detail(bookmark),
    };
  }

  private detail(bookmark: Bookmark): Pick<Inspection, "state" | "callbacks"> {
    const started = performance.now();
    if (bookmark.view === "log" || started < bookmark.detailDue) return {};
    const { host } = this.running;
    const detail = bookmark.view === "state" ? { state: stateRows(host) } : { callbacks: callbackRows(host) };
    bookmark.detailDue = started + Math.max(DETAIL_EVERY_MS, (performance.now() - started) / DETAIL_SHARE);
    return detail;
  }

  private hear(event: GameEvent): void {
    if (event.type === "host") {
      this.times = [];
      this.note("started", this.journal.total === 0 ? "Started" : "Restarted");
    } else if (event.type === "log") this.note(event.entry.level, event.entry.message, event.entry.script);
    else {
      if (event.error) this.note("error", `${place(event.error)}: ${event.error.message}`);
      if (event.type !== "reload") return;
      this.note(event.error ? "rejected" : "reloaded", reloadHeadline(event));
      for (const note of event.report?.notes ?? []) this.note("note", note, event.name);
    }
  }
}

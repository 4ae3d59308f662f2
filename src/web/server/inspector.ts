// Gathers what the side panel shows of a running game.
import { place } from "../../host/errors.js";
import { reloadHeadline } from "../../play/reload-notice.js";
import type { GameEvent, RunningGame } from "../../play/running-game.js";
import type { Inspection, JournalEntry, View } from "../protocol.js";
import { FrameTimes } from "./frame-times.js";
import { Journal, type JournalMark } from "./journal.js";
import { callbackRows, stateRows } from "./summaries.js";

const DETAIL_EVERY_MS = 200;
/** A large state is copied less often, so that looking at it takes at most this share of the time. */
const DETAIL_SHARE = 0.05;

/** What one page looks at, and how far it has read. */
export class Bookmark {
  view: View = "log";
  opened: ReadonlySet<string> = new Set();
  showsBoxes = false;
  readonly journal: JournalMark = { revision: 0, count: 0 };
  detailDue = 0;
}

export class Inspector {
  private readonly journal = new Journal();
  private times = new FrameTimes();

  constructor(private readonly running: RunningGame) {
    running.listen((event) => this.hear(event));
  }

  note(kind: JournalEntry["kind"], text: string, script?: string): void {
    const { frame, inFrame } = this.running.host.engine.core;
    this.journal.add({ kind, text, script, frame }, inFrame ? frame + 1 : frame);
  }

  /** The game as it is now, with what is new in its log since the bookmark, which it moves on. */
  inspect(bookmark: Bookmark, paused: boolean): Omit<Inspection, "timeline"> {
    const { host } = this.running;
    const { scripts, callbacks } = host.stats();
    return {
      frame: host.frame,
      paused,
      scripts: scripts.map((script) => ({ ...script, times: this.times.before(host.frame, script.name) })),
      callbackCount: callbacks,
      ...this.journal.read(bookmark.journal, host.frame),
      ...this.detail(bookmark),
    };
  }

  private detail(bookmark: Bookmark): Pick<Inspection, "state" | "callbacks"> {
    const started = performance.now();
    const { host } = this.running;
    // When a debugger holds a script in the middle of a call, no later report will come.
    const isDue = started >= bookmark.detailDue || host.engine.core.calls.depth > 0;
    if (bookmark.view === "log" || !isDue) return {};
    const detail =
      bookmark.view === "state" ? { state: stateRows(host, bookmark.opened) } : { callbacks: callbackRows(host) };
    bookmark.detailDue = started + Math.max(DETAIL_EVERY_MS, (performance.now() - started) / DETAIL_SHARE);
    return detail;
  }

  private hear(event: GameEvent): void {
    if (event.type === "host") {
      const { engine } = event.host;
      this.times = new FrameTimes();
      engine.loop.on("end", () => this.running.isRepeating || this.times.measure(engine));
      this.journal.restart();
      this.note("started", this.journal.isEmpty ? "Started" : "Restarted");
    } else if (event.type === "cut") this.journal.cut(event.frame);
    else if (event.type === "log") this.note(event.entry.level, event.entry.message, event.entry.script);
    else {
      if (event.error) this.note("error", `${place(event.error)}: ${event.error.message}`);
      if (event.type !== "reload") return;
      this.note(event.error ? "rejected" : "reloaded", reloadHeadline(event));
      for (const note of event.report?.notes ?? []) this.note("note", note, event.name);
    }
  }
}

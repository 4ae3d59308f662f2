// The log: what scripts print, errors, reloads, and the prompt's answers.
import type { Inspection, JournalEntry } from "../../protocol.js";
import { addAction } from "../actions.js";
import { byId, element } from "../dom.js";

const MAX_ROWS = 500;
/** Within this many pixels of the end, the view follows new lines. */
const FOLLOW_PIXELS = 24;

type Line = Omit<JournalEntry, "id">;

export class LogView {
  private readonly root = byId("log-view");
  private following = true;
  /** The ids of the latest entry, and of the latest that has been cleared away. A rewind brings entries again. */
  private latest = 0;
  private cleared = 0;
  private last: { entry: Line; count: number; badge: HTMLElement } | undefined;

  constructor() {
    const { root } = this;
    root.addEventListener("scroll", () => {
      this.following = root.scrollHeight - root.scrollTop - root.clientHeight < FOLLOW_PIXELS;
    });
    new ResizeObserver(() => this.following && this.scrollToEnd()).observe(root);
    addAction("clear", () => {
      this.cleared = this.latest;
      this.empty();
    });
  }

  /** A new connection brings a log of its own. */
  begin(): void {
    [this.latest, this.cleared] = [0, 0];
    this.empty();
  }

  show({ entries: all, skipped, replacesLog }: Inspection): void {
    if (replacesLog) this.empty();
    const entries = all.filter(({ id }) => id > this.cleared);
    const [first] = entries;
    if (!first) return;
    this.latest = Math.max(this.latest, ...entries.map(({ id }) => id));
    if (skipped > 0 && entries.length === all.length)
      this.append({ kind: "warn", text: `${skipped} lines are only in the terminal`, frame: first.frame });
    for (const entry of entries) this.append(entry);
    while (this.root.childElementCount > MAX_ROWS) this.root.firstElementChild?.remove();
    if (this.following) this.scrollToEnd();
  }

  scrollToEnd(): void {
    this.following = true;
    this.root.scrollTop = this.root.scrollHeight;
  }

  private empty(): void {
    this.root.replaceChildren();
    this.last = undefined;
    this.following = true;
  }

  private append(entry: Line): void {
    const { kind, text, script, frame } = entry;
    const { last } = this;
    if (last?.entry.text === text && last.entry.kind === kind && last.entry.script === script) {
      last.badge.textContent = `×${++last.count}`;
      return;
    }
    const badge = element("span", "repeats");
    const parts = [
      element("span", "when", kind === "asked" ? "›" : String(frame)),
      element("span", "text", text),
      badge,
    ];
    this.root.append(element("div", `entry ${kind}`, ...parts, element("span", "source", script ?? "")));
    this.last = { entry, count: 1, badge };
  }
}

// The log: what scripts print, errors, reloads, and the prompt's answers.
import type { JournalEntry } from "../../protocol.js";
import { addAction } from "../actions.js";
import { byId, element } from "../dom.js";

const MAX_ROWS = 500;
/** Within this many pixels of the end, the view follows new lines. */
const FOLLOW_PIXELS = 24;

export class LogView {
  private readonly root = byId("log-view");
  private following = true;
  private last: { entry: JournalEntry; count: number; badge: HTMLElement } | undefined;

  constructor() {
    const { root } = this;
    root.addEventListener("scroll", () => {
      this.following = root.scrollHeight - root.scrollTop - root.clientHeight < FOLLOW_PIXELS;
    });
    new ResizeObserver(() => this.following && this.scrollToEnd()).observe(root);
    addAction("clear", () => this.clear());
  }

  clear(): void {
    this.root.replaceChildren();
    this.last = undefined;
    this.following = true;
  }

  add(entries: readonly JournalEntry[], skipped: number): void {
    const [first] = entries;
    if (!first) return;
    if (skipped > 0)
      this.append({ kind: "warn", text: `${skipped} lines are only in the terminal`, frame: first.frame });
    for (const entry of entries) this.append(entry);
    while (this.root.childElementCount > MAX_ROWS) this.root.firstElementChild?.remove();
    if (this.following) this.scrollToEnd();
  }

  scrollToEnd(): void {
    this.following = true;
    this.root.scrollTop = this.root.scrollHeight;
  }

  private append(entry: JournalEntry): void {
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

// The latest lines of a run's log, for pages that come late or look away.
import type { JournalEntry } from "../protocol.js";

const KEPT_ENTRIES = 500;
const MAX_CHARACTERS = 4000;

export class Journal {
  private entries: JournalEntry[] = [];
  /** How many there have ever been. */
  total = 0;

  add(entry: JournalEntry): void {
    this.entries.push({ ...entry, text: shortened(entry.text, MAX_CHARACTERS) });
    this.total++;
    if (this.entries.length >= 2 * KEPT_ENTRIES) this.entries = this.entries.slice(-KEPT_ENTRIES);
  }

  /** What came after the first `seen`, and how much of that is gone. */
  after(seen: number): { entries: JournalEntry[]; skipped: number } {
    const count = Math.min(this.total - seen, KEPT_ENTRIES);
    return { entries: this.entries.slice(this.entries.length - count), skipped: this.total - seen - count };
  }
}

export function shortened(text: string, characters: number): string {
  return text.length > characters ? `${text.slice(0, characters)}…` : text;
}

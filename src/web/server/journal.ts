// The latest lines of a run's log, for pages that come late, look away or go back in time.
import type { Inspection, JournalEntry } from "../protocol.js";

const SHOWN_ENTRIES = 500;
/** Enough for a minute of a line in each frame, in a few megabytes. */
const KEPT = { entries: 5000, characters: 1_000_000 };
const MAX_CHARACTERS = 4000;

/** How much of the journal one page has. */
export interface JournalMark {
  revision: number;
  count: number;
}

export class Journal {
  /** In the order of `position`, the first one of the timeline at which an entry shows. */
  private lines: { readonly entry: JournalEntry; position: number }[] = [];
  private dropped = 0;
  private characters = 0;
  private lastId = 0;
  /** Goes up with each change that is not at the end. */
  private revision = 0;

  get isEmpty(): boolean {
    return this.lastId === 0;
  }

  add(line: Omit<JournalEntry, "id">, position: number): void {
    const entry = { ...line, id: ++this.lastId, text: shortened(line.text, MAX_CHARACTERS) };
    const index = this.countAt(position);
    if (index < this.lines.length) this.revision++;
    this.lines.splice(index, 0, { entry, position });
    this.characters += entry.text.length;
    if (this.lines.length >= 2 * KEPT.entries || this.characters >= 2 * KEPT.characters) this.dropOldest();
  }

  /** The game starts again. What it has said so far shows at every position. */
  restart(): void {
    for (const line of this.lines) line.position = 0;
  }

  /** Forgets what came after a position. */
  cut(position: number): void {
    const gone = this.lines.splice(this.countAt(position));
    for (const { entry } of gone) this.characters -= entry.text.length;
    if (gone.length > 0) this.revision++;
  }

  /** What a page needs to show the log as it was at a position. It moves the mark on. */
  read(mark: JournalMark, position: number): Pick<Inspection, "entries" | "skipped" | "replacesLog"> {
    const end = this.countAt(position);
    const count = this.dropped + end;
    const replacesLog = mark.revision !== this.revision || count < mark.count;
    const missing = replacesLog ? count : count - mark.count;
    const shown = Math.min(missing, end, SHOWN_ENTRIES);
    Object.assign(mark, { revision: this.revision, count });
    return {
      entries: this.lines.slice(end - shown, end).map(({ entry }) => entry),
      skipped: missing - shown,
      replacesLog,
    };
  }

  private countAt(position: number): number {
    return this.lines.findLastIndex((line) => line.position <= position) + 1;
  }

  private dropOldest(): void {
    let count = 0;
    for (const { entry } of this.lines) {
      if (this.lines.length - count <= KEPT.entries && this.characters <= KEPT.characters) break;
      this.characters -= entry.text.length;
      count++;
    }
    this.lines = this.lines.slice(count);
    this.dropped += count;
  }
}

export function shortened(text: string, characters: number): string {
  return text.length > characters ? `${text.slice(0, characters)}…` : text;
}

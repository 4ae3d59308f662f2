// A short word over the game for each reload or recording, and what it has to add.
import type { JournalEntry } from "../../protocol.js";
import { byId, element } from "../dom.js";

const SHOWN_MS = 2400;
/** Whole sentences, for someone who is looking at an editor. */
const NOTES_SHOWN_MS = 12_000;
const MAX_SHOWN = 4;
const MAX_NOTES = 4;
const ANNOUNCED: readonly JournalEntry["kind"][] = ["reloaded", "rejected", "started", "timeline"];

export function announce(entries: readonly JournalEntry[]): void {
  const list = byId("notices");
  for (const [index, { kind, text }] of entries.entries()) {
    if (!ANNOUNCED.includes(kind)) continue;
    const notes = notesAfter(entries, index);
    const notice = element("div", `notice ${kind}`, text, ...notes.map((note) => element("p", "note", note)));
    list.append(notice);
    // Those with notes are the last to give way.
    const older = [...list.children].slice(0, -1);
    if (older.length >= MAX_SHOWN) (older.find((each) => each.childElementCount === 0) ?? older[0])?.remove();
    setTimeout(() => notice.remove(), notes.length > 0 ? NOTES_SHOWN_MS : SHOWN_MS);
  }
}

function notesAfter(entries: readonly JournalEntry[], index: number): string[] {
  const notes: string[] = [];
  for (const { kind, text } of entries.slice(index + 1)) {
    if (kind !== "note") break;
    notes.push(text);
  }
  if (notes.length <= MAX_NOTES) return notes;
  return [...notes.slice(0, MAX_NOTES - 1), `The log has ${notes.length - MAX_NOTES + 1} more notes.`];
}

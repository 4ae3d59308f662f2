// Reads the lock: the slot of every function that a spec ever had, and the shape of all that it promises.
import type { SpecSource } from "./errors.js";
import { Problems } from "./errors.js";
import type { Fn } from "./model.js";
import { cleanText } from "./text.js";

export const LOCK_VERSION = 1;

export interface LockEntry {
  /** What it is and its name: `fn timers.after`, `get Entity.x`, `struct Vec2`, `value Key.left`. */
  readonly key: string;
  /** The rest of its declaration, as the IDL writes it. */
  readonly shape: string;
  readonly slot?: number;
}

export interface Lock {
  readonly entries: ReadonlyMap<string, LockEntry>;
  /** Functions that were removed. Their slots stay empty. */
  readonly retired: readonly LockEntry[];
  readonly nextSlot: number;
}

export function functionKey({ role, owner, name }: Fn): string {
  return `${role === "call" ? "fn" : role} ${owner}.${name}`;
}

const ENTRY = /^(?:(\d{1,9}) (retired )?)?((?:fn|get|set|struct|value|flag|const|handle|interface) [\w.]+)(.*)$/s;
const RESTORE = "Restore the lock from version control, and run trestle gen again.";

export function readLock({ file, text }: SpecSource): Lock {
  const source = { file, text: cleanText(text) };
  const problems = new Problems();
  const entries = new Map<string, LockEntry>();
  const retired: LockEntry[] = [];
  const slots = new Set<number>();
  let nextSlot = 0;
  let hasVersion = false;
  for (const { 0: written, index } of source.text.matchAll(/[^\n]+/g)) {
    const line = written.trim();
    const at = { source, offset: index, length: written.length };
    if (line === "" || line.startsWith("#")) continue;
    if (!hasVersion) {
      const version = /^trestle-lock (\d+)$/.exec(line)?.[1];
      if (!version) problems.fail(at, "This is not a lock file.", RESTORE);
      if (Number(version) !== LOCK_VERSION) {
        problems.fail(at, `This lock has version ${version}; this Trestle reads ${LOCK_VERSION}.`, "Update Trestle.");
      }
      hasVersion = true;
      continue;
    }
    const [, number, isRetired, key, shape = ""] = ENTRY.exec(line) ?? [];
    const slot = number === undefined ? undefined : Number(number);
    if (key === undefined) problems.add(at, "This line of the lock is damaged.", RESTORE);
    else if ((slot !== undefined && slots.has(slot)) || (!isRetired && entries.has(key))) {
      const hint = "If two branches each added it, delete the newer line and run trestle gen again.";
      problems.add(at, `The lock has ${slots.has(slot ?? -1) ? `slot ${slot}` : key} twice.`, hint);
    } else if (isRetired) retired.push({ key, shape, slot });
    else entries.set(key, { key, shape, slot });
    if (slot !== undefined) slots.add(slot);
    nextSlot = Math.max(nextSlot, (slot ?? -1) + 1);
  }
  if (!hasVersion) problems.add({ source, offset: 0, length: 1 }, "The lock is empty.", RESTORE);
  problems.throwIfAny();
  return { entries, retired, nextSlot };
}

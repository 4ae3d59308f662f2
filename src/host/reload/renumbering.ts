// An edit that changes how many ids the top level draws must not give the things after it each other's.
import type { Attempt } from "./attempt.js";
import { Retry, StartAgain } from "./lessons.js";
import type { Merge, Moved } from "./merge.js";
import type { Statement } from "./outline.js";
import { lastOf } from "./paths.js";
import type { Located } from "./program.js";

/** If the top level now draws other ids than it did, what the game has done to one thing would go to another. */
export function keepIds(
  { journal: { start, program }, plan, lessons }: Attempt,
  again: readonly Located<Statement>[],
  merge: Merge,
): void {
  const callers = again.filter((statement) => program.stepOf(statement)?.ran.size);
  const copied = plan.gaps.length > 0 ? merge.findCopiedId() : undefined;
  if (copied !== undefined) throw new StartAgain(`the edit removes an id that the game has listed inside ${copied}`);
  const renumbering = merge.movedCounters.filter((counter) => merge.hasRenumbered(counter));
  if (renumbering.length === 0) return;
  const called = callers.flatMap((each) => program.calledBy(program.stepOf(each)).map(({ code }) => code));
  const isDrawnFrom = ({ thing, key }: Moved): boolean => {
    const names = [String(key), start.nameOf(thing)].map(lastOf);
    return called.some(({ text }) => names.some((name) => countsOn(text, name)));
  };
  const moved = renumbering.filter(isDrawnFrom);
  const [gap, other] = plan.gaps;
  const next = gap && !other && callers.find(({ file, code }) => file === gap.file && code.line >= gap.line);
  if (moved.length === 0 || (gap && !next && !other)) return;
  if (next && moved.every(({ by }) => by < 0) && !lessons.skips.has(next.code)) {
    const skips = moved.flatMap(({ thing, key, by }) => {
      const place = start.pathTo(thing);
      return place ? { scope: place.scope, path: [...place.path, String(key)], by: -by } : [];
    });
    lessons.skips.set(next.code, skips);
    throw new Retry();
  }
  if (new Set(called).size === called.length) return;
  const [{ thing, key }] = moved as [Moved];
  throw new StartAgain(`the edit changes which ids its statements get from ${start.nameOf(thing) || String(key)}`);
}

/** Whether these tokens take the next number from a counter, in any of the ways that the three languages have. */
function countsOn(text: string, name: string): boolean {
  const parts = ` ${text} `.split(` ${name} `);
  return parts.some(
    (after, index) =>
      index > 0 && (/^(\+\+|\+=? 1) /.test(after) || /(\+\+|next \()( \S+ \.)*$/.test(parts[index - 1] as string)),
  );
}

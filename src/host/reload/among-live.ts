// Runs an added statement, or starts a loop again, among the live values. What it does counts as the top level's work.
import type { Attempt } from "./attempt.js";
import type { Call } from "./call-log.js";
import { changedKeys, isThing, withFields } from "./contents.js";
import { findCounts } from "./counts.js";
import type { Contents } from "./editor.js";
import { Retry } from "./lessons.js";
import type { Statement } from "./outline.js";
import type { Located, Step } from "./program.js";

/** `waits` are those of a loop that starts again. */
export function runAmongLive(attempt: Attempt, statement: Located<Statement>, waits?: readonly Call[]): void {
  const { journal, things, replay, plan, lessons } = attempt;
  const { file, code } = statement;
  const before = journal.start.readLive(things, attempt.reachOf([statement]));
  const declared = journal.start.contents;
  attempt.run([statement], waits);
  for (const { offered } of replay.offers.splice(0)) offered.cancel();
  const start = journal.start.absorb(things, before);
  const changed = [...before.keys()].filter(
    (thing) => start.contents.get(thing) !== journal.start.contents.get(thing) && start.fileOf(thing) === undefined,
  );

  const isData = (path: string): boolean => {
    const value = start.valueAt(plan.usage.scopeOf(file, path), path);
    return isThing(value) && things.read(value).kind === "data";
  };
  if (waits && (changed.length > 0 || [...code.assigns].some(isData))) {
    lessons.unrestartable.add(code);
    throw new Retry();
  }
  // What later statements compute from a list has to follow. A library's own structures take the addition as they are.
  for (const thing of code.acts && !waits ? changed : []) {
    const isPlain =
      journal.program.stepOf(statement)?.ran.size === 0 ||
      changedKeys(before.get(thing) as Contents, things.read(thing)).length === 0;
    if (!isPlain || !plan.usage.isReadAfter(statement, thing, plan.added)) continue;
    for (const { scope, name } of journal.start.nearestVariables(thing)) lessons.rebuilt.add(scope, name);
    lessons.early.add(code);
    throw new Retry();
  }
  // A number that rises while nothing is made is no id.
  const makes =
    code.assigns.size > 0 ||
    changed.some((thing) => sizeOf(start.contents.get(thing)) > sizeOf(journal.start.contents.get(thing)));
  const step = journal.program.stepOf(statement) as Step;
  const [counts, counted] = makes && step.ran.size > 0 ? findCounts(things, journal.start, start, before) : [[], start];
  step.counts = counts;
  journal.keepStart(counted, false);

  // A declaration that is added for a variable which the game has set already leaves it the game's value.
  for (const name of code.acts || code.imports.length > 0 ? [] : code.assigns) {
    const scope = things.scope(plan.usage.scopeOf(file, name));
    const [was, now] = [before.get(scope), things.read(scope)];
    if (was?.fields.has(name) && !declared.get(scope)?.fields.has(name) && !isThing(now.fields.get(name))) {
      things.write(scope, { fields: withFields(now, was, [name]), items: now.items });
    }
  }
}

function sizeOf(contents: Contents | undefined): number {
  return contents ? contents.fields.size + contents.items.length : 0;
}

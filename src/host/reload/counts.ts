// Keeps the ids that a top level draws from a counter. An added statement draws from where the game has counted to,
// and has to get the same ones when it runs again. So do the statements after one that was removed.
import { changedKeys, isThing } from "./contents.js";
import type { Contents, Item, Thing, Things } from "./editor.js";
import type { Step } from "./program.js";
import type { StartingValues } from "./starting-values.js";

/** A number that a statement counted up, by its path from a scope, and what it was before. */
export interface Count {
  readonly scope: string;
  readonly path: readonly string[];
  readonly from: number | bigint;
}

export function isWhole(item: Item | undefined): item is number | bigint {
  return typeof item === "bigint" || Number.isInteger(item);
}

export function plus(count: number | bigint, by: number): Item {
  return typeof count === "bigint" ? count + BigInt(by) : count + by;
}

/** Finds them among objects that held `before`. In the `absorbed` starting values, they stay where they stood. */
export function findCounts(
  things: Things,
  start: StartingValues,
  absorbed: StartingValues,
  before: ReadonlyMap<Thing, Contents>,
): [Count[], StartingValues] {
  const [counts, changes] = [[] as Count[], new Map<Thing, Contents>()];
  for (const [thing, was] of before) {
    if (absorbed.contents.get(thing) === start.contents.get(thing)) continue;
    const now = things.read(thing);
    for (const key of changedKeys(was, now)) {
      const [first, from, to] = [start.contents.get(thing), was, now].map((contents) => contents?.fields.get(key));
      const place =
        isWhole(first) && isWhole(from) && isWhole(to) && to > from && typeof key === "string" && start.pathTo(thing);
      if (!place) continue;
      counts.push({ scope: place.scope, path: [...place.path, key], from });
      const contents = changes.get(thing) ?? (absorbed.contents.get(thing) as Contents);
      changes.set(thing, { ...contents, fields: new Map(contents.fields).set(key, first) });
    }
  }
  return [counts, absorbed.with(changes)];
}

/** Ids that a statement which is gone had drawn. They are passed over, so that later statements keep theirs. */
export interface Skip extends Omit<Count, "from"> {
  readonly by: number;
}

/** Runs `work` with these counts as they were for it. Afterwards they go on from where they stood. */
export function withCounts(things: Things, { counts, skips }: Pick<Step, "counts" | "skips">, work: () => void): void {
  const change = ({ scope, path }: Omit<Count, "from">, to: (value: number | bigint) => Item): Item | undefined => {
    let holder: Item | undefined = things.scope(scope);
    for (const key of path.slice(0, -1)) holder = isThing(holder) ? things.read(holder).fields.get(key) : undefined;
    if (!isThing(holder)) return undefined;
    const [{ fields, items }, key] = [things.read(holder), path.at(-1) as string];
    const value = fields.get(key);
    if (isWhole(value)) things.write(holder, { fields: new Map(fields).set(key, to(value)), items });
    return value;
  };
  for (const skip of skips) change(skip, (value) => plus(value, skip.by));
  const stood = counts.map((count) => change(count, () => count.from));
  work();
  for (const [index, count] of counts.entries()) {
    const value = stood[index];
    if (isWhole(value)) change(count, () => value);
  }
}

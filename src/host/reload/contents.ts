// Compares the contents of objects, and makes one object's difference in another.
import { align } from "./align.js";
import { type Contents, type Item, Thing } from "./editor.js";

export type Held = Pick<Contents, "fields" | "items">;

export function isThing(item: Item | undefined): item is Thing {
  return item instanceof Thing;
}

export function isWritable({ kind }: Contents): boolean {
  return kind === "data" || kind === "code";
}

export function* partsOf({ fields, items }: Held): Generator<Thing> {
  for (const [key, value] of fields) {
    if (isThing(key)) yield key;
    if (isThing(value)) yield value;
  }
  for (const item of items) if (isThing(item)) yield item;
}

export function sameItems(a: readonly Item[], b: readonly Item[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}

export function changedKeys(before: Held, after: Held): Item[] {
  const keys: Item[] = [];
  for (const [key, value] of before.fields) if (!Object.is(value, after.fields.get(key))) keys.push(key);
  for (const key of after.fields.keys()) if (!before.fields.has(key)) keys.push(key);
  return keys;
}

export function sameContents(a: Held, b: Held): boolean {
  return sameItems(a.items, b.items) && changedKeys(a, b).length === 0;
}

/** `target` with the fields of these keys as `source` has them. */
export function withFields(target: Held, source: Held, keys: readonly Item[]): Map<Item, Item> {
  const fields = new Map(target.fields);
  for (const key of keys) {
    const value = source.fields.get(key);
    if (value === undefined) fields.delete(key);
    else fields.set(key, value);
  }
  return fields;
}

/** Does to `live` what turned `before` into `after`. An item that the game took out stays out. */
export function mergeItems(before: readonly Item[], after: readonly Item[], live: readonly Item[]): readonly Item[] {
  if (sameItems(before, after)) return live;
  if (sameItems(before, live)) return after;
  const isGrid = before.length === after.length && before.length === live.length && !before.some(isThing);
  if (isGrid)
    return live.map((item, index) => (Object.is(before[index], after[index]) ? item : (after[index] as Item)));

  const itself = (item: Item): Item => item;
  const bothPlain = (a: Item, b: Item): number => Number(!isThing(a) && !isThing(b));
  const places = align(live, before, [itself], bothPlain);
  const olds = align(before, after, [itself], bothPlain);
  const slots = live.map((item) => [item]);
  const staying = new Set(olds);
  for (const [old, place] of places.entries()) if (place !== undefined && !staying.has(old)) slots[place] = [];
  // From the end, so that each new item goes before the old one that follows it.
  const appended: Item[] = [];
  let next = appended;
  for (let index = after.length - 1; index >= 0; index--) {
    const [item, old] = [after[index] as Item, olds[index]];
    const slot = old === undefined ? undefined : slots[places[old] ?? -1];
    if (old === undefined) next.unshift(item);
    if (!slot) continue;
    if (!Object.is(item, before[old as number])) slot[0] = item;
    next = slot;
  }
  return [...slots.flat(), ...appended];
}

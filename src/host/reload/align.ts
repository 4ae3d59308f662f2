// Finds which items of a new list are which items of an old one.

/** How far ahead an item's earlier self is looked for, among those that no key has matched. */
const LOOK_AHEAD = 40;

/** Items with the same key are the same. `undefined` matches nothing. */
export type Key<T> = (item: T, isNew: boolean) => unknown;

/**
 * Gives, for each new item, the index of its old one. The first key must be the strictest. Items that no key
 * matches are compared with those that lie between the same neighbours, and a `likeness` of 0 never matches.
 */
export function align<T>(
  olds: readonly T[],
  news: readonly T[],
  keys: readonly Key<T>[],
  likeness?: (old: T, item: T) => number,
): (number | undefined)[] {
  const found: (number | undefined)[] = new Array(news.length).fill(undefined);
  const taken = new Uint8Array(olds.length);
  let left = Math.min(olds.length, news.length);
  const join = (index: number, old: number): void => {
    found[index] = old;
    taken[old] = 1;
    left--;
  };

  for (const [rank, key] of keys.entries()) {
    if (left === 0) return found;
    const oldKeys = olds.map((item, index) => (taken[index] ? undefined : key(item, false)));
    const newKeys = news.map((item, index) => (found[index] === undefined ? key(item, true) : undefined));
    const isSame = (index: number, old: number): boolean =>
      newKeys[index] !== undefined &&
      Object.is(newKeys[index], oldKeys[old]) &&
      found[index] === undefined &&
      !taken[old];
    if (rank === 0) {
      // Equal items keep their places where they can.
      for (let at = 0; isSame(at, at); at++) join(at, at);
      for (let back = 1; isSame(news.length - back, olds.length - back); back++)
        join(news.length - back, olds.length - back);
      if (olds.length === news.length) for (let at = 0; at < olds.length; at++) if (isSame(at, at)) join(at, at);
    }
    const oldGroups = groups(oldKeys, (index) => !taken[index]);
    for (const [value, group] of groups(newKeys, (index) => found[index] === undefined)) {
      const others = oldGroups.get(value) ?? [];
      if (rank > 0 && others.length !== group.length) continue;
      for (const [at, old] of others.slice(0, group.length).entries()) join(group[at] as number, old);
    }
  }

  if (!likeness) return found;
  let first = 0;
  for (let index = 0; index < news.length && left > 0; index++) {
    if (found[index] === undefined) {
      const old = nearest(index, first);
      if (old !== undefined) join(index, old);
    }
    first = (found[index] ?? first - 1) + 1;
  }
  return found;

  /** The old item that is most like this one, unless a later new item is still more like that. */
  function nearest(index: number, from: number): number | undefined {
    const score = (old: number, at: number): number => likeness?.(olds[old] as T, news[at] as T) ?? 0;
    let [best, most]: [number | undefined, number] = [undefined, 0];
    for (let old = from; old < Math.min(olds.length, from + LOOK_AHEAD) && !taken[old] && most < 1; old++) {
      const like = score(old, index);
      if (like > most) [best, most] = [old, like];
    }
    if (best === undefined || most >= 1) return best;
    for (let at = index + 1; at < Math.min(news.length, index + LOOK_AHEAD) && found[at] === undefined; at++) {
      if (score(best, at) > most) return undefined;
    }
    return best;
  }
}

function groups(keys: readonly unknown[], isFree: (index: number) => boolean): Map<unknown, number[]> {
  const byKey = new Map<unknown, number[]>();
  for (const [index, key] of keys.entries()) if (key !== undefined && isFree(index)) addTo(byKey, key, index);
  return byKey;
}

export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

// Where two versions of a list begin to differ, from either end.

/** How many items two lists share at their start, and how many of the rest at their end. */
export function sharedEnds<T>(
  olds: readonly T[],
  news: readonly T[],
  isSame: (old: T, item: T) => boolean = Object.is,
): [head: number, tail: number] {
  const most = Math.min(olds.length, news.length);
  let [head, tail] = [0, 0];
  while (head < most && isSame(olds[head] as T, news[head] as T)) head++;
  while (head + tail < most && isSame(olds.at(-1 - tail) as T, news.at(-1 - tail) as T)) tail++;
  return [head, tail];
}

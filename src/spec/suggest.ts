// "Did you mean" for any misspelt name.

/** A script chooses how many services there are, and a comparison can take tens of microseconds. */
const MOST_COMPARED = 2000;
const SHORTEST_ENDING = 4;

/** The nearest candidate, if one is near enough to be a slip or a variant. Case and underscores do not count. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const fold = (text: string): string => text.slice(0, 64).toLowerCase().replaceAll("_", "");
  const wanted = fold(name);
  let best: string | undefined;
  let variant: string | undefined;
  let bestDistance = wanted.length < 2 ? 1 : Math.max(1, Math.floor(wanted.length / 3)) + 1;
  let compared = 0;
  for (const candidate of candidates) {
    if (++compared > MOST_COMPARED) break;
    const folded = fold(candidate);
    if (variant === undefined && isVariant(wanted, folded)) variant = candidate;
    if (Math.abs(wanted.length - folded.length) >= bestDistance) continue;
    const distance = editDistance(wanted, folded);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best ?? variant;
}

/** "int" for "integer", "1" for "digit1", or "arrowleft" for "left". */
function isVariant(wanted: string, known: string): boolean {
  if (wanted === "") return false;
  if (/^\d+$/.test(wanted)) return known.endsWith(wanted);
  return known.startsWith(wanted) || (known.length >= SHORTEST_ENDING && wanted.endsWith(known));
}

/** A sentence to append to a message, with a space in front; or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const best = nearest(name, candidates);
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (last[j] as number) + 1,
        (row[j - 1] as number) + 1,
        (last[j - 1] as number) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? (beforeLast[j - 2] as number) + 1 : Number.POSITIVE_INFINITY,
      );
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length] as number;
}

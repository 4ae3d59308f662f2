// Comparisons that say where two values differ.
import type { Data } from "../host/data.js";
import { describeDifference } from "./line-diff.js";
import { fitsOneLine, isMap, show, showKey, showLines } from "./show.js";

/** Characters shown on each side of the first one that differs in a long value. */
const AROUND = 40;

export interface Comparison {
  /** How far apart two numbers may be. */
  readonly tolerance?: number | undefined;
  readonly message?: string | undefined;
  /** The values are Lua's: lists start at 1, and an empty table is both a list and a map. */
  readonly fromLua?: boolean;
}

interface Difference {
  readonly path: string;
  readonly actual: Data | undefined;
  readonly expected: Data | undefined;
}

/** Throws an error that shows the difference, if there is one. */
export function compare(actual: Data, expected: Data, comparison: Comparison): void {
  const { tolerance = 0, message } = comparison;
  if (!(tolerance >= 0)) throw new RangeError(`tolerance must be a number from 0 up, not ${tolerance}`);
  const difference = firstDifference(actual, expected, comparison, "");
  if (!difference) return;
  const [wanted, found] = excerpts(difference);
  const where = difference.path && `at ${difference.path.replace(/^\./, "")}: `;
  const within = tolerance > 0 && typeof difference.expected === "number" ? ` ± ${tolerance}` : "";
  const heading = `${message ? `${message}: ` : ""}${where}expected ${wanted}${within}, got ${found}`;
  const [before, after] = [showLines(expected), showLines(actual)];
  if (before.length === 1 && after.length === 1) throw new Error(heading);
  throw new Error(`${heading}\n${describeDifference(before, after)}`);
}

function firstDifference(
  actual: Data | undefined,
  expected: Data | undefined,
  comparison: Comparison,
  path: string,
): Difference | undefined {
  const here = { path, actual, expected };
  if (actual === undefined || expected === undefined) return here;
  if (Array.isArray(actual) && Array.isArray(expected)) {
    for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
      const step = `[${index + Number(comparison.fromLua ?? false)}]`;
      const found = firstDifference(actual[index], expected[index], comparison, path + step);
      if (found) return found;
    }
    return undefined;
  }
  if (isMap(actual) && isMap(expected)) {
    const own = (map: Record<string, Data>, key: string) => (Object.hasOwn(map, key) ? map[key] : undefined);
    for (const key of [...new Set([...Object.keys(expected), ...Object.keys(actual)])].sort()) {
      const step = showKey(key) === key ? `.${key}` : `[${showKey(key)}]`;
      const found = firstDifference(own(actual, key), own(expected, key), comparison, path + step);
      if (found) return found;
    }
    return undefined;
  }
  const [found, wanted] = [show(actual), show(expected)];
  if (found === wanted || (comparison.fromLua && ["[]{}", "{}[]"].includes(found + wanted))) return undefined;
  const isNear =
    typeof actual === "number" &&
    typeof expected === "number" &&
    Math.abs(actual - expected) <= (comparison.tolerance ?? 0);
  return isNear ? undefined : here;
}

/** Long values are cut down to the part where they first differ. */
function excerpts({ expected, actual }: Difference): string[] {
  const texts = [expected, actual].map((value) => (value === undefined ? "nothing" : show(value))) as [string, string];
  if (fitsOneLine(expected ?? null) && fitsOneLine(actual ?? null)) return texts;
  let same = 0;
  while (texts[0][same] === texts[1][same] && same < texts[0].length) same++;
  const [start, end] = [Math.max(same - AROUND, 0), same + AROUND];
  return texts.map((text) => `${start > 0 ? "…" : ""}${text.slice(start, end)}${text.length > end ? "…" : ""}`);
}

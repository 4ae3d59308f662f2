// Breaks text into lines, and sets each.
import type { Effort } from "../effort.js";
import { isBoundary, isSpace, mayBreak, SOFT_HYPHEN } from "./breaks.js";
import type { Line, Typeface } from "./typeface.js";

/** Setting a character takes about as long as drawing this many pixels. */
export const WORK_PER_CHARACTER = 16;
/** How many characters are tried first for a line. */
const FIRST_GUESS = 32;

export interface Layout {
  readonly lines: readonly Line[];
  /** That of the widest line. */
  readonly width: number;
  readonly warnings: readonly string[];
}

type Setter = ReturnType<Typeface["setterOf"]>;

/** No line is wider than `limit`, unless it is a single character. */
export function layOut(typeface: Typeface, text: string, limit: number, effort: Effort): Layout {
  const warnings: string[] = [];
  const lines: Line[] = [];
  for (const paragraph of paragraphsOf(text)) {
    const set = typeface.setterOf(paragraph, warnings);
    if (limit === Number.POSITIVE_INFINITY) lines.push(set(0, paragraph.length));
    else {
      wrap(paragraph, limit, lines, (from, to, ending) => {
        // It costs no fuel, since whether it happens depends on the cache.
        effort.spend((to - from) * WORK_PER_CHARACTER, 0);
        return set(from, to, ending);
      });
    }
  }
  return { lines, width: lines.reduce((widest, { width }) => Math.max(widest, width), 0), warnings };
}

function paragraphsOf(text: string): string[] {
  return /^[ -~]*$/.test(text) ? [text] : text.normalize("NFC").split(/\r?\n/);
}

/** Each line is measured as it will be drawn, since kerning and joining make it more than the sum of its letters. */
function wrap(text: string, limit: number, lines: Line[], set: Setter): void {
  let from = 0;
  do {
    const start = from;
    const fitting = lastThat(start, text.length, (to) => set(start, boundaryFrom(text, to)).width <= limit);
    const [line, next] = lineFrom(text, start, boundaryFrom(text, fitting), limit, set);
    lines.push(line);
    from = next;
  } while (from < text.length);
}

function boundaryFrom(text: string, from: number): number {
  let at = from;
  while (at > 0 && !isBoundary(text, at)) at++;
  return at;
}

/** The highest number in a range that passes, if the lowest does. It tries none much beyond that. */
function lastThat(lowest: number, highest: number, passes: (number: number) => boolean): number {
  let [good, bad] = [lowest, highest + 1];
  while (bad - good > 1) {
    const next = bad > highest ? Math.min(good + Math.max(good - lowest, FIRST_GUESS), highest) : (good + bad) >> 1;
    if (passes(next)) good = next;
    else bad = next;
  }
  return good;
}

/** The line that begins at `from`, given that the text up to `fitting` fits, and where the next one begins. */
function lineFrom(text: string, from: number, fitting: number, limit: number, set: Setter): [Line, next: number] {
  if (fitting === text.length && fitting > from) return [set(from, fitting), fitting];
  const afterSpaces = (start: number): number => {
    let at = start;
    while (isSpace(text, at)) at++;
    return at;
  };
  for (let next = afterSpaces(fitting); next > from; next--) {
    if (next < text.length && !mayBreak(text, next)) continue;
    let end = next;
    while (end > from && isSpace(text, end - 1)) end--;
    // An indent stays with its first word, unless it fills the line.
    if (end === from && next < fitting) break;
    const line = text[end - 1] === SOFT_HYPHEN && end === next ? set(from, end - 1, "-") : set(from, end);
    if (line.width <= limit) return [line, next];
  }
  const end = fitting > from ? fitting : Math.min(boundaryFrom(text, from + 1), text.length);
  return [set(from, end), afterSpaces(end)];
}

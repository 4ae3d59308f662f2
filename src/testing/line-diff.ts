// The lines that differ between two texts, with a few around them.
import { sharedEnds } from "../host/shared-ends.js";

const CONTEXT = 2;
const MAX_LINES = 60;
const MAX_WIDTH = 200;
/** Matching takes a table of this many cells at most. Beyond that, all between the first and last change is shown. */
const MAX_CELLS = 4_000_000;

/** As a failed test shows it, under a key to the marks. */
export function describeDifference(expected: readonly string[], actual: readonly string[]): string {
  return ["- expected", "+ actual", "", ...lineDiff(expected, actual)].join("\n");
}

/** Each line starts with "- " (only in `before`), "+ " (only in `after`) or two spaces. */
export function lineDiff(before: readonly string[], after: readonly string[]): string[] {
  const [head, tail] = sharedEnds(before, after);
  const lines = [
    ...marked(" ", before.slice(0, head)),
    ...match(before.slice(head, before.length - tail), after.slice(head, after.length - tail)),
    ...marked(" ", before.slice(before.length - tail)),
  ];
  const isShown = (index: number): boolean =>
    lines.slice(Math.max(index - CONTEXT, 0), index + CONTEXT + 1).some((line) => line[0] !== " ");
  const shown = lines.flatMap((line, index) =>
    isShown(index) ? line : index === 0 || isShown(index - 1) ? "  …" : [],
  );
  const cut = shown
    .slice(0, MAX_LINES)
    .map((line) => (line.length > MAX_WIDTH ? `${line.slice(0, MAX_WIDTH)}…` : line));
  return shown.length > MAX_LINES ? [...cut, `  … and ${shown.length - MAX_LINES} more lines`] : cut;
}

function marked(mark: string, lines: readonly string[]): string[] {
  return lines.map((line) => `${mark} ${line}`);
}

/** By the longest common subsequence. */
function match(before: readonly string[], after: readonly string[]): string[] {
  const columns = after.length + 1;
  if ((before.length + 1) * columns > MAX_CELLS) return [...marked("-", before), ...marked("+", after)];
  const table = new Uint16Array((before.length + 1) * columns);
  const shared = (i: number, j: number): number => table[i * columns + j] as number;
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1; j >= 0; j--) {
      table[i * columns + j] =
        before[i] === after[j] ? shared(i + 1, j + 1) + 1 : Math.max(shared(i + 1, j), shared(i, j + 1));
    }
  }
  const lines: string[] = [];
  let [i, j] = [0, 0];
  while (i < before.length && j < after.length) {
    if (before[i] === after[j]) {
      lines.push(`  ${before[i++]}`);
      j++;
    } else lines.push(shared(i + 1, j) >= shared(i, j + 1) ? `- ${before[i++]}` : `+ ${after[j++]}`);
  }
  return [...lines, ...marked("-", before.slice(i)), ...marked("+", after.slice(j))];
}

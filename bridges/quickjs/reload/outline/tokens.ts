// Parses a file, and hands its tokens to an outliner in a form that layout does not change.
import { type Program, parse, type Token, tokTypes } from "acorn";
import type { Outliner } from "../../../../src/host/reload/outline.js";

const TOKENS_PER_CHECK = 4096;
/** A semicolon that is left out stands this far before the end of its statement. */
const INSERTED = 0.125;

export class Tokens {
  readonly program: Program;
  private readonly texts: string[] = [];
  private readonly starts: number[] = [];
  private readonly lines: number[] = [];
  /** QuickJS counts only line feeds. */
  private readonly feeds: number[] = [];
  private next = 0;

  /** `checkTime` is called now and then, and stops the work by throwing. */
  constructor(
    code: string,
    private readonly outliner: Outliner,
    checkTime: () => void,
  ) {
    const { texts, starts, lines, feeds } = this;
    for (let at = code.indexOf("\n"); at >= 0; at = code.indexOf("\n", at + 1)) feeds.push(at);
    let line = 0;
    const add = (text: string, start: number, end: number): void => {
      while (line < feeds.length && (feeds[line] as number) < end) line++;
      starts.push(start);
      lines.push(line + 1);
      if (texts.push(text) % TOKENS_PER_CHECK === 0) checkTime();
    };
    this.program = parse(code, {
      ecmaVersion: "latest",
      sourceType: "module",
      onToken(token) {
        const { type, start, end, value } = token as Token & { value: unknown };
        if (type === tokTypes.eof) return;
        add(type === tokTypes.string ? JSON.stringify(value) : code.slice(start, end), start, end);
      },
      onInsertedSemicolon: (end) => add(";", end - INSERTED, end),
      onTrailingComma(start) {
        const index = starts.lastIndexOf(start);
        for (const list of [texts, starts, lines]) list.splice(index, 1);
      },
    });
  }

  lineAt(position: number): number {
    return countBelow(this.feeds, position) + 1;
  }

  /** Where the token after the one at this position begins. */
  startAfter(position: number): number {
    return this.starts[countBelow(this.starts, position + 1)] as number;
  }

  /** Tells the outliner of those that begin before this position. */
  upTo(position: number): void {
    const { texts, starts, lines, outliner } = this;
    let { next } = this;
    for (; next < starts.length && (starts[next] as number) < position; next++) {
      outliner.token(texts[next] as string, lines[next] as number);
    }
    this.next = next;
  }

  /** Goes on from here, forwards or back. */
  seek(position: number): void {
    this.next = countBelow(this.starts, position);
  }
}

function countBelow(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

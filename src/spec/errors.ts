// What is wrong with a spec, and where.
import { SPEC_LIMITS } from "./limits.js";

export interface SpecSource {
  readonly file: string;
  readonly text: string;
}

/** A stretch of a source. Lines and columns are worked out only if something is wrong. */
export interface Place {
  readonly source: SpecSource;
  readonly offset: number;
  readonly length: number;
}

export interface SpecProblem {
  readonly file: string;
  /** Lines and columns count from 1. */
  readonly line: number;
  readonly column: number;
  readonly message: string;
  /** What to do about it. */
  readonly hint: string;
}

/** A spec that cannot be used. The message shows every problem with its source line. */
export class SpecError extends Error {
  override name = "SpecError";
  constructor(
    readonly problems: readonly SpecProblem[],
    message: string,
  ) {
    super(message);
  }
}

/** Collects problems, so that one run reports them all. */
export class Problems {
  readonly #found: { at: Place; message: string; hint: string }[] = [];

  get count(): number {
    return this.#found.length;
  }

  /** Throws once there are so many that reading on would not help. */
  add(at: Place, message: string, hint: string): void {
    this.#found.push({ at, message, hint });
    if (this.#found.length >= SPEC_LIMITS.problems) throw this.#error();
  }

  /** For a problem after which nothing more can be read. */
  fail(at: Place, message: string, hint: string): never {
    this.#found.push({ at, message, hint });
    throw this.#error();
  }

  throwIfAny(): void {
    if (this.#found.length > 0) throw this.#error();
  }

  #error(): SpecError {
    const sources = [...new Set(this.#found.map(({ at }) => at.source))];
    const sorted = this.#found.toSorted(
      (a, b) => sources.indexOf(a.at.source) - sources.indexOf(b.at.source) || a.at.offset - b.at.offset,
    );
    const problems = sorted.map(({ at, message, hint }) => ({ file: at.source.file, ...locate(at), message, hint }));
    const reports = problems.map((problem, index) => report(problem, (sorted[index] as { at: Place }).at));
    if (problems.length >= SPEC_LIMITS.problems) reports.push(`Stopped after ${problems.length} problems.`);
    return new SpecError(problems, reports.join("\n\n"));
  }
}

/** `calc.idl:3`, to point at one declaration from a problem with another. */
export function describePlace(at: Place): string {
  return `${at.source.file}:${locate(at).line}`;
}

function locate({ source: { text }, offset }: Place): { line: number; column: number } {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf("\n"); end !== -1 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return { line, column: offset - start + 1 };
}

/** Characters shown on each side of the caret. A spec inside a string is often one long line. */
const CONTEXT = 100;

function report({ file, line, column, message, hint }: SpecProblem, at: Place): string {
  const shown = (text: string): string => text.replaceAll("\t", "  ").replace(/\p{Cc}/gu, "\ufffd");
  const { text } = at.source;
  const before = shown(text.slice(at.offset - Math.min(column - 1, CONTEXT), at.offset));
  const after = shown(text.slice(at.offset, at.offset + CONTEXT).split("\n")[0] as string);
  const margin = " ".repeat(String(line).length);
  const carets = "^".repeat(Math.max(1, Math.min(at.length, after.length)));
  return [
    `${file}:${line}:${column}: ${message}`,
    `  ${line} | ${before}${after}`,
    `  ${margin} | ${" ".repeat([...before].length)}${carets}`,
    `  hint: ${hint}`,
  ].join("\n");
}

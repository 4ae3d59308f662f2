// What an edit did to one file: which statements and functions are the same ones, and which of those changed.
import { addTo, align, type Key } from "./align.js";
import type { Revision } from "./editor.js";
import type { Code, Field, FunctionOutline, Outline, Statement } from "./outline.js";

/** The share of their tokens that two versions of one thing have in common, at the least. */
const LEAST_LIKENESS = 0.5;

export interface FileEdit extends Revision {
  readonly source: string;
  /** The old statement of each new one that has one. */
  readonly earlier: ReadonlyMap<Statement, Statement>;
  readonly removed: readonly Statement[];
  readonly editedFunctions: readonly FunctionOutline[];
  readonly addedFunctions: readonly FunctionOutline[];
  readonly removedFunctions: readonly FunctionOutline[];
  readonly addedFields: readonly Field[];
}

export interface Version {
  readonly source: string;
  readonly outline: Outline;
}

/** It gives each function of `after` the site of its old one, where it has one. */
export function compare(file: string, old: Version, next: Version): FileEdit {
  const [before, after] = [old.outline, next.outline];
  const children = new Map<Code, FunctionOutline[]>();
  for (const fn of [...before.functions, ...after.functions]) addTo(children, fn.parent ?? fn.statement, fn);
  const inside = (code: Code): FunctionOutline[] => children.get(code) ?? [];
  const wholeTexts = new Map<Code, string>();
  const whole = (code: Code): string => {
    const text = wholeTexts.get(code) ?? [code.text, ...inside(code).map(whole)].join(" ");
    wholeTexts.set(code, text);
    return text;
  };
  const alike = (a: Code, b: Code): number => likeness(whole(a), whole(b));

  const assigned = ({ assigns }: Code): string | undefined => [...assigns].join() || undefined;
  const earlier = pairs<Statement>(
    before.statements,
    after.statements,
    [whole, ({ text }) => text, assigned],
    (a, b) => {
      if (a.text === b.text) return LEAST_LIKENESS + alike(a, b) / 2;
      const overlaps = a.assigns.size + b.assigns.size === 0 || [...a.assigns].some((path) => b.assigns.has(path));
      return overlaps ? atLeast(likeness(a.text, b.text)) : 0;
    },
  );

  const olds = new Map<FunctionOutline, FunctionOutline>();
  const exact = (fn: FunctionOutline): string => `${fn.name} ${fn.context} ${whole(fn)}`;
  const named = ({ name }: FunctionOutline): string | undefined => name || undefined;
  const join = (found: Map<FunctionOutline, FunctionOutline>): void => {
    for (const [fn, was] of found) {
      olds.set(fn, was);
      fn.site = was.site;
      joinInside(was, fn);
    }
  };
  const joinInside = (was: Code, code: Code): void => {
    const [had, has] = [inside(was), inside(code)];
    if (had.length === 0 || has.length === 0) return;
    const keys: Key<FunctionOutline>[] = [exact, named, whole, ({ name, context }) => `${name} ${context}`];
    const isOnly = had.length === 1 && has.length === 1;
    join(pairs(had, has, keys, (a, b) => (isOnly && a.name === b.name ? 1 : atLeast(alike(a, b)))));
  };
  for (const [statement, was] of earlier) joinInside(was, statement);
  // What is left may have moved to another statement or function.
  const lost = (): FunctionOutline[] => {
    const staying = new Set(olds.values());
    return before.functions.filter((fn) => !staying.has(fn));
  };
  const renamed = (fn: FunctionOutline): string | undefined => named(fn) && whole(fn);
  const unplaced = (): FunctionOutline[] => after.functions.filter((fn) => !olds.has(fn));
  for (const [fn, was] of pairs(lost(), unplaced(), [exact, (fn) => (fn.parent ? undefined : named(fn)), renamed])) {
    if (!olds.has(fn) && lost().includes(was)) join(new Map([[fn, was]]));
  }

  const staying = new Set(earlier.values());
  const hadFields = new Set(before.fields.map(({ owner, name }) => `${owner} ${name}`));
  return {
    file,
    before,
    after,
    source: next.source,
    earlier,
    lineOf: lineFinder(old.source, next.source),
    removed: before.statements.filter((statement) => !staying.has(statement)),
    editedFunctions: after.functions.filter((fn) => olds.has(fn) && olds.get(fn)?.text !== fn.text),
    addedFunctions: unplaced(),
    removedFunctions: lost(),
    addedFields: after.fields.filter(({ owner, name }) => !hadFields.has(`${owner} ${name}`)),
  };
}

function pairs<T>(olds: readonly T[], news: readonly T[], keys: Key<T>[], like?: (a: T, b: T) => number): Map<T, T> {
  const found = align(olds, news, keys, like);
  return new Map(found.flatMap((old, index) => (old === undefined ? [] : [[news[index] as T, olds[old] as T]])));
}

function likeness(a: string, b: string): number {
  const [first, second] = [new Set(a.split(" ")), new Set(b.split(" "))];
  let shared = 0;
  for (const token of first) if (second.has(token)) shared++;
  return (2 * shared) / (first.size + second.size + 1);
}

function atLeast(like: number): number {
  return like >= LEAST_LIKENESS ? like : 0;
}

/** A line that is gone counts as the one after the last that is still there. */
function lineFinder(before: string, after: string): (line: number) => number {
  let lines: number[] | undefined;
  const find = (): number[] => {
    const split = (source: string): string[] => source.split("\n").map((line) => line.trim());
    const [olds, news] = [split(before), split(after)];
    // Lines such as "end" are everywhere, so each is first looked for together with its neighbours.
    const window =
      (from: number, to: number): Key<number> =>
      (at, isNew) =>
        (isNew ? news : olds).slice(Math.max(at + from, 0), at + to + 1).join("\n");
    const keys = [window(-1, 1), window(-1, 0), window(0, 1), window(0, 0)];
    const like = (old: number, at: number): number => likeness(olds[old] as string, news[at] as string);
    const found = align([...news.keys()], [...olds.keys()], keys.map(reversed), (at, old) => like(old, at));
    let last = -1;
    return found.map((at) => {
      last = at ?? last;
      return Math.min(last + (at === undefined ? 2 : 1), news.length);
    });
  };
  return (line) => {
    lines ??= find();
    return lines[line - 1] ?? line;
  };
}

function reversed<T>(key: Key<T>): Key<T> {
  return (item, isNew) => key(item, !isNew);
}

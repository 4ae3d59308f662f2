// What an edit did to one file: which statements and functions are the same ones, and which of those changed.
import { sharedEnds } from "../shared-ends.js";
import { addTo, align, type Key } from "./align.js";
import type { Revision } from "./editor.js";
import { type Code, type Field, type FunctionOutline, type Outline, rootOf, type Statement } from "./outline.js";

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
  const olds = new Map<FunctionOutline, FunctionOutline>();
  const isUnchanged = (was: Code, code: Code): boolean => {
    const [had, has] = [inside(was), inside(code)];
    return (
      was.text === code.text && had.length === has.length && has.every((fn, at) => isUnchanged(had[at] as Code, fn))
    );
  };
  const joinAll = (was: Code, code: Code): void => {
    for (const [at, fn] of inside(code).entries()) {
      const same = inside(was)[at] as FunctionOutline;
      olds.set(fn, same);
      fn.site = same.site;
      joinAll(same, fn);
    }
  };
  const [head, tail] = sharedEnds(before.statements, after.statements, isUnchanged);
  const between = pairs<Statement>(
    before.statements.slice(head, before.statements.length - tail),
    after.statements.slice(head, after.statements.length - tail),
    [whole, ({ text }) => text, assigned],
    (a, b) => {
      if (a.text === b.text) return LEAST_LIKENESS + alike(a, b) / 2;
      const overlaps = a.assigns.size + b.assigns.size === 0 || [...a.assigns].some((path) => b.assigns.has(path));
      return overlaps ? atLeast(likeness(a.text, b.text)) : 0;
    },
  );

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
  const earlier = new Map<Statement, Statement>();
  for (const [at, statement] of after.statements.entries()) {
    const fromEnd = at - after.statements.length;
    const unchanged = at < head ? before.statements[at] : fromEnd >= -tail ? before.statements.at(fromEnd) : undefined;
    const was = unchanged ?? between.get(statement);
    if (was) earlier.set(statement, was);
    if (was) (unchanged ? joinAll : joinInside)(was, statement);
  }
  // What is left may have moved to another statement or function.
  const lost = (): FunctionOutline[] => {
    if (olds.size === before.functions.length) return [];
    const staying = new Set(olds.values());
    return before.functions.filter((fn) => !staying.has(fn));
  };
  const renamed = (fn: FunctionOutline): string | undefined => named(fn) && whole(fn);
  const unplaced = (): FunctionOutline[] => after.functions.filter((fn) => !olds.has(fn));
  // A class is the same when a function comes to be wrapped around it, as its first decorator does in TypeScript.
  const declared = (fn: FunctionOutline): string | undefined =>
    !fn.parent || fn.statement.assigns.has(rootOf(fn.name)) ? named(fn) : undefined;
  for (const [fn, was] of pairs(lost(), unplaced(), [exact, declared, renamed])) {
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

function lineFinder(before: string, after: string): (line: number) => number {
  let find: ((line: number) => number) | undefined;
  return (line) => {
    find ??= matchLines(before.split("\n"), after.split("\n"));
    return find(line);
  };
}

/** A line that is gone counts as the one after the last that is still there. */
function matchLines(before: readonly string[], after: readonly string[]): (line: number) => number {
  const [head, tail] = sharedEnds(before, after);
  const [olds = [], news = []] = [before, after].map((lines) =>
    lines.slice(head, lines.length - tail).map((line) => line.trim()),
  );
  // Lines such as "end" are everywhere, so each is first looked for together with its neighbours. Each old line
  // asks for a new one, so `align` gets the lists the other way round.
  const window =
    (from: number, to: number): Key<number> =>
    (at, isOld) =>
      (isOld ? olds : news).slice(Math.max(at + from, 0), at + to + 1).join("\n");
  const keys = [window(-1, 1), window(-1, 0), window(0, 1), window(0, 0)];
  let last = -1;
  const lines = align([...news.keys()], [...olds.keys()], keys, (at, old) =>
    likeness(olds[old] as string, news[at] as string),
  ).map((at) => {
    last = at ?? last;
    return Math.min(head + last + (at === undefined ? 2 : 1), after.length);
  });
  return (line) => (line <= head ? line : (lines[line - head - 1] ?? line + after.length - before.length));
}

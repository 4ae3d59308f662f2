// Outlines a file's new version by reading only the statements around what changed.
import type { Code, FunctionOutline, Statement } from "../../../src/host/reload/outline.js";
import { NotLua } from "./cursor.js";
import { outlineLua } from "./outline.js";
import type { LuaOutline, Part } from "./syntax.js";

/** `undefined` if the change may reach further than it seems to. */
export function outlineChange(old: LuaOutline, source: string): LuaOutline | undefined {
  const [was, shorter] = [old.source, Math.min(old.source.length, source.length)];
  let [head, tail] = [0, 0];
  while (head < shorter && was.charCodeAt(head) === source.charCodeAt(head)) head++;
  while (tail < shorter - head && was.charCodeAt(was.length - 1 - tail) === source.charCodeAt(source.length - 1 - tail))
    tail++;

  // It also reads a statement on either side, which the new text could be part of.
  const firstPart = (index: number): Part | undefined => old.parts.get(old.statements[index] as Statement)?.[0];
  const starts = old.statements.map((_, index) => firstPart(index)?.at ?? 0);
  const first = Math.max(starts.findLastIndex((at) => at < head) - 1, 0);
  const untouched = starts.findIndex((at) => at > was.length - tail);
  const end = untouched < 0 ? starts.length : Math.min(untouched + 2, starts.length);
  const [from, shift] = [first === 0 ? 0 : (starts[first] as number), source.length - was.length];
  const to = (starts[end] ?? was.length) + shift;
  // A long string or comment that opens here may close anywhere.
  if (/\[=*\[/.test(source.slice(from, to))) return undefined;

  const localsAt = (index: number): string[] => old.locals.slice(0, firstPart(index)?.localsBefore);
  let middle: LuaOutline;
  try {
    const line = first === 0 ? 1 : (old.statements[first] as Statement).line;
    middle = outlineLua(source, { from, to, line, locals: first === 0 ? [] : localsAt(first) });
  } catch (error) {
    if (error instanceof NotLua) return undefined;
    throw error;
  }
  const isLast = end === starts.length;
  if (!isLast && middle.locals.join() !== localsAt(end).join()) return undefined;

  const lines = (text: string): number => text.split("\n").length;
  const before = copy(old, 0, first, 0, 0);
  const after = copy(
    old,
    end,
    starts.length,
    lines(source.slice(from, to)) - lines(was.slice(from, to - shift)),
    shift,
  );
  return {
    ...middle,
    locals: isLast ? middle.locals : old.locals,
    statements: [...before.statements, ...middle.statements, ...after.statements],
    functions: [...before.functions, ...middle.functions, ...after.functions],
    fields: [...before.fields, ...middle.fields, ...after.fields],
    parts: new Map([...before.parts, ...middle.parts, ...after.parts]),
  };
}

/** Some statements and all that is in them, moved down by so many lines and characters. */
function copy(
  old: LuaOutline,
  first: number,
  end: number,
  lines: number,
  characters: number,
): Pick<LuaOutline, "statements" | "functions" | "fields" | "parts"> {
  const copies = new Map<Code | undefined, Code>();
  const moved = <T extends Code>(code: T): T => {
    const each = { ...code };
    each.line += lines;
    each.lastLine += lines;
    copies.set(code, each);
    return each;
  };
  const chosen = old.statements.slice(first, end);
  const statements = chosen.map(moved);
  const functions = old.functions
    .filter(({ statement }) => copies.has(statement))
    .map(
      (fn): FunctionOutline =>
        Object.assign(moved(fn), { statement: copies.get(fn.statement), parent: copies.get(fn.parent) }),
    );
  const partsOf = (statement: Statement): readonly Part[] =>
    (old.parts.get(statement) ?? []).map((part) => ({ ...part, line: part.line + lines, at: part.at + characters }));
  return {
    statements,
    functions,
    fields: old.fields.flatMap((field) =>
      copies.has(field.fn) ? { ...field, fn: copies.get(field.fn) as Code, line: field.line + lines } : [],
    ),
    parts: new Map(chosen.map((statement, index) => [statements[index] as Statement, partsOf(statement)])),
  };
}

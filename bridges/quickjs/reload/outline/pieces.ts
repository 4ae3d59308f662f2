// An outline in pieces, one for each statement, so that the next version can take over those that an edit left alone.
import type { FunctionOutline, Statement } from "../../../../src/host/reload/outline.js";
import type { ClassPlan, FieldPlan, Piece, Plan, Span, Unit } from "./plan.js";

/** `pieces` are in order, and belong to no other outline. */
export function join(code: string, pieces: readonly Piece[]): Plan {
  const own = new Set<string>();
  for (const { declares } of pieces) for (const name of declares) own.add(name);
  for (const { statement, exports } of pieces) {
    // An export is no variable. One that has a variable's name must not count as setting that.
    for (const name of exports) if (!own.has(name)) statement.assigns.add(name);
  }
  for (const { exports } of pieces) for (const name of exports) own.add(name);
  return {
    code,
    pieces: new Map(pieces.map((piece) => [piece.statement, piece])),
    statements: pieces.map(({ statement }) => statement),
    functions: pieces.flatMap(({ functions }) => functions),
    fields: pieces.flatMap(({ fields }) => fields),
    units: pieces.flatMap(({ units }) => units),
    isShared: (name) => !own.has(name),
  };
}

/**
 * The pieces of `code`, with as few as can be from `parse`. That is given a stretch of the text, and may throw.
 * `undefined` if the stretch turns out to run on into what follows it.
 */
export function piecesAfterEdit(last: Plan, code: string, parse: (code: string) => Piece[]): Piece[] | undefined {
  const olds = [...last.pieces.values()];
  const offset = code.length - last.code.length;
  const isSame = (from: number, to: number, shift: number): boolean =>
    from + shift >= 0 && code.slice(from + shift, to + shift) === last.code.slice(from, to);
  let [head, tail] = [0, olds.length];
  while (head < tail && isSame(olds[head - 1]?.end ?? 0, (olds[head] as Piece).end, 0)) head++;
  const edited = olds[head - 1]?.end ?? 0;
  for (; tail > head; tail--) {
    const { start } = olds[tail - 1] as Piece;
    if (start + offset < edited || !isSame(start, olds[tail]?.start ?? last.code.length, offset)) break;
  }
  // Where a statement ends depends on the next, so the stretch has one that is unedited at each end.
  const [first, final] = [olds[head - 1], olds[tail]];
  const [start, line] = [first?.start ?? 0, first?.statement.line ?? 1];
  const parsed = parse(code.slice(start, final ? final.end + offset : code.length)).map((each) =>
    moved(each, start, line - 1),
  );
  const landing = parsed.at(-1);
  if (final && (landing?.start !== final.start + offset || landing.end !== final.end + offset)) return undefined;
  const lines = final && landing ? landing.statement.line - final.statement.line : 0;
  return [
    ...olds.slice(0, Math.max(head - 1, 0)).map((each) => moved(each, 0, 0)),
    ...parsed,
    ...olds.slice(tail + 1).map((each) => moved(each, offset, lines)),
  ];
}

/** A copy, further on by these characters and lines. It shares only what nothing changes. */
function moved(piece: Piece, offset: number, lines: number): Piece {
  // Every statement of the file is copied on every save, and V8 is several times slower to spread an object.
  const was = piece.statement;
  const isOwn = (path: string): boolean => piece.declares.has(path) || !piece.exports.includes(path);
  const statement: Statement = {
    line: was.line + lines,
    lastLine: was.lastLine + lines,
    text: was.text,
    reads: was.reads,
    assigns: piece.exports.length === 0 ? was.assigns : new Set([...was.assigns].filter(isOwn)),
    imports: was.imports,
    acts: was.acts,
    essence: was.essence,
    hoisted: was.hoisted,
    waits: was.waits,
  };
  const functions = new Map<FunctionOutline | undefined, FunctionOutline>();
  for (const fn of piece.functions) {
    const { text, reads, assigns, imports, acts, name, context } = fn;
    const [line, lastLine, parent] = [fn.line + lines, fn.lastLine + lines, functions.get(fn.parent)];
    functions.set(fn, {
      line,
      lastLine,
      text,
      reads,
      assigns,
      imports,
      acts,
      name,
      context,
      parent,
      statement,
      site: 0,
    });
  }
  const [units, classes] = [new Map<Unit | undefined, Unit>(), new Map<ClassPlan, ClassPlan>()];
  const movedUnit = (unit: Unit): Unit => {
    const of = unit.member && (classes.get(unit.member.of) ?? { ...unit.member.of });
    if (unit.member && of) classes.set(unit.member.of, of);
    const copy = {
      outline: functions.get(unit.outline),
      role: unit.role,
      position: unit.position + offset,
      children: unit.children.map(movedUnit),
      member: unit.member && of && { of, isStatic: unit.member.isStatic },
    };
    units.set(unit, copy);
    return copy;
  };
  const roots = piece.units.map(movedUnit);
  for (const each of classes.values()) each.maker = units.get(each.maker);
  const span = ({ start, end }: Span): Span => ({ start: start + offset, end: end + offset });
  const movedField = (field: FieldPlan): FieldPlan => ({
    ...field,
    line: field.line + lines,
    maker: units.get(field.maker) as Unit,
    statement,
    defaults: field.defaults.map((value) => ({
      ...span(value),
      unit: units.get(value.unit) as Unit,
      parameters: new Map([...value.parameters].map(([name, parameter]) => [name, span(parameter)])),
    })),
  });
  const { declares, exports } = piece;
  return {
    start: piece.start + offset,
    end: piece.end + offset,
    statement,
    declares,
    exports,
    functions: [...functions.values()],
    units: roots,
    fields: piece.fields.map(movedField),
  };
}

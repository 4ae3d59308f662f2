// Compiles one statement as a module of its own, on its true lines, so that its declarations mean what they did.
import type { Statement } from "../../../src/host/reload/outline.js";
import { BYTECODE, CLASS, MARK, MARK_KIND, MARKS, MODULE, OP, PLACE, TAG } from "../binary/layout.js";
import { type Bytecode, isIdentifier, type ModulePointer } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import { type Compiled, childrenOf, pairUnits, type Stamps, stampOf } from "./code.js";
import { requestsOf } from "./links.js";
import type { Machine } from "./machine.js";
import type { Piece, Plan, Span, Unit } from "./outline/plan.js";
import { setClass } from "./swap.js";
import { bindingsOf, closeOver } from "./top-level.js";

/** The statement ends by throwing this, in code that is then made to return. */
const END = 0x7e57_1e55;
const THROW_END = [OP.pushInt, ...new Uint8Array(Int32Array.of(END).buffer), OP.throw];

export interface StandIn {
  /** Its top level, with the real module's variables. The caller has its one reference. */
  readonly fn: ObjectPointer;
  readonly requests: readonly ModulePointer[];
  readonly compiled: readonly Compiled[];
}

export interface Part {
  readonly file: string;
  readonly module: ModulePointer;
  readonly plan: Plan;
  /** The module's present code. */
  readonly version: readonly Compiled[];
  readonly statement: Statement;
}

/** The caller has the one reference to the module that it gives. */
export function compileStatement(
  machine: Machine,
  file: string,
  module: ModulePointer,
  { statement, declares }: Piece,
  text: string,
): ModulePointer {
  const { heap, loader } = machine;
  // The module's other variables have to be declared, but those declarations must never run.
  const mayNameAny = /\beval\b|\\u/.test(text);
  const others = bindingsOf(machine, module)
    .filter(({ name, origin }) => origin !== "global" && (mayNameAny || text.includes(name)))
    .filter(({ name }) => isIdentifier(name) && !declares.has(name))
    .map(({ name, isConst, isLexical }) => (isConst ? `const ${name} = 0;` : `${isLexical ? "let" : "var"} ${name};`));
  const standIn = loader.compileAside(
    file,
    `${"\n".repeat(statement.line - 1)}${text};throw ${END};${others.join("")}`,
  );
  returnAtEnd(heap, heap.word(standIn + MODULE.function));
  return standIn;
}

/** `text` and `units` are the statement's own, unless something has been put into it. */
export function compileStandIn(
  machine: Machine,
  stamps: Stamps,
  part: Part,
  text = textOf(part.plan, pieceOf(part)),
  units = pieceOf(part).units,
): StandIn {
  const { heap } = machine;
  const { file, module, version } = part;
  const standIn = compileStatement(machine, file, module, pieceOf(part), text);
  const code = heap.word(standIn + MODULE.function);
  // Its functions are those of the file. So is a unit that has been copied in order to put something into it.
  const compiled = pairUnits(heap, childrenOf(heap, code), units);
  const placeOf = ({ role, position }: Unit): string => `${role} ${position}`;
  const byPlace = new Map(version.map(({ unit, code }) => [placeOf(unit), stampOf(heap, code)]));
  stamps.apply(code, new Map(compiled.map(({ unit, code }) => [code, byPlace.get(placeOf(unit))])));
  const made = { fn: closeOver(machine, standIn, module, () => true), requests: requestsOf(heap, standIn), compiled };
  heap.release(standIn, TAG.module);
  return made;
}

/** Runs it as QuickJS runs a module, and takes over the reference. */
export function runStandIn({ heap, errors, loader, waits }: Machine, fn: ObjectPointer): void {
  const base = heap.push(fn, TAG.object);
  const out = heap.pushUndefined();
  // With `true` for `this`, a top level only defines its functions.
  heap.exports.call(heap.context, fn, PLACE.true, 0, out, out);
  if (heap.tag(out) === TAG.exception) throw errors.uncaught();
  setClass(heap, fn, CLASS.asyncFunction);
  heap.exports.call(heap.context, fn, PLACE.undefined, 0, out, out);
  loader.settle(out);
  waits.follow(heap.word(out));
  heap.unwind(base);
}

export function pieceOf({ plan, statement }: Part): Piece {
  return plan.pieces.get(statement) as Piece;
}

export function textOf({ code }: Plan, { start, end }: Span): string {
  return code.slice(start, end);
}

export function unitsIn(units: readonly Unit[], { start, end }: Span): Unit[] {
  return units.filter(({ position }) => position >= start && position < end);
}

/** A statement that never ends has no such `throw`, since QuickJS drops code that cannot be reached. */
function returnAtEnd(heap: Heap, code: Bytecode): void {
  const start = heap.word(code + BYTECODE.code);
  const bytes = heap.runtime.u8.subarray(start, start + heap.word(code + BYTECODE.codeLength));
  const at = bytes.findLastIndex((_, index) => THROW_END.every((byte, offset) => bytes[index + offset] === byte));
  if (at < 0) return;
  bytes[at + THROW_END.length - 1] = OP.returnAsync;
  if (heap.word(PLACE.marks) === MARKS.kept) bytes[at - MARK.bytes + MARK.kind] = MARK_KIND.silent;
}

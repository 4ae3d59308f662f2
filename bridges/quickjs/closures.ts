// The variables that functions share. A module's own are those that its top level captures.
import type { Value } from "../../src/host/values/values.js";
import { BYTECODE, CAPTURE, CAPTURED, CELL, FUNCTION, MODULE, RUNTIME, VARIABLE, WORD_BYTES } from "./binary/layout.js";
import type { Atom, Heap, ObjectPointer } from "./heap.js";
import type { Memory } from "./strings.js";

/** A pointer to a JSVarRef. */
export type Variable = number;
/** A pointer to a JSFunctionBytecode. */
export type Bytecode = number;
/** A pointer to a JSModuleDef. */
export type ModulePointer = number;

export interface Capture {
  readonly name: string;
  /** Where the function keeps its pointer to the variable. */
  readonly slot: number;
  readonly variable: Variable;
  readonly isConst: boolean;
  /** It has no value until its declaration has run. */
  readonly isLexical: boolean;
  readonly kind: number;
}

export function codeOf(heap: Heap, fn: ObjectPointer): Bytecode {
  return heap.word(fn + FUNCTION.bytecode);
}

/** `record` is the address of a `CAPTURE`. */
export function eachCapture(
  heap: Heap,
  code: Bytecode,
  visit: (name: Atom, record: number, index: number) => void,
): void {
  const [first, count] = [heap.word(code + BYTECODE.captures), heap.word(code + BYTECODE.captureCount)];
  for (let index = 0; index < count; index++) {
    const record = first + index * CAPTURE.bytes;
    visit(heap.word(record + CAPTURE.name), record, index);
  }
}

export function slotOf(heap: Heap, fn: ObjectPointer, index: number): number {
  return heap.word(fn + FUNCTION.variables) + WORD_BYTES * index;
}

export function capturesOf({ heap, strings }: Memory, fn: ObjectPointer): Capture[] {
  const captures: Capture[] = [];
  if (!heap.hasBytecode(fn)) return captures;
  eachCapture(heap, codeOf(heap, fn), (name, record, index) => {
    const [slot, flags] = [slotOf(heap, fn, index), heap.byte(record)];
    captures.push({
      name: strings.ofAtom(name) ?? "",
      slot,
      variable: heap.word(slot),
      isConst: (flags & CAPTURE.isConst) !== 0,
      isLexical: (flags & CAPTURE.isLexical) !== 0,
      kind: flags & CAPTURE.kindMask,
    });
  });
  return captures;
}

/** 0 until the module is linked. */
export function topLevelOf(heap: Heap, module: ModulePointer): ObjectPointer {
  return heap.object(module + MODULE.function);
}

/** What it declares and what it imports. */
export function variablesOf(memory: Memory, module: ModulePointer): Capture[] {
  return capturesOf(memory, topLevelOf(memory.heap, module)).filter(
    ({ kind, variable }) => variable !== 0 && (kind === CAPTURED.declared || kind === CAPTURED.imported),
  );
}

export const isIdentifier = (name: string): boolean => /^[\p{ID_Continue}$]+$/u.test(name);

/** The address of its value. */
export function contentOf(heap: Heap, variable: Variable): number {
  return heap.word(variable + VARIABLE.address);
}

/** A detached one, with a copy of this value. The caller has its one reference. */
export function newVariable(heap: Heap, value: Value): Variable {
  const variable = heap.allocate(VARIABLE.bytes);
  heap.setValue(variable, 1, CELL.variable);
  heap.runtime.u8[variable + VARIABLE.isDetached] = 1;
  heap.setWord(variable + VARIABLE.address, variable + VARIABLE.value);
  const copy = heap.take(heap.pushCopy(value));
  heap.setValue(variable + VARIABLE.value, heap.word(copy), heap.tag(copy));
  heap.append(heap.runtime.pointer + RUNTIME.cells, variable + CELL.link);
  return variable;
}

export function repoint(heap: Heap, slot: number, variable: Variable): void {
  const old = heap.word(slot);
  if (old === variable) return;
  heap.setWord(slot, heap.retain(variable));
  releaseVariable(heap, old);
}

export function releaseVariable(heap: Heap, variable: Variable): void {
  heap.exports.releaseVariable(heap.runtime.pointer, variable);
}

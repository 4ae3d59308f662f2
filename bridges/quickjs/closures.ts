// The variables that functions share. A module's own are those that its top level captures.
import type { Value } from "../../src/host/values/values.js";
import type { Heap, ObjectPointer } from "./heap.js";
import type { Instance } from "./instance.js";
import { BYTECODE, CAPTURE, CELL, FUNCTION, MODULE, RUNTIME, VARIABLE } from "./layout.js";
import type { ModulePointer } from "./modules.js";

/** A pointer to a JSVarRef. */
export type Variable = number;

export interface Capture {
  readonly name: string;
  /** Where the function keeps its pointer to the variable. */
  readonly slot: number;
  readonly variable: Variable;
  readonly isConst: boolean;
  readonly kind: number;
}

export function capturesOf({ heap, strings }: Instance, fn: ObjectPointer): Capture[] {
  if (!heap.hasBytecode(fn)) return [];
  const bytecode = heap.word(fn + FUNCTION.bytecode);
  return Array.from({ length: heap.word(bytecode + BYTECODE.captureCount) }, (_, index) => {
    const record = heap.word(bytecode + BYTECODE.captures) + index * CAPTURE.bytes;
    const slot = heap.word(fn + FUNCTION.variables) + 4 * index;
    return {
      name: strings.ofAtom(heap.word(record + CAPTURE.name)) ?? "",
      slot,
      variable: heap.word(slot),
      isConst: (heap.byte(record) & CAPTURE.isConst) !== 0,
      kind: heap.byte(record) & CAPTURE.kindMask,
    };
  });
}

/** What it declares and what it imports. */
export function variablesOf(instance: Instance, module: ModulePointer): Capture[] {
  return capturesOf(instance, instance.heap.object(module + MODULE.function)).filter(
    ({ kind, variable }) => variable !== 0 && (kind === CAPTURE.declared || kind === CAPTURE.imported),
  );
}

/** The address of its value. */
export function contentOf(heap: Heap, variable: Variable): number {
  return heap.word(variable + VARIABLE.address);
}

/** A detached one, with a copy of this value. */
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

/** Both variables must be detached. */
export function repoint(heap: Heap, slot: number, variable: Variable): void {
  const old = heap.word(slot);
  heap.setWord(slot, heap.retain(variable));
  releaseVariable(heap, old);
}

export function releaseVariable(heap: Heap, variable: Variable): void {
  heap.setWord(variable, heap.word(variable) - 1);
  if (heap.word(variable) > 0) return;
  const [payload, tag] = [heap.word(variable + VARIABLE.value), heap.tag(variable + VARIABLE.value)];
  heap.unlink(variable + CELL.link);
  heap.deallocate(variable);
  heap.release(payload, tag);
}

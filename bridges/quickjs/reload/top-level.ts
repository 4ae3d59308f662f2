// A module's variables, and how another top level comes to have them.
import { BYTECODE, CAPTURE, CAPTURED, CLASS, EVAL, MODULE, PLACE, TAG, VALUE_BYTES } from "../binary/layout.js";
import type { Bytecode, Capture, ModulePointer, Variable } from "../closures.js";
import {
  capturesOf,
  codeOf,
  contentOf,
  eachCapture,
  newVariable,
  releaseVariable,
  repoint,
  slotOf,
  topLevelOf,
} from "../closures.js";
import type { Atom, Heap, ObjectPointer } from "../heap.js";
import type { Memory } from "../strings.js";
import { type Census, takeCensus } from "./census.js";
import { fileOf, isInner, stampOf } from "./code.js";
import { importedCaptures } from "./links.js";
import type { Machine } from "./machine.js";
import { newClosure, setClass } from "./swap.js";

export interface Binding extends Capture {
  readonly origin: "declared" | "imported" | "global";
}

/** All that a module's code names, and that no function or block of it declares. */
export function bindingsOf(memory: Memory, module: ModulePointer): Binding[] {
  const imported = importedCaptures(memory.heap, module);
  const captures = capturesOf(memory, topLevelOf(memory.heap, module));
  return captures.map((capture, index) =>
    Object.assign(capture, { origin: originOf(capture.kind, imported.has(index)) }),
  );
}

/** The variables of a top level by name. With `ownOnly`, the globals that it names are left out. */
export function variablesByAtom(heap: Heap, module: ModulePointer, ownOnly = false): Map<Atom, Variable> {
  const fn = topLevelOf(heap, module);
  const variables = new Map<Atom, Variable>();
  eachCapture(heap, codeOf(heap, fn), (name, record, index) => {
    const isGlobal = (heap.byte(record) & CAPTURE.kindMask) === CAPTURED.global;
    if (!ownOnly || !isGlobal) variables.set(name, heap.word(slotOf(heap, fn, index)));
  });
  return variables;
}

/**
 * Gives `module` the code, imports and exports of `next`, which has only been compiled, and frees that. Importers
 * point at the module, so it must be the one that stays. Variables stay too, unless they have another origin now.
 */
export function replaceTopLevel(machine: Machine, module: ModulePointer, next: ModulePointer): void {
  const { heap } = machine;
  const fn = closeOver(machine, next, module, (binding, origin) => binding.origin === origin);
  heap.replace(next + MODULE.function, heap.push(fn, TAG.object));
  heap.exchange(module, next, MODULE.requests, MODULE.listsEnd);
  heap.exchange(module, next, MODULE.function, MODULE.function + VALUE_BYTES);
  heap.runtime.u8[module + MODULE.hasAwait] = heap.byte(next + MODULE.hasAwait);
  heap.release(next, TAG.module);
}

/** The top level of `compiled` as a function, with those variables of `module` that `fits` accepts. */
export function closeOver(
  machine: Machine,
  compiled: ModulePointer,
  module: ModulePointer,
  fits: (binding: Binding, origin: Binding["origin"]) => boolean,
): ObjectPointer {
  const { heap, strings } = machine;
  const code: Bytecode = heap.word(compiled + MODULE.function);
  const imported = importedCaptures(heap, compiled);
  const present = new Map(bindingsOf(machine, module).map((binding) => [binding.name, binding]));
  const [variables, globals] = [[] as Variable[], new Map<string, number>()];
  eachCapture(heap, code, (atom, record, index) => {
    const name = strings.ofAtom(atom) as string;
    const origin = originOf(heap.byte(record) & CAPTURE.kindMask, imported.has(index));
    const binding = present.get(name);
    if (binding && fits(binding, origin)) variables[index] = heap.retain(binding.variable);
    else if (origin === "global") return void globals.set(name, index);
    else variables[index] = newEmptyVariable(heap);
    // Code does not check that a `var` or a function has a value.
    const content = contentOf(heap, variables[index] as Variable);
    const mustHaveValue = origin === "declared" && !(heap.byte(record) & CAPTURE.isLexical);
    if (mustHaveValue && heap.tag(content) === TAG.uninitialized) heap.setValue(content, 0, TAG.undefined);
  });
  for (const { name, variable } of findGlobals(machine, [...globals.keys()])) {
    variables[globals.get(name) as number] = variable;
  }
  const fn = newClosure(heap, { code, variables, home: 0 });
  setClass(heap, fn, CLASS.function); // as QuickJS makes it
  for (const variable of variables) releaseVariable(heap, variable);
  return fn;
}

function originOf(kind: number, isImported: boolean): Binding["origin"] {
  return isImported ? "imported" : kind === CAPTURED.declared ? "declared" : "global";
}

function newEmptyVariable(heap: Heap): Variable {
  heap.setValue(PLACE.scratch, 0, TAG.uninitialized);
  return newVariable(heap, PLACE.scratch);
}

/** QuickJS has a variable for each global that any code names, defined or not. Each is retained for the caller. */
function findGlobals(machine: Machine, names: readonly string[]): Capture[] {
  const { heap, prelude, errors } = machine;
  if (names.length === 0) return [];
  const probe = prelude.evaluate(`() => [${names}]`, "<globals>", EVAL.strict);
  if (heap.tag(probe) === TAG.exception) throw errors.uncaught();
  const captures = capturesOf(machine, heap.word(probe));
  for (const { variable } of captures) heap.retain(variable);
  heap.unwind(probe);
  return captures;
}

/** The present top level of the file that this code is from, or 0. */
export function presentTopLevel(machine: Machine, code: Bytecode): Bytecode {
  const { heap, modules } = machine;
  const file = fileOf(machine, code);
  const module = modules.isGameFile(file) ? modules.find(file) : 0;
  const fn = module && topLevelOf(heap, module);
  return fn && codeOf(heap, fn);
}

/** Of the calls that are waiting, and of all that run code of its file, but for its present top level. */
export function censusOf(heap: Heap, module: ModulePointer): Pick<Census, "closures" | "waiting"> {
  const topLevel = topLevelOf(heap, module);
  const { closures, waiting } = takeCensus(heap, heap.word(codeOf(heap, topLevel) + BYTECODE.file));
  return { closures: closures.filter((fn) => fn !== topLevel), waiting };
}

/** A name means the module's present variable, also in old code, and also once it is imported from elsewhere. */
export function rebind(heap: Heap, module: ModulePointer, closures: readonly ObjectPointer[]): void {
  const stamped = closures.filter((fn) => stampOf(heap, codeOf(heap, fn)) !== 0).map((fn) => heap.retain(fn));
  if (stamped.length === 0) return;
  const variables = variablesByAtom(heap, module, true);
  for (const fn of stamped) {
    eachCapture(heap, codeOf(heap, fn), (name, record, index) => {
      const variable = isInner(heap, record) ? undefined : variables.get(name);
      if (variable) repoint(heap, slotOf(heap, fn, index), variable);
    });
  }
  for (const fn of stamped) heap.release(fn);
}

// Ties what modules import to what others export, as QuickJS does when it first links them.
import {
  CLASS,
  DEFAULT_ATOM,
  EXPORT,
  IMPORT,
  MODULE,
  OBJECT,
  REQUEST,
  STAR,
  STAR_ATOM,
  TAG,
  WORD_BYTES,
} from "../binary/layout.js";
import type { ModulePointer, Variable } from "../closures.js";
import { contentOf, newVariable, releaseVariable, repoint, slotOf, topLevelOf } from "../closures.js";
import type { Atom, Heap, ObjectPointer } from "../heap.js";
import { realize } from "../members.js";
import type { Machine } from "./machine.js";

/** "unknown": it is in a module that a reload has added, and has yet to run. */
type Target = { readonly variable: Variable } | { readonly namespace: ModulePointer } | "unknown" | undefined;

function listOf(heap: Heap, module: ModulePointer, list: number, bytes: number): number[] {
  const [entries, first, count] = [[] as number[], heap.word(module + list), heap.word(module + list + WORD_BYTES)];
  for (let index = 0; index < count; index++) entries.push(first + index * bytes);
  return entries;
}

export const exportsOf = (heap: Heap, module: ModulePointer): number[] =>
  listOf(heap, module, MODULE.exports, EXPORT.bytes);
const importsOf = (heap: Heap, module: ModulePointer): number[] => listOf(heap, module, MODULE.imports, IMPORT.bytes);

export function requestsOf(heap: Heap, module: ModulePointer): ModulePointer[] {
  return listOf(heap, module, MODULE.requests, REQUEST.bytes).map((entry) => heap.word(entry + REQUEST.module));
}

/** `at` is where an entry of the module has the number of a request. */
function requested(heap: Heap, module: ModulePointer, at: number): ModulePointer {
  return heap.word(heap.word(module + MODULE.requests) + heap.word(at) * REQUEST.bytes + REQUEST.module);
}

export function starsOf(heap: Heap, module: ModulePointer): ModulePointer[] {
  return listOf(heap, module, MODULE.stars, STAR.bytes).map((entry) => requested(heap, module, entry + STAR.request));
}

export function hasExport(heap: Heap, module: ModulePointer, name: Atom): boolean {
  return exportsOf(heap, module).some((entry) => heap.word(entry + EXPORT.name) === name);
}

/** What it imports or passes on by name. */
export function wantedBy(heap: Heap, module: ModulePointer): { from: ModulePointer; name: Atom }[] {
  const wanted = (request: number, name: number) => ({ from: requested(heap, module, request), name: heap.word(name) });
  const imported = importsOf(heap, module).map((entry) => wanted(entry + IMPORT.request, entry + IMPORT.wanted));
  const passedOn = exportsOf(heap, module).flatMap((entry) =>
    heap.word(entry + EXPORT.isPassedOn) ? wanted(entry + EXPORT.index, entry + EXPORT.wanted) : [],
  );
  return [...imported, ...passedOn].filter(({ name }) => name !== STAR_ATOM && name !== DEFAULT_ATOM);
}

/** Which of its top level's captures are imports, by their places. */
export function importedCaptures(heap: Heap, module: ModulePointer): Set<number> {
  return new Set(importsOf(heap, module).map((entry) => heap.word(entry + IMPORT.capture)));
}

export const isLinked = (heap: Heap, module: ModulePointer): boolean =>
  heap.byte(module + MODULE.status) !== MODULE.unlinked;

/** The modules that a reload has added, and whose exports this one passes on. */
export function unlinkedSources(heap: Heap, module: ModulePointer): ModulePointer[] {
  return requestsOf(heap, module).filter((source) => {
    if (isLinked(heap, source)) return false;
    const isFromIt = (entry: number): boolean =>
      exportTarget(heap, module, heap.word(entry + EXPORT.name), new Set()) === "unknown";
    return starsOf(heap, module).includes(source) || exportsOf(heap, module).some(isFromIt);
  });
}

/** While this stays the same, so does all that others get from the module. */
export function describeExports(heap: Heap, module: ModulePointer): string {
  const entries = exportsOf(heap, module).map((entry) => {
    const isPassedOn = heap.word(entry + EXPORT.isPassedOn) !== 0;
    const from = isPassedOn ? requested(heap, module, entry + EXPORT.index) : heap.word(entry + EXPORT.variable);
    return [heap.word(entry + EXPORT.name), from, isPassedOn && heap.word(entry + EXPORT.wanted)];
  });
  return [...entries, starsOf(heap, module)].join(" ");
}

/**
 * Points a module's imports at what they name, and tells whether any has changed. While `isFinal` is false, other
 * modules have yet to be revised, so it leaves out what it cannot find.
 */
export function relink(machine: Machine, module: ModulePointer, isFinal: boolean): boolean {
  const { heap, strings, loader } = machine;
  const fn = topLevelOf(heap, module);
  const check = (target: Target, from: ModulePointer, name: Atom): void => {
    if (isFinal && !target) throw loader.noSuchExport(from, strings.ofAtom(name) as string);
  };
  let hasChanged = false;
  for (const entry of importsOf(heap, module)) {
    const slot = slotOf(heap, fn, heap.word(entry + IMPORT.capture));
    const [target, before] = [importTarget(heap, module, entry, new Set()), heap.word(slot)];
    check(target, requested(heap, module, entry + IMPORT.request), heap.word(entry + IMPORT.wanted));
    if (typeof target !== "object") continue;
    if ("variable" in target) repoint(heap, slot, target.variable);
    else if (isFinal) bindNamespace(machine, slot, target.namespace);
    hasChanged ||= heap.word(slot) !== before;
  }
  for (const entry of exportsOf(heap, module)) {
    const name = heap.word(entry + EXPORT.name);
    if (heap.word(entry + EXPORT.isPassedOn))
      check(isFinal ? exportTarget(heap, module, name, new Set()) : undefined, module, name);
    else repoint(heap, entry + EXPORT.variable, heap.word(slotOf(heap, fn, heap.word(entry + EXPORT.index))));
  }
  return hasChanged;
}

/** The namespace object stays, and has what the module now exports. */
export function renewNamespace(machine: Machine, module: ModulePointer): void {
  const { heap } = machine;
  const namespace = heap.object(module + MODULE.namespace);
  if (heap.classOf(namespace) !== CLASS.namespace || !reachesOnlyLinked(heap, module)) return;
  heap.setValue(module + MODULE.namespace, 0, TAG.undefined);
  heap.exchange(namespace, namespaceOf(machine, module), OBJECT.shape, OBJECT.propertiesEnd);
  heap.replace(module + MODULE.namespace, heap.push(namespace, TAG.object));
}

/** Modules point at each other without counting it. An old one must never follow those pointers again. */
export function detach(heap: Heap, module: ModulePointer): void {
  const namespace = heap.object(module + MODULE.namespace);
  if (namespace !== 0) realize(heap, namespace);
  // If it is still waiting, it now ends as one that has already failed does: it tells no importer.
  heap.runtime.u8[module + MODULE.status] = MODULE.evaluated;
  heap.runtime.u8[module + MODULE.hasFailed] = 1;
}

function importTarget(heap: Heap, module: ModulePointer, entry: number, seen: Set<string>): Target {
  const from = requested(heap, module, entry + IMPORT.request);
  if (heap.word(entry + IMPORT.isNamespace)) return { namespace: from };
  return exportTarget(heap, from, heap.word(entry + IMPORT.wanted), seen);
}

function exportTarget(heap: Heap, module: ModulePointer, name: Atom, seen: Set<string>): Target {
  if (!isLinked(heap, module)) return "unknown";
  if (seen.has(`${module} ${name}`)) return undefined;
  seen.add(`${module} ${name}`);
  const entry = exportsOf(heap, module).find((each) => heap.word(each + EXPORT.name) === name);
  if (entry === undefined) {
    const stars = name === DEFAULT_ATOM ? [] : starsOf(heap, module);
    const found = stars.flatMap((each) => exportTarget(heap, each, name, seen) ?? []);
    if (found.includes("unknown")) return "unknown";
    return new Set(found.map((each) => Object.values(each)[0])).size === 1 ? found[0] : undefined;
  }
  if (heap.word(entry + EXPORT.isPassedOn)) {
    const [from, wanted] = [requested(heap, module, entry + EXPORT.index), heap.word(entry + EXPORT.wanted)];
    return wanted === STAR_ATOM ? { namespace: from } : exportTarget(heap, from, wanted, seen);
  }
  const capture = heap.word(entry + EXPORT.index);
  const imported = importsOf(heap, module).find((each) => heap.word(each + IMPORT.capture) === capture);
  if (imported) return importTarget(heap, module, imported, seen);
  // A built-in module has no top level.
  const fn = topLevelOf(heap, module);
  return { variable: heap.word(fn ? slotOf(heap, fn, capture) : entry + EXPORT.variable) };
}

function bindNamespace(machine: Machine, slot: number, module: ModulePointer): void {
  const { heap } = machine;
  if (heap.object(module + MODULE.namespace) === 0 && !reachesOnlyLinked(heap, module)) return;
  if (heap.object(contentOf(heap, heap.word(slot))) === namespaceOf(machine, module)) return;
  const variable = newVariable(heap, module + MODULE.namespace);
  repoint(heap, slot, variable);
  releaseVariable(heap, variable);
}

/** The module keeps it. */
function namespaceOf({ heap, errors }: Machine, module: ModulePointer): ObjectPointer {
  const out = heap.pushUndefined();
  heap.exports.namespaceOf(heap.context, module, out);
  if (heap.tag(out) === TAG.exception) throw errors.uncaught();
  heap.unwind(out);
  return heap.word(module + MODULE.namespace);
}

function reachesOnlyLinked(heap: Heap, module: ModulePointer): boolean {
  const reached = new Set([module]);
  for (const each of reached) {
    if (!isLinked(heap, each)) return false;
    for (const next of requestsOf(heap, each)) reached.add(next);
  }
  return true;
}

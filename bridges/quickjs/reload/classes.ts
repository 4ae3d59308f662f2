// A class as it is at run time: its prototype, the variables of its body, and its instances.
import { capturesOf, contentOf, type Variable } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import { membersOf, objectsOf } from "../members.js";
import type { Memory } from "../strings.js";

/** What its instances inherit from, or 0. */
export function prototypeFor({ heap, strings }: Memory, maker: ObjectPointer): ObjectPointer {
  const value = heap.own(maker, strings.atom("prototype"));
  return value && heap.object(value);
}

export function inherits(heap: Heap, object: ObjectPointer, prototype: ObjectPointer): boolean {
  let above = heap.prototypeOf(object);
  while (above !== 0 && above !== prototype) above = heap.prototypeOf(above);
  return above !== 0;
}

export function holds(heap: Heap, object: ObjectPointer, fn: ObjectPointer): boolean {
  return membersOf(heap, object).some((member) => objectsOf(heap, member).includes(fn));
}

/** Its constructor, its methods and accessors, private ones too, and the function that sets its fields. */
export function classFunctions(memory: Memory, maker: ObjectPointer): Set<ObjectPointer> {
  const { heap } = memory;
  const homes = [maker, prototypeFor(memory, maker)].filter(Boolean);
  const members = homes.flatMap((home) => membersOf(heap, home).flatMap((member) => objectsOf(heap, member)));
  const functions = new Set([maker, ...members]);
  for (const fn of functions) {
    if (!heap.hasBytecode(fn)) functions.delete(fn);
    for (const { name, variable } of capturesOf(memory, fn)) {
      const inner = isClassName(name) ? heap.object(contentOf(heap, variable)) : 0;
      if (heap.hasBytecode(inner)) functions.add(inner);
    }
  }
  return functions;
}

/** A class's body is a scope of its own: its name, its private names, and the function that sets its fields. */
export function classVariables(memory: Memory, maker: ObjectPointer, className?: string): Map<string, Variable> {
  const found = new Map<string, Variable>();
  for (const fn of classFunctions(memory, maker)) {
    for (const { name, variable } of capturesOf(memory, fn)) {
      if (!found.has(name) && (name === className || isClassName(name))) found.set(name, variable);
    }
  }
  return found;
}

export function isClassName(name: string): boolean {
  return name.startsWith("#") || name === "<class_fields_init>";
}

// Makes `engine`, or a plugin's module, something that `import` can find, with no code to compile or run.
import type { BuiltInModule } from "./api.js";
import { EXPORT, MODULE, TAG } from "./binary/layout.js";
import { type ModulePointer, newVariable } from "./closures.js";
import type { Memory } from "./strings.js";

/** `module` has been compiled from an empty source. It becomes one that has run and set these exports. */
export function fillModule({ heap, strings }: Memory, module: ModulePointer, { object, names }: BuiltInModule): void {
  const exported = [...new Set([...names, "default"])];
  const entries = heap.allocate(exported.length * EXPORT.bytes);
  heap.runtime.u8.fill(0, entries, entries + exported.length * EXPORT.bytes);
  for (const [index, name] of exported.entries()) {
    const atom = strings.retainAtom(strings.atom(name));
    heap.setWord(entries + index * EXPORT.bytes + EXPORT.name, atom);
    heap.setWord(entries + index * EXPORT.bytes + EXPORT.variable, newVariable(heap, heap.own(object, atom)));
  }
  heap.setWord(module + MODULE.exports, entries);
  heap.setWord(module + MODULE.exportCount, exported.length);
  heap.setWord(module + MODULE.cycleRoot, module);
  heap.runtime.u8[module + MODULE.hasFunction] = 1;
  heap.runtime.u8[module + MODULE.status] = MODULE.evaluated;
  // A real namespace could neither grow, nor tell of a misspelt member.
  heap.setValue(module + MODULE.namespace, heap.retain(object), TAG.object);
}

// Finds objects by their class, along the collector's own lists. It takes a few nanoseconds for each
// object, where `gc.get_objects` and a loop in Python would take hundreds.
import type { Value } from "../../../src/host/values/values.js";
import { FUNCTION, GC_LINK, GC_STATE, INTERPRETER, OBJECT, THREAD } from "../binary/layout.js";
import type { Parts } from "../parts.js";
import type { Request } from "../prelude.js";

export function heapRequests({ objects, values }: Parts): Record<string, Request> {
  const { c, heap, runtime } = objects;
  const collector = heap.word(c.PyThreadState_Get(), THREAD.interpreter) + 4 * INTERPRETER.gc;
  const frozen = collector + 4 * GC_STATE.frozen;
  const lastOfImage = heap.word(frozen, GC_LINK.previous);
  const functionType = runtime.address("PyFunction_Type");

  /** The start image's own objects are frozen, and are left out unless the script has frozen more. */
  function rings(): number[] {
    const young = GC_STATE.generations.map((word) => collector + 4 * word);
    return heap.word(frozen, GC_LINK.previous) === lastOfImage ? young.reverse() : [frozen, ...young.reverse()];
  }

  function find(classes: readonly Value[], codes: ReadonlySet<Value> | undefined): Value[] {
    const found: Value[] = [];
    const matches = new Map<Value, boolean>();
    const { i32 } = heap;
    let room = runtime.heapEnd / GC_LINK.bytes;
    for (const ring of rings()) {
      for (let link = i32[ring >> 2] as number; link !== ring; link = (i32[link >> 2] as number) & ~GC_LINK.flagMask) {
        if (--room < 0) throw new WebAssembly.RuntimeError("the collector's list has no end");
        const object = link + GC_LINK.bytes;
        const type = i32[(object >> 2) + OBJECT.type] as Value;
        let isMatch = matches.get(type);
        if (isMatch === undefined) {
          isMatch = classes.some((one) => c.PyType_IsSubtype(type, one) !== 0);
          matches.set(type, isMatch);
        }
        if (!isMatch) continue;
        if (!codes || type !== functionType || codes.has(heap.word(object, FUNCTION.code))) found.push(object);
      }
    }
    runtime.burnFor(runtime.heapEnd - room * GC_LINK.bytes);
    return found;
  }

  const itemsOf = (list: Value): Value[] | undefined => {
    const items: Value[] = [];
    return values.list(list, (item) => items.push(item)) ? items : undefined;
  };
  return {
    instances(classes, codes) {
      const wanted = itemsOf(codes);
      const found = find(itemsOf(classes) ?? [], wanted && new Set(wanted));
      return values.newList(found.length, (index) => objects.hold(found[index] as Value));
    },
  };
}

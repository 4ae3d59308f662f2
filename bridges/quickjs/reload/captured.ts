// The variables that a function has from the calls and blocks around it.
import { CAPTURE, CAPTURED, CLASS, INDEX_ATOM, STRING } from "../binary/layout.js";
import { type Bytecode, codeOf, contentOf, eachCapture, slotOf, type Variable } from "../closures.js";
import type { Atom, Heap, ObjectPointer } from "../heap.js";
import { eachStoredItem } from "../members.js";
import { isInner, stampOf } from "./code.js";
import type { Machine } from "./machine.js";

/** Of code that is in no file, only those that are certain: the variables of the function just around it. */
export function innerVariables(heap: Heap, fn: ObjectPointer): Map<Atom, Variable> {
  const variables = new Map<Atom, Variable>();
  const isStamped = stampOf(heap, codeOf(heap, fn)) !== 0;
  eachCapture(heap, codeOf(heap, fn), (name, record, index) => {
    const counts = isStamped ? isInner(heap, record) : (heap.byte(record) & CAPTURE.kindMask) <= CAPTURED.parameter;
    if (counts && !variables.has(name)) variables.set(name, heap.word(slotOf(heap, fn, index)));
  });
  return variables;
}

/** One variable for each capture of `code`, or `undefined` if `inner` lacks one. */
export function variablesFor(
  heap: Heap,
  code: Bytecode,
  outer: ReadonlyMap<Atom, Variable>,
  inner: (name: Atom, record: number) => Variable | undefined,
): Variable[] | undefined {
  const variables: (Variable | undefined)[] = [];
  eachCapture(heap, code, (name, record) => {
    variables.push(isInner(heap, record) ? inner(name, record) : outer.get(name));
  });
  return variables.includes(undefined) ? undefined : (variables as Variable[]);
}

/**
 * Keeps the variables that a function's code no longer captures, since the next save may well need them again.
 * They stay in the husks of its older bodies, in a property that no script can see.
 */
export class Spares {
  readonly key: Atom;

  constructor(private readonly machine: Machine) {
    const { heap, prelude } = machine;
    const variable = heap.word(slotOf(heap, heap.word(prelude.member("hiddenKey")), 0));
    this.key = heap.word(heap.word(contentOf(heap, variable)) + STRING.atom);
  }

  /** Its inner variables, with the spare ones. */
  variablesOf(fn: ObjectPointer): Map<Atom, Variable> {
    const { heap } = this.machine;
    const own = innerVariables(heap, fn);
    for (const husk of this.husksOf(fn)) {
      for (const [name, variable] of innerVariables(heap, husk)) if (!own.has(name)) own.set(name, variable);
    }
    return own;
  }

  /** It takes over the reference to the husk. */
  keep(fn: ObjectPointer, husk: ObjectPointer): void {
    const { heap } = this.machine;
    const older = this.husksOf(fn);
    const names = new Set(innerVariables(heap, fn).keys());
    const useful = [husk, ...older].filter((each) => {
      const { size } = names;
      for (const name of innerVariables(heap, each).keys()) names.add(name);
      return names.size > size;
    });
    if (useful.length + older.length > 0) {
      const list = heap.pushNew(heap.classPrototype(CLASS.array), CLASS.array);
      for (const [index, each] of useful.entries())
        heap.define(heap.word(list), index | INDEX_ATOM, heap.pushObject(each));
      heap.force(fn, this.key, list);
    }
    heap.release(husk);
  }

  private husksOf(fn: ObjectPointer): ObjectPointer[] {
    const { heap } = this.machine;
    const [husks, list] = [[] as ObjectPointer[], heap.own(fn, this.key)];
    if (list) eachStoredItem(heap, heap.word(list), (item) => husks.push(heap.word(item)));
    return husks;
  }
}

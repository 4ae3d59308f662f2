// Compiled code as a tree. A stamp on each function's code says which function of the source it is, in any version.
import type { Value } from "../../../src/host/values/values.js";
import { BYTECODE, BYTECODE_FLAG, CAPTURE, CAPTURED, TAG, TOP_LEVEL_ATOM, VALUE_BYTES } from "../binary/layout.js";
import { type Bytecode, eachCapture } from "../closures.js";
import type { Heap } from "../heap.js";
import type { Memory } from "../strings.js";
import type { Unit } from "./outline/plan.js";

/** A unit of an outline, and its code. */
export interface Compiled {
  readonly unit: Unit;
  readonly code: Bytecode;
  readonly parent: Compiled | undefined;
}

/** Where it keeps the code of the functions that are written in it. */
export function constantsOf(heap: Heap, code: Bytecode): Value[] {
  const places: Value[] = [];
  const [first, count] = [heap.word(code + BYTECODE.constants), heap.word(code + BYTECODE.constantCount)];
  for (let place = first; place < first + count * VALUE_BYTES; place += VALUE_BYTES) {
    if (heap.tag(place) === TAG.bytecode) places.push(place);
  }
  return places;
}

export function childrenOf(heap: Heap, code: Bytecode): Bytecode[] {
  return constantsOf(heap, code).map((place) => heap.word(place));
}

/** The roots and all that is inside them, each after what it is in. */
export function treesOf(heap: Heap, roots: Iterable<Bytecode>): Set<Bytecode> {
  const all = new Set(roots);
  for (const code of all) for (const child of childrenOf(heap, code)) all.add(child);
  return all;
}

/** `codes` are the children of a function or a top level, and `units` those of its outline. */
export function pairUnits(heap: Heap, codes: readonly Bytecode[], units: readonly Unit[]): Compiled[] {
  const all: Compiled[] = [];
  const add = (parent: Compiled | undefined, codes: readonly Bytecode[], units: readonly Unit[]): void => {
    if (codes.length !== units.length) throw new Error("QuickJS and the outline do not agree on a file's functions");
    for (const [index, unit] of units.entries()) all.push({ unit, code: codes[index] as Bytecode, parent });
  };
  add(undefined, codes, units);
  for (const each of all) add(each, childrenOf(heap, each.code), each.unit.children);
  return all;
}

export function fileOf({ heap, strings }: Memory, code: Bytecode): string {
  return strings.ofAtom(heap.word(code + BYTECODE.file)) as string;
}

/** Only a module's top level, or a stand-in for it, has this name and is not a plain function. */
export function isTopLevel(heap: Heap, code: Bytecode): boolean {
  const kind = (heap.byte(code + BYTECODE.flags) >> BYTECODE_FLAG.kindShift) & BYTECODE_FLAG.kindMask;
  return heap.word(code + BYTECODE.name) === TOP_LEVEL_ATOM && kind !== 0;
}

/** 0 if it has none. */
export function stampOf(heap: Heap, code: Bytecode): number {
  const { u16 } = heap.runtime;
  return ((u16[(code + BYTECODE.stampHigh) >> 1] as number) << 16) | (u16[(code + BYTECODE.stampLow) >> 1] as number);
}

/** Whether a capture of stamped code is a variable of a function or a block, rather than the module's or a global. */
export function isInner(heap: Heap, record: number): boolean {
  return (heap.byte(record) & CAPTURE.isInner) !== 0;
}

/** Where a capture is in the code around it: among the captures of that, or else among its own variables. */
export function sourceOf(heap: Heap, record: number, parent: Bytecode): number | undefined {
  if ((heap.byte(record) & CAPTURE.kindMask) !== CAPTURED.passedOn) return undefined;
  const index = heap.runtime.u16[(record + CAPTURE.index) >> 1] as number;
  return heap.word(parent + BYTECODE.captures) + index * CAPTURE.bytes;
}

export class Stamps {
  private last = 0;

  constructor(private readonly heap: Heap) {}

  save(): number {
    return this.last;
  }

  load(last: number): void {
    this.last = last;
  }

  /** Stamps a top level and all that is in it, unless that has been done. What `known` lacks gets a new stamp. */
  apply(topLevel: Bytecode, known: ReadonlyMap<Bytecode, number | undefined> = new Map()): void {
    const { heap } = this;
    if (stampOf(heap, topLevel) !== 0) return;
    const { u8, u16 } = heap.runtime;
    const queue = [{ code: topLevel, parent: 0 }];
    for (const { code, parent } of queue) {
      const stamp = known.get(code) ?? ++this.last;
      u16[(code + BYTECODE.stampLow) >> 1] = stamp;
      u16[(code + BYTECODE.stampHigh) >> 1] = stamp >> 16;
      eachCapture(heap, code, (_name, record) => {
        const source = sourceOf(heap, record, parent);
        const inner = source ? isInner(heap, source) : (heap.byte(record) & CAPTURE.kindMask) <= CAPTURED.parameter;
        u8[record] = (heap.byte(record) & ~CAPTURE.isInner) | (inner ? CAPTURE.isInner : 0);
      });
      for (const child of childrenOf(heap, code)) queue.push({ code: child, parent: code });
    }
  }
}

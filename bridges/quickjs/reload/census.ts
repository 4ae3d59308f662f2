// One walk through all that an instance holds.
import type { Heap, ObjectPointer } from "../heap.js";
import { CELL, COROUTINE, FRAME, LINK, RUNTIME } from "../layout.js";

/** None of it is retained, and some may be garbage: use it while the collector is paused. */
export interface Census {
  readonly closures: ObjectPointer[];
  /** Those that are no closures. */
  readonly objects: ObjectPointer[];
  readonly shapes: number[];
  /** Where each call that is waiting keeps its function. */
  readonly waiting: number[];
}

export function takeCensus(heap: Heap): Census {
  const census: Census = { closures: [], objects: [], shapes: [], waiting: [] };
  const { i32, u8 } = heap.runtime;
  const head = heap.runtime.pointer + RUNTIME.cells;
  for (let link = heap.word(head + LINK.next); link !== head; link = i32[(link + LINK.next) >> 2] as number) {
    const cell = link - CELL.link;
    const kind = (u8[cell + CELL.kind] as number) & CELL.kindMask;
    if (kind === CELL.object) (heap.hasBytecode(cell) ? census.closures : census.objects).push(cell);
    else if (kind === CELL.shape) census.shapes.push(cell);
    else if (kind === CELL.coroutine && !heap.word(cell + COROUTINE.isCompleted)) {
      census.waiting.push(cell + COROUTINE.frame + FRAME.function);
    }
  }
  return census;
}

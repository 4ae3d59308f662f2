// A walk through all that an instance holds.
import {
  BYTECODE,
  CELL,
  COROUTINE,
  FRAME,
  FUNCTION,
  FUNCTION_CLASSES,
  LINK,
  OBJECT,
  RUNTIME,
} from "../binary/layout.js";
import type { Atom, Heap, ObjectPointer } from "../heap.js";

/** By class. The walk is most of what a body edit costs in a large heap, so it calls nothing. */
const HAS_CODE = Uint8Array.from({ length: 256 }, (_, id) => Number(FUNCTION_CLASSES.some((each) => each === id)));

/** None of it is retained, and some may be garbage: use it while the collector is paused. */
export interface Census {
  readonly closures: ObjectPointer[];
  /** Those that are no closures. */
  readonly objects: ObjectPointer[];
  readonly shapes: number[];
  /** The frames of the calls that are waiting. */
  readonly waiting: number[];
}

/** With a file's name, it has only the calls that are waiting, and the closures of that file. */
export function takeCensus(heap: Heap, file?: Atom): Census {
  const census: Census = { closures: [], objects: [], shapes: [], waiting: [] };
  const { i32, u16, u8 } = heap.runtime;
  const head = heap.runtime.pointer + RUNTIME.cells;
  const isWhole = file === undefined;
  for (let link = heap.word(head + LINK.next); link !== head; link = i32[(link + LINK.next) >> 2] as number) {
    const cell = link - CELL.link;
    const kind = (u8[cell + CELL.kind] as number) & CELL.kindMask;
    if (kind === CELL.object && HAS_CODE[u16[(cell + OBJECT.classId) >> 1] as number]) {
      const code = i32[(cell + FUNCTION.bytecode) >> 2] as number;
      if (isWhole || i32[(code + BYTECODE.file) >> 2] === file) census.closures.push(cell);
    } else if (kind === CELL.coroutine) {
      if (!i32[(cell + COROUTINE.isCompleted) >> 2]) census.waiting.push(cell + COROUTINE.frame);
    } else if (isWhole && kind === CELL.object) census.objects.push(cell);
    else if (isWhole && kind === CELL.shape) census.shapes.push(cell);
  }
  return census;
}

export function functionOf(heap: Heap, frame: number): ObjectPointer {
  return heap.word(frame + FRAME.function);
}

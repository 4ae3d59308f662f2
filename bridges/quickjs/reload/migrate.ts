// Goes once through all that an instance holds, and puts each successor in its place.
import { releaseVariable, repoint } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import type { Instance } from "../instance.js";
import {
  BYTECODE,
  CELL,
  CLASS,
  CONTEXT,
  COROUTINE,
  FRAME,
  FUNCTION,
  OBJECT,
  OBJECT_FLAG,
  PROPERTY,
  RUNTIME,
  SHAPE,
  SHAPE_ENTRY,
} from "../layout.js";
import type { Succession } from "./successors.js";

/** The collector must be paused. */
export function migrate(instance: Instance, succession: Succession): void {
  const { heap } = instance;
  const { variables, functions, prototypes, privateKeys } = succession;
  // Nothing may be freed while the lists below are in use, so whatever loses a reference is held to the end.
  const held = [...prototypes.keys()].map((old) => heap.retain(old));
  for (const old of variables.keys()) heap.retain(old);
  for (const old of privateKeys.keys()) instance.strings.retainAtom(old);

  const [closures, coroutines]: [ObjectPointer[], number[]] = [[], []];
  const repointAt = (slot: number): void => {
    const heir = variables.get(heap.word(slot));
    if (heir) repoint(heap, slot, heir);
  };
  for (const cell of heap.members(heap.runtime.pointer + RUNTIME.cells, CELL.link)) {
    const kind = heap.byte(cell + CELL.kind) & CELL.kindMask;
    if (kind === CELL.shape) migrateShape(instance, cell, succession);
    else if (kind === CELL.coroutine && !heap.word(cell + COROUTINE.isCompleted)) coroutines.push(cell);
    else if (kind === CELL.object && heap.hasBytecode(cell)) closures.push(cell);
    else if (kind === CELL.object && heap.classOf(cell) === CLASS.namespace) {
      heap.eachProperty(cell, (_atom, flags, slot) => {
        if ((flags & PROPERTY.kindMask) === PROPERTY.variable) repointAt(slot);
      });
    }
  }

  // Each earlier reload made its own old functions copies of those that are now old, so a copy counts too.
  const heirs = new Map([...functions].map(([old, heir]) => [fingerprint(heap, old), heir]));
  const oldCode = new Set([...functions.keys()].map((old) => heap.word(old + FUNCTION.bytecode)));
  const replaced = closures.flatMap((fn) => {
    const isOld = oldCode.has(heap.word(fn + FUNCTION.bytecode));
    const heir = isOld && (functions.get(fn) ?? heirs.get(fingerprint(heap, fn)));
    return heir && heir !== fn ? [[fn, heir] as const] : [];
  });
  for (const fn of closures) for (const slot of slotsOf(heap, fn)) repointAt(slot);

  const husks = new Map(replaced.map(([fn, heir]) => [fn, becomeCopy(heap, fn, heir)]));
  for (const husk of husks.values()) held.push(husk);
  for (const coroutine of coroutines) {
    const slot = coroutine + COROUTINE.frame + FRAME.function;
    const husk = husks.get(heap.word(slot));
    if (!husk) continue;
    held.push(heap.word(slot));
    heap.setWord(slot, heap.retain(husk));
  }

  for (const object of held) heap.release(object);
  for (const old of variables.keys()) releaseVariable(heap, old);
  for (const old of privateKeys.keys()) heap.calls.freeAtom(heap.context, old);
}

function slotsOf(heap: Heap, fn: ObjectPointer): number[] {
  const first = heap.word(fn + FUNCTION.variables);
  const length = first === 0 ? 0 : heap.word(heap.word(fn + FUNCTION.bytecode) + BYTECODE.captureCount);
  const slots: number[] = [];
  for (let index = 0; index < length; index++) slots.push(first + 4 * index);
  return slots;
}

/** Equal for functions that have the same code and share all their variables. */
function fingerprint(heap: Heap, fn: ObjectPointer): string {
  return [fn + FUNCTION.bytecode, ...slotsOf(heap, fn)].map((address) => heap.word(address)).join();
}

/**
 * Gives `fn` the code and variables of `heir`; all that holds `fn` then runs the new body. Its own go
 * to a new function, which is returned, for the calls of it that are suspended half way.
 */
function becomeCopy(heap: Heap, fn: ObjectPointer, heir: ObjectPointer): ObjectPointer {
  const husk = heap.word(heap.take(heap.pushNew(heap.context + CONTEXT.functionPrototype, heap.classOf(fn))));
  for (const part of Object.values(FUNCTION)) heap.setWord(husk + part, heap.word(fn + part));

  const slots = slotsOf(heap, heir);
  const variables = slots.length === 0 ? 0 : heap.allocate(4 * slots.length);
  for (const [index, slot] of slots.entries()) heap.setWord(variables + 4 * index, heap.retain(heap.word(slot)));
  const home = heap.word(heir + FUNCTION.home);
  heap.setWord(fn + FUNCTION.bytecode, heap.retain(heap.word(heir + FUNCTION.bytecode)));
  heap.setWord(fn + FUNCTION.variables, variables);
  heap.setWord(fn + FUNCTION.home, home && heap.retain(home));
  const { u8, u16 } = heap.runtime;
  u16[(fn + OBJECT.classId) >> 1] = heap.classOf(heir);
  const isConstructor = heap.byte(heir + OBJECT.flags) & OBJECT_FLAG.isConstructor;
  u8[fn + OBJECT.flags] = (heap.byte(fn + OBJECT.flags) & ~OBJECT_FLAG.isConstructor) | isConstructor;
  return husk;
}

/** The shape's own hash goes stale. That only keeps it from being shared with new objects. */
function migrateShape({ heap, strings }: Instance, shape: number, { prototypes, privateKeys }: Succession): void {
  const prototype = heap.word(shape + SHAPE.prototype);
  const heir = prototypes.get(prototype);
  if (heir) {
    heap.setWord(shape + SHAPE.prototype, heap.retain(heir));
    heap.release(prototype);
  }
  if (privateKeys.size === 0) return;

  const entries = Array.from(
    { length: heap.word(shape + SHAPE.count) },
    (_, index) => shape + SHAPE.entries + index * SHAPE_ENTRY.bytes,
  );
  const renamed = entries.map((entry) => entry + SHAPE_ENTRY.atom).filter((slot) => privateKeys.has(heap.word(slot)));
  if (renamed.length === 0) return;
  for (const slot of renamed) {
    const old = heap.word(slot);
    heap.setWord(slot, strings.retainAtom(privateKeys.get(old) as number));
    heap.calls.freeAtom(heap.context, old);
  }
  const mask = heap.word(shape + SHAPE.hashMask);
  heap.runtime.u8.fill(0, shape - 4 * (mask + 1), shape);
  for (const [index, entry] of entries.entries()) {
    const atom = heap.word(entry + SHAPE_ENTRY.atom);
    if (atom === 0) continue;
    const bucket = shape - 4 * ((atom & mask) + 1);
    heap.setWord(entry, (heap.word(entry) & ~SHAPE_ENTRY.nextMask) | heap.word(bucket));
    heap.setWord(bucket, index + 1);
  }
}

// Goes once through all that an instance holds, and puts each successor in its place.
import { CLASS, FUNCTION, OBJECT_FLAG, PROPERTY, SHAPE, SHAPE_ENTRY, WORD_BYTES } from "../binary/layout.js";
import { codeOf, eachCapture, releaseVariable, repoint, slotOf } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import type { Memory } from "../strings.js";
import { takeCensus } from "./census.js";
import type { Succession } from "./successors.js";
import { type Body, isHusk, swapBodies } from "./swap.js";

/** The collector must be paused. */
export function migrate(memory: Memory, succession: Succession): void {
  const { heap, strings } = memory;
  const { variables, functions, prototypes, privateKeys } = succession;
  // Nothing may be freed while the lists below are in use, so whatever loses a reference is held to the end.
  const held = [...prototypes.keys()].map((old) => heap.retain(old));
  for (const old of variables.keys()) heap.retain(old);
  for (const old of privateKeys.keys()) strings.retainAtom(old);

  const { closures, objects, shapes, waiting } = takeCensus(heap);
  const repointAt = (slot: number): void => {
    const heir = variables.get(heap.word(slot));
    if (heir) repoint(heap, slot, heir);
  };
  for (const shape of shapes) migrateShape(memory, shape, succession);
  for (const object of objects) {
    if (heap.classOf(object) !== CLASS.namespace) continue;
    heap.eachProperty(object, (_atom, flags, slot) => {
      if ((flags & PROPERTY.kindMask) === PROPERTY.variable) repointAt(slot);
    });
  }

  // Each earlier reload made its own old functions copies of those that are now old, so a copy counts too.
  const heirs = new Map([...functions].map(([old, heir]) => [fingerprint(heap, old), heir]));
  const oldCode = new Set([...functions.keys()].map((old) => codeOf(heap, old)));
  const replaced = closures.flatMap((fn) => {
    const isOld = oldCode.has(codeOf(heap, fn)) && !isHusk(heap, fn);
    const heir = isOld && (functions.get(fn) ?? heirs.get(fingerprint(heap, fn)));
    return heir && heir !== fn ? [[fn, heir] as const] : [];
  });
  for (const fn of closures) for (const slot of slotsOf(heap, fn)) repointAt(slot);

  const bodies = new Map(replaced.map(([fn, heir]) => [fn, bodyOf(heap, heir)]));
  for (const husk of swapBodies(memory, bodies, waiting).values()) held.push(husk);

  for (const object of held) heap.release(object);
  for (const old of variables.keys()) releaseVariable(heap, old);
  for (const old of privateKeys.keys()) heap.exports.freeAtom(heap.context, old);
}

function slotsOf(heap: Heap, fn: ObjectPointer): number[] {
  const slots: number[] = [];
  eachCapture(heap, codeOf(heap, fn), (_name, _record, index) => slots.push(slotOf(heap, fn, index)));
  return slots;
}

/** Equal for functions that have the same code and share all their variables. */
function fingerprint(heap: Heap, fn: ObjectPointer): string {
  return [fn + FUNCTION.bytecode, ...slotsOf(heap, fn)].map((address) => heap.word(address)).join();
}

function bodyOf(heap: Heap, fn: ObjectPointer): Body {
  const variables = slotsOf(heap, fn).map((slot) => heap.word(slot));
  const isConstructor = heap.hasFlag(fn, OBJECT_FLAG.isConstructor);
  return { code: codeOf(heap, fn), variables, home: heap.word(fn + FUNCTION.home), isConstructor };
}

/** The shape's own hash goes stale. That only keeps it from being shared with new objects. */
function migrateShape({ heap, strings }: Memory, shape: number, { prototypes, privateKeys }: Succession): void {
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
    heap.exports.freeAtom(heap.context, old);
  }
  const mask = heap.word(shape + SHAPE.hashMask);
  heap.runtime.u8.fill(0, shape - WORD_BYTES * (mask + 1), shape);
  for (const [index, entry] of entries.entries()) {
    const atom = heap.word(entry + SHAPE_ENTRY.atom);
    if (atom === 0) continue;
    const bucket = shape - WORD_BYTES * ((atom & mask) + 1);
    heap.setWord(entry, (heap.word(entry) & ~SHAPE_ENTRY.nextMask) | heap.word(bucket));
    heap.setWord(bucket, index + 1);
  }
}

// Gives functions other code. All that holds one of them then runs the new body.
import {
  BYTECODE,
  BYTECODE_FLAG,
  CLASS,
  FRAME,
  FUNCTION,
  FUNCTION_CLASSES,
  OBJECT,
  OBJECT_FLAG,
  PLACE,
  PROPERTY,
  TAG,
  WORD_BYTES,
} from "../binary/layout.js";
import { type Bytecode, codeOf, type Variable } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import { copyMember, membersOf, realize, rebuild } from "../members.js";
import type { Memory } from "../strings.js";
import { functionOf } from "./census.js";

export interface Body {
  readonly code: Bytecode;
  /** One for each of the code's captures. */
  readonly variables: readonly Variable[];
  /** The object whose prototype `super` means, or 0. */
  readonly home: ObjectPointer;
  readonly isConstructor: boolean;
}

export function classOfCode(heap: Heap, code: Bytecode): number {
  const kind = (heap.byte(code + BYTECODE.flags) >> BYTECODE_FLAG.kindShift) & BYTECODE_FLAG.kindMask;
  return FUNCTION_CLASSES[kind] as number;
}

/** A function with no prototype and no properties, for the bridge's own use. The caller has its one reference. */
export function newClosure(heap: Heap, body: Omit<Body, "isConstructor">): ObjectPointer {
  const fn = newBlank(heap, classOfCode(heap, body.code));
  setBody(heap, fn, body);
  return fn;
}

/** Only the bridge's own functions have no prototype and cannot be extended. */
export function isHusk(heap: Heap, fn: ObjectPointer): boolean {
  return !heap.hasFlag(fn, OBJECT_FLAG.extensible) && heap.prototypeOf(fn) === 0;
}

export function setClass(heap: Heap, fn: ObjectPointer, classId: number): void {
  heap.runtime.u16[(fn + OBJECT.classId) >> 1] = classId;
}

/**
 * The old body of each function goes to a husk, and the calls of it that are suspended half way go on in that.
 * `waiting` is from a census. The caller has a reference to each husk.
 */
export function swapBodies(
  memory: Memory,
  bodies: ReadonlyMap<ObjectPointer, Body>,
  waiting: readonly number[],
): Map<ObjectPointer, ObjectPointer> {
  const { heap, strings } = memory;
  const husks = new Map<ObjectPointer, ObjectPointer>();
  for (const [fn, body] of bodies) {
    const husk = newBlank(heap, heap.classOf(fn));
    heap.exchange(fn, husk, FUNCTION.bytecode, FUNCTION.home + WORD_BYTES);
    setBody(heap, fn, body);
    fitToCode(memory, fn, body, codeOf(heap, husk));
    husks.set(fn, husk);
  }
  const resumed = waiting.map((frame) => [frame, functionOf(heap, frame)] as const).filter(([, fn]) => husks.has(fn));
  for (const [frame, fn] of resumed) {
    const husk = husks.get(fn) as ObjectPointer;
    const name = heap.own(fn, strings.atom("name"));
    if (name) heap.force(husk, strings.atom("name"), heap.pushCopy(name)); // for the frames of an error
    heap.setWord(frame + FRAME.function, heap.retain(husk));
  }
  for (const [, fn] of resumed) heap.release(fn);
  return husks;
}

function newBlank(heap: Heap, classId: number): ObjectPointer {
  heap.setValue(PLACE.scratch, 0, TAG.null);
  const fn = heap.word(heap.take(heap.pushNew(PLACE.scratch, classId)));
  for (const part of Object.values(FUNCTION)) heap.setWord(fn + part, 0);
  heap.setFlag(fn, OBJECT_FLAG.extensible, false);
  return fn;
}

function setBody(heap: Heap, fn: ObjectPointer, { code, variables, home }: Omit<Body, "isConstructor">): void {
  const slots = variables.length === 0 ? 0 : heap.allocate(WORD_BYTES * variables.length);
  for (const [index, variable] of variables.entries()) heap.setWord(slots + WORD_BYTES * index, heap.retain(variable));
  heap.setWord(fn + FUNCTION.bytecode, heap.retain(code));
  heap.setWord(fn + FUNCTION.variables, slots);
  heap.setWord(fn + FUNCTION.home, home && heap.retain(home));
}

/** It may have other parameters now, or have become async or a generator. */
function fitToCode(
  { heap, strings }: Memory,
  fn: ObjectPointer,
  { code, isConstructor }: Body,
  oldCode: Bytecode,
): void {
  const parameters = (each: Bytecode): number => heap.runtime.u16[(each + BYTECODE.parameterCount) >> 1] as number;
  const length = parameters(code) !== parameters(oldCode) && heap.own(fn, strings.atom("length"));
  if (length) heap.replace(length, heap.pushNumber(parameters(code)));

  const classId = classOfCode(heap, code);
  if (classId === heap.classOf(fn) && isConstructor === heap.hasFlag(fn, OBJECT_FLAG.isConstructor)) return;
  realize(heap, fn);
  setClass(heap, fn, classId);
  heap.setFlag(fn, OBJECT_FLAG.isConstructor, isConstructor);
  rebuild(heap, fn, heap.classPrototype(classId), (blank) => {
    // Without one, a generator function gives its generators the usual prototype.
    const key = strings.atom("prototype");
    for (const member of membersOf(heap, fn)) if (member.atom !== key) copyMember(heap, blank, member);
    if (!isConstructor) return;
    const prototype = heap.pushNew(heap.classPrototype(CLASS.object));
    const hidden = PROPERTY.configurable | PROPERTY.writable;
    heap.define(heap.word(prototype), strings.atom("constructor"), heap.pushObject(fn), hidden);
    heap.define(blank, strings.atom("prototype"), prototype, PROPERTY.writable);
  });
}

// Writes to what Python treats as read-only, so that a reload can change an object and keep its identity.
import type { Value } from "../../../src/host/values/values.js";
import {
  BUILT_IN,
  CODE,
  COUNT,
  DICT,
  GC_LINK,
  INSTANCE,
  INT,
  IS,
  MAPPING_PROXY,
  MEMBER_DEF,
  MEMBER_DESCRIPTOR,
  OBJECT,
  SET,
  TUPLE,
  TYPE,
  WEAK_REFERENCE,
} from "../binary/layout.js";
import { movedTable } from "../binary/line-table.js";
import type { Objects } from "../objects.js";
import type { Parts } from "../parts.js";
import type { Request } from "../prelude.js";

const NO_HASH = -1;

/** It takes over `value`. */
function replaceWord(objects: Objects, object: Value, word: number, value: Value): void {
  const old = objects.heap.word(object, word);
  objects.heap.setWord(object, word, value);
  if (old !== 0) objects.drop(old);
}

/** In place, so that a call which is waiting in the code reports the new lines. */
export function moveLines({ objects, values }: Parts, code: Value, lineOf: (line: number) => number): void {
  const { heap } = objects;
  const first = heap.word(code, CODE.firstLine);
  const table = movedTable(values.bytes(heap.word(code, CODE.lines)) as Uint8Array, first, lineOf);
  replaceWord(objects, code, CODE.lines, values.newBytes(table));
  heap.setWord(code, CODE.firstLine, lineOf(first));
}

/** The callers in sandbox/ see to it that each is safe. */
export function surgeryRequests({ objects, values }: Parts): Record<string, Request> {
  const { c, heap, runtime } = objects;
  const isA = (object: Value, type: Value): boolean => c.PyType_IsSubtype(objects.typeOf(object), type) !== 0;
  const replace = (object: Value, word: number, value: Value): void =>
    replaceWord(objects, object, word, objects.hold(value));
  const check = (holds: boolean): void => {
    if (!holds) throw new TypeError("this object cannot be changed in place");
  };
  const weakListOf = (object: Value): number => object + heap.word(objects.typeOf(object), TYPE.weakList);

  function setItem(tuple: Value, index: number, value: Value): Value {
    check(objects.is(tuple, IS.tuple) && index >= 0 && index < heap.word(tuple, OBJECT.size));
    const wasHashed = heap.word(tuple, TUPLE.hash) !== NO_HASH;
    heap.setWord(tuple, TUPLE.hash, NO_HASH);
    replace(tuple, TUPLE.items + index, value);
    return values.newBoolean(wasHashed);
  }

  return {
    set_member(object, descriptor, value) {
      check(objects.typeOf(descriptor) === runtime.address("PyMemberDescr_Type"));
      const definition = heap.word(descriptor, MEMBER_DESCRIPTOR.definition);
      check(isA(object, heap.word(descriptor, MEMBER_DESCRIPTOR.owner)));
      check(MEMBER_DEF.objectTypes.some((type) => type === heap.word(definition, MEMBER_DEF.type)));
      replace(object, heap.word(definition, MEMBER_DEF.offset) / 4, value);
    },
    /** A tuple's item, the receiver of a built-in method, or the mapping behind a proxy. */
    set_inside(object, place, value) {
      if (isA(object, runtime.address("PyCFunction_Type"))) replace(object, BUILT_IN.self, value);
      else if (isA(object, runtime.address("PyDictProxy_Type"))) replace(object, MAPPING_PROXY.mapping, value);
      else return setItem(object, values.quickNumber(place), value);
      return objects.none;
    },
    set_class(object, type) {
      check(objects.is(type, IS.type));
      replace(object, OBJECT.type, type);
    },
    /** A member of an `IntEnum`, or an `itertools.count`. Both the old and the new value have one digit at most. */
    set_number(object, value) {
      const number = values.quickNumber(value);
      check(Number.isInteger(number));
      if (objects.is(object, IS.int)) {
        check(objects.typeOf(object) !== values.intType && heap.word(object, INT.tag) < INT.twoDigits);
        heap.setWord(object, INT.tag, heap.word(value, INT.tag) & ~INT.immortalFlag);
        heap.setWord(object, INT.digits, Math.abs(number));
      } else {
        check(values.typeName(object) === "itertools.count" && heap.word(object, COUNT.large) === 0);
        heap.setWord(object, COUNT.small, number);
      }
    },
    /** With None, the reference is dead. */
    set_referent(reference, object) {
      const { object: referent, previous, next, hash } = WEAK_REFERENCE;
      check(
        isA(reference, runtime.address("_PyWeakref_RefType")) &&
          (object === objects.none || weakListOf(object) !== object),
      );
      const link = (from: Value, list: number, to: Value): void => {
        heap.setWord(from || list, from ? next : 0, to);
        if (to) heap.setWord(to, previous, from);
      };
      const old = heap.word(reference, referent);
      if (old !== objects.none) link(heap.word(reference, previous), weakListOf(old), heap.word(reference, next));
      for (const word of [previous, next]) heap.setWord(reference, word, 0);
      heap.setWord(reference, referent, object);
      if (object === objects.none) return;
      // Last in the list, since Python looks for the references that it may share at its head.
      let last = heap.word(weakListOf(object));
      for (let room = runtime.heapEnd >> 4; last && heap.word(last, next); last = heap.word(last, next))
        check(--room > 0);
      link(last, weakListOf(object), reference);
      heap.setWord(reference, hash, NO_HASH);
    },
    /** What counts as finalized ends without its `__del__`, and a coroutine without its `finally` blocks. */
    set_finalized(object, isFinalized) {
      check(objects.is(object, IS.collected));
      const link = object - GC_LINK.bytes;
      const others = heap.word(link, GC_LINK.previous) & ~GC_LINK.finalized;
      heap.setWord(link, GC_LINK.previous, isFinalized === objects.true ? others | GC_LINK.finalized : others);
    },
    /** Storing an attribute takes twice as long once an instance has a `__dict__`. This takes back one that is unused. */
    drop_dicts(instances) {
      values.list(instances, (instance) => {
        const dict = objects.is(instance, IS.inlineValues) ? heap.word(instance, INSTANCE.dict) : 0;
        if (dict === 0 || heap.word(dict, OBJECT.count) > 1) return;
        const isView = heap.word(dict, DICT.values) === instance + heap.word(objects.typeOf(instance), TYPE.bytes);
        if (isView) replaceWord(objects, instance, INSTANCE.dict, 0);
      });
    },
    shift_lines(code, lines) {
      check(objects.typeOf(code) === runtime.address("PyCode_Type"));
      heap.setWord(code, CODE.firstLine, heap.word(code, CODE.firstLine) + values.quickNumber(lines));
    },
    swap_sets(first, second) {
      const kinds = [runtime.address("PySet_Type"), runtime.address("PyFrozenSet_Type")];
      check([first, second].every((set) => kinds.some((kind) => isA(set, kind))));
      const bodyOf = (set: Value): number[] => Array.from({ length: SET.end }, (_, word) => heap.word(set, word));
      for (const [to, from, body] of [
        [first, second, bodyOf(second)],
        [second, first, bodyOf(first)],
      ] as const) {
        if (body[SET.table] === from + 4 * SET.smallTable) body[SET.table] = to + 4 * SET.smallTable;
        body[SET.hash] = NO_HASH;
        heap.setWords(to + 4 * SET.fill, body.slice(SET.fill));
      }
    },
  };
}

// A copy of `engine.state` for the host to show. The state holds anything, so what is no data becomes a short text.
import type { ScriptLink } from "../../src/host/bridge.js";
import { setKey } from "../../src/host/data.js";
import { HOST_LIMITS, ITEM_BYTES } from "../../src/host/limits.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Reader, Value } from "../../src/host/values/values.js";
import { ARRAY, CLASS, PROPERTY } from "./binary/layout.js";
import type { ObjectPointer } from "./heap.js";
import { eachEntry, membersOf } from "./members.js";
import type { Reading } from "./read.js";
import type { Memory } from "./strings.js";

const TOO_LARGE = "<too large>";

/** `readData` copies what holds no other values. */
export function copyState(
  { heap, strings, link }: Memory & { readonly link: ScriptLink },
  values: Reading,
  readData: Reader,
  state: Value,
): unknown {
  const parents: ObjectPointer[] = [];
  let bytesLeft: number = HOST_LIMITS.valueBytes;

  function copy(value: Value): unknown {
    const object = heap.object(value);
    const classId = heap.classOf(object);
    const isTyped = classId >= CLASS.uint8ClampedArray && classId <= CLASS.float64Array;
    const items = classId === CLASS.array ? values.lengthOf(object) : isTyped ? heap.word(object + ARRAY.count) : 0;
    const bytes = ITEM_BYTES + Math.max(strings.length(value), 0) + items * (values.kind(value) === "bytes" ? 1 : 4);
    if (bytes > bytesLeft) return TOO_LARGE;
    bytesLeft -= bytes;
    if (strings.length(value) >= 0) return strings.read(value).toWellFormed();
    if (![CLASS.object, CLASS.array, CLASS.map, CLASS.set].some((each) => each === classId)) return copyLeaf(value);
    if (parents.includes(object)) return "<cycle>";
    if (parents.length >= HOST_LIMITS.dataDepth) return "<too deep>";
    parents.push(object);
    const made = classId === CLASS.array || classId === CLASS.set ? copyList(value) : copyMap(object);
    parents.pop();
    return made;
  }

  function copyLeaf(value: Value): unknown {
    try {
      return readData(value);
    } catch (error) {
      if (error instanceof BadValue) return `<${values.typeName(value)}>`.toWellFormed();
      throw error;
    }
  }

  function copyList(value: Value): unknown[] {
    const list: unknown[] = [];
    const add = (item: Value): void => void list.push(copy(item));
    if (!values.list(value, add)) eachEntry(heap, heap.word(value), add);
    return list;
  }

  function copyMap(object: ObjectPointer): Record<string, unknown> {
    const map: Record<string, unknown> = {};
    const add = (key: string, item: unknown): void => {
      bytesLeft -= key.length;
      setKey(map, key.toWellFormed(), item);
    };
    for (const { atom, flags, value } of membersOf(heap, object)) {
      const key = flags & PROPERTY.enumerable ? strings.ofAtom(atom) : undefined;
      if (key !== undefined) add(key, value ? copy(value) : "<getter>");
    }
    let place = 0;
    eachEntry(heap, object, (key, value) => {
      place++;
      const [handle, type] = [values.handle(key), values.typeName(key)];
      const name = handle === undefined ? `${type} ${place}` : link.handles.nameOf(handle, type);
      add(heap.object(key) ? `<${name}>` : String(copy(key)), copy(value));
    });
    return map;
  }

  return copy(state);
}

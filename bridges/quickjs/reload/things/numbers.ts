// The numbers of a typed array as fields, so that each is merged by itself. Most large ones are nearly all zeros.
import type { Item } from "../../../../src/host/reload/editor.js";
import { ARRAY, BUFFER, CLASS, OBJECT, VIEW } from "../../binary/layout.js";
import type { Heap, ObjectPointer } from "../../heap.js";

/** With more than this that are not zero, it is read as blocks of bytes instead. Their keys count down from -1. */
const MOST_NUMBERS = 16_384;
const BLOCK_BYTES = 1024;

/** By class, from `CLASS.uint8ClampedArray` on. They only have to tell values apart, so a half float is its bits. */
const VIEWS = [
  ...[Uint8Array, Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[BigInt64Array, BigUint64Array, Uint16Array, Float32Array, Float64Array, Uint8Array],
];

export const isNumbers = (classId: number): boolean => classId >= CLASS.uint8ClampedArray && classId <= CLASS.dataView;

/** Valid until the memory grows. */
export function numbersOf(heap: Heap, object: ObjectPointer): InstanceType<(typeof VIEWS)[number]> {
  const classId = heap.classOf(object);
  const View = VIEWS[classId - CLASS.uint8ClampedArray] as (typeof VIEWS)[number];
  const { buffer } = heap.runtime.u8;
  if (classId !== CLASS.dataView)
    return new View(buffer, heap.word(object + ARRAY.items), heap.word(object + ARRAY.count));
  const view = heap.word(object + OBJECT.data);
  const store = heap.word(heap.word(view + VIEW.buffer) + OBJECT.data);
  const offset = heap.word(view + VIEW.offset);
  const bytes = Math.min(heap.word(view + VIEW.bytes), heap.word(store + BUFFER.bytes) - offset);
  return bytes > 0 ? new View(buffer, heap.word(store + BUFFER.data) + offset, bytes) : new View(0);
}

export function readNumbers(heap: Heap, object: ObjectPointer, fields: Map<Item, Item>): void {
  const numbers = numbersOf(heap, object);
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  const places = placesInUse(bytes, numbers.BYTES_PER_ELEMENT);
  for (const index of places ?? []) fields.set(index, numbers[index] as number | bigint);
  if (places) return;
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES) {
    fields.set(-1 - at / BLOCK_BYTES, Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BLOCK_BYTES)));
  }
}

/** A merge may give it both blocks and single numbers. The numbers are then the edit's. */
export function writeNumbers(heap: Heap, object: ObjectPointer, fields: ReadonlyMap<Item, Item>): void {
  const numbers = numbersOf(heap, object);
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength).fill(0);
  for (const [key, block] of fields) {
    if (typeof key !== "number" || typeof block !== "string") continue;
    for (let at = 0; at < block.length; at++) bytes[(-1 - key) * BLOCK_BYTES + at] = block.charCodeAt(at);
  }
  for (const [key, number] of fields) if (typeof key === "number" && key >= 0) numbers[key] = number as number;
}

/** `undefined` if there are too many. */
function placesInUse(bytes: Uint8Array, size: number): number[] | undefined {
  const places: number[] = [];
  const isAligned = bytes.byteOffset % 4 === 0;
  const words = new Int32Array(bytes.buffer, isAligned ? bytes.byteOffset : 0, isAligned ? bytes.length >> 2 : 0);
  for (let word = 0; 4 * word < bytes.length; word++) {
    if (word < words.length && words[word] === 0) continue;
    for (let at = 4 * word; at < Math.min(4 * word + 4, bytes.length); at++) {
      const place = Math.floor(at / size);
      if (bytes[at] !== 0 && places.at(-1) !== place && places.push(place) > MOST_NUMBERS) return undefined;
    }
  }
  return places;
}

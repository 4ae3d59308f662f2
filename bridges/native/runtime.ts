// Everything that goes through koffi: C types, function pointers in both directions, and raw memory.
import koffi, { type LibraryHandle, type TypeObject } from "koffi";

/** A pointer. User space is far below 2 ** 53, and a number costs less than a bigint. */
export type Address = number;
export type CType = string | TypeObject;
// biome-ignore lint/suspicious/noExplicitAny: only the C signature beside it knows the types
export type CFunction = (...args: any[]) => any;

export const POINTER = "uintptr_t";
export const POINTER_BYTES = koffi.sizeof(POINTER);
export const LIBRARY_ENDING = koffi.extension;

export const { sizeof: sizeOf, decode, encode } = koffi;
export const openLibrary = (path: string): LibraryHandle => koffi.load(path);
export const cLibrary = koffi.load(process.platform === "win32" ? "msvcrt.dll" : null);

const copyIn = cLibrary.func("memcpy", "void", ["void *", POINTER, "size_t"]);
const copyOut = cLibrary.func("memcpy", "void", [POINTER, "void *", "size_t"]);

const TYPED_ARRAYS = new Map<
  CType,
  new (
    length: number,
  ) => ArrayBufferView & { [index: number]: unknown; length: number }
>([
  ["int8_t", Int8Array],
  ["uint8_t", Uint8Array],
  ["int16_t", Int16Array],
  ["uint16_t", Uint16Array],
  ["int32_t", Int32Array],
  ["uint32_t", Uint32Array],
  ["float", Float32Array],
  ["double", Float64Array],
]);

/** koffi never frees a type, so each is made once, however often plugins reload. */
const types = new Map<string, TypeObject>();
const keys = new Map<CType, string>();
const keyOf = (type: CType): string => keys.get(type) ?? (type as string);

function intern(key: string, make: () => TypeObject): TypeObject {
  let type = types.get(key);
  if (!type) {
    type = make();
    types.set(key, type);
    keys.set(type, `#${keys.size}`);
  }
  return type;
}

export function struct(fields: Readonly<Record<string, CType>>): TypeObject {
  const key = Object.entries(fields).map(([name, type]) => `${name}:${keyOf(type)}`);
  return intern(`{${key.join()}}`, () => koffi.struct({ ...fields }));
}

/** Only for a struct's field. Without the hint, koffi would give a typed array or a string for some types. */
export function array(type: CType, length: number): TypeObject {
  return intern(`[${keyOf(type)};${length}]`, () => koffi.array(type, length, "Array"));
}

export function signature(result: CType, params: readonly CType[]): TypeObject {
  return intern(`(${params.map(keyOf).join()})${keyOf(result)}`, () => koffi.proto(result, [...params]));
}

export function callable(address: Address, type: TypeObject): CFunction {
  return koffi.decode(address, type);
}

/**
 * Function pointers that lead into JavaScript. The process has only 8,192, so each set gives its own back.
 *
 * Make them only while no native code is running. koffi notes how much of its C stack is left when one
 * is made, and takes any later call from higher up that stack for a call from elsewhere, which fails.
 */
export class Trampolines {
  private readonly registered: bigint[] = [];
  private readonly tables: Address[] = [];

  /** `code` must not throw: C would get 0. */
  add(type: TypeObject, code: CFunction): Address {
    const pointer = koffi.register(
      code,
      intern(`*${keyOf(type)}`, () => koffi.pointer(type)),
    );
    this.registered.push(pointer);
    return Number(pointer);
  }

  /** A C array of pointers, which lasts as long as they do. */
  table(pointers: readonly Address[]): Address {
    const table = allocate(pointers.length * POINTER_BYTES);
    writeItems(table, POINTER, pointers);
    this.tables.push(table);
    return table;
  }

  release(): void {
    for (const pointer of this.registered.splice(0)) koffi.unregister(pointer);
    for (const table of this.tables.splice(0)) free(table);
  }
}

/** Zeroed memory from C's own heap, so that a plugin can `free` it too. */
export function allocate(bytes: number): Address {
  return Number(koffi.alloc("uint8_t", Math.max(bytes, 1)));
}

export const free = (address: Address): void => koffi.free(address);

/** Not a copy: it must not outlive the memory. */
export const view = (address: Address, bytes: number): ArrayBuffer => koffi.view(address, bytes);

// `decode` and `encode` take a length too, but then make a type on every call, which is never freed.

export function readItems(address: Address, type: CType, length: number): ArrayLike<unknown> {
  const Typed = TYPED_ARRAYS.get(type);
  if (!Typed) {
    const size = sizeOf(type);
    return Array.from({ length }, (_, index) => decode(address + index * size, type));
  }
  const items = new Typed(length);
  if (length > 0) copyIn(items, address, items.byteLength);
  return items;
}

export function writeItems(address: Address, type: CType, items: readonly unknown[]): void {
  const Typed = TYPED_ARRAYS.get(type);
  if (!Typed) {
    const size = sizeOf(type);
    for (const [index, item] of items.entries()) encode(address + index * size, type, item);
  } else if (items.length > 0) {
    const typed = new Typed(items.length);
    for (let index = 0; index < items.length; index++) typed[index] = items[index];
    copyOut(address, typed, typed.byteLength);
  }
}

export function readBytes(address: Address, length: number): Uint8Array {
  return readItems(address, "uint8_t", length) as Uint8Array;
}

export function readPointer(address: Address, index = 0): Address {
  return decode(address + index * POINTER_BYTES, POINTER);
}

/** Text that ends with a NUL. Bytes that are not UTF-8 become U+FFFD. */
export function readText(address: Address): string {
  return address === 0 ? "" : decode.string(address);
}

/** An array of texts that ends with NULL. */
export function readTexts(address: Address): string[] {
  const texts: string[] = [];
  for (let at = readPointer(address); at !== 0; at = readPointer(address, texts.length)) texts.push(readText(at));
  return texts;
}

/** A copy on C's heap, with a NUL after it. */
export function allocateCopy(bytes: Uint8Array): Address {
  const address = allocate(bytes.length + 1);
  if (bytes.length > 0) copyOut(address, bytes, bytes.length);
  return address;
}

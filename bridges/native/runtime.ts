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
export const openCLibrary = (): LibraryHandle => koffi.load(process.platform === "win32" ? "msvcrt.dll" : null);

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
    if (pointers.length > 0) encode(table, POINTER, pointers, pointers.length);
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

export function readBytes(address: Address, length: number): Uint8Array {
  return length === 0 ? new Uint8Array(0) : decode(address, "uint8_t", length);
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
  if (bytes.length > 0) new Uint8Array(view(address, bytes.length)).set(bytes);
  return address;
}

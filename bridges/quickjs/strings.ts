// Text in and out. QuickJS keeps it as Latin-1 or UTF-16, so it is copied and never transcoded.
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { FIRST_COUNTED_ATOM, INDEX_ATOM, ROPE, RUNTIME, STRING, TAG, WORD_BYTES } from "./binary/layout.js";
import type { Atom, Heap } from "./heap.js";
import { Shared } from "./shared.js";

const CACHE_SLOTS = 1024;
const LONGEST_CACHED = 128;
const ATOM_CACHE_CHARACTERS = 32_768;
/** Up to here V8 joins strings by copying, and a loop is quicker than a view. */
const SHORT = 12;
const CHUNK = 4096;

const encoder = new TextEncoder();

/** All that it takes to read an instance's memory. */
export interface Memory {
  readonly heap: Heap;
  readonly strings: Strings;
}

export class Strings {
  // Literals and property names come again and again. Both caches hold references to what they name.
  private readonly texts = new Shared(
    { pointers: new Int32Array(CACHE_SLOTS), texts: new Array<string>(CACHE_SLOTS).fill("") },
    ({ pointers, texts }) => ({ pointers: pointers.slice(), texts: texts.slice() }),
  );
  private readonly atoms = new Shared({ byText: new Map<string, Atom>(), characters: 0 }, ({ byText, characters }) => ({
    byText: new Map(byText),
    characters,
  }));

  constructor(private readonly heap: Heap) {}

  save(copy: Copy): void {
    copy.add(this.texts);
    copy.add(this.atoms);
  }

  /** In UTF-16 units; -1 for what is no string. */
  length(value: Value): number {
    const tag = this.heap.tag(value);
    return tag === TAG.string || tag === TAG.rope
      ? this.heap.word(this.heap.word(value) + STRING.length) & STRING.lengthMask
      : -1;
  }

  /** Whether a string may hold characters past Latin-1. */
  mayBeWide(value: Value): boolean {
    return this.heap.tag(value) === TAG.rope || this.heap.word(this.heap.word(value) + STRING.length) < 0;
  }

  /** The value must be a string. */
  read(value: Value): string {
    const pointer = this.heap.word(value);
    if (this.heap.tag(value) === TAG.string) return this.flat(pointer);
    return this.read(pointer + ROPE.left) + this.read(pointer + ROPE.right);
  }

  /** At most this many units of a string, for a message. */
  readStart(value: Value, most: number): string {
    const pointer = this.heap.word(value);
    if (this.heap.tag(value) === TAG.string) return this.copyOut(pointer, Math.min(this.length(value), most));
    const left = this.readStart(pointer + ROPE.left, most);
    return left.length < most ? left + this.readStart(pointer + ROPE.right, most - left.length) : left;
  }

  /** `undefined` for a symbol. */
  ofAtom(atom: Atom): string | undefined {
    if (atom < 0) return String(atom ^ INDEX_ATOM);
    const pointer = this.atomRecord(atom);
    return this.heap.word(pointer + STRING.hash) >>> STRING.kindShift === STRING.textAtom
      ? this.flat(pointer)
      : undefined;
  }

  /** Valid until the next call. */
  atom(text: string): Atom {
    return this.atoms.value.byText.get(text) ?? this.addAtom(text);
  }

  retainAtom(atom: Atom): Atom {
    if (atom >= FIRST_COUNTED_ATOM) this.heap.retain(this.atomRecord(atom));
    return atom;
  }

  push(text: string): Value {
    const { heap } = this;
    const { length } = text;
    let seen = 0;
    for (let i = 0; i < length; i++) seen |= text.charCodeAt(i);
    const isWide = seen > 0xff;
    const pointer = heap.allocate(STRING.characters + (isWide ? 2 * length : length + 1));
    heap.setValue(pointer, 1, isWide ? length | ~STRING.lengthMask : length);
    heap.setValue(pointer + STRING.hash, 0, 0);
    const start = pointer + STRING.characters;
    const { u8, u16 } = heap.runtime;
    if (isWide) for (let i = 0; i < length; i++) u16[(start >> 1) + i] = text.charCodeAt(i);
    else {
      for (let i = 0; i < length; i++) u8[start + i] = text.charCodeAt(i);
      u8[start + length] = 0;
    }
    return heap.push(pointer, TAG.string);
  }

  /** UTF-8 with a NUL after it, for the caller to deallocate. */
  newCString(text: string): { pointer: number; bytes: number } {
    const encoded = encoder.encode(`${text}\0`);
    const pointer = this.heap.allocate(encoded.length);
    this.heap.runtime.u8.set(encoded, pointer);
    return { pointer, bytes: encoded.length - 1 };
  }

  /** It is also the payload of a symbol. */
  atomRecord(atom: Atom): number {
    const { heap } = this;
    return heap.word(heap.word(heap.runtime.pointer + RUNTIME.atoms) + WORD_BYTES * atom);
  }

  private flat(pointer: number): string {
    const slot = (pointer >> 3) & (CACHE_SLOTS - 1);
    const evicted = this.texts.value.pointers[slot] as number;
    if (evicted === pointer) return this.texts.value.texts[slot] as string;
    const { heap } = this;
    const text = this.copyOut(pointer, heap.word(pointer + STRING.length) & STRING.lengthMask);
    if (heap.word(pointer + STRING.hash) >>> STRING.kindShift === 0 || text.length > LONGEST_CACHED) return text;
    const { pointers, texts } = this.texts.edit();
    pointers[slot] = heap.retain(pointer);
    texts[slot] = text;
    if (evicted !== 0) heap.release(evicted, TAG.string);
    return text;
  }

  private copyOut(pointer: number, length: number): string {
    const isWide = this.heap.word(pointer + STRING.length) < 0;
    const units = isWide ? this.heap.runtime.u16 : this.heap.runtime.u8;
    const start = (pointer + STRING.characters) >> Number(isWide);
    const end = start + length;
    let text = "";
    if (length <= SHORT) for (let at = start; at < end; at++) text += String.fromCharCode(units[at] as number);
    else {
      for (let at = start; at < end; at += CHUNK) {
        text += Reflect.apply(String.fromCharCode, null, units.subarray(at, Math.min(at + CHUNK, end)));
      }
    }
    return text;
  }

  private addAtom(text: string): Atom {
    const { heap } = this;
    const atoms = this.atoms.edit();
    if (atoms.characters > ATOM_CACHE_CHARACTERS) {
      for (const atom of atoms.byText.values()) heap.exports.freeAtom(heap.context, atom);
      atoms.byText.clear();
      atoms.characters = 0;
    }
    const value = this.push(text);
    const atom = heap.exports.atomOf(heap.context, value);
    heap.unwind(value);
    atoms.byText.set(text, atom);
    atoms.characters += text.length + 1;
    return atom;
  }
}

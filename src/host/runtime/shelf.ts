// Cache entries that can be had at once: `import` cannot wait, and which modules it will ask for is not known before.
import { MEGABYTE } from "../limits.js";
import type { Cache, Shelf } from "../platform.js";

const BUNDLE_NAME = "shelf-1";
const BUNDLE_BYTES = 64 * MEGABYTE;
const WORD_BYTES = 4;

const bundles = new WeakMap<Cache, Promise<Shelf>>();

/** A disk has a shelf of its own. A browser's cache serves one site, so there all of it is read ahead. */
export async function openShelf(cache: Cache): Promise<Shelf> {
  if (cache.shelf) return cache.shelf;
  const bundle = bundles.get(cache) ?? cache.read(BUNDLE_NAME).then((bytes) => new Bundle(cache, bytes));
  bundles.set(cache, bundle);
  return bundle;
}

/** A shelf that is one entry of a cache: a name and its bytes in turn. Those begin with their checksum. */
class Bundle implements Shelf {
  /** The last is the one that was used last. */
  private readonly entries = new Map<string, Uint8Array>();
  private size = 0;
  private isWriteQueued = false;

  constructor(
    private readonly cache: Cache,
    bytes: Uint8Array | undefined,
  ) {
    const parts = unpack(bytes);
    for (let at = 0; at + 1 < parts.length; at += 2) {
      this.add(new TextDecoder().decode(parts[at]), parts[at + 1] as Uint8Array);
    }
  }

  get(name: string): Uint8Array | undefined {
    const entry = this.entries.get(name);
    if (!entry || entry.length < WORD_BYTES) return undefined;
    this.add(name, entry);
    const bytes = entry.subarray(WORD_BYTES);
    return viewOf(entry).getUint32(0, true) === checksum(bytes) ? bytes : undefined;
  }

  put(name: string, bytes: Uint8Array): void {
    const entry = new Uint8Array(WORD_BYTES + bytes.length);
    viewOf(entry).setUint32(0, checksum(bytes), true);
    entry.set(bytes, WORD_BYTES);
    this.add(name, entry);
    if (this.isWriteQueued) return;
    this.isWriteQueued = true;
    queueMicrotask(() => {
      this.isWriteQueued = false;
      const parts = [...this.entries].flatMap(([each, content]) => [new TextEncoder().encode(each), content]);
      void this.cache.write(BUNDLE_NAME, pack(parts));
    });
  }

  private add(name: string, bytes: Uint8Array): void {
    this.remove(name);
    this.entries.set(name, bytes);
    this.size += bytes.length;
    for (const oldest of this.entries.keys()) {
      if (this.size <= BUNDLE_BYTES) break;
      this.remove(oldest);
    }
  }

  private remove(name: string): void {
    this.size -= this.entries.get(name)?.length ?? 0;
    this.entries.delete(name);
  }
}

/** Each part after its size. */
export function pack(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + WORD_BYTES + length, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const part of parts) {
    view.setUint32(at, part.length, true);
    bytes.set(part, at + WORD_BYTES);
    at += WORD_BYTES + part.length;
  }
  return bytes;
}

/** None if the sizes do not add up. */
export function unpack(bytes: Uint8Array = new Uint8Array()): Uint8Array[] {
  const view = viewOf(bytes);
  const parts: Uint8Array[] = [];
  let at = 0;
  while (at + WORD_BYTES <= bytes.length) {
    const start = at + WORD_BYTES;
    at = start + view.getUint32(at, true);
    parts.push(bytes.subarray(start, at));
  }
  return at === bytes.length ? parts : [];
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function checksum(bytes: Uint8Array): number {
  const view = viewOf(bytes);
  let [sum, at] = [0, 0];
  for (; at + 4 <= bytes.length; at += 4) sum = Math.imul(sum ^ (sum >>> 15) ^ view.getInt32(at, true), 0x5bd1e995);
  for (; at < bytes.length; at++) sum = Math.imul(sum ^ view.getUint8(at), 0x5bd1e995);
  return sum >>> 0;
}

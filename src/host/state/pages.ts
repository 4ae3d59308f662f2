// Copies of a large stretch of bytes, which share the pages that have not changed between them.

const PAGE_BYTES = 4096;

/** The bytes in order. Nothing writes to them. */
export type Pages = readonly Uint8Array[];

/** Copies one stretch again and again. Its length may change. */
export class Pager {
  /** What the stretch is most like. */
  private last: Pages = [];

  save(bytes: Uint8Array): Pages {
    const isSame = comparer(bytes);
    const pages: Uint8Array[] = [];
    for (let at = 0; at < bytes.length; at += PAGE_BYTES) {
      const end = Math.min(at + PAGE_BYTES, bytes.length);
      const old = this.last[pages.length];
      pages.push(old && old.length === end - at && isSame(old, at) ? old : bytes.slice(at, end));
    }
    this.last = pages;
    return pages;
  }

  load(pages: Pages, into: Uint8Array): void {
    writePages(pages, into);
    this.last = pages;
  }
}

export function writePages(pages: Pages, into: Uint8Array): void {
  let at = 0;
  for (const page of pages) {
    into.set(page, at);
    at += page.length;
  }
}

/** Tells whether a page equals the bytes from an offset on. Both begin at a multiple of four bytes. */
function comparer(bytes: Uint8Array): (page: Uint8Array, at: number) => boolean {
  if (globalThis.process?.versions?.node) {
    const buffer = globalThis.Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length); // for its memcmp
    return (page, at) => buffer.compare(page, 0, page.length, at, at + page.length) === 0;
  }
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  return (page, at) => {
    const own = new Int32Array(page.buffer, 0, page.length >> 2);
    for (let index = 0, other = at >> 2; index < own.length; index++, other++) {
      if (own[index] !== words[other]) return false;
    }
    for (let index = page.length & ~3; index < page.length; index++)
      if (page[index] !== bytes[at + index]) return false;
    return true;
  };
}

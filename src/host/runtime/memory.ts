// Copies of a runtime's WebAssembly memory. Each has the same parts: data, a stack, and a heap that ends somewhere.
import { MEGABYTE } from "../limits.js";
import type { Copy, Stateful } from "../state/copy.js";
import { Pager, type Pages, writePages } from "../state/pages.js";

export interface MemoryLayout {
  /** The whole memory as it is now. */
  bytes(): Uint8Array;
  /** What lies between these two is not copied: it is in use only while the script runs. */
  readonly dataEnd: number;
  readonly heapStart: number;
  /** Everything from here on is zero. */
  heapEnd(): number;
}

interface Image {
  readonly data: Pages;
  readonly heap: Pages;
  readonly heapEnd: number;
  readonly isBrief: boolean;
}

/** A larger copy is not worth keeping for the next reload. */
const MAX_SPARE_BYTES = 128 * MEGABYTE;

/** Use it only while nothing runs in the instance. */
export class MemoryCopier implements Stateful<Image> {
  private readonly data = new Pager();
  private readonly heap = new Pager();
  /** The room of the last brief copy. Fresh pages would cost more than the copy itself. */
  private spare = new Uint8Array(0);

  constructor(private readonly layout: MemoryLayout) {}

  save(copy: Copy): Image {
    const [data, heap] = this.inUse();
    const [heapEnd, { isBrief }] = [this.layout.heapEnd(), copy];
    if (isBrief) {
      const size = data.length + heap.length;
      const room = this.spare.length >= size ? this.spare : new Uint8Array(size + (size >> 3));
      if (size <= MAX_SPARE_BYTES) this.spare = room;
      writePages([data, heap], room);
      return { data: [room.subarray(0, data.length)], heap: [room.subarray(data.length, size)], heapEnd, isBrief };
    }
    const image = { data: this.data.save(data), heap: this.heap.save(heap), heapEnd, isBrief };
    copy.holds(this.data, image.data);
    copy.holds(this.heap, image.heap);
    return image;
  }

  /** Memory cannot shrink, so there is room. */
  load({ data, heap, heapEnd, isBrief }: Image): void {
    const [bytes, { heapStart }] = [this.layout.bytes(), this.layout];
    bytes.fill(0, heapEnd, this.layout.heapEnd());
    if (isBrief) {
      writePages(data, bytes);
      writePages(heap, bytes.subarray(heapStart));
    } else {
      this.data.load(data, bytes);
      this.heap.load(heap, bytes.subarray(heapStart));
    }
  }

  /** All of it in one piece, for other instances to start from. */
  startImage(): Uint8Array {
    const [data, heap] = this.inUse();
    const image = new Uint8Array(data.length + heap.length);
    writePages([data, heap], image);
    return image;
  }

  startFrom(image: Uint8Array): void {
    const [bytes, { dataEnd, heapStart }] = [this.layout.bytes(), this.layout];
    bytes.set(image.subarray(0, dataEnd));
    bytes.set(image.subarray(dataEnd), heapStart);
  }

  private inUse(): [data: Uint8Array, heap: Uint8Array] {
    const [bytes, { dataEnd, heapStart }] = [this.layout.bytes(), this.layout];
    return [bytes.subarray(0, dataEnd), bytes.subarray(heapStart, this.layout.heapEnd())];
  }
}

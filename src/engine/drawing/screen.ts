// The screen: an opaque surface in WebAssembly memory, beside copies of the bitmaps that were last drawn on it.
import { MEGABYTE } from "../../host/limits.js";
import { explainNoRoom } from "../../host/runtime/address-space.js";
import { type BlendKernel, blendKernel, KERNEL_OVERRUN } from "./blend-kernel.js";
import { OPAQUE } from "./color.js";
import { PIXEL_BYTES, Surface } from "./surface.js";

const PAGE_BYTES = 65_536;
/** The memory never grows, so `pixels` stays valid. Pages that are never touched cost nothing. */
const CACHE_BYTES = 32 * MEGABYTE;
/** A copy is made only when it is at most this many times the pixels that were drawn without one. */
const COPY_WORTH = 16;

function memoryOf(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    throw explainNoRoom(error, "the screen");
  }
}

export class Screen extends Surface {
  private readonly memory: WebAssembly.Memory;
  private readonly cacheStart: number;
  private cacheEnd: number;
  /** Goes up each time the cache is full and starts again. */
  private filling = 1;
  private copyCredit = 0;
  private kernel: BlendKernel | null | undefined;

  constructor(width: number, height: number) {
    const bytes = width * height * PIXEL_BYTES;
    const pages = Math.ceil((bytes + CACHE_BYTES + 2 * KERNEL_OVERRUN) / PAGE_BYTES);
    const memory = memoryOf(pages);
    super(width, height, new Uint8Array(memory.buffer, 0, bytes));
    this.memory = memory;
    this.cacheStart = bytes + KERNEL_OVERRUN;
    this.cacheEnd = this.cacheStart;
    this.words.fill(OPAQUE);
  }

  /** Blends the quick way, and says whether it could. `to` and `from` are indexes of pixels. */
  blendFrom(source: Surface, to: number, from: number, width: number, height: number): boolean {
    if (source.cachedIn !== this.filling && !this.cache(source, width * height)) return false;
    const address = source.cachedAt + from * PIXEL_BYTES;
    const kernel = this.kernel as BlendKernel;
    kernel(to * PIXEL_BYTES, this.width * PIXEL_BYTES, address, source.width * PIXEL_BYTES, width, height);
    return true;
  }

  private cache(source: Surface, drawnPixels: number): boolean {
    if (this.kernel === undefined) this.kernel = blendKernel(this.memory) ?? null;
    const { length } = source.pixels;
    if (!this.kernel || length > CACHE_BYTES) return false;
    // A large bitmap that keeps changing, and of which little is drawn, must not be copied each time.
    this.copyCredit = Math.min(this.copyCredit + drawnPixels * PIXEL_BYTES * COPY_WORTH, CACHE_BYTES);
    if (this.copyCredit < length) return false;
    this.copyCredit -= length;
    if (this.cacheEnd + length > this.cacheStart + CACHE_BYTES) {
      this.cacheEnd = this.cacheStart;
      this.filling++;
    }
    new Uint8Array(this.memory.buffer).set(source.pixels, this.cacheEnd);
    source.cachedAt = this.cacheEnd;
    source.cachedIn = this.filling;
    this.cacheEnd += length;
    return true;
  }
}

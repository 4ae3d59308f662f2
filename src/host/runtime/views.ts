// A runtime's memory as typed arrays, and how it grows.

export const PAGE_BYTES = 65_536;
/** Below 2 GB, every address is a positive 32-bit integer. */
export const MAX_MEMORY = 2 ** 31 - PAGE_BYTES;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

/** Growing the memory replaces the views, so none may be kept across a call into the instance. */
export class MemoryViews {
  u8 = new Uint8Array(0);
  i32 = new Int32Array(0);
  f64 = new Float64Array(0);
  memory!: WebAssembly.Memory;

  attach(memory: WebAssembly.Memory): void {
    const { buffer } = memory;
    [this.memory, this.u8] = [memory, new Uint8Array(buffer)];
    [this.i32, this.f64] = [new Int32Array(buffer), new Float64Array(buffer)];
  }

  /**
   * Gives the size that the runtime may now use: `needed`, or `ample` if that is more, in whole pages. It is 0 if no
   * such memory is to be had. After a copy has been loaded, the memory may be larger than that already.
   */
  growTo(needed: number, ample: number): number {
    const pages = Math.max(Math.ceil(needed / PAGE_BYTES), Math.floor(Math.min(ample, MAX_MEMORY) / PAGE_BYTES));
    if (pages * PAGE_BYTES > MAX_MEMORY) return 0;
    try {
      this.memory.grow(Math.max(pages - this.u8.length / PAGE_BYTES, 0));
    } catch {
      return 0;
    }
    this.attach(this.memory);
    return pages * PAGE_BYTES;
  }

  text(address: number, bytes: number): string {
    return decoder.decode(this.u8.subarray(address, address + bytes));
  }

  cString(address: number): string {
    return this.text(address, this.u8.indexOf(0, address) - address);
  }

  /** Gives the number of bytes written. */
  setText(address: number, room: number, text: string): number {
    return encoder.encodeInto(text, this.u8.subarray(address, address + room)).written;
  }
}

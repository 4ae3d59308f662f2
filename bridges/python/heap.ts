// Views of one instance's memory, and C strings in it.

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();

/** Growing the memory replaces the views, so none may be kept across a call into the instance. */
export class Heap {
  u8 = new Uint8Array(0);
  i32 = new Int32Array(0);
  f64 = new Float64Array(0);
  memory!: WebAssembly.Memory;

  attach(memory: WebAssembly.Memory): void {
    this.memory = memory;
    this.u8 = new Uint8Array(memory.buffer);
    this.i32 = new Int32Array(memory.buffer);
    this.f64 = new Float64Array(memory.buffer);
  }

  /** The word of this index at an address. */
  word(address: number, index = 0): number {
    return this.i32[(address >> 2) + index] as number;
  }

  setWord(address: number, index: number, value: number): void {
    this.i32[(address >> 2) + index] = value;
  }

  setWords(address: number, values: readonly number[]): void {
    this.i32.set(values, address >> 2);
  }

  setLong(address: number, value: number): void {
    new DataView(this.memory.buffer).setBigInt64(address, BigInt(value), true);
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

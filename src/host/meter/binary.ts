// Reading and writing the WebAssembly binary format, as far as the meter and the bridges' patches need it.

export const HEADER_BYTES = 8;
export const SECTION = {
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  code: 10,
  data: 11,
  dataCount: 12,
};

export interface Section {
  readonly id: number;
  readonly content: Uint8Array;
}

export class BinaryReader {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  byte(): number {
    const value = this.bytes[this.at++];
    if (value === undefined) throw new Error("The WebAssembly binary ends too early");
    return value;
  }

  /** An unsigned LEB128 number. It also steps over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes with their length in front: a name, a section or a function body. */
  sized(): Uint8Array {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  /** Steps over a value type or a block type. */
  skipType(): void {
    const first = this.bytes[this.at];
    this.number();
    if (first === 0x63 || first === 0x64) this.number(); // a reference, then its heap type
  }

  skipLimits(): void {
    const hasMaximum = this.byte() & 1;
    this.number();
    if (hasMaximum) this.number();
  }
}

export class BinaryWriter {
  private bytes: Uint8Array<ArrayBuffer>;
  private length = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  write(part: ArrayLike<number>): void {
    if (this.length + part.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + part.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(part, this.length);
    this.length += part.length;
  }

  /** Writes what `fill` writes, with its length in front. */
  sized(fill: () => void): void {
    const start = this.length;
    this.write(PADDED_ZERO);
    fill();
    const size = this.length - start - PADDED_ZERO.length;
    for (let i = 0; i < PADDED_ZERO.length; i++) {
      this.bytes[start + i] = (PADDED_ZERO[i] as number) | ((size >>> (7 * i)) & 0x7f);
    }
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.bytes.subarray(0, this.length);
  }
}

const PADDED_ZERO = [0x80, 0x80, 0x80, 0x80, 0];

export function leb(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb(value >>> 7)];
}

export function readSections(binary: Uint8Array): Section[] {
  const reader = new BinaryReader(binary, HEADER_BYTES);
  const sections: Section[] = [];
  while (reader.at < binary.length) sections.push({ id: reader.byte(), content: reader.sized() });
  return sections;
}

/** A short ASCII name, with its length in front. */
export function encodeName(name: string): number[] {
  return [name.length, ...new TextEncoder().encode(name)];
}

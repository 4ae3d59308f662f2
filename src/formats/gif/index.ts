// Reads the first frame of a GIF file. The libraries for it pad or pass over damaged data, where this refuses it.
import { checkPictureSize } from "../../engine/bitmaps/size.js";
import type { Picture } from "../../engine/drawing/surface.js";
import { damagedGif, expand } from "./lzw.js";

const [EXTENSION, FRAME, END] = [0x21, 0x2c, 0x3b];
const GRAPHIC_CONTROL = 0xf9;
const [HAS_PALETTE, IS_INTERLACED, HAS_TRANSPARENCY] = [0x80, 0x40, 0x01];
// biome-ignore format: a table
const INTERLACED_PASSES = [[0, 8], [4, 8], [2, 4], [1, 2]] as const;

class Reader {
  private at = 0;

  constructor(private readonly file: Uint8Array) {}

  bytes(count: number): Uint8Array {
    this.at += count;
    if (this.at > this.file.length) throw damagedGif("it ends too early");
    return this.file.subarray(this.at - count, this.at);
  }

  byte(): number {
    return this.bytes(1)[0] as number;
  }

  short(): number {
    return this.byte() | (this.byte() << 8);
  }

  palette(flags: number): Uint8Array | undefined {
    return flags & HAS_PALETTE ? this.bytes(3 * (2 << (flags & 7))) : undefined;
  }

  /** A run of blocks that each begin with their length, as one. */
  blocks(): Uint8Array {
    const start = this.at;
    let length = 0;
    for (let size = this.byte(); size > 0; size = this.byte()) length += this.bytes(size).length;
    const joined = new Uint8Array(length);
    this.at = start;
    for (let to = 0, size = this.byte(); size > 0; to += size, size = this.byte()) joined.set(this.bytes(size), to);
    return joined;
  }
}

export function decodeGif(file: Uint8Array): Picture {
  const reader = new Reader(file);
  reader.bytes("GIF89a".length);
  const [width, height, flags] = [reader.short(), reader.short(), reader.byte()];
  reader.bytes(2); // the background and the pixels' shape, which browsers ignore too
  const palette = reader.palette(flags);
  let transparent: number | undefined;
  for (;;) {
    const kind = reader.byte();
    if (kind === FRAME) return readFrame(reader, { width, height, palette, transparent });
    if (kind === END) throw damagedGif("it holds no picture");
    if (kind !== EXTENSION) throw damagedGif(`it has a block of the unknown kind ${kind}`);
    const [label, content] = [reader.byte(), reader.blocks()];
    if (label === GRAPHIC_CONTROL) transparent = (content[0] ?? 0) & HAS_TRANSPARENCY ? content[3] : undefined;
  }
}

interface Setting {
  readonly width: number;
  readonly height: number;
  readonly palette: Uint8Array | undefined;
  readonly transparent: number | undefined;
}

function readFrame(reader: Reader, setting: Setting): Picture {
  const [left, top, columns, rows] = [reader.short(), reader.short(), reader.short(), reader.short()];
  const [width, height] = [Math.max(setting.width, left + columns), Math.max(setting.height, top + rows)];
  checkPictureSize(width, height);
  const flags = reader.byte();
  const palette = reader.palette(flags) ?? setting.palette;
  if (!palette) throw damagedGif("it has no colours");
  const indexes = expand(reader.byte(), reader.blocks(), columns * rows);

  const pixels = new Uint8Array(width * height * 4);
  let from = 0;
  for (const [first, step] of flags & IS_INTERLACED ? INTERLACED_PASSES : [[0, 1] as const]) {
    for (let row = first; row < rows; row += step) {
      for (let column = 0, to = ((top + row) * width + left) * 4; column < columns; column++, to += 4) {
        const index = indexes[from++] as number;
        if (index === setting.transparent) continue;
        if (index * 3 >= palette.length) throw damagedGif("a pixel has a colour that its palette lacks");
        for (let channel = 0; channel < 3; channel++) pixels[to + channel] = palette[index * 3 + channel] as number;
        pixels[to + 3] = 255;
      }
    }
  }
  return { width, height, pixels };
}

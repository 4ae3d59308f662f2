// BMFont's binary form, as the records of the other forms.
import { damaged, type FontRecord } from "./records.js";

const VERSION = 3;
const [INFO, COMMON, PAGES, CHARS, KERNINGS] = [1, 2, 3, 4, 5];
/** Windows' numbers for what the other forms name. */
const CHARSETS: Readonly<Record<number, string>> = {
  161: "GREEK",
  162: "TURKISH",
  186: "BALTIC",
  204: "RUSSIAN",
  238: "EASTEUROPE",
};

/** Each field's size in bytes, which is negative if it has a sign. */
type Layout = Readonly<Record<string, number>>;

const INFO_LAYOUT = { size: -2, flags: 1, charset: 1 };
const COMMON_LAYOUT = { lineHeight: 2, base: 2, scaleW: 2, scaleH: 2, pages: 2, flags: 1, alphaChnl: 1 };
const CHAR_LAYOUT = {
  id: -4,
  x: 2,
  y: 2,
  width: 2,
  height: 2,
  xoffset: -2,
  yoffset: -2,
  xadvance: -2,
  page: 1,
  chnl: 1,
};
const KERNING_LAYOUT = { first: 4, second: 4, amount: -2 };

export function binaryRecords(file: Uint8Array): FontRecord[] {
  if (file[3] !== VERSION) throw new Error(`this is version ${file[3]} of binary BMFont. Export it again, or as text.`);
  const blocks: FontRecord[][] = [];
  for (let at = 4; at < file.length; ) {
    const { kind = 0, length = 0 } = read(file, at, { kind: 1, length: 4 });
    at += 5 + length;
    if (at > file.length) throw damaged("it ends too early");
    if (blocks[kind]) throw damaged("a block comes twice");
    blocks[kind] = recordsOf(kind, file.subarray(at - length, at));
  }
  return blocks.flat();
}

function recordsOf(kind: number, block: Uint8Array): FontRecord[] {
  switch (kind) {
    case INFO: {
      const { size, charset = 0 } = read(block, 0, INFO_LAYOUT);
      return [{ tag: "info", fields: { size, charset: CHARSETS[charset] } }];
    }
    case COMMON:
      return [{ tag: "common", fields: read(block, 0, COMMON_LAYOUT) }];
    case PAGES: {
      const names = new TextDecoder().decode(block).match(/[^\0]+/g) ?? [];
      return names.map((file, id) => ({ tag: "page", fields: { id, file } }));
    }
    case CHARS:
      return readAll("char", block, CHAR_LAYOUT);
    case KERNINGS:
      return readAll("kerning", block, KERNING_LAYOUT);
    default:
      throw damaged(`it has a block of the unknown type ${kind}`);
  }
}

function readAll(tag: string, block: Uint8Array, layout: Layout): FontRecord[] {
  const size = Object.values(layout).reduce((sum, bytes) => sum + Math.abs(bytes), 0);
  return Array.from({ length: Math.ceil(block.length / size) }, (_, i) => ({
    tag,
    fields: read(block, i * size, layout),
  }));
}

function read(block: Uint8Array, start: number, layout: Layout): Record<string, number> {
  const fields: Record<string, number> = {};
  let at = start;
  for (const [name, size] of Object.entries(layout)) {
    const bytes = Math.abs(size);
    if (at + bytes > block.length) throw damaged("it ends too early");
    const value = block.subarray(at, at + bytes).reduceRight((number, byte) => number * 256 + byte, 0);
    fields[name] = size < 0 ? (value << (32 - 8 * bytes)) >> (32 - 8 * bytes) : value;
    at += bytes;
  }
  return fields;
}

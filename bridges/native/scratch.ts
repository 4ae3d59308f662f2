// Memory that native code borrows. It is a stack: each call into a plugin frees all that was taken during it.
import { type Address, allocate, free, view } from "./runtime.js";

const ALIGNMENT = 16;
const BLOCK_BYTES = 256 * 1024;

interface Block {
  readonly address: Address;
  readonly bytes: Buffer;
  /** Its place on the stack. */
  readonly start: number;
}

const blocks: Block[] = [];
let block = addBlock(0, BLOCK_BYTES);
let top = 0;

function addBlock(start: number, size: number): Block {
  const address = allocate(size);
  const added = { address, bytes: Buffer.from(view(address, size)), start };
  blocks.push(added);
  return added;
}

/** Gives the offset in `block`. */
function take(size: number): number {
  const padded = (Math.floor(size / ALIGNMENT) + 1) * ALIGNMENT;
  if (top + padded > block.start + block.bytes.length) block = addBlock(top, Math.max(padded, BLOCK_BYTES));
  top += padded;
  return top - padded - block.start;
}

export const scratch = {
  mark: (): number => top,

  freeTo(mark: number): void {
    while (blocks.length > 1 && block.start >= mark) {
      free((blocks.pop() as Block).address);
      block = blocks.at(-1) as Block;
    }
    top = mark;
  },

  zeroed(size: number): Address {
    const offset = take(size);
    const { bytes } = block;
    if (size > ALIGNMENT) bytes.fill(0, offset, offset + size);
    else for (let index = 0; index < size; index++) bytes[offset + index] = 0;
    return block.address + offset;
  },

  /** A copy, with a NUL after it. `length` is in bytes. */
  copy(content: string | Uint8Array, length = Buffer.byteLength(content)): Address {
    const offset = take(length);
    if (typeof content === "string") block.bytes.write(content, offset, length);
    else block.bytes.set(content, offset);
    block.bytes[offset + length] = 0;
    return block.address + offset;
  },
};

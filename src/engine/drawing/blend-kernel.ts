// Blends a rectangle of pixels onto opaque ones, four at a time, with WebAssembly's vector instructions.
// The module is one small function, so it is assembled here and no binary is kept.
import { leb } from "../../host/meter/binary.js";

/**
 * Addresses and strides are in bytes, and `width` and `height` are at least 1. It reads, and writes back
 * unchanged, up to `KERNEL_OVERRUN` bytes past the end of each row.
 */
export type BlendKernel = (
  to: number,
  toStride: number,
  from: number,
  fromStride: number,
  width: number,
  height: number,
) => void;

export const KERNEL_OVERRUN = 12;

type Code = readonly (number | Code)[];

const [I32, V128, NO_RESULT, END] = [0x7f, 0x7b, 0x40, 0x0b];
const [TO, TO_STRIDE, FROM, FROM_STRIDE, WIDTH, HEIGHT] = [0, 1, 2, 3, 4, 5];
const [COLUMN, FULL_BYTES] = [6, 7];
const [OVER, UNDER, ALPHA, REST, SUM, TAIL_MASK, SPREAD_ALPHA, HALF, OPAQUE] = [8, 9, 10, 11, 12, 13, 14, 15, 16];
const LOCALS = [2, [2, I32], [9, V128]];

const get = (local: number): Code => [0x20, local];
const set = (local: number, value: Code): Code => [value, 0x21, local];
const tee = (local: number, value: Code): Code => [value, 0x22, local];
const when = (condition: Code, ...body: Code): Code => [condition, 0x04, NO_RESULT, body, END];
const repeat = (body: Code, again: Code): Code => [0x03, NO_RESULT, body, again, 0x0d, 0, END];
const instruction =
  (...opcode: number[]) =>
  (...operands: Code): Code => [operands, opcode];
const vector = (opcode: number, ...immediates: number[]) => instruction(0xfd, ...leb(opcode), ...immediates);

const i32 = {
  /** From -64 to 63. */
  const: (value: number): Code => [0x41, value & 0x7f],
  add: instruction(0x6a),
  and: instruction(0x71),
  shl: instruction(0x74),
  lessThan: instruction(0x49),
};
const v128 = {
  /** `bytes` is repeated to fill all sixteen. */
  const: (...bytes: number[]): Code => [0xfd, 0x0c, new Array(16 / bytes.length).fill(bytes)],
  load: vector(0x00, 0, 0),
  store: vector(0x0b, 0, 0),
  not: vector(0x4d),
  and: vector(0x4e),
  or: vector(0x50),
};
const i8x16 = { swizzle: vector(0x0e), narrow: vector(0x66) };
const i16x8 = { shiftRight: vector(0x8d), add: vector(0x8e), multiplyLow: vector(0x9e), multiplyHigh: vector(0x9f) };
const i32x4 = { splat: vector(0x11), lessThan: vector(0x39) };

/** (over * alpha + under * (255 - alpha)) / 255, rounded, for two of the four pixels. */
function mixed(multiply: (...operands: Code) => Code): Code {
  const sum = i16x8.add(i16x8.add(multiply(get(OVER), get(ALPHA)), multiply(get(UNDER), get(REST))), get(HALF));
  return i16x8.shiftRight(i16x8.add(tee(SUM, sum), i16x8.shiftRight(get(SUM), i32.const(8))), i32.const(8));
}

function blendFour(over: Code): Code {
  const address = i32.add(get(TO), get(COLUMN));
  return [
    set(ALPHA, i8x16.swizzle(tee(OVER, over), get(SPREAD_ALPHA))),
    set(REST, v128.not(get(ALPHA))),
    set(UNDER, v128.load(address)),
    v128.store(address, v128.or(i8x16.narrow(mixed(i16x8.multiplyLow), mixed(i16x8.multiplyHigh)), get(OPAQUE))),
  ];
}

function body(): Code {
  const source = v128.load(i32.add(get(FROM), get(COLUMN)));
  const tailPixels = i32.and(get(WIDTH), i32.const(3));
  const laneNumbers = v128.const(0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0);
  const row = [
    set(COLUMN, i32.const(0)),
    when(
      get(FULL_BYTES),
      repeat(blendFour(source), i32.lessThan(tee(COLUMN, i32.add(get(COLUMN), i32.const(16))), get(FULL_BYTES))),
    ),
    when(tailPixels, blendFour(v128.and(source, get(TAIL_MASK)))),
    set(TO, i32.add(get(TO), get(TO_STRIDE))),
    set(FROM, i32.add(get(FROM), get(FROM_STRIDE))),
  ];
  return [
    LOCALS,
    set(FULL_BYTES, i32.shl(i32.and(get(WIDTH), i32.const(~3)), i32.const(2))),
    set(TAIL_MASK, i32x4.lessThan(laneNumbers, i32x4.splat(tailPixels))),
    set(SPREAD_ALPHA, v128.const(3, 3, 3, 3, 7, 7, 7, 7, 11, 11, 11, 11, 15, 15, 15, 15)),
    set(HALF, v128.const(128, 0)),
    set(OPAQUE, v128.const(0, 0, 0, 255)),
    repeat(row, tee(HEIGHT, i32.add(get(HEIGHT), i32.const(-1)))),
    END,
  ];
}

function assemble(): Uint8Array<ArrayBuffer> {
  const flat = (code: Code): number[] => code.flatMap((part) => (typeof part === "number" ? part : flat(part)));
  const sized = (code: Code): Code => [leb(flat(code).length), code];
  const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);
  const sectionOfOne = (id: number, ...entry: Code): Code => [id, sized([1, entry])];
  const [TYPES, IMPORTS, FUNCTIONS, EXPORTS, CODE] = [1, 2, 3, 7, 10];
  const [FUNCTION_TYPE, A_FUNCTION, A_MEMORY, ANY_SIZE] = [0x60, 0, 2, [0, 0]];
  return Uint8Array.from(
    flat([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      sectionOfOne(TYPES, FUNCTION_TYPE, sized(new Array(6).fill(I32)), sized([])),
      sectionOfOne(IMPORTS, name("screen"), name("memory"), A_MEMORY, ANY_SIZE),
      sectionOfOne(FUNCTIONS, 0),
      sectionOfOne(EXPORTS, name("blend"), A_FUNCTION, 0),
      sectionOfOne(CODE, sized(body())),
    ]),
  );
}

let compiled: WebAssembly.Module | null | undefined;

/** `undefined` on a machine without vector instructions. */
export function blendKernel(memory: WebAssembly.Memory): BlendKernel | undefined {
  if (compiled === undefined) {
    const binary = assemble();
    compiled = WebAssembly.validate(binary) ? new WebAssembly.Module(binary) : null;
  }
  return compiled
    ? (new WebAssembly.Instance(compiled, { screen: { memory } }).exports.blend as BlendKernel)
    : undefined;
}

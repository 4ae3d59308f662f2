// Assembles the few WebAssembly instructions that the bridges' patches use, from the text format.
import { leb } from "./binary.js";

export const VALUE_TYPES = { i32: 0x7f, i64: 0x7e, f64: 0x7c } as const;
export type ValueType = keyof typeof VALUE_TYPES;

const NO_RESULT = 0x40;

const PLAIN: Record<string, number[]> = {
  loop: [0x03, NO_RESULT],
  if: [0x04, NO_RESULT],
  else: [0x05],
  end: [0x0b],
  return: [0x0f],
  drop: [0x1a],
  select: [0x1b],
  "i32.eqz": [0x45],
  "i32.lt_s": [0x48],
  "i32.lt_u": [0x49],
  "i64.eq": [0x51],
  "i64.lt_u": [0x54],
  "i64.ge_u": [0x5a],
  "f64.eq": [0x61],
  "i32.add": [0x6a],
  "i32.sub": [0x6b],
  "i32.and": [0x71],
  "i32.shl": [0x74],
  "i32.shr_s": [0x75],
  "i64.add": [0x7c],
  "i64.sub": [0x7d],
  "i64.or": [0x84],
  "i64.shl": [0x86],
  "i64.shr_u": [0x88],
  "i32.wrap_i64": [0xa7],
  "i64.extend_i32_u": [0xad],
  "f64.convert_i32_s": [0xb7],
  "i64.reinterpret_f64": [0xbd],
  "i32.trunc_sat_f64_s": [0xfc, 0x02],
};

/** These take one unsigned number: an index, a depth, or (after no promise of alignment) an offset. */
const WITH_NUMBER: Record<string, number[]> = {
  br_if: [0x0d],
  call: [0x10],
  "local.get": [0x20],
  "local.set": [0x21],
  "local.tee": [0x22],
  "global.get": [0x23],
  "i32.load": [0x28, 0],
  "i64.load": [0x29, 0],
  "f64.load": [0x2b, 0],
  "i32.load8_u": [0x2d, 0],
  "i32.load16_u": [0x2f, 0],
  "i32.store": [0x36, 0],
  "i64.store": [0x37, 0],
};

const CONSTANTS: Record<string, number> = { "i32.const": 0x41, "i64.const": 0x42 };

/** `$name` stands for the number that `names` gives it. */
export function assemble(text: string, names: Readonly<Record<string, number>> = {}): number[] {
  const words = text.split(/\s+/).filter(Boolean).reverse();
  const operand = (): bigint => {
    const word = words.pop() as string;
    return BigInt(word.startsWith("$") ? (names[word.slice(1)] ?? word) : word);
  };
  const code: number[] = [];
  for (let word = words.pop(); word; word = words.pop()) {
    const [plain, withNumber, constant] = [PLAIN[word], WITH_NUMBER[word], CONSTANTS[word]];
    if (plain) code.push(...plain);
    else if (withNumber) code.push(...withNumber, ...leb(Number(operand())));
    else if (constant) code.push(constant, ...signedLeb(operand()));
    else throw new Error(`Cannot assemble "${word}"`);
  }
  return code;
}

function signedLeb(value: bigint): number[] {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? [low] : [low | 0x80, ...signedLeb(value >> 7n)];
}

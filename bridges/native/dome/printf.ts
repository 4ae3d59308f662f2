// C's own printf for `log`. koffi has no variadic callbacks, so a wide fixed signature catches every
// register and stack word that could hold an argument, and they become a va_list again here.
import {
  type Address,
  type CFunction,
  type CType,
  cLibrary,
  POINTER,
  readText,
  struct,
  writeItems,
} from "../runtime.js";
import { scratch } from "../scratch.js";
import { writeArray } from "../spans.js";

const WORD = "uint64_t";
const WORD_BYTES = 8;
const VECTOR_BYTES = 16;
const STACK_WORDS = 48;

interface Caught {
  /** The integer registers that follow the two fixed arguments. */
  readonly integers: unknown[];
  readonly floats: unknown[];
  readonly stack: unknown[];
}

interface Convention {
  readonly integers: number;
  readonly floats: number;
  vaList(caught: Caught): Address;
}

const asVectors = (floats: unknown[]): unknown[] => floats.flatMap((value) => [value, 0]);

const SYSTEM_V_X64: Convention = {
  integers: 4,
  floats: 8,
  vaList({ integers, floats, stack }) {
    const integerBytes = 6 * WORD_BYTES;
    const registers = scratch.zeroed(integerBytes + floats.length * VECTOR_BYTES);
    writeItems(registers + 2 * WORD_BYTES, WORD, integers);
    writeItems(registers + integerBytes, "double", asVectors(floats));
    const type = struct({ nextInteger: "uint32_t", nextFloat: "uint32_t", stack: POINTER, registers: POINTER });
    const list = { nextInteger: 2 * WORD_BYTES, nextFloat: integerBytes, stack: writeArray(WORD, stack), registers };
    return writeArray(type, [list]);
  },
};

const ARM64: Convention = {
  integers: 6,
  floats: 8,
  vaList({ integers, floats, stack }) {
    const [integerBytes, floatBytes] = [integers.length * WORD_BYTES, floats.length * VECTOR_BYTES];
    const type = struct({
      stack: POINTER,
      integersEnd: POINTER,
      floatsEnd: POINTER,
      nextInteger: "int",
      nextFloat: "int",
    });
    const list = {
      stack: writeArray(WORD, stack),
      integersEnd: writeArray(WORD, integers) + integerBytes,
      floatsEnd: writeArray("double", asVectors(floats)) + floatBytes,
      nextInteger: -integerBytes,
      nextFloat: -floatBytes,
    };
    return writeArray(type, [list]);
  },
};

/** Every variadic argument is one word in a row, after `unused` registers that never hold one. */
const inWords = (unused: number): Convention => ({
  integers: unused,
  floats: 0,
  vaList: ({ stack }) => writeArray(WORD, stack),
});

function thisMachine(): Convention | undefined {
  const isArm = process.arch === "arm64";
  if (!isArm && process.arch !== "x64") return undefined;
  if (process.platform === "win32") return inWords(0);
  if (process.platform === "darwin" && isArm) return inWords(ARM64.integers);
  return isArm ? ARM64 : SYSTEM_V_X64;
}

const convention = thisMachine();
let vsnprintf: CFunction | undefined;

/** What stands for `...` after two fixed pointers. */
export const VARIADIC: readonly CType[] = convention
  ? [
      ...Array(convention.integers).fill(WORD),
      ...Array(convention.floats).fill("double"),
      ...Array(STACK_WORDS).fill(WORD),
    ]
  : [];

/** On a machine whose convention is not known here, the format is given as it is. */
export function format(text: Address, caught: unknown[]): string {
  if (!convention || !text) return readText(text);
  // A width or a precision may be an argument, and a long double takes two words and padding.
  const conversions = readText(text).match(/%[^%a-zA-Z]*[hlLqjzt]*./g) ?? [];
  const wordsOf = (one: string): number => one.split("*").length + (one.includes("L") ? 2 : 0);
  const words = conversions.reduce((sum, one) => sum + (one === "%%" ? 0 : wordsOf(one)), 0);
  if (words > STACK_WORDS) throw new RangeError(`a format can take ${STACK_WORDS} arguments at most`);

  const [integers, floats] = [caught.splice(0, convention.integers), caught.splice(0, convention.floats)];
  const print = (buffer: Address, size: number): number => {
    vsnprintf ??= cLibrary.func("vsnprintf", "int", [POINTER, "size_t", POINTER, POINTER]);
    return vsnprintf(buffer, size, text, convention.vaList({ integers, floats, stack: caught }));
  };
  const size = Math.max(print(0, 0), 0) + 1;
  const buffer = scratch.zeroed(size);
  print(buffer, size);
  return readText(buffer);
}

// A set of flags as its bits, and as its names.
import type { FlagsType } from "./model.js";

export const isOneBit = (bits: number): boolean => bits !== 0 && (bits & (bits - 1)) === 0;

export function joinBits(values: FlagsType["values"]): number {
  return values.reduce((bits, { value }) => bits | value, 0) >>> 0;
}

/** The flags that are set, in the order of their declaration, and without shorthands. */
export function flagsIn({ values }: FlagsType, bits: number): FlagsType["values"] {
  return values.filter(({ value }) => bits & value && isOneBit(value));
}

export function bitsOf({ values }: FlagsType, names: readonly string[]): number {
  return joinBits(values.filter(({ name }) => names.includes(name)));
}

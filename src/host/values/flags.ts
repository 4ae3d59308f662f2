// The rules for a set of flags. It may be given as names or as bits, and always arrives as names.
import { flagsIn, joinBits } from "../../spec/flags.js";
import type { FlagsType } from "../../spec/model.js";
import { didYouMean } from "../../spec/suggest.js";
import { type BadValue, choices, describeHost, mismatch, quote } from "./bad-value.js";

export class FlagSet {
  private readonly byName: ReadonlyMap<string, number>;
  private readonly all: number;

  constructor(private readonly type: FlagsType) {
    this.byName = new Map(type.values.map(({ name, value }) => [name, value]));
    this.all = joinBits(type.values);
  }

  /** A new list. */
  names(bits: number): string[] {
    return flagsIn(this.type, bits).map(({ name }) => name);
  }

  bitsOfName(name: string): number {
    const bits = this.byName.get(name);
    if (bits !== undefined) return bits;
    throw this.refusal(`the name ${quote(name)}`, didYouMean(name, this.byName.keys()), "range");
  }

  /** JavaScript's `|` gives a negative number for the highest bit, so those count as their 32 bits. */
  bitsOfNumber(given: number | bigint): number {
    const number = Number(given);
    const fits = ((number | 0) === number || number >>> 0 === number) && (number & ~this.all) === 0;
    if (fits) return number >>> 0;
    throw this.refusal(`number ${String(given).slice(0, 40)}`, " That is no sum of its flags.", "range");
  }

  /** For what an implementation gives: an array or a `Set` of names, or a number. */
  bitsOfHostValue(value: unknown): number {
    if (typeof value === "number") return this.bitsOfNumber(value);
    if (!Array.isArray(value) && !(value instanceof Set)) throw this.refusal(describeHost(value));
    let bits = 0;
    for (const name of value) {
      if (typeof name !== "string") throw this.refusal(`a list with ${describeHost(name)}`);
      bits |= this.bitsOfName(name);
    }
    return bits >>> 0;
  }

  refusal(got: string, hint = "", kind?: BadValue["kind"]): BadValue {
    return mismatch(`${this.type.name} (a list of ${choices([...this.byName.keys()])})`, got, hint, kind);
  }
}

// An object of a map's JSON, read with checks. The attributes of XML come as strings, and are read in the same way.
import { messageOf } from "../../host/errors.js";
import { ENGINE_LIMITS } from "../limits.js";

/** No position, size or count in a map is beyond this, and sums of a few are still exact. */
const LARGEST = 2 ** 32;

export class Entry {
  readonly fields: Readonly<Record<string, unknown>>;

  constructor(value: unknown, what: string) {
    if (typeof value !== "object" || !value || Array.isArray(value)) throw wrong(what, "an object", value);
    this.fields = value as Record<string, unknown>;
  }

  has(key: string): boolean {
    return (this.fields[key] ?? undefined) !== undefined;
  }

  /** Without a fallback, the field must be there. */
  number(key: string, fallback?: number): number {
    const value = this.fields[key] ?? fallback;
    return isInRange(value) ? value : numberOf(value, `"${key}"`);
  }

  whole(key: string, least: number, fallback?: number): number {
    const value = this.number(key, fallback);
    if (!Number.isInteger(value) || value < least) throw wrong(`"${key}"`, `a whole number from ${least} up`, value);
    return value;
  }

  numbers(key: string, count?: number): number[] {
    const values = this.list(key);
    if (values.length === (count ?? values.length) && values.every(isInRange)) return values as number[];
    return Array.from({ length: count ?? values.length }, (_, index) =>
      numberOf(values[index], `each item of "${key}"`),
    );
  }

  text(key: string, fallback = ""): string {
    const value = this.fields[key] ?? fallback;
    if (typeof value !== "string") throw wrong(`"${key}"`, "a string", value);
    return value;
  }

  flag(key: string, fallback = false): boolean {
    return ![false, 0, "0", "false"].includes((this.fields[key] ?? fallback) as boolean);
  }

  /** The first choice is the default. */
  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice {
    const value = (this.text(key) || choices[0]) as Choice;
    if (!choices.includes(value)) throw wrong(`"${key}"`, `one of ${choices.join(", ")}`, value);
    return value;
  }

  /** From "#rrggbb" or "#aarrggbb". Its alpha is from 0 to 1. */
  color(key: string): { color: number; alpha: number } | undefined {
    const text = this.text(key);
    if (text === "") return undefined;
    const [, alpha = "ff", color] = /^#?([\da-f]{2})?([\da-f]{6})$/i.exec(text) ?? [];
    if (!color) throw wrong(`"${key}"`, 'a colour such as "#ff00ff"', text);
    return { color: Number.parseInt(color, 16), alpha: Number.parseInt(alpha, 16) / 255 };
  }

  list(key: string): readonly unknown[] {
    const value = this.fields[key] ?? [];
    if (!Array.isArray(value)) throw wrong(`"${key}"`, "a list", value);
    return value;
  }

  entry(key: string): Entry {
    return new Entry(this.fields[key] ?? {}, `"${key}"`);
  }

  entries(key: string): Entry[] {
    const what = `each item of "${key}"`;
    return this.list(key).map((item) => new Entry(item, what));
  }
}

function isInRange(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) <= LARGEST;
}

export function numberOf(value: unknown, what: string, largest = LARGEST): number {
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  if (typeof number !== "number" || Number.isNaN(number)) throw wrong(what, "a number", value);
  if (Math.abs(number) > largest) throw new RangeError(`${what} is too large: ${number}`);
  return number;
}

/** Cells from a list of numbers, or of the texts of numbers. */
export function wordsOf(values: readonly unknown[], count: number): Uint32Array {
  if (values.length !== count) throw new Error(`it should have ${count} cells, but has ${values.length}`);
  const words = new Uint32Array(count);
  for (let index = 0; index < count; index++) {
    const value = numberOf(values[index], "a cell");
    words[index] = value;
    // Some programs write a flipped tile as a negative number.
    if (words[index] !== value && (value | 0) !== value) throw wrong("a cell", "a whole number of 32 bits", value);
  }
  return words;
}

export function checkDepth(depth: number): void {
  const { tilemapDepth } = ENGINE_LIMITS;
  if (depth > tilemapDepth) throw new RangeError(`groups and properties nest at most ${tilemapDepth} deep`);
}

/** An error of `read` says where it was. */
export function within<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`in ${place}: ${messageOf(cause)}`, { cause });
  }
}

function wrong(what: string, expected: string, value: unknown): Error {
  if (value === undefined) return new Error(`${what} is missing`);
  const found = Array.isArray(value) ? "a list" : Object(value) === value ? "an object" : JSON.stringify(value);
  return new Error(`${what} should be ${expected}, not ${found.slice(0, 40)}`);
}

// Names for generated native code, where a spec's names may meet keywords and each other.
import type { Fn } from "../../spec/model.js";
import { snakeCase } from "../../spec/names.js";

/** Gives each name once. One that is taken gets underscores at its end. */
export class Namespace {
  private readonly taken = new Set<string>();

  constructor(private readonly reserved: ReadonlySet<string>) {}

  claim(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name) || this.reserved.has(name)) name += "_";
    this.taken.add(name);
    return name;
  }
}

export const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** A property becomes `get_x` and `set_x`. */
export function memberName(fn: Fn): string {
  return `${fn.role === "call" ? "" : `${fn.role}_`}${snakeCase(fn.name)}`;
}

// What the outline of a Lua file is made of.
import type { Code, Field, Outline, Statement } from "../../../src/host/reload/outline.js";

/** The variable that stands for what a file returns. */
export const RETURNED = "<return>";

/** One statement of Lua's own. Several on a line make one `Statement`. */
export interface Part {
  /** Where it begins in the source. */
  readonly at: number;
  /** That of its body. */
  readonly line: number;
  /** How many top-level locals there are before it. */
  readonly localsBefore: number;
  /** The locals that it declares, or `RETURNED`. */
  readonly gives: readonly string[];
  /** As the body of a function: it returns what it gives, unless it is a function that has to see itself. */
  readonly body: string;
  readonly seesItself: boolean;
}

export interface LuaOutline extends Outline {
  readonly source: string;
  readonly locals: readonly string[];
  readonly parts: ReadonlyMap<Statement, readonly Part[]>;
  readonly fields: readonly LuaField[];
}

/** What the parser knows of an expression. */
export interface Expression {
  /** Set for a variable and its fields: a module-level or global one in `path`, any other in `local`. */
  readonly path?: string | undefined;
  readonly local?: string | undefined;
  /** For `require("name")` and its fields. */
  readonly required?: { readonly module: string; name: string } | undefined;
  /** For a table constructor: its named fields and their text. */
  readonly entries?: readonly Entry[] | undefined;
  /** For `setmetatable(first, second)`. */
  readonly classed?: readonly Expression[] | undefined;
}

export interface Entry {
  readonly name: string;
  readonly line: number;
  readonly value: string;
}

export interface LuaField extends Field, Entry {
  /** The constructor, and its name in the class. */
  readonly fn: Code;
  readonly method: string;
  /** What the constructor calls the instance, and then its other variables. */
  readonly variables: readonly string[];
  readonly localsBefore: number;
}

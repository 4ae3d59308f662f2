// An outline of a JavaScript file, with what the bridge needs beside it to find and to compile its parts.
import type { Field, FunctionOutline, Outline, Statement } from "../../../../src/host/reload/outline.js";

/** What QuickJS compiles as one function. Beside those that are written, it makes some for a class. */
export interface Unit {
  /** A class's field initialiser has that of the constructor. Its static parts have none. */
  readonly outline: FunctionOutline | undefined;
  readonly role: "function" | "constructor" | "fields" | "statics";
  /** QuickJS keeps the units of a function in this order. */
  readonly position: number;
  readonly children: Unit[];
  /** The class in whose body it stands directly. */
  readonly member: { readonly of: ClassPlan; readonly isStatic: boolean } | undefined;
}

export interface ClassPlan {
  /** The name by which its own code knows it. */
  readonly name: string | undefined;
  /** Its constructor. */
  maker: Unit | undefined;
}

/** Offsets into `Plan.code`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A statement, and all that is in it. */
export interface Piece extends Span {
  readonly statement: Statement;
  readonly declares: ReadonlySet<string>;
  /** The names under which it exports what is declared elsewhere. */
  readonly exports: readonly string[];
  readonly functions: readonly FunctionOutline[];
  readonly units: readonly Unit[];
  readonly fields: readonly FieldPlan[];
}

export interface FieldPlan extends Field {
  readonly maker: Unit;
  readonly statement: Statement;
  /** The expressions that give it a value, the best first. */
  readonly defaults: Default[];
  /** An instance needs its class's mark to call one. */
  readonly isPrivateMethod: boolean;
}

export interface Default extends Span {
  /** The unit that evaluates it. */
  readonly unit: Unit;
  /** The constructor's parameters that have defaults, by name. */
  readonly parameters: ReadonlyMap<string, Span>;
}

export interface Plan extends Outline {
  /** The text as QuickJS takes it: without types, and on the same lines. */
  readonly code: string;
  readonly units: readonly Unit[];
  readonly pieces: ReadonlyMap<Statement, Piece>;
}

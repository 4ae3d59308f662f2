// What can be seen of a stopped script. All but a `Call` lasts only until the event ends.
//
// Only the methods that take `code` run any of the script's code. They throw an `EvaluationError` if that does not
// compile, raises, waits or runs too long. The host keeps their time and fuel off the script's limits.

/** Its message is the language's own, with no file or line. */
export class EvaluationError extends Error {
  override name = "EvaluationError";
}

/** The message for one that `Debuggee.interrupt` has ended. */
export const ENDED_EARLY = "It ran too long or took too much memory, and was ended.";

export interface DebugFrame {
  readonly file: string;
  readonly line: number;
  /** None for a top level, or a function without a name. */
  readonly function: string | undefined;
  /** Looks for a variable that holds a function without a name, which can be slow. */
  findName?(): string | undefined;
  /** Innermost first. "locals" is always there, and the others are left out where a language has no such thing. */
  scopes(): Scope[];
  /** An expression, or statements, which see and may assign all that the frame's own code does. */
  evaluate(code: string): DebugValue;
  /** Whether an expression is true, by the language's own rule. It may be asked the same very often. */
  test(code: string): boolean;
  /** An expression's value, as `print` or `console.log` would write it. */
  print(code: string): string;
}

/** One call of a function, followed across its waits and yields. */
export interface Call {
  /**
   * Only asked during an event. "innermost" and "outer" are among the frames of its own script. It has "ended" once it
   * has returned or an error has left it, and when a copy of the script has been loaded.
   */
  state(): "innermost" | "outer" | "waiting" | "ended";
  /** Stops following it. It may be called at any time, and more than once. */
  release(): void;
}

/** What opens as a tree. Its members are read when they are asked for, so they show what an evaluation has changed. */
export interface Members {
  /** How many `items` there are: the elements of a list. */
  readonly itemCount: number;
  /** How many `fields` there are: all other members, such as keys, attributes, and a metatable or prototype. */
  readonly fieldCount: number;
  /** `start` counts from 0. Each is named by the language's own index, without brackets. */
  items(start: number, count: number): Variable[];
  /** In the same order each time. */
  fields(start: number, count: number): Variable[];
  /** Gives the member of this name the value of an expression, which is evaluated in the frame that this came from. */
  set(name: string, code: string): DebugValue;
}

export interface Variable {
  /** No two members of one parent have the same. */
  readonly name: string;
  readonly value: DebugValue;
}

/** Its variables are its `fields`. */
export interface Scope extends Members {
  /** "module" has the variables of the file's top level, and "globals" those that the script's files share. */
  readonly kind: "locals" | "closure" | "module" | "globals";
}

export interface DebugValue extends Members {
  /** The language's word for it, or the name of its class. */
  readonly type: string;
  /** One short line, in the language's own syntax: a string has quotes, and a container shows its first members. */
  readonly text: string;
  /** For an entity or another handle: its id in `Handles`, which may have ended. The host adds its properties. */
  readonly handle?: number | undefined;
}

// A value that cannot cross, and the words for it.
import type { Value, Values } from "./values.js";

export class BadValue extends Error {
  override name = "BadValue";
  /** Where inside the outer value it is, such as "[2].x". */
  path = "";

  /** `problem` goes after the value's name: "expected f64, got string". */
  constructor(
    problem: string,
    /** "range" is for a value of the right type. */
    readonly kind: "type" | "range" = "type",
  ) {
    super(problem);
  }
}

export function mismatch(expected: string, got: string, hint = "", kind?: BadValue["kind"]): BadValue {
  return new BadValue(`expected ${expected}, got ${got}${hint && `.${hint}`}`, kind);
}

export function invalidText(): BadValue {
  return mismatch("string", "invalid Unicode text", " Use bytes for binary data.", "range");
}

export function badKey(typeName: string): BadValue {
  return mismatch("only string keys in a map", `a key of type ${typeName}`);
}

export function wrongLength(expected: string, length: number): BadValue {
  return mismatch(expected, `${length} item${length === 1 ? "" : "s"}`, "", "range");
}

/** Adds one step to the path of an error on its way out. */
export function within(step: string, error: unknown): unknown {
  if (error instanceof BadValue && error.path.length < 200) error.path = step.slice(0, 40) + error.path;
  return error;
}

/** Puts the value's name in front: `argument "size.x"` or `result`. */
export function about(subject: (path: string) => string, error: unknown): unknown {
  return error instanceof BadValue ? new BadValue(`${subject(error.path)} ${error.message}`, error.kind) : error;
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** The first few names of an enum or of flags. */
export function choices(names: readonly string[]): string {
  return names.slice(0, 8).map(quote).join(", ") + (names.length > 8 ? ", …" : "");
}

/** A script's value in a few words: `string "left"`, `number 2.5`, `table`. */
export function describe(values: Values, value: Value): string {
  const name = values.typeName(value);
  try {
    const kind = values.kind(value);
    if (kind === "number") return `${name} ${String(values.number(value)).slice(0, 40)}`;
    if (kind === "string") return `${name} ${quote(values.string(value) ?? "")}`;
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
  }
  return name;
}

/** The same for a value of the host. */
export function describeHost(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value === "string") return `string ${quote(value)}`;
  if (typeof value === "number" || typeof value === "bigint") return `${typeof value} ${value}`;
  return typeof value === "object" ? (value.constructor?.name ?? "object") : typeof value;
}

// The few things that a bridge does to its language's values. All rules of conversion are built
// on these, once, so that they cannot differ between languages.
import type { CallbackType, HandleType, Named, StructType } from "../../spec/model.js";

/** A value inside a sandbox: a pointer or a stack index. Only its bridge knows which. */
export type Value = number;

/** Copies a script's value out. The value stays the script's. */
export type Reader = (value: Value) => unknown;
/** Makes a new value, which its caller then owns. */
export type Writer = (value: unknown) => Value;

/** Calls a retained function. An error that the script does not catch is thrown as `link.error(…)`. */
export type Caller = (reference: number, args: readonly unknown[]) => unknown;

/** What a value is to `data`, where no declared type says. */
export type ValueKind = "absent" | "boolean" | "number" | "string" | "bytes" | "list" | "map" | "handle" | "other";

/**
 * Each method gives `undefined` or false for a value of another type, and throws `BadValue` for
 * one of the right type that cannot cross: invalid text, or a key that is no string.
 */
export interface ValueReading {
  kind(value: Value): ValueKind;
  /** The language's own word for the value's type: "table", "NoneType", "Promise". */
  typeName(value: Value): string;
  isAbsent(value: Value): boolean;
  isFunction(value: Value): boolean;
  boolean(value: Value): boolean | undefined;
  /** A bigint where a number would not be exact. A boolean is no number. */
  number(value: Value): number | bigint | undefined;
  string(value: Value): string | undefined;
  /** A copy. */
  bytes(value: Value): Uint8Array | undefined;
  /** The id that `newHandle` was given. A script must not be able to make one up. */
  handle(value: Value): number | undefined;
  /** The same for one list or map each time. It finds cycles. */
  identity(value: Value): number;
  /** Each item is valid during its visit only. */
  list(value: Value, visit: (item: Value) => void): boolean;
  map(value: Value, visit: (key: string, item: Value) => void): boolean;
  /** As `map`, for a language where more things than maps can stand for a struct. */
  struct?(value: Value, visit: (key: string, item: Value) => void): boolean;
  /** As `list`, for the language's own kind of set, which can stand for flags. */
  set?(value: Value, visit: (item: Value) => void): boolean;
  /** The fast way for a list of at most `limit` numbers. `undefined` falls back to `list`. */
  numbers?(value: Value, limit: number): number[] | undefined;
}

/** `item` makes each part in turn, and may throw: nothing made so far may leak then. */
export interface ValueWriting {
  newAbsent(): Value;
  newBoolean(value: boolean): Value;
  /** Any safe integer. */
  newInteger(value: number): Value;
  /** Anything from the least i64 to the greatest u64. */
  newWideInteger(value: bigint): Value;
  newFloat(value: number): Value;
  newString(value: string): Value;
  newBytes(value: Uint8Array): Value;
  /**
   * The same object for one id until `Sandbox.forget`. One that is not `live` must not be kept. If `type` extends
   * the one that the object was made with, the object becomes one of `type`.
   */
  newHandle(id: number, type: HandleType, live: boolean): Value;
  newList(length: number, item: (index: number) => Value): Value;
  newMap(keys: readonly string[], item: (index: number) => Value): Value;
  /** `keys` is the same array for one type each time. */
  newStruct(type: StructType, keys: readonly string[], item: (index: number) => Value): Value;
}

export interface Values extends ValueReading, ValueWriting {
  /** How the language spells a function, a parameter or a field. */
  spell(named: Named): string;
  /** The index of a list's first item, for messages. */
  readonly firstIndex: 0 | 1;
  /** The language has only signed integers, so the upper half of u64 is its negative ones. */
  readonly signedU64?: boolean;
  /** A list cannot end with an absent item, so a fixed array that does is shorter. */
  readonly dropsAbsentItems?: boolean;
  /** What to add to the message when a method gets no handle as its receiver. */
  readonly receiverHint?: string;

  /** Keeps a function alive until `Sandbox.release`, and gives the reference for it. */
  retain(fn: Value): number;
  /** Told of each `resume` of an async function, for a language in which a script can cancel a wait. */
  waits?(reference: number, resume: { cancel(): void }): void;
  /**
   * Makes the caller for one callback type. Without `result`, what the function returns is
   * dropped; and unless it is borrowed, the function may then wait (be `async`, or yield).
   */
  caller(type: CallbackType, params: readonly Writer[], result: Reader | undefined): Caller;
  /** Makes a caller for a `resume`, which takes a `Rejection` and raises it where the script waits. */
  rejecter(type: CallbackType): Caller;
}

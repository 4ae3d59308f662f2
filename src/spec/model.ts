// The checked model of a spec. Generators and bridges read nothing else.

export type IntegerKind = "i8" | "i16" | "i32" | "u8" | "u16" | "u32";
export type WideIntegerKind = "i64" | "u64";
export type FloatKind = "f32" | "f64";

export const INTEGER_RANGES: Readonly<Record<IntegerKind, readonly [min: number, max: number]>> = {
  i8: [-128, 127],
  i16: [-32_768, 32_767],
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u8: [0, 255],
  u16: [0, 65_535],
  u32: [0, 2 ** 32 - 1],
};

export const WIDE_INTEGER_RANGES: Readonly<Record<WideIntegerKind, readonly [min: bigint, max: bigint]>> = {
  i64: [-(2n ** 63n), 2n ** 63n - 1n],
  u64: [0n, 2n ** 64n - 1n],
};

export interface PrimitiveType {
  readonly kind: "bool" | IntegerKind | WideIntegerKind | FloatKind | "string" | "bytes" | "data";
}

/** `data` that may also hold handles. The IDL cannot say it; untyped plugin classes need it. */
export interface AnyType {
  readonly kind: "any";
}

export interface OptionalType {
  readonly kind: "optional";
  readonly inner: Type;
}

export interface ListType {
  readonly kind: "list";
  readonly element: Type;
}

/** `[T; N]`: a list of exactly `length` items, which native code holds in place. */
export interface ArrayType {
  readonly kind: "array";
  readonly element: Type;
  readonly length: number;
}

/** Its keys are strings. Implementations get a plain object. */
export interface MapType {
  readonly kind: "map";
  readonly element: Type;
}

export type Lifetime = "borrowed" | "once" | "kept";

/** Only ever the type of a function's parameter, directly or as an optional. */
export interface CallbackType {
  readonly kind: "callback";
  readonly lifetime: Lifetime;
  readonly params: readonly Param[];
  readonly result?: Type;
}

/** A named type is its own declaration: every use is the same object. */
export type Type = PrimitiveType | AnyType | OptionalType | ListType | ArrayType | MapType | CallbackType | NamedType;
export type NamedType = StructType | EnumType | FlagsType | HandleType;

export interface Named {
  /** As written in the spec. Each language spells it its own way. */
  readonly name: string;
  /** The name keeps its case in every language. */
  readonly verbatim?: boolean;
  readonly doc?: string;
  /** What to use instead. */
  readonly deprecated?: string;
  /** From a header: the C++ name of a function, type, field or enum value; qualified, except for a field. */
  readonly nativeName?: string;
}

/** How a header declared a parameter, a field or a result. */
export interface NativeType {
  /** Without const, `*` and `&`, with aliases resolved and namespaces added: `unsigned int`, `gfx::Color`. */
  readonly name: string;
  /** Of the value; for a pointer or a reference, of what it refers to. */
  readonly const: boolean;
  readonly pointer: boolean;
  readonly reference: boolean;
  /**
   * The function writes through this parameter. It starts as the script's value, or zero, and comes back as the
   * result. With several, or a result besides, the result is a struct: `result`, then these under their names.
   */
  readonly out?: boolean;
  /**
   * This parameter points at a list, bytes or a string, and C++ takes their number next, under this name.
   * With `out` as well, the function writes into a copy of the script's items, which comes back with as many.
   */
  readonly length?: { readonly name: string; readonly type: string };
}

/**
 * A default or a constant, in the form that implementations get: an enum value is its name,
 * flags are a list of names, and `i64` and `u64` are bigints. `{}` is an empty map, or a struct with every field left out.
 */
export type Literal = boolean | number | bigint | string | readonly Literal[] | Readonly<Record<string, never>>;

/** A parameter or a struct's field. */
export interface Param extends Named {
  readonly type: Type;
  readonly default?: Literal;
  readonly native?: NativeType;
}

export interface StructType extends Named {
  readonly kind: "struct";
  readonly fields: readonly Param[];
}

/** In scripts and implementations a value is its name, as written. Native code gets the number. */
export interface EnumType extends Named {
  readonly kind: "enum";
  readonly values: readonly (Named & { readonly value: number })[];
}

/**
 * In scripts and implementations a set of them is the list of their names. Native code gets their bits, as a `u32`.
 * A value that is not one bit is a shorthand for the flags whose bits it has.
 */
export interface FlagsType extends Named {
  readonly kind: "flags";
  readonly values: EnumType["values"];
}

export interface HandleType extends Named {
  readonly kind: "handle";
  /** Its own methods and properties. A property is a "get", and a "set" unless it is read-only. */
  readonly members: readonly Fn[];
  /** The handle that it extends, which the same spec declares. */
  readonly base?: HandleType;
  /** Declared by another spec, and matched by name when both are bound. It has no members here. */
  readonly extern?: boolean;
}

/** Specs have only "call", "get" and "set". The others serve classes that plugins register. */
export type Role = "call" | "get" | "set" | "construct" | "getItem" | "setItem";

/** One slot of the call table. */
export interface Fn extends Named {
  readonly role: Role;
  /** The name of the interface or handle that it belongs to. */
  readonly owner: string;
  /** The handle comes before `params`, as the receiver. A member without one is static. */
  readonly self?: HandleType;
  readonly params: readonly Param[];
  readonly result?: Type;
  /** Its number within its spec, from the lock. -1 for a function that is `inScript`. */
  readonly slot: number;
  /** The version of its interface that added it. */
  readonly since: number;
  /**
   * `async fn f(a: A) -> R` is modelled as `fn f(a: A, resume: once fn(result: R))`. Scripts do not
   * pass `resume`: their bridge does, and waits for it in the language's own way.
   */
  readonly async?: boolean;
  /** `@stale_ok`: on a stale handle it does nothing, and gives `staleResult` if it has a result. */
  readonly staleOk?: boolean;
  /** `@in_script`: it works on the script's own values, so each bridge supplies it. It has no slot. */
  readonly inScript?: boolean;
  /** `params` is one `list<any>`, which collects all positional arguments. Not in the IDL. */
  readonly rest?: boolean;
  /** For a member of a class: the module that has the class, and whose permission it needs. Not in the IDL. */
  readonly module?: string;
  /** From a header: how it declared the result, `void` too. */
  readonly nativeResult?: NativeType;
}

export interface Constant extends Named {
  readonly type: Type;
  readonly value: Literal;
}

/** The interface with this name is `engine` itself. Every other one is a member of it. */
export const ROOT_INTERFACE = "engine";

export interface Interface extends Named {
  readonly version: number;
  /** Its properties too, as a handle has them. */
  readonly functions: readonly Fn[];
  readonly constants: readonly Constant[];
  /** The types declared inside it. Type names are shared by the whole spec. */
  readonly types: readonly NamedType[];
  /** Scripts import it by its own name and find its handles there as classes. Not in the IDL. */
  readonly module?: boolean;
}

export interface Spec {
  readonly interfaces: readonly Interface[];
  /** Every type declared, inside an interface or outside, each after those that it holds or extends. */
  readonly types: readonly NamedType[];
}

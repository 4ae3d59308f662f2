// What a header declares, in C++'s own terms. APIGen's JSON is read into the same.
import type { Place } from "../errors.js";
import type { NativeType } from "../model.js";
import type { LiteralSyntax } from "../syntax.js";

export interface Refusal {
  readonly at: Place;
  readonly message: string;
  readonly hint: string;
}

export interface CppType extends Pick<NativeType, "name" | "const" | "pointer" | "reference"> {
  readonly at: Place;
  /** What the name stands for, unless it is built in or unknown. */
  readonly declared?: CppDeclared;
  /** Why it cannot cross. That is reported only if an annotated function uses it. */
  readonly refusal?: Refusal;
}

export interface CppNamed {
  /** Without its namespaces. */
  readonly name: string;
  readonly qualified: string;
  readonly at: Place;
  readonly doc?: string;
}

/** A parameter or a field. */
export interface CppVariable extends Omit<CppNamed, "qualified"> {
  readonly type: CppType;
  readonly default?: LiteralSyntax;
}

/** A struct, a class, or a name that is only declared. Without `fields` it is opaque. */
export interface CppRecord extends CppNamed {
  readonly kind: "record";
  fields?: readonly CppVariable[];
  refusal?: Refusal;
}

export interface CppEnumerator extends CppNamed {
  /** Absent if it could not be worked out. */
  readonly value?: bigint;
  readonly enumName: string;
  readonly isScoped: boolean;
}

export interface CppEnum extends CppNamed {
  readonly kind: "enum";
  readonly values: readonly CppEnumerator[];
}

/** A type that another file of the spec declares in the IDL. */
export interface IdlDeclared {
  readonly kind: "idl";
  readonly isHandle: boolean;
}

export type CppDeclared = CppRecord | CppEnum | IdlDeclared;

export interface CppFunction extends CppNamed {
  readonly interface: string;
  /** What its slot calls it. That tells overloads apart. */
  readonly slotName: string;
  readonly slot: number;
  readonly params: readonly CppVariable[];
  readonly result: CppType;
  readonly deprecated?: string;
}

/** `long` has 32 bits on Windows; the wider type holds both. */
export const CPP_NUMBERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    bool: "bool,_Bool",
    i8: "char,signed char,int8_t",
    u8: "unsigned char,uint8_t",
    i16: "short,int16_t",
    u16: "unsigned short,uint16_t,char16_t",
    i32: "int,int32_t",
    u32: "unsigned int,uint32_t,char32_t",
    i64: "long,long long,int64_t,intptr_t,ptrdiff_t,ssize_t",
    u64: "unsigned long,unsigned long long,uint64_t,uintptr_t,size_t",
    f32: "float",
    f64: "double",
  }).flatMap(([kind, names]) =>
    names.split(",").flatMap((name): [string, string][] => [
      [name, kind],
      [`std::${name}`, kind],
    ]),
  ),
);

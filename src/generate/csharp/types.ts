// The C# form of a spec's types, their form in C, and the expressions that convert between the two.
import type { CallbackType, Literal, Named, NamedType, Type } from "../../spec/model.js";
import { pascalCase } from "../../spec/names.js";
import { Namespace, wordSet } from "../native/names.js";
import { quoted } from "../notes.js";
import type { PascalNames } from "../pascal-names.js";

/** What generated code names without qualification, and what every object and handle has. */
export const RESERVED = wordSet(`Abi AbiCallback AbiData AbiMemory AbiSpan AbiTable Equals Finalize GetHashCode GetType
  IntPtr MemberwiseClone Native ReferenceEquals System ToString Trestle`);

export const KEYWORDS = wordSet(`abstract as base bool break byte case catch char checked class const continue decimal
  default delegate do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int
  interface internal is lock long namespace new null object operator out override params private protected public readonly
  ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong
  unchecked unsafe ushort using virtual void volatile while`);

const NUMBERS: Readonly<Record<string, string>> = {
  i8: "sbyte",
  u8: "byte",
  i16: "short",
  u16: "ushort",
  i32: "int",
  u32: "uint",
  i64: "long",
  u64: "ulong",
  f32: "float",
  f64: "double",
};
const MANAGED: Readonly<Record<string, string>> = {
  ...NUMBERS,
  bool: "bool",
  string: "string",
  bytes: "byte[]",
  data: "object",
};
const IN_C: Readonly<Record<string, string>> = {
  ...NUMBERS,
  bool: "byte",
  enum: "int",
  string: "AbiSpan",
  bytes: "AbiSpan",
  list: "AbiSpan",
  data: "AbiData",
};

const isValueType = ({ kind }: Type): boolean => kind in NUMBERS || kind === "bool" || kind === "enum";

/** A class's members, none of which may have the name of the class. */
export function memberScope(owner: string): Namespace {
  const scope = new Namespace(RESERVED);
  scope.claim(owner);
  return scope;
}

export class CSharpTypes {
  readonly callbacks = new Map<CallbackType, string>();
  readonly #members = new Map<Named, string>();

  constructor(readonly names: PascalNames) {
    for (const type of names.types) {
      const scope = memberScope(names.of(type));
      const members = type.kind === "struct" ? type.fields : type.kind === "enum" ? type.values : [];
      for (const member of members) this.#members.set(member, scope.claim(pascalCase(member.name)));
    }
  }

  /** Of a field or an enum value. */
  memberName(member: Named): string {
    return this.#members.get(member) as string;
  }

  managed(type: Type): string {
    if (type.kind === "optional") return this.managed(type.inner) + (isValueType(type.inner) ? "?" : "");
    if (type.kind === "list") return `${this.managed(type.element)}[]`;
    if (type.kind === "callback") return this.callbacks.get(type) as string;
    return MANAGED[type.kind] ?? this.names.of(type as NamedType);
  }

  inC(type: Type): string {
    return type.kind === "struct" ? `Native.${this.names.of(type)}_C` : (IN_C[type.kind] ?? "IntPtr");
  }

  /** What points at memory is pinned by `_memory`. */
  toC(type: Type, value: string, depth = 0): string {
    switch (type.kind) {
      case "bool":
        return `(byte)(${value} ? 1 : 0)`;
      case "enum":
        return `(int)${value}`;
      case "string":
        return `_memory.String(${value})`;
      case "data":
        return `_memory.Data(${value})`;
      case "bytes":
        return `_memory.Span(${value})`;
      case "list":
        if (type.element.kind in NUMBERS) return `_memory.Span(${value})`;
        return `_memory.List(${value}, _item${depth} => ${this.toC(type.element, `_item${depth}`, depth + 1)})`;
      case "struct":
        return `Native.ToC(${value}, _memory)`;
      case "handle":
        return `Abi.PointerOf(Abi.Required(${value}))`;
      case "optional": {
        if (type.inner.kind === "handle") return `Abi.PointerOf(${value})`;
        const present = this.toC(type.inner, isValueType(type.inner) ? `${value}.Value` : value, depth);
        return `${value} == null ? IntPtr.Zero : _memory.Pointer(${present})`;
      }
      default:
        return value;
    }
  }

  fromC(type: Type, value: string, depth = 0): string {
    switch (type.kind) {
      case "bool":
        return `${value} != 0`;
      case "enum":
        return `(${this.managed(type)})${value}`;
      case "string":
      case "bytes":
      case "data":
        return `Abi.${pascalCase(type.kind)}(${value})`;
      case "list": {
        const { element } = type;
        const convert = `_item${depth} => ${this.fromC(element, `_item${depth}`, depth + 1)}`;
        return `Abi.List<${this.inC(element)}, ${this.managed(element)}>(${value}, ${convert})`;
      }
      case "struct":
        return `Native.FromC(${value})`;
      case "handle":
        return `new ${this.managed(type)}(${value})`;
      case "optional": {
        const { inner } = type;
        const present = this.fromC(
          inner,
          inner.kind === "handle" ? value : `Abi.At<${this.inC(inner)}>(${value})`,
          depth,
        );
        return `${value} == IntPtr.Zero ? ${isValueType(inner) ? `(${this.managed(type)})` : ""}null : ${present}`;
      }
      default:
        return value;
    }
  }

  literal(value: Literal, type: Type): string {
    if (type.kind === "enum") {
      const member = this.memberName(type.values.find(({ name }) => name === value) as Named);
      return `global::${this.names.namespace}.${this.managed(type)}.${member}`;
    }
    if (typeof value === "object")
      return type.kind === "list" ? `System.Array.Empty<${this.managed(type.element)}>()` : "new object[0]";
    if (typeof value === "string") return quoted(value, (code) => `\\u${code}`);
    const isFloat =
      type.kind === "f64" || (type.kind === "data" && typeof value === "number" && !Number.isSafeInteger(value));
    return `${value}${type.kind === "f32" ? "f" : isFloat ? "d" : ""}`;
  }
}

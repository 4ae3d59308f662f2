// The C# form of a spec's types, their form in C, and the expressions that convert between the two.
import { extensionsOf } from "../../spec/lineage.js";
import type { ArrayType, CallbackType, HandleType, Literal, Named, NamedType, Type } from "../../spec/model.js";
import { pascalCase } from "../../spec/names.js";
import { itemType } from "../../spec/types.js";
import { holdsPointers } from "../native/abi.js";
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
  flags: "uint",
  map: "Trestle.AbiMap",
  string: "AbiSpan",
  bytes: "AbiSpan",
  list: "AbiSpan",
  data: "AbiData",
};

const isValueType = ({ kind }: Type): boolean => kind in NUMBERS || ["bool", "enum", "flags"].includes(kind);
const dictionaryOf = (item: string): string => `System.Collections.Generic.Dictionary<string, ${item}>`;

/** Whether what `toC` writes for it uses `_memory`. */
export function usesMemory(type: Type): boolean {
  return type.kind === "array" ? usesMemory(type.element) : type.kind === "struct" || holdsPointers(type);
}

/** A class's members, none of which may have the name of the class. */
export function memberScope(owner: string): Namespace {
  const scope = new Namespace(RESERVED);
  scope.claim(owner);
  return scope;
}

export class CSharpTypes {
  readonly callbacks = new Map<CallbackType, string>();
  /** The struct that stands in C for each fixed array that has been asked for, by its item's C form and its length. */
  readonly arrays = new Map<string, { name: string; item: string; length: number }>();
  readonly #members = new Map<Named, string>();

  constructor(readonly names: PascalNames) {
    for (const type of names.types) {
      const scope = memberScope(names.of(type));
      const members = type.kind === "struct" ? type.fields : "values" in type ? type.values : [];
      for (const member of members) this.#members.set(member, scope.claim(pascalCase(member.name)));
    }
  }

  /** Of a field or an enum value. */
  memberName(member: Named): string {
    return this.#members.get(member) as string;
  }

  managed(type: Type): string {
    if (type.kind === "optional") return this.managed(type.inner) + (isValueType(type.inner) ? "?" : "");
    if (type.kind === "list" || type.kind === "array") return `${this.managed(type.element)}[]`;
    if (type.kind === "map") return dictionaryOf(this.managed(type.element));
    if (type.kind === "callback") return this.callbacks.get(type) as string;
    return MANAGED[type.kind] ?? this.names.of(type as NamedType);
  }

  extensionsOf(type: HandleType): HandleType[] {
    return extensionsOf(type, this.names.types);
  }

  inC(type: Type): string {
    if (type.kind === "array") return `Native.${this.#arrayInC(type)}`;
    return type.kind === "struct" ? `Native.${this.names.of(type)}_C` : (IN_C[type.kind] ?? "IntPtr");
  }

  /** What points at memory is pinned by `_memory`. */
  toC(type: Type, value: string, depth = 0): string {
    switch (type.kind) {
      case "bool":
        return `(byte)(${value} ? 1 : 0)`;
      case "enum":
      case "flags":
        return `(${this.inC(type)})${value}`;
      case "map":
        return `_memory.Map(${value}, _item${depth} => ${this.toC(type.element, `_item${depth}`, depth + 1)})`;
      case "array": {
        const generics = [this.inC(type), this.managed(type.element), this.inC(type.element)].join(", ");
        const convert = `_item${depth} => ${this.toC(type.element, `_item${depth}`, depth + 1)}`;
        return `Abi.Pack<${generics}>(${value}, ${type.length}, ${convert})`;
      }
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
      case "flags":
        return `(${this.managed(type)})${value}`;
      case "string":
      case "bytes":
      case "data":
        return `Abi.${pascalCase(type.kind)}(${value})`;
      case "list":
      case "array":
      case "map": {
        const { element } = type;
        const convert = `_item${depth} => ${this.fromC(element, `_item${depth}`, depth + 1)}`;
        const generics = `${this.inC(element)}, ${this.managed(element)}`;
        if (type.kind === "array") return `Abi.Unpack<${generics}>(${value}, ${type.length}, ${convert})`;
        return `Abi.${pascalCase(type.kind)}<${generics}>(${value}, ${convert})`;
      }
      case "struct":
        return `Native.FromC(${value})`;
      case "handle":
        return `${this.extensionsOf(type).length > 0 ? "Native.New_" : "new "}${this.managed(type)}(${value})`;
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
    if (type.kind === "enum" || type.kind === "flags") {
      const named = type.values.filter(({ name }) => [value].flat().includes(name));
      const owner = `global::${this.names.namespace}.${this.managed(type)}`;
      return named.map((each) => `${owner}.${this.memberName(each)}`).join(" | ") || `default(${owner})`;
    }
    if (Array.isArray(value)) {
      if (!("element" in type)) return "new object[0]";
      if (value.length === 0) return `System.Array.Empty<${this.managed(type.element)}>()`;
      return `new ${this.managed(type)} { ${value.map((item) => this.literal(item, itemType(type))).join(", ")} }`;
    }
    if (typeof value === "object") return `new ${type.kind === "data" ? dictionaryOf("object") : this.managed(type)}()`;
    if (typeof value === "string") return quoted(value, (code) => `\\u${code}`);
    const isFloat =
      type.kind === "f64" || (type.kind === "data" && typeof value === "number" && !Number.isSafeInteger(value));
    return `${value}${type.kind === "f32" ? "f" : isFloat ? "d" : ""}`;
  }

  #arrayInC({ element, length }: ArrayType): string {
    const item = this.inC(element);
    const array = this.arrays.get(`${item} ${length}`) ?? { name: `Array_${this.arrays.size}`, item, length };
    this.arrays.set(`${item} ${length}`, array);
    return array.name;
  }
}

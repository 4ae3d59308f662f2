// The Rust forms of a spec's types: owned, borrowed and raw.
import { bitsOf } from "../../spec/flags.js";
import { lineage } from "../../spec/lineage.js";
import type {
  EnumType,
  FlagsType,
  HandleType,
  Literal,
  Named,
  NamedType,
  Spec,
  StructType,
  Type,
} from "../../spec/model.js";
import { constantCase, pascalCase, snakeCase } from "../../spec/names.js";
import { SUBSCRIPTION } from "../../spec/subscription.js";
import { innerOf, mayBeAbsent } from "../../spec/types.js";
import { indent, type Lines, lineComment, spaced } from "../code.js";
import { holdsPointers } from "./abi.js";
import { Namespace, wordSet } from "./names.js";

/** Keywords, and the names that the generated code uses beside a spec's. */
const RUST_WORDS = wordSet(`abstract as async await become box break const continue crate do dyn else enum extern false
  final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super
  trait true try type typeof unsafe unsized use virtual where while yield Self`);
const OUR_WORDS = wordSet(`raw std trestle AtomicPtr Data DataRaw Default Err FnMut FnOnce FromRaw Handle Keep None Ok
  Option Optional Release Result Some Span Status String Subscription ToRaw Vec`);

export const rustScope = (...taken: string[]): Namespace => new Namespace(new Set([...RUST_WORDS, ...taken]));
export const moduleScope = (): Namespace => rustScope(...OUR_WORDS);
export const block = (head: string, body: Lines): Lines => [`${head} {`, indent(body, "    "), "}"];

export function rustDoc({ doc, deprecated }: Named, ...more: Lines[]): Lines {
  const note = deprecated !== undefined && `#[deprecated(note = ${rustString(deprecated)})]`;
  return [lineComment("///", [doc, more]), note];
}

export function rustString(text: string): string {
  return `"${text.replace(/["\\]|[^ -~]/gu, (one) => (/["\\]/.test(one) ? `\\${one}` : `\\u{${one.codePointAt(0)?.toString(16)}}`))}"`;
}

export class RustTypes {
  /** Types and modules. */
  readonly scope = moduleScope();
  private readonly names = new Map<object, string>([[SUBSCRIPTION, "Subscription"]]);

  constructor(spec: Spec) {
    for (const type of spec.types) {
      this.names.set(type, this.scope.claim(pascalCase(type.name)));
      const members = rustScope();
      if (type.kind === "enum")
        for (const value of type.values) this.names.set(value, members.claim(pascalCase(value.name)));
      if (type.kind === "flags") for (const value of type.values) this.names.set(value, constantCase(value.name));
      if (type.kind === "struct")
        for (const field of type.fields) this.names.set(field, members.claim(snakeCase(field.name)));
    }
  }

  /** Of a type, a field or an enum's value. */
  name(named: Named): string {
    return this.names.get(named) as string;
  }

  owned(type: Type): string {
    if (type.kind === "optional") return `Option<${this.owned(type.inner)}>`;
    if (type.kind === "list") return `Vec<${this.owned(type.element)}>`;
    if (type.kind === "array") return `[${this.owned(type.element)}; ${type.length}]`;
    if (type.kind === "map") return `std::collections::BTreeMap<String, ${this.owned(type.element)}>`;
    return (
      this.names.get(type) ?? { string: "String", bytes: "Vec<u8>", data: "Data" }[type.kind as string] ?? type.kind
    );
  }

  /** As a function takes it. */
  borrowed(type: Type): string {
    if (type.kind === "optional") return `Option<${this.borrowed(type.inner)}>`;
    if (type.kind === "list") return `&[${this.owned(type.element)}]`;
    const isShared = ["struct", "data", "array", "map"].includes(type.kind) || type === SUBSCRIPTION;
    return { string: "&str", bytes: "&[u8]" }[type.kind as string] ?? `${isShared ? "&" : ""}${this.owned(type)}`;
  }

  /** `module` is the path of the raw structs. */
  raw(type: Type, module = "raw::"): string {
    if (type.kind === "optional") return `Optional<${this.raw(type.inner, module)}>`;
    if (type.kind === "list") return `Span<${this.raw(type.element, module)}>`;
    if (type.kind === "array") return `trestle::Array<${this.raw(type.element, module)}, ${type.length}>`;
    if (type.kind === "map") return `trestle::MapRaw<${this.raw(type.element, module)}>`;
    if (type.kind === "struct") return module + this.name(type);
    const plain = {
      bool: "u8",
      enum: "i32",
      flags: "u32",
      handle: "Handle",
      string: "Span<u8>",
      bytes: "Span<u8>",
      data: "DataRaw",
    };
    return plain[type.kind as keyof typeof plain] ?? type.kind;
  }

  /** For a constant, so a string is a `&str`. */
  literal(value: Literal, type: Type): string {
    if (type.kind === "enum")
      return `${this.name(type)}::${this.name(type.values.find(({ name }) => name === value) as Named)}`;
    if (typeof value === "string") return rustString(value);
    const digits = Object.is(value, -0) ? "-0" : String(value);
    return type.kind.startsWith("f") && !/[.e]/.test(digits) ? `${digits}.0` : digits;
  }

  /** For a field's default. */
  private ownedLiteral(value: Literal, type: Type): string {
    if (type.kind === "optional") return `Some(${this.ownedLiteral(value, type.inner)})`;
    if (type.kind === "data") return this.dataLiteral(value);
    if (type.kind === "flags") return `${this.name(type)}(${bitsOf(type, value as string[])})`;
    if (type.kind === "map" || type.kind === "struct") return "Default::default()";
    if (!("element" in type)) return this.literal(value, type) + (type.kind === "string" ? ".into()" : "");
    const items = (value as Literal[]).map((item) => this.ownedLiteral(item, type.element));
    return items.length === 0 ? "Vec::new()" : `${type.kind === "list" ? "vec!" : ""}[${items.join(", ")}]`;
  }

  private dataLiteral(value: Literal): string {
    if (typeof value === "object") return `Data::${Array.isArray(value) ? "List" : "Map"}(Default::default())`;
    if (typeof value === "string") return `Data::String(${rustString(value)}.into())`;
    if (typeof value === "boolean") return `Data::Boolean(${value})`;
    const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
    return isWhole ? `Data::Integer(${value})` : `Data::Number(${this.literal(value, { kind: "f64" })})`;
  }

  define(type: NamedType): Lines {
    if (type.kind === "flags") return this.defineFlags(type);
    if (type.kind === "enum") return this.defineEnum(type);
    return type.kind === "struct" ? this.defineStruct(type) : this.defineHandle(type);
  }

  defineRaw(type: StructType): Lines {
    const fields = type.fields.map((field) => `pub ${this.name(field)}: ${this.raw(field.type, "")},`);
    return ["#[repr(C)]", "#[derive(Clone, Copy)]", block(`pub struct ${this.name(type)}`, fields)];
  }

  private defineHandle(type: HandleType): Lines {
    const name = this.name(type);
    return [
      rustDoc(type),
      "#[repr(transparent)]",
      "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]",
      `pub struct ${name}(Handle);`,
      `trestle::handle!(${name});`,
      type.base &&
        `trestle::extends!(${name}, c"${type.name}": ${lineage(type.base)
          .map((base) => this.name(base))
          .join(", ")});`,
    ];
  }

  private defineFlags(type: FlagsType): Lines {
    const name = this.name(type);
    const constants = type.values.map((flag) => [
      rustDoc(flag),
      `pub const ${this.name(flag)}: Self = Self(${flag.value});`,
    ]);
    return [
      rustDoc(type),
      "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]",
      `pub struct ${name}(pub u32);`,
      `trestle::flags!(${name});`,
      block(`impl ${name}`, constants),
    ];
  }

  private defineEnum(type: EnumType): Lines {
    const name = this.name(type);
    const unknown = `other => Err(format!("${name} has no value {other}").into()),`;
    const arms = type.values.map((value) => `${value.value} => Ok(Self::${this.name(value)}),`);
    return spaced([
      [
        rustDoc(type),
        "#[repr(i32)]",
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]",
        block(
          `pub enum ${name}`,
          type.values.map((value) => [rustDoc(value), `${this.name(value)} = ${value.value},`]),
        ),
      ],
      ...this.conversions(type, "_", "*self as i32", block("match raw", [arms, unknown])),
    ]);
  }

  private defineStruct(type: StructType): Lines {
    const name = this.name(type);
    const each = (line: (field: StructType["fields"][number], name: string) => Lines): Lines =>
      type.fields.map((field) => line(field, this.name(field)));
    const copies = holdsSubscription(type) ? "" : holdsPointers(type) ? "Clone, " : "Clone, Copy, ";
    const usual = ({ default: value, type }: StructType["fields"][number]): string =>
      value === undefined ? "Default::default()" : this.ownedLiteral(value, type);
    return spaced([
      [
        rustDoc(type),
        `#[derive(${copies}Debug, PartialEq)]`,
        block(
          `pub struct ${name}`,
          each((field, name) => [rustDoc(field), `pub ${name}: ${this.owned(field.type)},`]),
        ),
      ],
      type.fields.every(mayBeAbsent) &&
        block(
          `impl Default for ${name}`,
          block(
            "fn default() -> Self",
            block(
              "Self",
              each((field, name) => `${name}: ${usual(field)},`),
            ),
          ),
        ),
      ...this.conversions(
        type,
        "keep",
        block(
          this.raw(type),
          each((_, name) => `${name}: self.${name}.to_raw(keep),`),
        ),
        [
          "Ok(Self {",
          indent(
            each((_, name) => `${name}: unsafe { FromRaw::from_raw(raw.${name}) }?,`),
            "    ",
          ),
          "})",
        ],
      ),
    ]);
  }

  private conversions(type: NamedType, keep: string, toRaw: Lines, fromRaw: Lines): Lines[] {
    const name = this.name(type);
    return [
      block(`impl ToRaw for ${name}`, [
        `type Raw = ${this.raw(type)};`,
        block(`fn to_raw(&self, ${keep}: &mut Keep) -> Self::Raw`, toRaw),
      ]),
      block(`impl FromRaw for ${name}`, block("unsafe fn from_raw(raw: Self::Raw) -> Result<Self>", fromRaw)),
    ];
  }
}

function holdsSubscription(type: Type): boolean {
  if (type.kind === "struct") return type.fields.some((field) => holdsSubscription(field.type));
  const inner = innerOf(type);
  return inner ? holdsSubscription(inner) : type === SUBSCRIPTION;
}

// Reads the types of one header from its syntax tree: uses of a type, and definitions of structs and enums.
import type { Place } from "../errors.js";
import type { LiteralSyntax } from "../syntax.js";
import type { Constant } from "./constants.js";
import { evaluate, stringValue } from "./constants.js";
import type { CppEnum, CppEnumerator, CppNamed, CppRecord, CppType, CppVariable, Refusal } from "./cpp-model.js";
import type { Node } from "./grammar.js";
import { children, field, fields, has } from "./grammar.js";
import type { Preprocessed, Preprocessor } from "./preprocess.js";
import type { Path, Symbols } from "./symbols.js";
import { qualify } from "./symbols.js";

/** A declarator taken apart. `call` is there if it declares a function, and then `type` is the result. */
export interface Declared {
  readonly type: CppType;
  readonly name?: Node;
  readonly call?: Node;
}

const REFUSALS = {
  union: ["An untagged union cannot cross.", "Use a struct with an enum that says which field counts."],
  callback: ["A function pointer has no lifetime, so it cannot cross.", "Declare this function in the IDL instead."],
  array: ["An array cannot cross.", "Use a struct, or a const pointer followed by a parameter named count."],
  pointers: ["A pointer to a pointer cannot cross.", "Use a struct, or a pointer to an opaque type."],
  unreadable: ["This is not C++ that can be read.", "Mend it. If it uses a macro, write the macro out."],
} as const;

export class TypeReader {
  constructor(
    private readonly header: Preprocessed,
    private readonly symbols: Symbols,
    private readonly preprocessor: Preprocessor,
    /** Reads the declarations inside a struct, which may be types or annotated static functions. */
    private readonly readMembers: (body: Node, path: Path) => void,
  ) {}

  place(node: Node): Place {
    return { source: this.header.source, offset: node.startIndex, length: node.endIndex - node.startIndex };
  }

  refusal(node: Node, reason: keyof typeof REFUSALS): Refusal {
    return { at: this.place(node), message: REFUSALS[reason][0], hint: REFUSALS[reason][1] };
  }

  /** A comment after several things on one line describes none of them in particular. */
  doc(node: Node): string | undefined {
    const { comments } = this.header;
    const isAlone = node.previousNamedSibling?.endPosition.row !== node.startPosition.row;
    return comments.above(node.startIndex) ?? (isAlone ? comments.after(node.endIndex) : undefined);
  }

  value(node: Node | undefined, path: Path): Constant | undefined {
    const { symbols } = this;
    const lookUp = (name: string) =>
      symbols.find(symbols.enumerators, name, path)?.value ?? symbols.find(symbols.constants, name, path);
    return evaluate(node, (name) => this.preprocessor.macroValue(name, lookUp) ?? lookUp(name));
  }

  /** The type in front of a declaration's names. `alias` names a struct or enum that a typedef defines. */
  baseType(declaration: Node, path: Path, alias?: string): CppType {
    const specifier = field(declaration, "type") ?? declaration;
    const type = this.specifier(specifier, path, alias);
    return { ...type, at: this.place(specifier), const: type.const || (!type.pointer && has(declaration, "const")) };
  }

  specifier(node: Node, path: Path, alias?: string): CppType {
    const plain = { const: false, pointer: false, reference: false, at: this.place(node) };
    if (node.type === "sized_type_specifier") return { ...plain, name: sizedName(node.text.split(/\s+/)) };
    const isTagged = /^(struct|class|union|enum)_specifier$/.test(node.type);
    const written = (isTagged ? field(node, "name") : node)?.text.replace(/\s/g, "");
    const known = written ? this.symbols.find(this.symbols.types, written, path) : undefined;
    const body = isTagged ? field(node, "body") : undefined;
    if (!body && (known || !isTagged)) return known ?? { ...plain, name: written ?? "" };

    const name = alias ?? written ?? "";
    const doc = this.header.comments.above((alias && node.parent ? node.parent : node).startIndex);
    const named = { name, qualified: qualify(path, name), at: this.place(field(node, "name") ?? node), doc };
    // The definition completes the record that a forward declaration made, as earlier uses refer to that.
    const forward = written ? this.symbols.types.get(qualify(path, written))?.declared : undefined;
    const record: CppRecord = forward?.kind === "record" ? forward : { kind: "record", ...named };
    const declared = node.type === "enum_specifier" ? this.#enum(node, named, path) : record;
    const type = { ...plain, name: declared.qualified, declared };
    if (written) this.symbols.types.set(qualify(path, written), type);
    if (node.type === "union_specifier") record.refusal = this.refusal(node, "union");
    else if (body && declared === record) this.#define(Object.assign(record, doc && { doc }), node, body, path);
    return type;
  }

  declarator(base: CppType, declarator: Node | undefined): Declared {
    let type = base;
    let call: Node | undefined;
    for (let node = declarator; node; ) {
      const kind = /^(?:abstract_)?(\w+)_declarator$/.exec(node.type)?.[1];
      if (!kind) return { type, call, name: node };
      const refuse = (reason: keyof typeof REFUSALS, at: Node) => ({ ...type, refusal: this.refusal(at, reason) });
      if (kind === "function") call = node;
      else if (kind === "array") type = refuse("array", node);
      else if (kind === "pointer" || kind === "reference") {
        if (call) [type, call] = [refuse("callback", call), undefined];
        else type = type.pointer || type.reference ? refuse("pointers", node) : { ...type, [kind]: true };
      }
      node = field(node, "declarator") ?? children(node).find(({ type }) => /(declarator|identifier)$/.test(type));
    }
    return { type, call };
  }

  variable(declaration: Node, declarator: Node | undefined, base: CppType, path: Path): CppVariable {
    const { type, name, call } = this.declarator(base, declarator);
    // One declaration can give several names a value each: `float x = 0, y = 1;`
    const initial = fields(declaration, "default_value").find(({ id }) => id === declarator?.nextNamedSibling?.id);
    return {
      name: name?.text ?? "",
      at: this.place(name ?? declaration),
      doc: this.doc(declaration),
      type: call ? { ...type, refusal: this.refusal(call, "callback") } : type,
      default: initial && this.#literal(initial, path),
    };
  }

  #literal(node: Node, path: Path): LiteralSyntax | undefined {
    const at = this.place(node);
    const text = stringValue(node);
    if (text !== undefined) return { kind: "string", text, at };
    if (node.type === "null") return { kind: "word", text: "null", at };
    const value = this.value(node, path);
    return value === undefined ? undefined : { kind: "number", text: String(value), at };
  }

  #enum(node: Node, named: CppNamed, path: Path): CppEnum {
    const isScoped = has(node, "class") || has(node, "struct");
    const values: CppEnumerator[] = [];
    const inner = [...path, named.name];
    let value: bigint | undefined = -1n;
    for (const entry of children(field(node, "body"))) {
      const name = field(entry, "name")?.text;
      const given: Constant | undefined = field(entry, "value")
        ? this.value(field(entry, "value"), inner)
        : value === undefined
          ? undefined
          : value + 1n;
      // What the grammar cannot read may be any number of values.
      value = typeof given === "bigint" && name && !entry.hasError ? given : undefined;
      if (!name) continue;
      const qualified = qualify(isScoped ? inner : path, name);
      const enumerator = {
        name,
        qualified,
        at: this.place(entry),
        doc: this.doc(entry),
        value,
        isScoped,
        enumName: named.name,
      };
      values.push(enumerator);
      this.symbols.bareEnumerators.set(name, enumerator);
      this.symbols.enumerators.set(qualified, enumerator).set(qualify(inner, name), enumerator);
    }
    return { kind: "enum", ...named, values };
  }

  /** A record with a base, a virtual function or hidden data is not plain, so it stays opaque. */
  #define(record: CppRecord, node: Node, body: Node, path: Path): void {
    const inner = [...path, field(node, "name")?.text ?? record.name];
    this.readMembers(body, inner);
    const found: CppVariable[] = [];
    let isPublic = node.type === "struct_specifier";
    let isPlain = !children(node).some(({ type }) => type === "base_class_clause");
    for (const member of children(body)) {
      if (member.type === "access_specifier") isPublic = member.text === "public";
      if (has(member, "virtual")) isPlain = false;
      if (member.isError || (member.hasError && member.type === "field_declaration")) {
        record.refusal ??= this.refusal(member, "unreadable");
      }
      if (member.type !== "field_declaration" || has(member, "static")) continue;
      const specifier = field(member, "type");
      const declarators = fields(member, "declarator");
      if (specifier && field(specifier, "body") && !field(specifier, "name")) {
        record.refusal ??=
          specifier.type === "union_specifier"
            ? this.refusal(specifier, "union")
            : { at: this.place(specifier), message: "A type without a name cannot cross.", hint: "Give it one." };
        continue;
      }
      const base = this.#memberType(member, inner);
      for (const declarator of declarators.filter((one) => !this.declarator(base, one).call)) {
        isPlain &&= isPublic;
        found.push(this.variable(member, declarator, base, inner));
      }
    }
    if (isPlain && found.length > 0) record.fields = found;
    else if (!isPlain) record.refusal = undefined;
  }

  /** `readMembers` has read any type that the member defines, and it must not be read twice. */
  #memberType(member: Node, path: Path): CppType {
    const specifier = field(member, "type");
    const name = field(specifier, "body") && field(specifier, "name")?.text;
    return (name && this.symbols.types.get(qualify(path, name))) || this.baseType(member, path);
  }
}

/** `long unsigned int` is `unsigned long`. */
function sizedName(words: string[]): string {
  const size = words.filter((word) => !["signed", "unsigned", "int", "const"].includes(word)).join(" ") || "int";
  if (words.includes("unsigned")) return `unsigned ${size}`;
  return size === "char" ? "signed char" : size;
}

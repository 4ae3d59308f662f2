// C++ types to the spec's types. Only those that an annotated function uses become part of the spec.
import type { Place, Problems } from "../errors.js";
import { SPEC_LIMITS } from "../limits.js";
import type { NativeType } from "../model.js";
import type { LiteralSyntax, NamedSyntax, NamedTypeSyntax, ParamSyntax, TypeSyntax } from "../syntax.js";
import type { CppEnum, CppNamed, CppRecord, CppType, CppVariable, Refusal } from "./cpp-model.js";
import { CPP_NUMBERS } from "./cpp-model.js";

export const named = (name: string, at: Place): TypeSyntax => ({ kind: "name", name, at });
export const optional = (inner: TypeSyntax): TypeSyntax => ({ kind: "optional", inner, at: inner.at });

/** A spec's name cannot start with an underscore, and many in C do. */
export const specName = (name: string): string => name.replace(/^_+/, "");

export function nativeType(type: CppType): NativeType {
  return { name: type.name, const: type.const, pointer: type.pointer, reference: type.reference };
}

export function isText({ name, pointer }: CppType): boolean {
  return pointer ? name === "char" : /^(std::)?string(_view)?$/.test(name);
}

export function namedSyntax({ name, qualified, at, doc }: CppNamed): NamedSyntax {
  return { name: specName(name), nativeName: qualified, at, doc, attributes: [] };
}

export class TypeLowering {
  readonly declarations: NamedTypeSyntax[] = [];
  readonly #lowered = new Set<CppRecord | CppEnum>();
  readonly #reported = new Set<Place>();
  #depth = 0;

  constructor(
    private readonly problems: Problems,
    /** Plain structs that are nonetheless handles, because the API hands out their addresses. */
    private readonly objects: ReadonlySet<unknown>,
  ) {}

  isHandle({ declared }: CppType): boolean {
    if (declared?.kind === "idl") return declared.isHandle;
    return declared?.kind === "record" && (this.objects.has(declared) || (!declared.fields && !declared.refusal));
  }

  /** Gives a type in its place, so that the rest can still be checked. */
  refuse({ at, message, hint }: Refusal): TypeSyntax {
    if (!this.#reported.has(at)) this.problems.add(at, message, hint);
    this.#reported.add(at);
    return named("data", at);
  }

  /** The type of the value, whether it is passed itself, by pointer or by reference. */
  lower(type: CppType): TypeSyntax {
    const { name, at, declared } = type;
    if (type.refusal) return this.refuse(type.refusal);
    if (declared?.kind === "idl") return named(name, at);
    if (declared?.kind === "record" && declared.refusal && !this.isHandle(type)) {
      const { message, hint } = declared.refusal;
      this.refuse(declared.refusal);
      return this.refuse({ at, message: `${name} cannot be used here. ${message}`, hint });
    }
    if (this.isHandle(type) && !type.pointer && !type.reference) {
      return this.refuse({
        at,
        message: `${name} is not plain data, so it cannot be copied.`,
        hint: "Pass a pointer to it.",
      });
    }
    if (declared) {
      this.#declare(declared, this.isHandle(type));
      return named(specName(declared.name), at);
    }
    const primitive = isText(type) ? "string" : CPP_NUMBERS.get(name);
    if (primitive) return named(primitive, at);
    if (name === "void") {
      const hint = "Point to an opaque struct instead. For bytes, take a const pointer and then a size.";
      return this.refuse({ at, message: "A raw pointer cannot cross.", hint });
    }
    return this.refuse(
      /[< ]|^std::/.test(name)
        ? { at, message: `${name} cannot cross.`, hint: "Use numbers, strings, enums, plain structs and pointers." }
        : {
            at,
            message: `The type ${name} is not declared.`,
            hint: "Include its header with quotes, or pass that one first.",
          },
    );
  }

  /** A default that cannot be worked out is dropped, and scripts then give the value. */
  variable(variable: CppVariable, type: TypeSyntax = this.lower(variable.type)): ParamSyntax {
    const { name, at, doc, default: given } = variable;
    const syntax = { name: specName(name), at, doc, attributes: [], type, native: nativeType(variable.type) };
    const isNull = variable.type.pointer && (given?.kind === "word" || given?.text === "0") && given.kind !== "string";
    if (isNull && type.kind === "name") return { ...syntax, type: optional(type) };
    return { ...syntax, default: given && type.kind === "name" ? asValueOf(variable.type, given) : undefined };
  }

  #declare(declared: CppRecord | CppEnum, isHandle: boolean): void {
    if (this.#lowered.has(declared)) return;
    this.#lowered.add(declared);
    const syntax = namedSyntax(declared);
    if (++this.#depth > SPEC_LIMITS.nesting) {
      this.problems.fail(declared.at, `Structs are nested more than ${SPEC_LIMITS.nesting} deep.`, "Flatten them.");
    }
    if (declared.kind === "enum") this.declarations.push({ kind: "enum", ...syntax, values: this.#values(declared) });
    else if (isHandle) this.declarations.push({ kind: "handle", ...syntax, extern: false, members: [] });
    else
      this.declarations.push({
        kind: "struct",
        ...syntax,
        fields: declared.fields?.map((one) => this.#field(one)) ?? [],
      });
    this.#depth--;
  }

  #field(field: CppVariable): ParamSyntax {
    const { type, name } = field;
    const isAddress = (type.pointer && !isText(type) && !this.isHandle(type)) || type.reference;
    const refusal = {
      at: type.at,
      message: `The field ${name} is an address, so it cannot be copied.`,
      hint: "Hold the value itself.",
    };
    const lowered = isAddress ? this.refuse(type.refusal ?? refusal) : this.lower(type);
    return { ...this.variable(field, this.isHandle(type) ? optional(lowered) : lowered), nativeName: name };
  }

  /** A second name for a number is left out, as native code could not tell the two apart. */
  #values(declared: CppEnum) {
    const seen = new Set<bigint>();
    return declared.values.flatMap((entry) => {
      const { value, at } = entry;
      if (value === undefined)
        this.refuse({
          at,
          message: `The number of ${entry.name} cannot be worked out.`,
          hint: "Give it a plain number.",
        });
      if (value === undefined || seen.has(value)) return [];
      seen.add(value);
      return [{ ...namedSyntax(entry), value: { kind: "number", text: String(value), at } as const }];
    });
  }
}

function asValueOf(type: CppType, given: LiteralSyntax): LiteralSyntax | undefined {
  if (isText(type) || given.kind !== "number") return isText(type) && given.kind === "string" ? given : undefined;
  if (type.declared?.kind === "enum") {
    const name = type.declared.values.find(({ value }) => String(value) === given.text)?.name;
    return name ? { ...given, kind: "word", text: specName(name) } : undefined;
  }
  const kind = type.pointer ? undefined : CPP_NUMBERS.get(type.name);
  if (kind === "bool") return { ...given, kind: "word", text: String(given.text !== "0") };
  // C++ wraps `unsigned mask = -1` around.
  if (kind?.startsWith("u") && /^-\d+$/.test(given.text)) {
    return { ...given, text: String(BigInt.asUintN(Number(kind.slice(1)), BigInt(given.text))) };
  }
  return kind ? given : undefined;
}

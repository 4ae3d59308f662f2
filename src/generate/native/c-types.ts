// The C form of a spec's types and signatures.
import type {
  ArrayType,
  CallbackType,
  EnumType,
  Fn,
  ListType,
  MapType,
  NamedType,
  Param,
  Spec,
  StructType,
  Type,
} from "../../spec/model.js";
import { pascalCase, snakeCase } from "../../spec/names.js";
import { SUBSCRIPTION } from "../../spec/subscription.js";
import { callbackOf, literalText } from "../../spec/types.js";
import { indent, type Lines } from "../code.js";
import { cComment, docOf } from "./c-text.js";
import { memberName, Namespace, wordSet } from "./names.js";
import templates from "./templates.files.js";

/** Keywords of C and C++, and what their standard headers and compilers define as macros or types. */
const C_WORDS = wordSet(`alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char8_t
  char16_t char32_t class co_await co_return co_yield compl complex concept const const_cast consteval constexpr
  constinit continue decltype default delete do double dynamic_cast else enum errno explicit export extern false far
  float for friend goto i386 if inline int int8_t int16_t int32_t int64_t linux long mutable namespace near new noexcept
  not not_eq nullptr offsetof operator or or_eq private protected public register reinterpret_cast requires restrict
  return short signed size_t sizeof static static_assert static_cast stderr stdin stdout struct switch template this
  thread_local throw true try typedef typeid typename typeof uint8_t uint16_t uint32_t uint64_t union unix unsigned using
  virtual void volatile wchar_t while xor xor_eq`);

const ABI_WORDS = new Set([...C_WORDS, ...(templates["trestle.h"]?.match(/\btrestle_\w+/gi) ?? [])]);

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "trestle_bool",
  f32: "float",
  f64: "double",
  string: "trestle_string",
  bytes: "trestle_bytes",
  data: "trestle_data",
};

const SHARED = /^trestle_(bool|[iuf]\d+|string|bytes|data|subscription)(_list|_map|_array\d+|_optional)+$/;

type Collection = ListType | ArrayType | MapType;

export interface CParam {
  readonly type: string;
  readonly name: string;
}

export const cScope = (): Namespace => new Namespace(C_WORDS);
export const declare = ({ type, name }: CParam): string => `${type}${type.endsWith("*") ? "" : " "}${name}`;
export const paramList = (params: readonly CParam[]): string => params.map(declare).join(", ") || "void";
const pointerTo = (type: string): string => declare({ type, name: "*" });
const pointerToConst = (type: string): string => (type.endsWith("*") ? `${type}const *` : `const ${type} *`);

export class CTypes {
  readonly prefix: string;
  /** Of every type that has been asked for, each after those that it uses. */
  readonly definitions: Lines[] = [];
  private readonly globals = new Namespace(ABI_WORDS);
  private readonly names = new Map<Type | string, string>([[SUBSCRIPTION, "trestle_subscription"]]);
  private readonly enumValues = new Map<object, string>();

  constructor(spec: Spec, name: string) {
    this.prefix = name === "engine" ? "trestle" : snakeCase(name.replace(/\W/g, "_")).replace(/^(?![a-z])/, "api_");
    for (const type of spec.types) this.names.set(type, this.global(type.name));
    for (const type of spec.types) this.definitions.push([cComment(docOf(type)), this.define(type)]);
  }

  /** A new name at file scope. In a spec named `synth`, the interface `synth` does not say so twice. */
  global(first: string, ...rest: string[]): string {
    return this.globals.claim(this.joined(first, rest));
  }

  macro(first: string, ...rest: string[]): string {
    return this.globals.claim(this.joined(first, rest).toUpperCase());
  }

  /** The type of a field, a parameter or a list's item. */
  of(type: Type): string {
    switch (type.kind) {
      case "struct":
      case "enum":
      case "flags":
      case "callback":
        return this.names.get(type) as string;
      case "handle":
        return `${this.names.get(type)} *`;
      case "optional":
        return type.inner.kind === "handle" ? this.of(type.inner) : pointerToConst(this.of(type.inner));
      case "list":
      case "array":
      case "map":
        return this.collection(type);
      default:
        return PRIMITIVES[type.kind] ?? `${type.kind.startsWith("u") ? "u" : ""}int${type.kind.slice(1)}_t`;
    }
  }

  enumValue(type: EnumType, name: string): string {
    return this.enumValues.get(type.values.find((value) => value.name === name) as object) as string;
  }

  fields(type: StructType): CParam[] {
    const scope = cScope();
    return type.fields.map((field) => ({ type: this.of(field.type), name: scope.claim(snakeCase(field.name)) }));
  }

  /** The receiver, the parameters (three for a callback), and where the result goes. */
  params(fn: Fn): CParam[] {
    return this.signature(fn.self && { type: this.of(fn.self), name: "self" }, fn, (param, type) =>
      this.callback(fn, param, type),
    );
  }

  private signature(
    first: CParam | undefined,
    { params, result }: Pick<Fn, "params" | "result">,
    nameCallback?: (param: Param, type: CallbackType) => string,
  ): CParam[] {
    const hasOneCallback = params.filter(({ type }) => callbackOf(type)).length === 1;
    const rest = params.flatMap((param): CParam[] => {
      const [name, callback] = [snakeCase(param.name), callbackOf(param.type)];
      if (!callback || !nameCallback) return [{ type: this.of(param.type), name }];
      const stem = hasOneCallback ? "" : `${name}_`;
      return [
        { type: nameCallback(param, callback), name },
        { type: "void *", name: `${stem}user` },
        { type: "trestle_release", name: `${stem}release` },
      ];
    });
    const last = result ? [{ type: pointerTo(this.of(result)), name: "result" }] : [];
    const scope = cScope();
    return [...(first ? [first] : []), ...rest, ...last].map(({ type, name }) => ({ type, name: scope.claim(name) }));
  }

  private callback(fn: Fn, param: Param, type: CallbackType): string {
    let name = this.names.get(type);
    if (name) return name;
    name = this.global(fn.owner, memberName(fn), param.name);
    this.names.set(type, name);
    const params = paramList(this.signature({ type: "void *", name: "user" }, type));
    this.definitions.push(`typedef trestle_status (*${name})(${params});`);
    return name;
  }

  private define(type: NamedType): Lines {
    const name = this.names.get(type) as string;
    // Handles are matched by name across specs, so every header gives one the same tag.
    if (type.kind === "handle") return `typedef struct Trestle${pascalCase(type.name)} ${name};`;
    if (type.kind === "flags") {
      // An enum's constants are ints, which cannot hold the highest bit.
      const bits = type.values.map((flag) => [
        cComment(docOf(flag)),
        `#define ${this.macro(type.name, flag.name)} ${flag.value}u`,
      ]);
      return [`typedef uint32_t ${name};`, bits];
    }
    if (type.kind === "enum") {
      const values = type.values.map((value, index) => {
        const constant = this.macro(type.name, value.name);
        this.enumValues.set(value, constant);
        const number = value.value === -(2 ** 31) ? "-2147483647 - 1" : value.value;
        return [cComment(docOf(value)), `${constant} = ${number}${index < type.values.length - 1 ? "," : ""}`];
      });
      return [`typedef int32_t ${name};`, "enum {", indent(values), "};"];
    }
    const fields = this.fields(type).map((field, index) => {
      const param = type.fields[index] as Param;
      const usual = param.default !== undefined && `Scripts default to ${literalText(param.default, param.type)}.`;
      return [cComment([docOf(param), usual]), `${declare(field)};`];
    });
    return [`typedef struct ${name} {`, indent(fields), `} ${name};`];
  }

  /** A struct for each list, array and map. Those of built-in types are shared by every header. */
  private collection(type: Collection): string {
    const item = this.of(type.element);
    const suffix = type.kind === "array" ? `array${type.length}` : type.kind;
    let name = this.names.get(`${item} ${suffix}`);
    if (name) return name;
    const wanted = `${this.stem(type.element)}_${suffix}`;
    const isShared = SHARED.test(wanted);
    name = isShared ? wanted : this.globals.claim(wanted);
    this.names.set(`${item} ${suffix}`, name);
    const fields =
      type.kind === "array"
        ? `${declare({ type: item, name: "items" })}[${type.length}];`
        : [
            type.kind === "map" && "const trestle_string *keys;",
            `${declare({ type: pointerToConst(item), name: "items" })};`,
            "size_t count;",
          ];
    const struct = [`typedef struct ${name} {`, indent(fields), `} ${name};`];
    const guard = `TRESTLE_HAS_${name}`;
    this.definitions.push(isShared ? [`#ifndef ${guard}`, `#define ${guard}`, struct, "#endif"] : struct);
    return name;
  }

  private stem(type: Type): string {
    if (type.kind === "optional") return `${this.stem(type.inner)}_optional`;
    return "element" in type ? this.collection(type) : (this.names.get(type) ?? `trestle_${type.kind}`);
  }

  private joined(first: string, rest: readonly string[]): string {
    const isRepeat = rest.length > 0 && snakeCase(first) === this.prefix;
    return [this.prefix, ...(isRepeat ? rest : [first, ...rest]).map(snakeCase)].join("_");
  }
}

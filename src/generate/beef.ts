// The `beef` target: static classes with inline calls through the C table. Values keep their C form.
import { bitsOf } from "../spec/flags.js";
import type { Fn, Interface, Literal, Named, NamedType, Param, Type } from "../spec/model.js";
import { camelCase, constantCase, pascalCase } from "../spec/names.js";
import { callbackOf, literalText, mayBeAbsent } from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, indent, lineComment, NOTICE, spaced } from "./code.js";
import { slotsOf } from "./native/abi.js";
import { memberName, Namespace, wordSet } from "./native/names.js";
import templates from "./native/templates.files.js";
import { functionNotes, paramNote, quoted } from "./notes.js";
import type { PascalNames } from "./pascal-names.js";
import { namespacesOf } from "./pascal-names.js";
import type { GeneratedFiles, TargetInput } from "./targets.js";

const RESERVED = wordSet(`Api GetHashCode GetType Result Self Span String StringView System ToString Trestle TrestleData
  TrestleHost TrestleList TrestleRelease TrestleString`);

const KEYWORDS =
  wordSet(`abstract alignof alloctype append as asm base bool box break case catch char8 char16 char32 checked
  class comptype concrete const continue decltype default defer delegate delete do double else enum explicit extension
  extern fallthrough false finally fixed float for function goto if implicit in inline int int8 int16 int32 int64
  interface internal is isconst let mixin mut nameof namespace new not null nullable offsetof operator out override params
  private protected public readonly ref repeat rettype return scope sealed sizeof stack static strideof struct switch this
  throw true try typealias typeof uint uint8 uint16 uint32 uint64 unchecked unsigned using var virtual void volatile when
  where while yield`);

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "bool",
  f32: "float",
  f64: "double",
  string: "TrestleString",
  bytes: "TrestleList<uint8>",
  data: "TrestleData",
};

export function beef(input: TargetInput): GeneratedFiles {
  const files = namespacesOf(input, RESERVED).map((names) => [`${names.namespace}.bf`, new Api(names).text()]);
  return { "Trestle.bf": `// ${NOTICE}\n${templates["Trestle.bf"]}`, ...Object.fromEntries(files) };
}

const block = (head: Lines, body: Lines): Lines => [head, "{", indent(body, "\t"), "}"];

/** A parameter of a method, and of the function in the table. */
interface Argument {
  readonly name: string;
  readonly declared: string;
  readonly inC: string;
  readonly default?: string | undefined;
}

class Api {
  constructor(private readonly names: PascalNames) {}

  text(): string {
    const { names } = this;
    const attach = block(
      [
        "/// Call it from trestle_on_init, before anything else here.",
        "public static Result<void> Attach(TrestleHost* host)",
      ],
      [
        "TrestleHost.current = host;",
        `callTable = host.getCallTable("${names.tableName}", ${slotsOf(names.spec).length});`,
        ["if (callTable == null)", "\treturn .Err;", "return .Ok;"],
      ],
    );
    return fileText(
      [`// ${NOTICE}`, "using System;", "using Trestle;"],
      `namespace ${names.namespace};`,
      block("public static class Api", spaced(["public static void** callTable;", attach])),
      ...names.spec.interfaces.map((api) => this.#interface(api)),
      ...names.types.map((type) => this.#declaration(type)),
    );
  }

  #interface(api: Interface): Lines {
    const scope = new Namespace(RESERVED);
    const methods = api.functions.map((fn) => !fn.inScript && this.#method(fn, scope));
    const constants = api.constants.map(({ type, value, ...named }) => {
      const declared = type.kind === "string" ? "String" : this.#inC(type);
      return [
        doc(named),
        `public const ${declared} ${scope.claim(constantCase(named.name))} = ${literal(value, type)};`,
      ];
    });
    return block([doc(api), `public static class ${this.names.of(api)}`], spaced([...constants, ...methods]));
  }

  #declaration(type: NamedType): Lines {
    const name = this.names.of(type);
    if (type.kind === "enum" || type.kind === "flags") {
      const values = type.values.map((value) => [doc(value), `case ${caseName(value.name)} = ${value.value};`]);
      return block([doc(type), `public enum ${name} : ${type.kind === "enum" ? "int32" : "uint32"}`], values);
    }
    if (type.kind === "handle") {
      const scope = new Namespace(RESERVED);
      return block(
        [doc(type), `public struct ${name} : ${type.base ? this.names.of(type.base) : "int"}`],
        spaced(type.members.map((fn) => this.#method(fn, scope))),
      );
    }
    const scope = new Namespace(KEYWORDS);
    const fields = type.fields.map((field) => {
      const given = field.default !== undefined && (field.type.kind === "struct" ? ".()" : defaultOf(field));
      const usual =
        field.default !== undefined && !given && `Scripts default to ${literalText(field.default, field.type)}.`;
      const initial = given ? ` = ${field.type.kind === "string" ? "(StringView)" : ""}${given}` : "";
      return [doc(field, usual), `public ${this.#inC(field.type)} ${scope.claim(camelCase(field.name))}${initial};`];
    });
    return block([doc(type), "[CRepr]", `public struct ${name}`], fields);
  }

  #method(fn: Fn, members: Namespace): Lines {
    const scope = new Namespace(KEYWORDS);
    const named = fn.params.map((param) => ({ param, name: scope.claim(camelCase(param.name)) }));
    const args = named.flatMap(({ param, name }) => this.#arguments(param, name, scope));
    const [func, self, result] = ["func", "self", "result"].map((name) => scope.claim(name));
    const lastRequired = args.findLastIndex((arg) => arg.default === undefined);
    const declared = args.map(
      (arg, index) => `${arg.declared} ${arg.name}${index > lastRequired ? ` = ${arg.default}` : ""}`,
    );
    const resultInC = fn.result && this.#inC(fn.result);
    const inC = [
      fn.self && `${this.#inC(fn.self)} ${self}`,
      ...args.map((arg) => `${arg.inC} ${arg.name}`),
      resultInC && `${resultInC}* ${result}`,
    ];
    const passed = [fn.self && "this", ...args.map(({ name }) => name), resultInC && `&${result}`];
    const returned = fn.result ? this.#declared(fn.result) : "void";
    const notes = named.map(({ param, name }) => paramNote(param) !== "" && `@param ${name} ${paramNote(param)}`);
    const head = `public ${fn.self ? "" : "static "}Result<${returned}> ${members.claim(pascalCase(memberName(fn)))}(${declared.join(", ")})`;
    return block(
      [doc(fn, [functionNotes(fn), notes]), "[Inline]", head],
      [
        `function int32(${inC.filter(Boolean).join(", ")}) ${func} = (.)Api.callTable[${fn.slot}];`,
        resultInC && `${resultInC} ${result} = default;`,
        [`if (${func}(${passed.filter(Boolean).join(", ")}) == 0)`, "\treturn .Err;"],
        resultInC ? `return .Ok(${result});` : "return .Ok;",
      ],
    );
  }

  /** A callback is three, as in C: the function, its user pointer, and what releases that. */
  #arguments(param: Param, name: string, scope: Namespace): Argument[] {
    const { type } = param;
    const first = { name, declared: this.#declared(type), inC: this.#inC(type), default: defaultOf(param) };
    const extra = (suffix: string, inC: string) => ({
      name: scope.claim(camelCase(param.name) + suffix),
      declared: inC,
      inC,
      default: "null",
    });
    return callbackOf(type) ? [first, extra("User", "void*"), extra("Release", "TrestleRelease")] : [first];
  }

  #declared(type: Type): string {
    if (type.kind === "list") return `Span<${this.#inC(type.element)}>`;
    return { string: "StringView", bytes: "Span<uint8>" }[type.kind as string] ?? this.#inC(type);
  }

  #inC(type: Type): string {
    switch (type.kind) {
      case "optional":
        return this.#inC(type.inner) + (type.inner.kind === "handle" || type.inner.kind === "callback" ? "" : "*");
      case "list":
        return `TrestleList<${this.#inC(type.element)}>`;
      case "array":
        return `Trestle.TrestleArray<${this.#inC(type.element)}, const ${type.length}>`;
      case "map":
        return `Trestle.TrestleMap<${this.#inC(type.element)}>`;
      case "callback": {
        const scope = new Namespace(KEYWORDS);
        const params = type.params.map((param) => `${this.#inC(param.type)} ${scope.claim(camelCase(param.name))}`);
        const result = type.result ? [`${this.#inC(type.result)}* ${scope.claim("result")}`] : [];
        return `function int32(${[`void* ${scope.claim("user")}`, ...params, ...result].join(", ")})`;
      }
      case "struct":
      case "enum":
      case "flags":
      case "handle":
        return this.names.of(type);
      default:
        return PRIMITIVES[type.kind] ?? `${type.kind.startsWith("u") ? "u" : ""}int${type.kind.slice(1)}`;
    }
  }
}

function caseName(name: string): string {
  return pascalCase(name).replace(/^Self$/, "Self_");
}

/** Absent is all zeros for every type. A default that is neither that nor a constant cannot be written here. */
function defaultOf(param: Param): string | undefined {
  if (param.default === undefined) return mayBeAbsent(param) ? "default" : undefined;
  const { type, default: value } = param;
  if (type.kind === "flags") return `(.)${bitsOf(type, value as string[])}`;
  if (type.kind === "data" || type.kind === "struct") return undefined;
  if (typeof value !== "object") return literal(value, type);
  return Array.isArray(value) && value.length > 0 ? undefined : "default";
}

function literal(value: Literal, { kind }: Type): string {
  if (typeof value === "string")
    return kind === "enum" ? `.${caseName(value)}` : quoted(value, (code) => `\\u{${code}}`);
  if (typeof value === "bigint") return `${value}${kind === "u64" ? "UL" : "L"}`;
  const isWhole = kind.startsWith("f") && /^-?\d+$/.test(String(value));
  return `${value}${isWhole ? ".0" : ""}${kind === "f32" ? "f" : ""}`;
}

function doc({ doc: text, deprecated }: Named, more?: Lines): Lines {
  return lineComment("///", [text, deprecated && `Deprecated: ${deprecated}`, more]);
}

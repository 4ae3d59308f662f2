// The `csharp` target: classes that call the C table, convert values, and keep delegates alive.
import type { Fn, HandleType, Interface, Named, NamedType, Param } from "../../spec/model.js";
import { camelCase, constantCase, pascalCase } from "../../spec/names.js";
import { allFunctions, callbackOf, mayBeAbsent } from "../../spec/types.js";
import type { Lines } from "../code.js";
import { fileText, lineComment, NOTICE, spaced, textLines } from "../code.js";
import type { Namespace } from "../native/names.js";
import templates from "../native/templates.files.js";
import { functionNotes, paramNote, scriptLiteral } from "../notes.js";
import type { PascalNames } from "../pascal-names.js";
import { namespacesOf } from "../pascal-names.js";
import { avoidKeyword } from "../spelling.js";
import type { GeneratedFiles, TargetInput } from "../targets.js";
import { block, nativeClass } from "./native.js";
import { CSharpTypes, KEYWORDS, memberScope, RESERVED, usesMemory } from "./types.js";

export function csharp(input: TargetInput): GeneratedFiles {
  const files = namespacesOf(input, RESERVED).map((names) => [`${names.namespace}.cs`, new Api(names).text()]);
  return { "Trestle.cs": `// ${NOTICE}\n${templates["Trestle.cs"]}`, ...Object.fromEntries(files) };
}

const paramName = (param: Param): string => avoidKeyword(camelCase(param.name), KEYWORDS);

class Api {
  readonly #types: CSharpTypes;

  constructor(private readonly names: PascalNames) {
    this.#types = new CSharpTypes(names);
    for (const fn of allFunctions(names.spec).filter(({ inScript }) => !inScript)) {
      for (const param of fn.params) {
        const callback = callbackOf(param.type);
        if (callback) this.#types.callbacks.set(callback, names.claim(fn.owner, fn.name, param.name));
      }
    }
  }

  text(): string {
    const { names } = this;
    const delegates = [...this.#types.callbacks].map(([{ params, result }, name]) => {
      const declared = params.map((param) => `${this.#types.managed(param.type)} ${paramName(param)}`);
      return `public delegate ${result ? this.#types.managed(result) : "void"} ${name}(${declared.join(", ")});`;
    });
    const body = spaced([
      ...names.spec.interfaces.map((api) => this.#interface(api)),
      ...names.types.map((type) => this.#declaration(type)),
      delegates,
      nativeClass(this.#types),
    ]);
    return fileText(
      [`// ${NOTICE}`, "#pragma warning disable 618 // It has to name what is obsolete."],
      ["using System.Runtime.InteropServices;", "using Trestle;", "using IntPtr = System.IntPtr;"],
      block(`namespace ${names.namespace}`, body),
    );
  }

  #interface(api: Interface): Lines {
    const scope = memberScope(this.names.of(api));
    const methods = this.#members(api.functions, scope);
    const constants = api.constants.map((one) => [
      doc(one),
      `public const ${this.#types.managed(one.type)} ${scope.claim(constantCase(one.name))} = ${this.#types.literal(one.value, one.type)};`,
    ]);
    return block([doc(api), `public static class ${this.names.of(api)}`], spaced([...constants, ...methods]));
  }

  #declaration(type: NamedType): Lines {
    const types = this.#types;
    if (type.kind === "handle") return this.#handle(type);
    if (type.kind === "enum" || type.kind === "flags") {
      const values = type.values.map((value) => [doc(value), `${types.memberName(value)} = ${value.value},`]);
      const head = `public enum ${this.names.of(type)}`;
      return block([doc(type), type.kind === "flags" ? ["[System.Flags]", `${head} : uint`] : head], values);
    }
    // A class, as the fields of a struct could not have their defaults.
    const fields = type.fields.map((field) => {
      const initial = field.default === undefined ? "" : ` = ${types.literal(field.default, field.type)}`;
      return [doc(field), `public ${types.managed(field.type)} ${types.memberName(field)}${initial};`];
    });
    return block([doc(type), `public sealed class ${this.names.of(type)}`], fields);
  }

  #handle(type: HandleType): Lines {
    const name = this.names.of(type);
    const create = `internal ${name}(IntPtr pointer) : base(pointer) { }`;
    const sealed = this.#types.extensionsOf(type).length === 0 ? "sealed " : "";
    return block(
      [doc(type), `public ${sealed}class ${name} : ${type.base ? this.names.of(type.base) : "Trestle.Handle"}`],
      spaced([create, ...this.#members(type.members, memberScope(name))]),
    );
  }

  #members(functions: readonly Fn[], scope: Namespace): Lines[] {
    const setters = new Map(functions.flatMap((fn) => (fn.role === "set" ? [[fn.name, fn]] : [])));
    return functions.map((fn) => {
      if (fn.role === "set" || fn.inScript) return undefined;
      const member = scope.claim(pascalCase(fn.name));
      if (fn.role === "call" || !fn.result) return this.#method(fn, member);
      const setter = setters.get(fn.name);
      const accessors = [block("get", this.#body(fn)), setter && block("set", this.#body(setter))];
      return block(
        [doc(fn), `public ${fn.self ? "" : "static "}${this.#types.managed(fn.result)} ${member}`],
        accessors,
      );
    });
  }

  #method(fn: Fn, name: string): Lines {
    const types = this.#types;
    const lastRequired = fn.params.findLastIndex((param) => !mayBeAbsent(param));
    const params = fn.params.map((param, index) => {
      const given =
        param.default === undefined || isAppliedLater(param) ? "null" : types.literal(param.default, param.type);
      return `${types.managed(param.type)} ${paramName(param)}${index > lastRequired ? ` = ${given}` : ""}`;
    });
    const notes = fn.params.map(
      (param) => paramNote(param) !== "" && `<param name="${paramName(param)}">${xml(paramNote(param))}</param>`,
    );
    const result = fn.result ? types.managed(fn.result) : "void";
    return block(
      [doc(fn, functionNotes(fn), notes), `public ${fn.self ? "" : "static "}${result} ${name}(${params.join(", ")})`],
      this.#body(fn),
    );
  }

  /** Whatever can throw comes before a delegate is held, as only the host can release it. */
  #body(fn: Fn): Lines {
    const types = this.#types;
    const before: string[] = [];
    const holds = fn.params.some(({ type }) => callbackOf(type));
    const args = fn.params.map((param) => {
      const name = paramName(param);
      const callback = callbackOf(param.type);
      if (callback) {
        const pointer = `Native.${types.managed(callback)}_Pointer`;
        if (callback === param.type) before.push(`Abi.Required(${name});`);
        return `${callback === param.type ? "" : `${name} == null ? IntPtr.Zero : `}${pointer}, AbiCallback.Hold(${name}), AbiCallback.Release`;
      }
      if (isAppliedLater(param)) before.push(`${name} = ${name} ?? ${types.literal(param.default ?? [], param.type)};`);
      const converted = types.toC(param.type, name);
      if (!holds || converted === name) return converted;
      before.push(`var _${name}_C = ${converted};`);
      return `_${name}_C`;
    });
    const all = [...(fn.self ? ["this.pointer"] : []), ...args, ...(fn.result ? ["ref _result"] : [])];
    const call = [
      before,
      fn.result && `var _result = default(${types.inC(fn.result)});`,
      `Abi.Check(Native.Table.Slot<Native.Slot_${fn.slot}>(${fn.slot})(${all.join(", ")}));`,
      fn.result && `return ${types.fromC(fn.result, "_result")};`,
    ];
    const pins = fn.params.some(({ type }) => !callbackOf(type) && usesMemory(type));
    return pins ? block("using (var _memory = new AbiMemory())", call) : call;
  }
}

/** C# allows only null as the default of an array or an object. */
function isAppliedLater({ type, default: given }: Param): boolean {
  return given !== undefined && ["list", "array", "map", "struct", "data"].includes(type.kind);
}

function xml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function doc(named: Named, more?: Lines, tags?: Lines): Lines {
  const lines = textLines([named.doc, more]).map(xml);
  const summary =
    lines.length > 1 ? ["<summary>", lines, "</summary>"] : lines.map((line) => `<summary>${line}</summary>`);
  return [
    lineComment("///", [summary, tags]),
    named.deprecated && `[System.Obsolete(${scriptLiteral(named.deprecated, "js")})]`,
  ];
}

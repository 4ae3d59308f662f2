// The TypeScript interfaces that a spec's implementation must satisfy.
import type { Fn, Interface, Named, NamedType, Spec, Type } from "../spec/model.js";
import { hostName, pascalCase } from "../spec/names.js";
import { scriptResult } from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, indent, jsDoc, NOTICE, spaced } from "./code.js";
import { writable } from "./script-api.js";
import { jsBindingName } from "./spelling.js";
import { methodKey, typeScriptFlags, typeScriptList, typeScriptName, typeScriptPrimitive } from "./typescript.js";

/** Where `Callback`, `Subscription` and `Data` are imported from. */
export interface HostModules {
  readonly callback: string;
  readonly data: string;
}

const PACKAGE: HostModules = { callback: "trestle-engine", data: "trestle-engine" };

export function hostTypes(spec: Spec, modules: HostModules = PACKAGE): string {
  const writer = new HostTypes(spec);
  const body = [
    ...spec.types.map((type) => writer.declaration(type)),
    ...spec.interfaces.map((api) => writer.api(api)),
  ];
  return fileText([`// ${NOTICE}`, writer.imports(modules)], ...body);
}

class HostTypes {
  readonly #declared: ReadonlySet<string>;
  readonly #imported = new Set<string>();

  constructor(spec: Spec) {
    this.#declared = new Set(spec.types.map(({ name }) => name));
  }

  imports(modules: HostModules): string[] {
    const byModule = new Map<string, string[]>();
    for (const name of [...this.#imported].sort()) {
      const from = name === "Data" ? modules.data : modules.callback;
      byModule.set(from, [...(byModule.get(from) ?? []), this.#declared.has(name) ? `${name} as $${name}` : name]);
    }
    return [...byModule].map(([from, names]) => `import type { ${names.join(", ")} } from "${from}";`);
  }

  declaration(type: NamedType): Lines {
    const name = typeScriptName(type.name);
    if (type.kind === "enum" || type.kind === "flags") {
      const names = type.values.map((value) => `"${value.name}"`).join(" | ");
      return [doc(type), `export type ${name} = ${type.kind === "enum" ? names : `(${names})[]`};`];
    }
    if (type.kind === "handle")
      return this.#interface(type, name, type.members, type.base && typeScriptName(type.base.name));
    const fields = type.fields.map((field) => [
      doc(field),
      field.type.kind === "optional"
        ? `${hostName(field)}?: ${this.#type(field.type.inner, "in")};`
        : `${hostName(field)}: ${this.#type(field.type, "in")};`,
    ]);
    return [doc(type), `export interface ${name} {`, indent(fields), "}"];
  }

  api(api: Interface): Lines {
    const name = `${pascalCase(api.name)}Api`;
    const functions = api.functions.filter((fn) => !fn.inScript);
    return this.#interface(api, this.#declared.has(name) ? `${name}_` : name, functions);
  }

  #interface(named: Named, name: string, functions: readonly Fn[], base?: string): Lines {
    if (functions.length === 0) return [doc(named), `export type ${name} = ${base ?? "object"};`];
    const assignable = writable(functions);
    const members = functions.map((fn) => {
      if (fn.role === "set") return undefined;
      const result = fn.result ? this.#type(fn.result, assignable.has(fn.name) ? "in" : "out") : "void";
      if (fn.role === "get")
        return [doc(fn), `${assignable.has(fn.name) ? "" : "readonly "}${hostName(fn)}: ${result};`];
      const returned = fn.async ? this.#promised(fn) : result;
      return [doc(fn), `${methodKey(hostName(fn))}(${this.#params(fn, "in")}): ${returned};`];
    });
    return [doc(named), `export interface ${name}${base ? ` extends ${base}` : ""} {`, indent(spaced(members)), "}"];
  }

  /** `globalThis`, as the spec may have a type of that name. */
  #promised(fn: Fn): string {
    const result = scriptResult(fn);
    const promise = this.#declared.has("Promise") ? "globalThis.Promise" : "Promise";
    return `${promise}<${result ? this.#type(result, "out") : "unknown"}> | void`;
  }

  #params({ params }: Pick<Fn, "params">, direction: "in" | "out"): string {
    return params.map((param) => `${jsBindingName(param)}: ${this.#type(param.type, direction)}`).join(", ");
  }

  /** What comes "in" to an implementation has one form. What goes "out" of it may have several. */
  #type(type: Type, direction: "in" | "out"): string {
    switch (type.kind) {
      case "optional": {
        const inner = this.#type(type.inner, direction);
        const isArrow = type.inner.kind === "callback" && type.inner.lifetime === "borrowed";
        return `${isArrow ? `(${inner})` : inner}${direction === "out" ? " | null" : ""} | undefined`;
      }
      case "list":
      case "array": {
        const element = this.#type(type.element, direction);
        if (direction === "out") return `readonly ${typeScriptList(element)}`;
        return typeScriptList(element, type.kind === "array" ? type.length : undefined);
      }
      case "map": {
        const element = this.#type(type.element, direction);
        return `{ [key: string]: ${element} }${direction === "out" ? ` | globalThis.ReadonlyMap<string, ${element}>` : ""}`;
      }
      case "flags": {
        const name = typeScriptName(type.name);
        return direction === "out" ? typeScriptFlags(name) : name;
      }
      case "callback": {
        const params = this.#params(type, "out");
        const result = type.result ? this.#type(type.result, "in") : "void";
        if (type.lifetime === "borrowed") return `(${params}) => ${result}`;
        return `${this.#import("Callback")}<[${params}], ${result}>`;
      }
      case "data":
      case "any":
        return this.#import("Data");
      case "struct":
      case "enum":
      case "handle":
        return this.#declared.has(type.name) ? typeScriptName(type.name) : this.#import(type.name);
      default:
        return typeScriptPrimitive(type.kind);
    }
  }

  #import(name: string): string {
    this.#imported.add(name);
    return this.#declared.has(name) ? `$${name}` : name;
  }
}

function doc(named: Named): Lines {
  return jsDoc([named.doc, named.deprecated && `@deprecated ${named.deprecated}`]);
}

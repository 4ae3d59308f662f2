// Editor types for scripts in JavaScript and TypeScript.
import { lineage } from "../spec/lineage.js";
import type { Fn, HandleType, Interface, Named, NamedType, Param, StructType, Type } from "../spec/model.js";
import { constantCase } from "../spec/names.js";
import { mayBeAbsent, required, scriptParams, scriptResult } from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, indent, jsDoc, NOTICE, spaced } from "./code.js";
import declarations from "./javascript.files.js";
import { functionNotes, paramNote, scriptLiteral } from "./notes.js";
import type { Direction, ScriptApi } from "./script-api.js";
import { isState, writable } from "./script-api.js";
import { jsBindingName, jsName } from "./spelling.js";
import { methodKey, typeScriptFlags, typeScriptList, typeScriptName, typeScriptPrimitive } from "./typescript.js";

const linesOf = (file: string): string[] => (declarations[file] as string).trimEnd().split("\n");

/** The sandbox's globals, written so that they merge with the DOM's if a project has those too. */
const GLOBALS = [
  "interface Console {",
  ...["log", "info", "debug", "warn", "error"].map((name) => `  ${name}(...data: any[]): void;`),
  "  assert(condition?: unknown, ...data: any[]): void;",
  "}",
  "declare var console: Console;",
  "",
  "interface Performance {",
  "  /** Milliseconds of game time. */",
  "  now(): number;",
  "}",
  "declare var performance: Performance;",
  "",
  ...["Timeout", "Interval"].flatMap((kind) => [
    "/** On game time, through `engine.timers`. */",
    `declare function set${kind}<Args extends unknown[]>(action: (...args: Args) => void, milliseconds?: number, ...args: Args): import("engine").Subscription;`,
    `declare function clear${kind}(timer?: import("engine").Subscription | null): void;`,
  ]),
  "declare function queueMicrotask(action: () => void): void;",
  "",
  ...linesOf("web.d.ts"),
];

/** A module whose name is a pattern is the last place that tsc looks, so a project may have the real ones too. */
const TEST_MODULES = [
  '// What a test file can import under `trestle test`. The "*" lets installed types of these modules come first.',
  ...["node.d.ts", "vitest.d.ts"].flatMap(linesOf),
];

/** Under `trestle test` these take more than their spec can say. */
const TESTING_SIGNATURES: Readonly<Record<string, string>> = {
  test: "(name: string, body: (done: (error?: unknown) => void) => void): Subscription",
  assert_equal: "(actual: unknown, expected: unknown, message?: string | null): void",
  assert_near: "(actual: unknown, expected: unknown, tolerance?: number | null, message?: string | null): void",
};

const isTesting = ({ name, functions }: Interface): boolean =>
  name === "testing" && Object.keys(TESTING_SIGNATURES).every((each) => functions.some((fn) => fn.name === each));

export function dts(api: ScriptApi): string {
  const module = ['declare module "engine" {', indent(new Declarations(api).all()), "}"];
  return fileText(`// ${NOTICE}`, module, GLOBALS, api.members.some(isTesting) && TEST_MODULES);
}

class Declarations {
  readonly #data: string;

  constructor(private readonly api: ScriptApi) {
    this.#data = api.freeName("Data");
  }

  all(): Lines {
    const { root, members, types } = this.api;
    return spaced([
      ...(root?.constants.map((one) => [
        doc(one),
        `export const ${constantCase(one.name)}: ${scriptLiteral(one.value, "js")};`,
      ]) ?? []),
      ...(root?.functions.map((fn) => [this.#doc(fn), `export function ${jsBindingName(fn)}${this.#signature(fn)};`]) ??
        []),
      ...members.map((member) => this.#interface(member)),
      ...types.map((type) => this.#declaration(type)),
      [
        "/** A tree of plain values, which is copied. It holds no functions, handles or cycles. */",
        `export type ${this.#data} = null | undefined | boolean | number | bigint | string | object;`,
      ],
      ["/** Stops other objects from passing for handles. */", "const $handle: unique symbol;", "export {};"],
      'export * as default from "engine";',
    ]);
  }

  #interface(api: Interface): Lines {
    const members = [
      ...api.constants.map((one) => [
        doc(one),
        `readonly ${constantCase(one.name)}: ${scriptLiteral(one.value, "js")};`,
      ]),
      ...this.#members(api.functions, isTesting(api) ? TESTING_SIGNATURES : undefined),
    ];
    return [doc(api), `export const ${jsBindingName(api)}: {`, indent(spaced(members)), "};"];
  }

  #declaration(type: NamedType): Lines {
    const name = this.#name(type);
    if (type.kind === "enum" || type.kind === "flags") {
      const notes = type.values.flatMap((value) => (value.doc ? [`- \`"${value.name}"\`: ${value.doc}`] : []));
      const values = type.values.map((value) => `"${value.name}"`);
      if (type.kind === "flags") return [doc(type, notes), `export type ${name} = (${values.join(" | ")})[];`];
      const union =
        values.length > 8
          ? [
              `export type ${name} =`,
              indent(values.map((value, index) => `| ${value}${index === values.length - 1 ? ";" : ""}`)),
            ]
          : `export type ${name} = ${values.join(" | ")};`;
      return [doc(type, notes), union];
    }
    if (type.kind === "struct") {
      return spaced(this.api.formsOf(type).map((form) => this.#struct(type, form)));
    }
    return this.#handle(type);
  }

  /** One that is part of a family has a class, for `instanceof`, and the mark of each handle that it is. */
  #handle(type: HandleType): Lines {
    const name = this.#name(type);
    const isRelated = this.api.related.has(type);
    const marks = lineage(type).map((each) => `"${this.#name(each)}"`);
    const mark = isRelated ? `{ ${marks.map((each) => `${each}: true`).join("; ")} }` : marks[0];
    return [
      doc(type),
      `export interface ${name}${type.base ? ` extends ${this.#name(type.base)}` : ""} {`,
      indent(spaced([`readonly [$handle]: ${mark};`, ...this.#members(type.members)])),
      "}",
      isRelated && `export const ${type.name}: abstract new () => ${name};`,
    ];
  }

  #members(functions: readonly Fn[], signatures?: typeof TESTING_SIGNATURES): Lines[] {
    const assignable = writable(functions);
    return functions.map((fn) => {
      if (fn.role === "call") return this.#method(fn, signatures?.[fn.name]);
      return fn.result && [this.#doc(fn), this.#property(fn, fn.result, assignable.has(fn.name))];
    });
  }

  #property(fn: Fn, type: Type, isAssignable: boolean): Lines {
    const [received, given] = [this.#type(type, "received"), this.#type(type, "given")];
    if (!isAssignable || received === given) return `${isAssignable ? "" : "readonly "}${jsName(fn)}: ${received};`;
    return [`get ${jsName(fn)}(): ${received};`, `set ${jsName(fn)}(value: ${given});`];
  }

  #struct(type: StructType, direction: Direction): Lines {
    const fields = type.fields.map((field) => [
      jsDoc(paramNote(field, direction === "given" ? "js" : undefined) || undefined),
      direction === "given" && mayBeAbsent(field)
        ? `${jsName(field)}?: ${this.#absentOr(field)};`
        : `${jsName(field)}: ${this.#type(field.type, direction)};`,
    ]);
    const isSecond = this.api.formsOf(type)[1] === direction;
    const about = isSecond ? jsDoc(`${this.#name(type)}, as a script may give it.`) : doc(type);
    return [about, `export interface ${this.#type(type, direction)} {`, indent(fields), "}"];
  }

  #method(fn: Fn, signature = this.#signature(fn)): Lines {
    return [this.#doc(fn), `${methodKey(jsName(fn))}${signature};`];
  }

  #signature(fn: Fn): string {
    const params = scriptParams(fn);
    if (isState(fn)) return `<State extends object>(${jsBindingName(params[0] as Param)}?: State): State`;
    const lastRequired = params.findLastIndex((param) => !mayBeAbsent(param));
    const written = params.map((param, index) => {
      const name = jsBindingName(param);
      if (!mayBeAbsent(param)) return `${name}: ${this.#type(param.type, "given")}`;
      return `${name}${index > lastRequired ? "?" : ""}: ${this.#absentOr(param)}`;
    });
    const result = scriptResult(fn);
    const type = result ? this.#type(result, "received") : "void";
    return `(${written.join(", ")}): ${fn.async ? `Promise<${type}>` : type}`;
  }

  #absentOr({ type }: Param): string {
    return this.#type(type.kind === "data" ? type : { kind: "optional", inner: required(type) }, "given");
  }

  #type(type: Type, direction: Direction): string {
    const isGiven = direction === "given";
    switch (type.kind) {
      case "optional": {
        const inner = this.#type(type.inner, direction);
        return `${type.inner.kind === "callback" ? `(${inner})` : inner} | null${isGiven ? " | undefined" : ""}`;
      }
      case "list": {
        const element = this.#type(type.element, direction);
        // A typed array will do for a list of numbers.
        if (isGiven && /^[iuf]\d/.test(type.element.kind)) return `ArrayLike<${element}>`;
        return `${isGiven ? "readonly " : ""}${typeScriptList(element)}`;
      }
      case "array": {
        const element = this.#type(type.element, direction);
        const items = typeScriptList(element, type.length);
        if (!isGiven) return items;
        const isNumber = /^[iuf]\d/.test(type.element.kind);
        return `readonly ${items}${isNumber ? ` | (globalThis.ArrayBufferView & ArrayLike<${element}>)` : ""}`;
      }
      case "map":
        return `{ [key: string]: ${this.#type(type.element, direction)} }`;
      case "flags": {
        const name = this.#name(type);
        return isGiven ? typeScriptFlags(name) : name;
      }
      case "callback": {
        const params = type.params.map((param) => `${jsBindingName(param)}: ${this.#type(param.type, "received")}`);
        // A script may leave out a result that can be absent.
        const mayBeVoid = type.result && mayBeAbsent({ name: "result", type: type.result });
        const result = type.result ? this.#type(type.result, "given") : "void";
        return `(${params.join(", ")}) => ${result}${mayBeVoid ? " | void" : ""}`;
      }
      case "data":
      case "any":
        return isGiven ? this.#data : "any";
      case "i64":
      case "u64":
        return isGiven ? "bigint | number" : "bigint";
      case "struct":
        return typeScriptName(this.api.structName(type, direction));
      case "enum":
      case "handle":
        return this.#name(type);
      default:
        return typeScriptPrimitive(type.kind);
    }
  }

  #name(type: NamedType): string {
    return typeScriptName(this.api.nameOf(type));
  }

  #doc(fn: Fn): Lines {
    const params = scriptParams(fn).map((param) => {
      const note = paramNote(param, "js");
      return note !== "" && `@param ${jsBindingName(param)} ${note}`;
    });
    return doc(fn, [functionNotes(fn), params]);
  }
}

function doc(named: Named, more?: Lines): Lines {
  return jsDoc([named.doc, more, named.deprecated && `@deprecated ${named.deprecated}`]);
}

// Editor types for Lua, as annotations for the Lua language server. The file is valid Lua.
import { lineage } from "../spec/lineage.js";
import type { Fn, HandleType, Interface, Named, NamedType, Param, StructType, Type } from "../spec/model.js";
import { constantCase } from "../spec/names.js";
import { mayBeAbsent, required, scriptParams, scriptResult } from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, indent, NOTICE, spaced, textLines } from "./code.js";
import { bustedTypes } from "./luals-busted.js";
import { functionNotes, paramNote, scriptLiteral } from "./notes.js";
import type { Direction, ScriptApi } from "./script-api.js";
import { isState, writable } from "./script-api.js";
import { luaName } from "./spelling.js";

const PRIMITIVES: Readonly<Record<string, string>> = {
  bool: "boolean",
  f32: "number",
  f64: "number",
  string: "string",
  bytes: "string",
  data: "any",
  any: "any",
};

const LIST = [
  "---Marks a table as a list, so that it crosses as one in `data` even when it is empty.",
  "---@generic T: table",
  "---@param items? T",
  "---@return T",
  "function engine.list(items) end",
];

/** busted's globals come with the interface `testing`, as only `trestle test` has either. */
export function lualsFiles(api: ScriptApi): Record<string, string> {
  const hasTests = api.members.some(({ name }) => name === "testing");
  return { "engine.lua": luals(api), ...(hasTests && { "busted.lua": bustedTypes() }) };
}

function luals(api: ScriptApi): string {
  const writer = new Annotations(api);
  return fileText(
    [`-- ${NOTICE}`, "---@meta engine"],
    [api.root && doc(api.root), "---@class engine", "local engine = {}"],
    api.root && writer.members(api.root, "engine"),
    LIST,
    ...api.members.map((member) => {
      const table = `engine.${luaName(member)}`;
      const properties = writer.properties(member.functions);
      // Only a class can have fields. No type's name has a second dot.
      const fields = properties.length > 0 && [`---@class ${table}.interface`, properties];
      return spaced([[doc(member), fields, `${table} = {}`], writer.members(member, table)]);
    }),
    ...api.types.map((type) => writer.declaration(type)),
    "return engine",
  );
}

class Annotations {
  constructor(private readonly api: ScriptApi) {}

  members({ constants, functions }: Interface, table: string): Lines {
    return spaced([
      ...constants.map((one) => [
        doc(one),
        `${table}.${constantCase(one.name)} = ${scriptLiteral(one.value, "lua", one.type)}`,
      ]),
      ...functions.map((fn) => fn.role === "call" && this.#function(fn, `${table}.`)),
    ]);
  }

  properties(functions: readonly Fn[]): string[] {
    const assignable = writable(functions);
    return functions.flatMap((fn) => {
      if (fn.role !== "get" || !fn.result) return [];
      const note = [fn.doc, !assignable.has(fn.name) && "Read-only.", fn.deprecated && `Deprecated: ${fn.deprecated}`];
      const about = [...note, ...functionNotes(fn)].filter(Boolean).join(" ");
      return tag(`@field ${fieldName(fn)} ${this.#type(fn.result, "received")}`, about);
    });
  }

  declaration(type: NamedType): Lines {
    if (type.kind === "handle") return this.#handle(type);
    if (type.kind === "struct") {
      return spaced(this.api.formsOf(type).map((form) => this.#struct(type, form)));
    }
    const values = type.values.map((value) => tag(`| "${value.name}"`, value.doc));
    const name = this.#type(type, "received");
    if (type.kind === "enum") return [doc(type), `---@alias ${name}`, values];
    return spaced([
      [`---@alias ${name}.name`, values],
      [doc(type), `---@alias ${name} ${name}.name[]`],
    ]);
  }

  #struct(type: StructType, direction: Direction): Lines {
    const fields = type.fields.map((field) =>
      tag(
        `@field ${fieldName(field)}${this.#typed(field, direction)}`,
        paramNote(field, direction === "given" ? "lua" : undefined),
      ),
    );
    const isSecond = this.api.formsOf(type)[1] === direction;
    const about = isSecond ? `---${this.api.nameOf(type)}, as a script may give it.` : doc(type);
    return [about, `---@class (exact) ${this.#type(type, direction)}`, fields];
  }

  /** In a block of its own, as a Lua file may have only 200 locals. */
  #handle(type: HandleType): Lines {
    const name = this.api.nameOf(type);
    const methods = type.members.map((fn) => fn.role === "call" && this.#function(fn, `${name}:`));
    const classes = [type, type.base].flatMap((each) => (each ? this.#type(each, "given") : []));
    const head = [doc(type), `---@class ${classes.join(": ")}`, this.properties(type.members), `local ${name} = {}`];
    return ["do", indent(spaced([head, ...methods, this.#isA(type)])), "end"];
  }

  /** The first of a family declares it for all, unless the spec has a member of that name. */
  #isA(type: HandleType): Lines {
    const family = [...this.api.related].filter((each) => lineage(each).at(-1) === type);
    if (family.length === 0 || type.members.some((fn) => luaName(fn) === "is_a")) return undefined;
    return [
      "---Whether it is a handle of this type, or of one that extends it.",
      `---@param name ${family.map(({ name }) => `"${name}"`).join("|")}`,
      "---@return boolean",
      `function ${this.api.nameOf(type)}:is_a(name) end`,
    ];
  }

  #function(fn: Fn, prefix: string): Lines {
    const params = scriptParams(fn);
    const spell = (param: Param): string => (fn.self && luaName(param) === "self" ? "self_" : luaName(param));
    const result = scriptResult(fn);
    const types = isState(fn)
      ? ["---@generic State: table", `---@param ${params.map(spell)}? State`, "---@return State"]
      : [
          params.map((param) => tag(`@param ${spell(param)}${this.#typed(param, "given")}`, paramNote(param, "lua"))),
          result && `---@return ${this.#type(result, "received")}`,
        ];
    return [
      doc(fn, functionNotes(fn)),
      fn.async && "---@async",
      types,
      `function ${prefix}${luaName(fn)}(${params.map(spell).join(", ")}) end`,
    ];
  }

  /** What follows a name: `? number` or ` number`. */
  #typed(param: Param, direction: Direction): string {
    const isOptional = direction === "given" ? mayBeAbsent(param) : param.type.kind === "optional";
    return `${isOptional ? "?" : ""} ${this.#type(required(param.type), direction)}`;
  }

  #type(type: Type, direction: Direction): string {
    switch (type.kind) {
      case "optional":
        return `${this.#type(type.inner, direction)}?`;
      case "list":
      case "array": {
        const element = this.#type(required(type.element), direction);
        return type.element.kind === "optional" ? `(${element}|nil)[]` : `${element}[]`;
      }
      case "map":
        return `table<string, ${this.#type(required(type.element), direction)}>`;
      case "flags": {
        const name = `engine.${this.api.nameOf(type)}`;
        return direction === "given" ? `(${name}|integer)` : name;
      }
      case "callback": {
        const params = type.params.map((param) => `${luaName(param)}: ${this.#type(param.type, "received")}`);
        return `fun(${params.join(", ")})${type.result ? `: ${this.#type(type.result, "given")}` : ""}`;
      }
      case "struct":
        return `engine.${this.api.structName(type, direction)}`;
      case "enum":
      case "handle":
        return `engine.${this.api.nameOf(type)}`;
      default:
        return PRIMITIVES[type.kind] ?? "integer";
    }
  }
}

/** After `@field`, these four words would be read as a scope. */
function fieldName(named: Named): string {
  const name = luaName(named);
  return ["public", "protected", "private", "package"].includes(name) ? `public ${name}` : name;
}

function tag(text: string, note: string | undefined): string {
  return `---${text}${note ? ` # ${textLines(note).join(" ")}` : ""}`;
}

/** A user's line that starts like an annotation gets a backslash, so that it stays text. */
function doc(named: Named, more?: Lines): Lines {
  const lines = textLines([named.doc, more]).map(
    (line) => `---${line.replace(/^(\s*)([@|])/, "$1\\$2").replace(/^-/, " -")}`,
  );
  return [lines, named.deprecated && `---@deprecated ${textLines(named.deprecated).join(" ")}`];
}

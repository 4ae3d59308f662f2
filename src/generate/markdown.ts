// The API reference: every function as each of the three script languages calls it.
import { extensionsOf } from "../spec/lineage.js";
import type { Fn, HandleType, Interface, Named, NamedType, Param, Spec, Type } from "../spec/model.js";
import { ROOT_INTERFACE } from "../spec/model.js";
import { constantCase } from "../spec/names.js";
import { SUBSCRIPTION } from "../spec/subscription.js";
import {
  literalText,
  mayBeAbsent,
  namedTypesIn,
  scriptParams,
  scriptResult,
  typeName,
  typesUsedBy,
} from "../spec/types.js";
import type { Lines } from "./code.js";
import { fileText, NOTICE, spaced, textLines } from "./code.js";
import { functionNotes, paramNote } from "./notes.js";
import { writable } from "./script-api.js";
import { jsBindingName, jsName, luaName, pythonName } from "./spelling.js";

const LANGUAGES = [
  { title: "Lua", member: luaName, binding: luaName, method: ":", waits: "" },
  { title: "Python", member: pythonName, binding: pythonName, method: ".", waits: "await " },
  { title: "JavaScript", member: jsName, binding: jsBindingName, method: ".", waits: "await " },
];

const INTRODUCTION = [
  'Scripts get `engine` with `require("engine")` in Lua, `import engine` in Python and `import * as engine from "engine"` in JavaScript.',
  "A parameter may be left out if it has a default, if its type ends in `?`, or if it is `data`.",
  "Enum values are strings. Structs are tables, dicts or objects, and their fields are camelCase in JavaScript.",
];

export function markdown(spec: Spec, name: string): string {
  const interfaces = spec.interfaces.toSorted(
    (a, b) => Number(b.name === ROOT_INTERFACE) - Number(a.name === ROOT_INTERFACE),
  );
  const declared = spec.types.filter((type) => type.kind !== "handle" || !type.extern);
  const types = [...declared, ...(typesUsedBy(interfaces, declared).has(SUBSCRIPTION) ? [SUBSCRIPTION] : [])].sort(
    (a, b) => (a.name < b.name ? -1 : 1),
  );
  const contents = interfaces.map((api) => [link(api.name, api.name), cell(api.doc?.split(/(?<=\.)\s/)[0])]);
  return fileText(
    `<!-- ${NOTICE} -->`,
    `# The ${name} API`,
    INTRODUCTION,
    table(["interface", "about"], contents),
    types.length > 0 && `Types: ${types.map(typeLink).join(", ")}.`,
    ...interfaces.map(interfaceSection),
    ...types.map((type) => typeSection(type, types)),
  );
}

function interfaceSection(api: Interface): Lines {
  const constants = api.constants.map((one) => [
    code(constantCase(one.name)),
    typeText(one.type),
    inCell(code(literalText(one.value, one.type))),
    cell(paramNote(one)),
  ]);
  return spaced([
    `## ${api.name}`,
    about(api),
    api.version > 1 && `Version ${api.version}.`,
    table(["constant", "type", "value", "about"], constants),
    ...members(api.functions),
  ]);
}

function typeSection(type: NamedType, all: readonly NamedType[]): Lines {
  const head = [`## ${type.kind} ${type.name}`, about(type)];
  if (type.kind === "handle") return spaced([...head, family(type, all), ...members(type.members)]);
  if (type.kind === "struct") return spaced([...head, paramTable("field", type.fields)]);
  const note = ({ doc, deprecated }: Named) => cell([doc, deprecated && `Deprecated: ${deprecated}`]);
  if (type.kind === "flags") {
    const rows = type.values.map((value) => [code(`"${value.name}"`), String(value.value), note(value)]);
    const usage = "A list of these names. A script may also give the sum of their numbers.";
    return spaced([...head, usage, table(["flag", "number", "about"], rows)]);
  }
  if (!type.values.some(note)) return spaced([...head, type.values.map(({ name }) => code(`"${name}"`)).join(", ")]);
  return spaced([
    ...head,
    table(
      ["value", "about"],
      type.values.map((value) => [code(`"${value.name}"`), note(value)]),
    ),
  ]);
}

function family(type: HandleType, all: readonly NamedType[]): Lines {
  const extensions = extensionsOf(type, all);
  return [
    type.base && `It extends ${typeLink(type.base)}, and has all its members.`,
    extensions.length > 0 && `It is extended by ${extensions.map(typeLink).join(", ")}.`,
  ];
}

function members(functions: readonly Fn[]): Lines[] {
  const assignable = writable(functions);
  const properties = functions.flatMap((fn) => {
    if (fn.role !== "get" || !fn.result) return [];
    const notes = [paramNote({ ...fn, type: fn.result }), !assignable.has(fn.name) && "Read-only.", functionNotes(fn)];
    return [[...LANGUAGES.map(({ member }) => code(member(fn))), typeText(fn.result), cell(notes)]];
  });
  const methods = functions.filter(({ role }) => role === "call").map(functionSection);
  return [table([...LANGUAGES.map(({ title }) => title), "type", "about"], properties), ...methods];
}

function functionSection(fn: Fn): Lines {
  const params = scriptParams(fn);
  const result = scriptResult(fn);
  const calls = LANGUAGES.map(({ title, member, binding, method, waits }) => {
    const owner = binding({ name: fn.owner });
    const callee = fn.self
      ? owner + method + member(fn)
      : fn.owner === ROOT_INTERFACE
        ? `engine.${binding(fn)}`
        : `engine.${owner}.${member(fn)}`;
    return `${title.padEnd(12)}${fn.async ? waits : ""}${callee}(${params.map(binding).join(", ")})`;
  });
  return spaced([
    `### ${fn.owner}.${fn.name}`,
    about(fn),
    ["```text", calls, "```"],
    paramTable("parameter", params),
    [result && `Gives ${typeText(result)}.`, fn.async && "It waits; in Lua, inside a coroutine.", functionNotes(fn)],
  ]);
}

function paramTable(noun: string, params: readonly Param[]): Lines {
  const hasDefaults = params.some(mayBeAbsent);
  const hasNotes = params.some((param) => paramNote(param));
  const rows = params.map((param) => {
    const given = param.default === undefined ? "" : code(literalText(param.default, param.type));
    return [
      code(param.name),
      typeText(param.type),
      ...(hasDefaults ? [inCell(given) || (mayBeAbsent(param) ? "absent" : "")] : []),
      ...(hasNotes ? [cell(paramNote(param))] : []),
    ];
  });
  return table([noun, "type", ...(hasDefaults ? ["default"] : []), ...(hasNotes ? ["about"] : [])], rows);
}

function table(head: readonly string[], rows: readonly string[][]): Lines {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  return rows.length > 0 && [line(head), `|${"---|".repeat(head.length)}`, rows.map(line)];
}

function about({ doc, deprecated }: Named): Lines {
  return spaced([prose(doc), deprecated && `**Deprecated.** ${prose(deprecated).join(" ")}`]);
}

/** A doc keeps its code, lists and emphasis. It cannot add HTML, links or headings, or leave a fence open. */
function prose(text: Lines): string[] {
  const lines = textLines(text);
  const isFence = (line: string): boolean => /^```\w*$/.test(line);
  const lastFence = lines.lastIndexOf("```");
  let isFenced = false;
  return lines.map((line, index) => {
    if (isFenced ? line === "```" : isFence(line) && index < lastFence) {
      isFenced = !isFenced;
      return line;
    }
    if (isFenced) return line.replace(/^(\s*)```/, "$1'''");
    return inline(line).replace(/^(\s*)(#|~~~|=+$|-+$)/, "$1\\$2");
  });
}

function inline(text: string): string {
  return text.replace(/(?<!`)`[^`]+`(?!`)|[\\`<[]/g, (found) =>
    found.length > 1 ? found : found === "<" ? "&lt;" : `\\${found}`,
  );
}

function cell(text: Lines): string {
  return inCell(inline(textLines(text).join(" ").trim()));
}

function inCell(text: string): string {
  return text.replaceAll("|", "\\|");
}

function code(text: string): string {
  const fence = "`".repeat(1 + (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0));
  return fence + text + fence;
}

function link(text: string, heading: string): string {
  return `[${text}](#${heading.toLowerCase().replace(" ", "-")})`;
}

function typeLink(type: NamedType): string {
  return link(type.name, `${type.kind} ${type.name}`);
}

/** Links to the first declared type in it. */
function typeText(type: Type): string {
  const target = namedTypesIn(type).find((one) => one.kind !== "handle" || !one.extern);
  return target ? link(code(typeName(type)), `${target.kind} ${target.name}`) : code(typeName(type));
}

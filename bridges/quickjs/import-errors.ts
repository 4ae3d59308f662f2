// The words and the line for an import that fails. QuickJS gives neither the importer nor the line.
import type { ScriptLink } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import { folderOf } from "../../src/host/paths.js";
import { didYouMean } from "../../src/spec/suggest.js";
import { EXPORT, MODULE } from "./binary/layout.js";
import { whyNoExports } from "./commonjs/format.js";
import type { Import, ModuleList } from "./module-list.js";
import { findPackage, isRelative, manifestOf, resolve } from "./resolve.js";
import { lineAt } from "./sources.js";
import type { Memory } from "./strings.js";

const NO_SUCH_EXPORT = /^Could not find export '(.*)' in module '(.*)'$/;
const EXPORTED_TYPE = /\bexport\s{1,20}(?:interface|type)\s{1,20}([\w$]+)/g;
/** Those that libraries most often ask for with no "node:". */
const NODE_MODULE =
  /^(assert|buffer|child_process|crypto|events|fs|https?|module|net|os|path|querystring|stream|timers|tty|url|util|zlib)(\/|$)/;
/** QuickJS cuts a name in a message to this many bytes. */
const LONGEST_NAME = 63;
const MOST_LISTED = 8;

/** In QuickJS's own words, which `explainNoSuchExport` improves. */
export function noSuchExportMessage(file: string, name: string): string {
  return `Could not find export '${name}' in module '${file.slice(0, LONGEST_NAME)}'`;
}

export function noSuchModule(link: ScriptLink, builtIn: Iterable<string>, importer: string, specifier: string): Error {
  const hint = (): string => {
    if (isRelative(specifier)) return " Its path is from this file, and ends in .js, .mjs, .cjs, .ts or .json.";
    if (specifier.startsWith("node:")) return " Node's modules are not open to scripts.";
    const { root } = findPackage(link, folderOf(importer), specifier) ?? {};
    if (root) {
      const parts = Object.keys(manifestOf(link, root).exports ?? {}).filter((key) => key.startsWith("."));
      const list = parts.slice(0, MOST_LISTED).join(", ") + (parts.length > MOST_LISTED ? " and more" : "");
      return parts.length > 0 ? ` ${root} exports only ${list}.` : ` ${root} has no such file.`;
    }
    if (NODE_MODULE.test(specifier)) {
      return " Node's modules are not open to scripts. A package of that name in the game's node_modules can stand in.";
    }
    if (resolve(link, importer, `./${specifier}`)) return ` Did you mean "./${specifier}"?`;
    return didYouMean(specifier, builtIn) || " A package must be in the game's own node_modules.";
  };
  return new Error(`Cannot find the module ${JSON.stringify(specifier)}.${hint()}`);
}

export function placeOfImport(modules: ModuleList, importer: string, specifier: string): StackFrame {
  const text = modules.textOf(importer);
  const index = specifierIndex(text, specifier);
  return { file: importer, line: lineAt(text, index >= 0 ? index : text.search(/\bimport\s*\(/)) };
}

/** The line that imports this name from this file, or from one that passes it on. */
export function placeOfName(modules: ModuleList, file: string, name: string): StackFrame | undefined {
  const imports = [...modules.imports.value.values()].filter(({ how }) => how === "import");
  const mention = ({ importer, specifier }: Import): number => mentionIndex(modules.textOf(importer), specifier, name);
  const use = [...imports.filter((each) => each.name === file), ...imports].find((each) => mention(each) >= 0);
  return use && { file: use.importer, line: lineAt(modules.textOf(use.importer), mention(use)) };
}

/** `undefined` unless this is QuickJS's message for an import of a name that is not exported. */
export function explainNoSuchExport(
  memory: Memory,
  modules: ModuleList,
  message: string,
): { message: string; place: StackFrame } | undefined {
  const [, wanted, exporter] = message.match(NO_SUCH_EXPORT) ?? [];
  if (wanted === undefined) return undefined;
  const imports = [...modules.imports.value.values()];
  const isExporter = (name: string): boolean => name.slice(0, LONGEST_NAME) === exporter;
  const lacks = (name: string): boolean => !exportsOf(memory, modules, name).includes(wanted);
  const mention = ({ importer, specifier }: Import): number =>
    mentionIndex(modules.textOf(importer), specifier, wanted);
  const uses = imports.filter(({ name }) => isExporter(name));
  // For `export { name } from`, QuickJS names the module that passes it on.
  const passedOn = imports.filter(({ importer }) => isExporter(importer));
  const use = [...passedOn, ...uses].find((each) => mention(each) >= 0 && lacks(each.name)) ?? uses[0];
  if (!use) return undefined;

  const names = exportsOf(memory, modules, use.name);
  const umd = names.length === 0 && whyNoExports(modules.textOf(use.name));
  const types = [...modules.textOf(use.name).matchAll(EXPORTED_TYPE)].map(([, name]) => name);
  const hint = types.includes(wanted)
    ? ` It is a type: write { type ${wanted} }.`
    : umd
      ? ` ${umd}`
      : didYouMean(wanted, names);
  const named = { file: use.importer, line: lineAt(modules.textOf(use.importer), mention(use)) };
  const place = mention(use) >= 0 ? named : placeOfImport(modules, use.importer, use.specifier);
  return { message: `${use.name} has no export "${wanted}".${hint}`, place };
}

function exportsOf({ heap, strings }: Memory, modules: ModuleList, name: string): string[] {
  const module = modules.loaded().get(name);
  if (!module) return [];
  return Array.from({ length: heap.word(module + MODULE.exportCount) }, (_, index) => {
    const entry = heap.word(module + MODULE.exports) + index * EXPORT.bytes;
    return strings.ofAtom(heap.word(entry + EXPORT.name)) as string;
  });
}

/** Where the statement that imports from `specifier` asks for this name, or -1. */
function mentionIndex(text: string, specifier: string, name: string): number {
  const end = Math.max(specifierIndex(text, specifier), 0);
  const start = Math.max(text.lastIndexOf("import", end), text.lastIndexOf("export", end), 0);
  const clause = text.slice(start, end);
  const offset = name === "default" ? clause.search(/^import\s+[^\s{*]|default/) : clause.indexOf(name);
  return offset < 0 ? -1 : start + offset;
}

function specifierIndex(text: string, specifier: string): number {
  const literal = specifier.slice(0, 500).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return text.search(new RegExp(`["'](?<=(?:from|import)[\\s(]{0,20}.)${literal}["']`));
}

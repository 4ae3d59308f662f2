// A CommonJS file's text is the body of a function. To QuickJS and to a reload, the file is an ES module of one line
// that calls it, with a variable for each export. Only running it tells what those are, so that line is compiled again
// whenever more of them are known.
import { DEFAULT_ATOM, EXPORT, MODULE, TAG, VALUE_BYTES } from "../binary/layout.js";
import { type ModulePointer, topLevelOf } from "../closures.js";
import { exportsOf, relink } from "../reload/links.js";
import type { Machine } from "../reload/machine.js";
import { replaceTopLevel } from "../reload/top-level.js";
import type { Memory } from "../strings.js";

const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

/** It begins on the first line, so that every line stays where it was. */
export function asFunction(text: string): string {
  return `(function (exports, require, module, __filename, __dirname) {${text.replace(/^#!/, "//")}\n})`;
}

/** The variable that holds an export. A reload's notice may name it. */
export function variableFor(name: string): string {
  const isPlain = /^[a-z_][\w$]*$/i.test(name) && !RESERVED.has(name);
  return isPlain ? name : `$${name.replace(/[^a-z\d]/gi, (character) => `_${character.charCodeAt(0)}_`)}`;
}

export function topLevelCode(names: readonly string[]): string {
  const quoted = (name: string): string =>
    JSON.stringify(name).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
  const taken = names.map((name) => `${quoted(name)}: ${variableFor(name)}`);
  const given = names.map((name) => (variableFor(name) === name ? name : `${variableFor(name)} as ${quoted(name)}`));
  return `export default import.meta.run(); let {${taken}} = import.meta.named(); export {${given}};`;
}

/** All but the default. */
export function exportedNames({ heap, strings }: Memory, module: ModulePointer): string[] {
  const atoms = exportsOf(heap, module).map((entry) => heap.word(entry + EXPORT.name));
  return atoms.flatMap((atom) => (atom === DEFAULT_ATOM ? [] : (strings.ofAtom(atom) as string)));
}

/** Gives the module these exports too, with no values yet. Its top level may be running. */
export function addExports(machine: Machine, module: ModulePointer, names: readonly string[]): void {
  const { heap, modules, loader } = machine;
  const all = new Set([...exportedNames(machine, module), ...names]);
  const next = loader.compileAside(modules.nameOf(module), topLevelCode([...all]));
  if (topLevelOf(heap, module) !== 0) {
    replaceTopLevel(machine, module, next);
    relink(machine, module, false);
    return;
  }
  heap.exchange(module, next, MODULE.requests, MODULE.listsEnd);
  heap.exchange(module, next, MODULE.function, MODULE.function + VALUE_BYTES);
  heap.release(next, TAG.module);
}

// `import { name }` from a CommonJS file. QuickJS links before anything runs, so the file is first given the exports
// that its importers ask for. Once it has run, it gets those that it has, and lacking one is an error.
import { didYouMean } from "../../../src/spec/suggest.js";
import { MODULE } from "../binary/layout.js";
import { contentOf, type ModulePointer, variablesOf } from "../closures.js";
import type { Heap, ObjectPointer } from "../heap.js";
import { placeOfName } from "../import-errors.js";
import { membersOf } from "../members.js";
import { Refusal } from "../refusal.js";
import { hasExport, renewNamespace, starsOf, wantedBy } from "../reload/links.js";
import type { Machine } from "../reload/machine.js";
import { EMPTY_MODULE } from "../resolve.js";
import { addExports, exportedNames, variableFor } from "./top-level.js";

/** A function of QuickJS has at most 65,535 variables. An object with more names than this is data. */
const MOST_NAMES = 20_000;

/** `importers` have only been compiled. `isOpen` tells a CommonJS file that has yet to run. */
export function expectImports(
  machine: Machine,
  importers: readonly ModulePointer[],
  isOpen: (module: ModulePointer) => boolean,
): void {
  const { heap, strings, modules } = machine;
  const expected = new Map<ModulePointer, string[]>();
  for (const { from, name: atom } of importers.flatMap((importer) => wantedBy(heap, importer))) {
    const sources = withStars(heap, from);
    const open = sources.filter(isOpen);
    if (open.length === 0 || sources.some((each) => hasExport(heap, each, atom))) continue;
    const name = strings.ofAtom(atom) as string;
    const source = open.find((each) => modules.textOf(modules.nameOf(each)).includes(name)) ?? (open[0] as number);
    expected.set(source, [...(expected.get(source) ?? []), name]);
  }
  for (const [module, names] of expected) addExports(machine, module, names);
}

/** `named` has the file's exports as its own properties. */
export function publish(machine: Machine, module: ModulePointer, named: ObjectPointer): void {
  const { heap, strings, modules } = machine;
  const file = modules.nameOf(module);
  const members = membersOf(heap, named).map(({ atom }) => [strings.ofAtom(atom) ?? "", atom] as const);
  const atoms = new Map(members.filter(([name]) => name.isWellFormed()));
  const known = new Set(exportedNames(machine, module));
  const missing = file === EMPTY_MODULE ? undefined : [...known].find((name) => !atoms.has(name));
  if (missing !== undefined) {
    const hint = didYouMean(missing, atoms.keys()) || " It is CommonJS: its default export is module.exports.";
    throw new Refusal(`${file} has no export "${missing}".${hint}`, "syntax", placeOfName(modules, file, missing));
  }

  const added = [...atoms.keys()].filter((name) => !known.has(name));
  if (added.length === 0 || added.length > MOST_NAMES) return;
  addExports(machine, module, added);
  const variables = new Map(variablesOf(machine, module).map(({ name, variable }) => [name, variable]));
  for (const name of added) {
    const place = contentOf(heap, variables.get(variableFor(name)) as number);
    heap.replace(place, heap.pushCopy(heap.own(named, atoms.get(name) as number)));
  }
  for (const each of modules.listed()) {
    if (heap.object(each + MODULE.namespace) && withStars(heap, each).includes(module)) renewNamespace(machine, each);
  }
}

/** The module, and all whose exports it passes on with `export *`. */
function withStars(heap: Heap, module: ModulePointer): ModulePointer[] {
  const all = new Set([module]);
  for (const each of all) for (const star of starsOf(heap, each)) all.add(star);
  return [...all];
}

// Loads a script's modules. QuickJS links and runs them itself, so they mean what the standard says.
import { Halt, messageOf, ScriptError, type StackFrame } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import { folderOf } from "../../src/host/paths.js";
import type { Value } from "../../src/host/values/values.js";
import { didYouMean } from "../../src/spec/suggest.js";
import type { BuiltInModule } from "./api.js";
import { Refusal } from "./errors.js";
import type { ObjectPointer } from "./heap.js";
import type { Instance } from "./instance.js";
import { CONTEXT, EVAL, EXPORT, MODULE, RUNTIME, TAG } from "./layout.js";
import { isRelative, resolve } from "./resolve.js";
import { lineAt, Sources } from "./sources.js";

/** A pointer to a JSModuleDef. */
export type ModulePointer = number;

const NO_SUCH_EXPORT = /^Could not find export '(.*)' in module '(.*)'$/;

export class Modules {
  readonly sources: Sources;
  /** The text of each file that has been loaded, by any version of the script. */
  private readonly texts = new Map<string, string>();
  /** What this version's files have imported, in order. */
  private imports = new Map<string, { importer: string; specifier: string; name: string }>();

  constructor(private readonly instance: Instance) {
    const { heap, strings, link } = instance;
    this.sources = new Sources(link);
    heap.runtime.hook(RUNTIME.normalizeModule, "iiiii", (_context: number, from: number, to: number) => {
      const [importer, specifier] = [strings.readCString(from), strings.readCString(to)];
      const place = (): StackFrame => this.placeOf(importer, specifier);
      return this.raising(place, () => strings.newCString(this.nameFor(importer, specifier)).pointer);
    });
    heap.runtime.hook(RUNTIME.loadModule, "iiii", (_context: number, name: number) =>
      this.load(strings.readCString(name)),
    );
  }

  isGameFile(file: string): boolean {
    return this.texts.has(file);
  }

  /** The modules that an import can find, by name. */
  loaded(): Map<string, ModulePointer> {
    const { heap, strings } = this.instance;
    const all = heap.members(heap.context + CONTEXT.modules, MODULE.link);
    return new Map(all.map((module) => [strings.ofAtom(heap.word(module + MODULE.name)) as string, module]));
  }

  isRunningTopLevel(fn: ObjectPointer): boolean {
    const { heap } = this.instance;
    const all = heap.members(heap.context + CONTEXT.modules, MODULE.link);
    return all.some((module) => heap.word(module + MODULE.function) === fn && !heap.byte(module + MODULE.hasFailed));
  }

  /** Pushes the promise of the script's top level, or an exception. */
  runMain(): Value {
    const { heap, link } = this.instance;
    this.imports = new Map();
    const module = this.load(link.name);
    if (module === 0) return heap.push(0, TAG.exception);
    const out = heap.pushUndefined();
    heap.calls.runModule(heap.context, heap.retain(module), out);
    return out;
  }

  /** Hides a module from later imports. The caller takes over the reference that the list held. */
  unlist(module: ModulePointer): void {
    this.instance.heap.unlink(module + MODULE.link);
  }

  rename(module: ModulePointer, name: string): void {
    const { heap, strings } = this.instance;
    heap.calls.freeAtom(heap.context, heap.word(module + MODULE.name));
    heap.setWord(module + MODULE.name, strings.retainAtom(strings.atom(name)));
  }

  /** QuickJS names neither the importer nor the line. */
  explainBadImport(message: string): { message: string; place: StackFrame } | undefined {
    const [, wanted, start] = message.match(NO_SUCH_EXPORT) ?? [];
    if (wanted === undefined || start === undefined) return undefined;
    const uses = [...this.imports.values()].filter(({ name }) => name === start || name.slice(0, 63) === start);
    const mention = ({ importer, specifier }: (typeof uses)[number]): number => {
      const text = this.texts.get(importer) ?? "";
      const end = specifierIndex(text, specifier);
      const clause = Math.max(text.lastIndexOf("import", end), text.lastIndexOf("export", end), 0);
      const offset =
        wanted === "default"
          ? text.slice(clause, end).search(/^import\s+[^\s{*]|default/)
          : text.slice(clause, end).indexOf(wanted);
      return offset < 0 ? -1 : clause + offset;
    };
    const use = uses.find((each) => mention(each) >= 0) ?? uses[0];
    if (!use) return undefined;
    const names = this.exportsOf(use.name);
    const isCommonJs = names.length === 0 && /\bexports\b/.test(this.texts.get(use.name) ?? "");
    const hint = isCommonJs ? " It looks like CommonJS: use an ES module instead." : didYouMean(wanted, names);
    const line =
      mention(use) < 0
        ? this.placeOf(use.importer, use.specifier).line
        : lineAt(this.texts.get(use.importer) ?? "", mention(use));
    return { message: `${use.name} has no export "${wanted}".${hint}`, place: { file: use.importer, line } };
  }

  private exportsOf(name: string): string[] {
    const { heap, strings } = this.instance;
    const module = this.loaded().get(name);
    return Array.from({ length: module ? heap.word(module + MODULE.exportCount) : 0 }, (_, index) => {
      const entry = heap.word((module as number) + MODULE.exports) + index * EXPORT.bytes;
      return strings.ofAtom(heap.word(entry + EXPORT.name)) as string;
    });
  }

  private nameFor(importer: string, specifier: string): string {
    const { link, api } = this.instance;
    const key = `${importer}\0${specifier}`;
    const known = this.imports.get(key);
    if (known) return known.name;
    const from = this.isGameFile(importer) ? importer : link.name;
    const name = api.modules.has(specifier) ? specifier : resolve(link, from, specifier);
    if (name === undefined)
      throw new Error(`Cannot find the module ${JSON.stringify(specifier)}.${this.hintFor(from, specifier)}`);
    if (this.imports.size < HOST_LIMITS.sourcesPerScript) this.imports.set(key, { importer, specifier, name });
    return name;
  }

  private hintFor(importer: string, specifier: string): string {
    const { link, api } = this.instance;
    if (isRelative(specifier)) return " Its path is from this file, and ends in .js, .mjs, .ts or .json.";
    if (specifier.startsWith("node:")) return " Node's modules are not open to scripts.";
    if (resolve(link, importer, `./${specifier}`)) return ` Did you mean "./${specifier}"?`;
    return didYouMean(specifier, api.modules.keys()) || " A package must be in the game's own node_modules.";
  }

  /** Compiles a module and all that it imports. 0 means that an exception is pending. */
  private load(name: string): ModulePointer {
    const { heap, link, api, prelude } = this.instance;
    const builtIn = api.modules.get(name);
    const source = this.raising(
      () => ({ file: name, line: 1 }),
      () => (builtIn ? builtInSource(builtIn) : this.read(name)),
    );
    if (source === 0) return 0;
    const compiled = prelude.evaluate(source, name, EVAL.module | EVAL.compileOnly);
    const module = heap.tag(compiled) === TAG.module ? heap.word(compiled) : 0;
    heap.unwind(compiled); // the list of modules keeps it
    if (module === 0) return 0;

    const url = `game:///${name.split("/").map(encodeURIComponent).join("/")}`;
    const facts = { url, filename: name, dirname: folderOf(name) || ".", main: name === link.name };
    const meta = builtIn ? heap.pushObject(builtIn.object) : api.binder.writers.of({ kind: "data" })(facts);
    heap.setValue(module + MODULE.meta, heap.word(heap.take(meta)), TAG.object);
    // A real namespace could neither grow, nor tell of a misspelt member.
    if (builtIn) heap.setValue(module + MODULE.namespace, heap.retain(builtIn.object), TAG.object);
    return module;
  }

  private read(file: string): string {
    this.texts.set(file, "");
    const text = this.instance.link.readSource(file);
    if (text === undefined) throw new Error(`There is no file "${file}" in the game's folder`);
    this.texts.set(file, text);
    return this.sources.translate(file, text);
  }

  /** Turns what `work` throws into an exception of the script, and then gives 0. */
  private raising<T>(place: () => StackFrame, work: () => T): T | 0 {
    const { link, errors } = this.instance;
    try {
      link.checkCall();
      return work();
    } catch (error) {
      if (error instanceof Halt || error instanceof WebAssembly.RuntimeError) throw error;
      const where = error instanceof ScriptError ? error.frames[0] : undefined;
      errors.raise(error instanceof Refusal ? error : new Refusal(messageOf(error), "reference", where ?? place()));
      return 0;
    }
  }

  private placeOf(importer: string, specifier: string): StackFrame {
    const text = this.texts.get(importer) ?? "";
    const index = specifierIndex(text, specifier);
    return { file: importer, line: lineAt(text, index >= 0 ? index : text.search(/\bimport\s*\(/)) };
  }
}

function specifierIndex(text: string, specifier: string): number {
  const literal = specifier
    .slice(0, 500)
    .replace(/[^\w]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return text.search(new RegExp(`["'](?<=(?:from|import)[\\s(]{0,20}.)${literal}["']`));
}

/** Its `import.meta` is the object that holds its members. */
function builtInSource({ names }: BuiltInModule): string {
  const quoted = [...new Set(names)].filter((name) => name !== "default").map((name) => JSON.stringify(name));
  const exports = quoted.map((name, index) => `const v${index} = all[${name}]; export { v${index} as ${name} };`);
  return `const all = import.meta; export default all;\n${exports.join("\n")}`;
}

// Loads a script's modules. QuickJS links and runs them itself, so they mean what the standard says.
import type { ScriptLink } from "../../src/host/bridge.js";
import { Halt, messageOf, ScriptError, type StackFrame } from "../../src/host/errors.js";
import { folderOf } from "../../src/host/paths.js";
import type { Platform } from "../../src/host/platform.js";
import type { Value } from "../../src/host/values/values.js";
import type { Api } from "./api.js";
import { EVAL, MODULE, RUNTIME, TAG } from "./binary/layout.js";
import { fillModule } from "./built-in-module.js";
import type { ModulePointer } from "./closures.js";
import type { Errors } from "./errors.js";
import type { ObjectPointer } from "./heap.js";
import { noSuchExportMessage, noSuchModule, placeOfImport } from "./import-errors.js";
import type { Import, ModuleList } from "./module-list.js";
import type { Request } from "./package-json.js";
import type { Prelude } from "./prelude.js";
import { Refusal } from "./refusal.js";
import { EMPTY_MODULE, resolve } from "./resolve.js";
import { Sources } from "./sources.js";
import type { Memory } from "./strings.js";
import type { Waits } from "./waits.js";

const LONGEST_SPECIFIER = 1000;

/** Modules that are neither the game's files nor the call table's. Their names come before all others. */
export interface OwnModules {
  readonly meta: ObjectPointer;
  nameFor(importer: string, specifier: string): string | undefined;
  sourceOf(name: string): string | undefined;
}

/** Each is a module too, whose top level runs the file's text. */
export interface CommonJsFiles {
  has(file: string): boolean;
  /** The code of that top level. */
  codeOf(file: string): string;
  /** For a file that is about to be compiled. If it is CommonJS, this pushes its `import.meta`, or an exception. */
  pushMeta(file: string, text: string, asked: Import | undefined): Value | undefined;
  noteImport(file: string): void;
  /** These have been compiled, with all that they import, and have yet to be linked. */
  expectImports(importers: readonly ModulePointer[]): void;
}

interface Parts extends Memory {
  readonly commonJs: CommonJsFiles;
  readonly kit: OwnModules | undefined;
  readonly link: ScriptLink;
  readonly platform: Platform;
  readonly modules: ModuleList;
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly waits: Waits;
  readonly api: Api;
}

export class Loader {
  readonly sources: Sources;
  private isLoading = false;
  /** QuickJS asks for a module's name, and then for the module if it has none of that name. */
  private asked: Import | undefined;
  /** The file that `compileAlone` is busy with. Each of its imports finds itself. */
  private alone: string | undefined;

  constructor(private readonly parts: Parts) {
    const { heap, strings, link, modules } = parts;
    this.sources = new Sources(link, modules, parts.platform);
    heap.runtime.hook(RUNTIME.normalizeModule, "iiiii", (_context: number, from: number, to: number) => {
      const [importer, specifier] = [heap.runtime.cString(from), heap.runtime.cString(to)];
      const place = (): StackFrame => placeOfImport(modules, importer, specifier);
      return this.raising(place, () => {
        const name = this.alone ?? this.nameFor(importer, specifier, "import");
        parts.commonJs.noteImport(name);
        return strings.newCString(name).pointer;
      });
    });
    heap.runtime.hook(RUNTIME.loadModule, "iiii", (_context: number, name: number) =>
      this.compileTree(heap.runtime.cString(name)),
    );
  }

  /** Runs a file that is not loaded, as `evaluate` does. */
  run(file: string): Value {
    return this.evaluate(this.load(file));
  }

  /** Compiles a file that is not loaded, and all that it imports. */
  load(file: string): ModulePointer {
    this.asked = undefined;
    const module = this.compileTree(file);
    if (module === 0) throw this.parts.errors.uncaught();
    return module;
  }

  /** Runs a module, and the jobs that follow. It pushes the promise, or throws if that is rejected. */
  evaluate(module: ModulePointer): Value {
    const { heap } = this.parts;
    const promise = heap.pushUndefined();
    heap.exports.runModule(heap.context, heap.retain(module), promise);
    this.settle(promise);
    return promise;
  }

  /** Runs the jobs after a top level that gave this, and throws if it has failed. */
  settle(promise: Value): void {
    const { heap, errors, waits } = this.parts;
    if (heap.tag(promise) === TAG.exception) throw errors.uncaught();
    waits.runJobs();
    const reason = waits.reasonOf(heap.word(promise));
    if (reason) throw errors.describe(reason, errors.framesOfThrown(reason));
  }

  isCommonJs(file: string): boolean {
    return this.parts.commonJs.has(file);
  }

  /** The name of the module that a `require` asks for. */
  findRequired(importer: string, specifier: string): string {
    try {
      return this.nameFor(importer, specifier, "require");
    } catch (error) {
      throw error instanceof Halt ? error : new Refusal(messageOf(error).toWellFormed(), "error");
    }
  }

  /** The code for a file's text. It throws what a load would. */
  translate(file: string, source: string): string {
    if (this.isCommonJs(file)) return this.parts.commonJs.codeOf(file);
    const code = this.raising(
      () => ({ file, line: 1 }),
      () => this.sources.translate(file, source),
    );
    if (code === 0) throw this.parts.errors.uncaught();
    return code;
  }

  /** Compiles code as if it were this file, and all that it imports. No import finds it: the caller has its one reference. */
  compileAside(file: string, code: string): ModulePointer {
    const { heap, errors } = this.parts;
    const module = this.compileTree(file, code);
    if (module === 0) throw errors.uncaught();
    heap.unlink(module + MODULE.link);
    return module;
  }

  /** As `compileAside`, but what it imports is not looked for, so it can never be linked. */
  compileAlone(file: string, code: string): ModulePointer {
    this.alone = file;
    try {
      return this.compileAside(file, code);
    } finally {
      this.alone = undefined;
    }
  }

  /** What a load throws for an import of a name that this module lacks. */
  noSuchExport(module: ModulePointer, name: string): ScriptError {
    const { errors, modules } = this.parts;
    errors.raise(new Refusal(noSuchExportMessage(modules.nameOf(module), name), "syntax"));
    return errors.uncaught();
  }

  private nameFor(importer: string, specifier: string, how: Request): string {
    const { link, api, modules, kit } = this.parts;
    if (specifier.length > LONGEST_SPECIFIER) throw new Error("The name of the module is too long");
    this.asked = modules.noted({ importer, specifier, how });
    if (this.asked) return this.asked.name;
    const from = modules.isGameFile(importer) ? importer : link.file;
    const own = this.sources.supportModule(specifier) ? specifier : kit?.nameFor(importer, specifier);
    const name = own ?? (api.module(specifier) ? specifier : resolve(link, from, specifier, how));
    if (name === undefined) throw noSuchModule(link, api.moduleNames(), from, specifier);
    this.asked = { importer, specifier, how, name };
    modules.note(this.asked);
    return name;
  }

  /** Compiles a module and all that it imports. 0 means that an exception is pending. */
  compileTree(name: string, code?: string): ModulePointer {
    if (this.isLoading) return this.compile(name, code);
    const { heap, modules, commonJs } = this.parts;
    const known = modules.listed().length;
    this.isLoading = true;
    let module: ModulePointer;
    try {
      module = this.compile(name, code);
    } finally {
      this.isLoading = false;
    }
    const added = modules.listed().slice(known);
    if (module !== 0) commonJs.expectImports(added);
    // QuickJS frees the modules that failed, but keeps those of a cycle that point at them.
    for (const leftOver of module === 0 ? added : []) {
      heap.unlink(leftOver + MODULE.link);
      heap.release(leftOver, TAG.module);
    }
    return module;
  }

  private compile(name: string, code: string | undefined): ModulePointer {
    const { heap, api, kit } = this.parts;
    const [builtIn, own] = [api.module(name), kit?.sourceOf(name)];
    const source = builtIn ? "" : (own ?? code ?? this.sources.supportModule(name));
    if (source === undefined) return this.compileFile(name);
    const module = this.compileCode(name, source);
    if (module !== 0 && builtIn) fillModule(this.parts, module, builtIn);
    else if (module !== 0 && kit && own) heap.setValue(module + MODULE.meta, heap.retain(kit.meta), TAG.object);
    return module;
  }

  private compileFile(file: string): ModulePointer {
    const { heap } = this.parts;
    const meta = heap.top;
    const code = this.raising(
      () => ({ file, line: 1 }),
      () => this.read(file),
    );
    const module = code === 0 ? 0 : this.compileCode(file, code);
    if (module === 0) heap.unwind(meta);
    else heap.setValue(module + MODULE.meta, heap.word(heap.take(meta)), TAG.object);
    return module;
  }

  private compileCode(name: string, code: string): ModulePointer {
    const { heap, prelude } = this.parts;
    const compiled = prelude.evaluate(code, name, EVAL.module | EVAL.compileOnly);
    const module = heap.tag(compiled) === TAG.module ? heap.word(compiled) : 0;
    heap.unwind(compiled); // the list of modules keeps it
    return module;
  }

  /** Pushes the file's `import.meta`, and gives its code. 0 means that an exception is pending. */
  private read(file: string): string | 0 {
    const { heap, link, api, modules, commonJs } = this.parts;
    const asked = this.asked?.name === file ? this.asked : undefined;
    modules.setText(file, "");
    const text = file === EMPTY_MODULE ? "" : link.readSource(file);
    if (text === undefined) throw new Error(`There is no file "${file}" in the game's folder`);
    modules.setText(file, text);
    modules.untold.edit().add(file);
    const meta = commonJs.pushMeta(file, text, asked);
    if (meta !== undefined) return heap.tag(meta) === TAG.exception ? 0 : commonJs.codeOf(file);
    const url = `game:///${file.split("/").map(encodeURIComponent).join("/")}`;
    api.binder.writers.of({ kind: "data" })({
      url,
      filename: file,
      dirname: folderOf(file) || ".",
      main: file === link.file,
    });
    return this.sources.translate(file, text);
  }

  /** Turns what `work` throws into an exception of the script, and then gives 0. */
  private raising<T>(place: () => StackFrame, work: () => T): T | 0 {
    const { link, errors } = this.parts;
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
}

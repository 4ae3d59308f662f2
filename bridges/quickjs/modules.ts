// Loads a script's modules. QuickJS links and runs them itself, so they mean what the standard says.

import { Halt, messageOf, ScriptError, type StackFrame } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import { folderOf } from "../../src/host/paths.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { fillModule } from "./built-in-module.js";
import type { ModulePointer } from "./closures.js";
import { Refusal } from "./errors.js";
import type { ObjectPointer } from "./heap.js";
import { noSuchExportMessage, noSuchModule, placeOfImport } from "./import-errors.js";
import type { Instance } from "./instance.js";
import { CONTEXT, EVAL, LINK, MODULE, RUNTIME, TAG } from "./layout.js";
import { resolve } from "./resolve.js";
import { sharedMap, sharedSet } from "./shared.js";
import { Sources } from "./sources.js";

const LONGEST_SPECIFIER = 1000;

export interface Import {
  readonly importer: string;
  readonly specifier: string;
  /** The file that it found, or the name of a built-in module. */
  readonly name: string;
}

export class Modules {
  readonly sources: Sources;
  /** What this version's files have imported, in order. */
  readonly imports = sharedMap<string, Import>();
  /** The newest text of each file that has been loaded, by any version of the script. */
  private readonly texts = sharedMap<string, string>();
  /** Files that have been read, until the journal is told of them. */
  readonly untold = sharedSet<string>();
  private isLoading = false;

  constructor(private readonly instance: Instance) {
    const { heap, strings, link } = instance;
    this.sources = new Sources(link, (file) => this.isGameFile(file));
    heap.runtime.hook(RUNTIME.normalizeModule, "iiiii", (_context: number, from: number, to: number) => {
      const [importer, specifier] = [strings.readCString(from), strings.readCString(to)];
      const place = (): StackFrame => placeOfImport(instance, importer, specifier);
      return this.raising(place, () => strings.newCString(this.nameFor(importer, specifier)).pointer);
    });
    heap.runtime.hook(RUNTIME.loadModule, "iiii", (_context: number, name: number) =>
      this.compileTree(strings.readCString(name)),
    );
  }

  save(copy: Copy): void {
    for (const part of [this.imports, this.texts, this.untold]) copy.add(part);
  }

  note(entry: Import): void {
    if (this.imports.value.size < HOST_LIMITS.sourcesPerScript)
      this.imports.edit().set(`${entry.importer}\0${entry.specifier}`, entry);
  }

  isGameFile(file: string): boolean {
    return this.texts.value.has(file);
  }

  textOf(file: string): string {
    return this.texts.value.get(file) ?? "";
  }

  /** The modules that an import can find, by name. */
  loaded(): Map<string, ModulePointer> {
    return new Map(this.listed().map((module) => [this.nameOf(module), module]));
  }

  isRunningTopLevel(fn: ObjectPointer): boolean {
    const { heap } = this.instance;
    return this.listed().some(
      (each) => heap.word(each + MODULE.function) === fn && !heap.byte(each + MODULE.hasFailed),
    );
  }

  /** 0 if no import can find it. */
  find(name: string): ModulePointer {
    const { heap, strings } = this.instance;
    const [atom, head] = [strings.atom(name), heap.context + CONTEXT.modules];
    let link = heap.word(head + LINK.next);
    while (link !== head && heap.word(link - MODULE.link + MODULE.name) !== atom) link = heap.word(link + LINK.next);
    return link === head ? 0 : link - MODULE.link;
  }

  /** The files whose top levels have thrown, or are waiting. An importer comes before what it was first to import. */
  withStatus(status: "failed" | "waiting"): string[] {
    const { heap } = this.instance;
    const chosen = this.listed().filter((module) =>
      status === "failed" ? heap.byte(module + MODULE.hasFailed) : heap.byte(module + MODULE.status) === MODULE.waiting,
    );
    return chosen.map((module) => this.nameOf(module)).filter((name) => this.isGameFile(name));
  }

  /** Runs a file that is not loaded, as `evaluate` does. */
  run(file: string): Value {
    const module = this.compileTree(file);
    if (module === 0) throw this.instance.errors.uncaught();
    return this.evaluate(module);
  }

  /** Runs a module, and the jobs that follow. It pushes the promise, or throws if that is rejected. */
  evaluate(module: ModulePointer): Value {
    const { heap } = this.instance;
    const promise = heap.pushUndefined();
    heap.calls.runModule(heap.context, heap.retain(module), promise);
    this.settle(promise);
    return promise;
  }

  /** Runs the jobs after a top level that gave this, and throws if it has failed. */
  settle(promise: Value): void {
    const { heap, errors, jobs } = this.instance;
    if (heap.tag(promise) === TAG.exception) throw errors.uncaught();
    jobs.run();
    const reason = jobs.reasonOf(heap.word(promise));
    if (reason) throw errors.describe(reason, errors.framesOfThrown(reason));
  }

  /** The code for a file's text. It throws what a load would. */
  translate(file: string, source: string): string {
    const code = this.raising(
      () => ({ file, line: 1 }),
      () => this.sources.translate(file, source),
    );
    if (code === 0) throw this.instance.errors.uncaught();
    return code;
  }

  noteVersion(file: string, source: string): void {
    this.texts.edit().set(file, source);
  }

  /** The imports of this file look for their files again. */
  forgetImports(file: string): void {
    this.imports.replace(new Map([...this.imports.value].filter(([, { importer }]) => importer !== file)));
  }

  /** Compiles code as if it were this file, and all that it imports. No import finds it: the caller has its one reference. */
  compileAside(file: string, code: string): ModulePointer {
    const { heap, errors } = this.instance;
    const module = this.compileTree(file, code);
    if (module === 0) throw errors.uncaught();
    heap.unlink(module + MODULE.link);
    return module;
  }

  /** What a load throws for an import of a name that this module lacks. */
  noSuchExport(module: ModulePointer, name: string): ScriptError {
    const { errors } = this.instance;
    errors.raise(new Refusal(noSuchExportMessage(this.nameOf(module), name), "syntax"));
    return errors.uncaught();
  }

  /** Later imports of this name get a new module. What has imported the old one points at it, so that stays. */
  setAside(name: string): void {
    const { heap, strings } = this.instance;
    const module = this.find(name);
    if (module === 0) return;
    heap.calls.freeAtom(heap.context, heap.word(module + MODULE.name));
    heap.setWord(module + MODULE.name, strings.retainAtom(strings.atom(`<${name}>`)));
  }

  private nameOf(module: ModulePointer): string {
    const { heap, strings } = this.instance;
    return strings.ofAtom(heap.word(module + MODULE.name)) as string;
  }

  listed(): ModulePointer[] {
    const { heap } = this.instance;
    return heap.members(heap.context + CONTEXT.modules, MODULE.link);
  }

  private nameFor(importer: string, specifier: string): string {
    const { link, api } = this.instance;
    if (specifier.length > LONGEST_SPECIFIER) throw new Error("The name of the module is too long");
    const known = this.imports.value.get(`${importer}\0${specifier}`);
    if (known) return known.name;
    const from = this.isGameFile(importer) ? importer : link.name;
    const name = api.module(specifier) ? specifier : resolve(link, from, specifier);
    if (name === undefined) throw noSuchModule(this.instance, from, specifier);
    this.note({ importer, specifier, name });
    return name;
  }

  /** Compiles a module and all that it imports. 0 means that an exception is pending. */
  private compileTree(name: string, code?: string): ModulePointer {
    if (this.isLoading) return this.compile(name, code);
    const { heap } = this.instance;
    const known = this.listed().length;
    this.isLoading = true;
    let module: ModulePointer;
    try {
      module = this.compile(name, code);
    } finally {
      this.isLoading = false;
    }
    // QuickJS frees the modules that failed, but keeps those of a cycle that point at them.
    for (const leftOver of module === 0 ? this.listed().slice(known) : []) {
      heap.unlink(leftOver + MODULE.link);
      heap.release(leftOver, TAG.module);
    }
    return module;
  }

  private compile(name: string, code: string | undefined): ModulePointer {
    const { heap, link, api, prelude } = this.instance;
    const builtIn = api.module(name);
    const place = (): StackFrame => ({ file: name, line: 1 });
    const source = builtIn ? "" : (code ?? this.raising(place, () => this.read(name)));
    if (source === 0) return 0;
    const compiled = prelude.evaluate(source, name, EVAL.module | EVAL.compileOnly);
    const module = heap.tag(compiled) === TAG.module ? heap.word(compiled) : 0;
    heap.unwind(compiled); // the list of modules keeps it
    if (module === 0) return 0;

    if (builtIn) fillModule(this.instance, module, builtIn);
    else if (code === undefined) {
      const url = `game:///${name.split("/").map(encodeURIComponent).join("/")}`;
      const facts = { url, filename: name, dirname: folderOf(name) || ".", main: name === link.name };
      const meta = api.binder.writers.of({ kind: "data" })(facts);
      heap.setValue(module + MODULE.meta, heap.word(heap.take(meta)), TAG.object);
    }
    return module;
  }

  private read(file: string): string {
    this.texts.edit().set(file, "");
    const text = this.instance.link.readSource(file);
    if (text === undefined) throw new Error(`There is no file "${file}" in the game's folder`);
    this.texts.edit().set(file, text);
    this.untold.edit().add(file);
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
}

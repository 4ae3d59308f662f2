// The host's side of sandbox/commonjs.js. A `require` finds and runs its file as an import does, but at once.
import { folderOf } from "../../../src/host/paths.js";
import type { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import { CLASS, EVAL, MODULE, PLACE, TAG, VALUE_BYTES } from "../binary/layout.js";
import { type Bytecode, codeOf, contentOf, type ModulePointer, variablesOf } from "../closures.js";
import type { Errors } from "../errors.js";
import type { Import } from "../module-list.js";
import type { CommonJsFiles } from "../modules.js";
import type { Prelude } from "../prelude.js";
import { Refusal } from "../refusal.js";
import { requestsOf } from "../reload/links.js";
import type { Machine } from "../reload/machine.js";
import { EMPTY_MODULE } from "../resolve.js";
import files from "../sandbox.files.js";
import { sharedMap } from "../shared.js";
import type { Waits } from "../waits.js";
import { mayBeCommonJs, mustBeCommonJs, whyNoExports } from "./format.js";
import { expectImports, publish } from "./named-exports.js";
import { asFunction, exportedNames, topLevelCode } from "./top-level.js";

interface Parts extends Machine {
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly waits: Waits;
  readonly editor: { adopt(code: Bytecode): void } | undefined;
}

/** The property of the prelude's object that keeps what commonjs.js gave. */
const MAKE_META = "commonJs";

export class CommonJs implements CommonJsFiles {
  /** Whether each is imported. One that is only required has no named exports, so none of its getters is run. */
  private readonly known = sharedMap<string, boolean>();
  /** How many files `require` is running. It is 0 between calls, unless the script has been stopped. */
  private depth = 0;

  constructor(private readonly parts: Parts) {}

  save(copy: Copy): void {
    copy.add(this.known);
  }

  load(): void {
    this.depth = 0;
  }

  has(file: string): boolean {
    return this.known.value.has(file);
  }

  codeOf(file: string): string {
    const module = this.parts.modules.find(file);
    return topLevelCode(module === 0 ? [] : exportedNames(this.parts, module));
  }

  pushMeta(file: string, text: string, asked: Import | undefined): Value | undefined {
    const { heap, strings, link, prelude, errors, editor } = this.parts;
    const isCertain = mustBeCommonJs(file) || file === EMPTY_MODULE;
    if (this.has(file)) this.known.edit().delete(file);
    if (!isCertain && !mayBeCommonJs(this.parts, file, text, asked)) return undefined;
    const first = strings.push(file);
    strings.push(folderOf(file) || ".");
    heap.pushCopy(file === link.file ? PLACE.true : PLACE.false);
    const body = prelude.evaluate(asFunction(text), file, EVAL.script);
    if (heap.tag(body) === TAG.exception) {
      heap.unwind(first);
      if (isCertain) return heap.push(0, TAG.exception);
      // It has an `import` or an `export`, or else a fault that compiling it as a module reports.
      heap.unwind(errors.takeException());
      return undefined;
    }
    if (heap.hasBytecode(heap.object(body))) editor?.adopt(codeOf(heap, heap.word(body)));
    this.known.edit().set(file, asked?.how !== "require");
    if (prelude.member(MAKE_META) === 0) this.start();
    return prelude.call(MAKE_META, first);
  }

  noteImport(file: string): void {
    if (this.known.value.get(file) !== false) return;
    const { heap, modules, errors } = this.parts;
    this.known.edit().set(file, true);
    const module = modules.find(file);
    if (!this.hasRun(module)) return;
    const named = this.callMeta(module, "named");
    if (heap.tag(named) === TAG.exception) throw errors.uncaught();
    heap.unwind(named);
  }

  expectImports(importers: readonly ModulePointer[]): void {
    const { modules } = this.parts;
    if (this.known.value.size === 0) return;
    expectImports(this.parts, importers, (module) => this.has(modules.nameOf(module)) && !this.hasRun(module));
  }

  private start(): void {
    const { heap, strings, modules, loader, prelude } = this.parts;
    const answer = (isTrue: boolean | undefined): Value => heap.pushCopy(isTrue ? PLACE.true : PLACE.false);
    const natives: Record<string, (file: string, second: Value) => Value | undefined> = {
      resolve: (file, specifier) => strings.push(loader.findRequired(file, strings.readStart(specifier, 2000))),
      load: (file) => this.require(file),
      hasRun: (file) => answer(this.hasRun(modules.find(file))),
      isImported: (file) => answer(this.known.value.get(file)),
      publish: (file, named) => void publish(this.parts, modules.find(file), heap.object(named)),
    };
    const start = prelude.evaluate(files["commonjs.js"] as string, "<commonjs>", EVAL.strict);
    const host = heap.pushNew(heap.classPrototype(CLASS.object));
    for (const [name, code] of Object.entries(natives)) {
      const fn = prelude.pushGuarded(name, "require", (_, argv) => code(strings.read(argv), argv + VALUE_BYTES));
      heap.define(heap.word(host), strings.atom(name), fn);
    }
    const made = heap.tag(start) === TAG.exception ? start : prelude.invoke(heap.word(start), host);
    if (heap.tag(made) === TAG.exception) throw this.parts.errors.uncaught();
    heap.define(heap.word(PLACE.prelude), strings.atom(MAKE_META), made);
    heap.unwind(start);
  }

  /** Pushes `{ exports }` or `{ namespace }`, or an exception. */
  private require(file: string): Value {
    const { heap, strings, modules, loader, link } = this.parts;
    let module = modules.find(file);
    const isDone = module !== 0 && heap.byte(module + MODULE.status) === MODULE.evaluated;
    if (!isDone && !(this.has(file) && this.hasRun(module))) {
      link.asTopLevel(() => {
        module ||= loader.compileTree(file);
        if (module !== 0) this.run(module);
      });
    }
    if (module === 0) return heap.push(0, TAG.exception);
    if (heap.byte(module + MODULE.hasFailed)) return this.raise(module + MODULE.exception);

    const place = this.defaultOf(module);
    if (this.has(file) && !this.hasRun(module)) {
      // A reload is making it anew, and has not come to its top level yet.
      const exports = this.callMeta(module, "run");
      if (heap.tag(exports) === TAG.exception) return exports;
      heap.replace(place, exports);
    }
    const isValue = this.has(file) || /\.json$/i.test(file);
    const umd = !isValue && heap.word(module + MODULE.exportCount) === 0 && whyNoExports(modules.textOf(file));
    if (umd) throw new Refusal(`${file} has no exports. ${umd}`, "error");
    const result = heap.pushNew(PLACE.undefined);
    const value = isValue ? heap.pushCopy(place) : heap.pushUndefined();
    if (!isValue) heap.exports.namespaceOf(heap.context, module, value);
    heap.define(heap.word(result), strings.atom(isValue || !modules.isGameFile(file) ? "exports" : "namespace"), value);
    return result;
  }

  /** What it throws is then the module's own exception. */
  private run(module: ModulePointer): void {
    const { heap, modules, waits, errors, link } = this.parts;
    this.checkRunnable(module);
    const promise = heap.pushUndefined();
    this.depth++;
    heap.exports.runModule(heap.context, heap.retain(module), promise);
    this.depth--;
    if (heap.tag(promise) === TAG.exception) throw errors.uncaught();
    waits.markHandled(heap.word(promise));
    heap.unwind(promise);
    // The journal has each file after those that it imports.
    const later = this.depth === 0 ? modules.withStatus("unfinished").reverse() : [];
    for (const file of [modules.nameOf(module), ...later]) {
      if (modules.isGameFile(file)) link.journal?.loaded(file, modules.textOf(file));
    }
  }

  private checkRunnable(module: ModulePointer): void {
    const { heap, modules } = this.parts;
    const reached = new Set([module]);
    for (const each of reached) {
      const status = heap.byte(each + MODULE.status);
      if (status === MODULE.evaluated) continue;
      const why = heap.byte(each + MODULE.hasAwait)
        ? "has a top-level await"
        : status > MODULE.linked && "is still running";
      if (why) {
        throw new Refusal(
          `Cannot require ${modules.nameOf(module)}, since ${modules.nameOf(each)} ${why}. Use import().`,
          "error",
        );
      }
      for (const next of requestsOf(heap, each)) reached.add(next);
    }
  }

  private raise(value: Value): Value {
    const { heap } = this.parts;
    heap.exports.raise(heap.context, heap.take(heap.pushCopy(value)));
    return heap.push(0, TAG.exception);
  }

  private callMeta(module: ModulePointer, name: string): Value {
    const { heap, strings, prelude } = this.parts;
    return prelude.invoke(heap.object(heap.own(heap.object(module + MODULE.meta), strings.atom(name))), heap.top);
  }

  private hasRun(module: ModulePointer): boolean {
    const place = module && this.defaultOf(module);
    return place !== 0 && this.parts.heap.tag(place) !== TAG.uninitialized;
  }

  /** 0 until the module is linked. */
  private defaultOf(module: ModulePointer): Value {
    const { heap } = this.parts;
    const variable = variablesOf(this.parts, module).find(({ name }) => name === "*default*")?.variable;
    return variable ? contentOf(heap, variable) : 0;
  }
}

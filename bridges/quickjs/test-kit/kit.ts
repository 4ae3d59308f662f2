// Runs the test kit around a test file's top level. Its modules are no files of the game, so no stack shows them.
import type { TestKit } from "../../../src/host/bridge.js";
import type { StackFrame } from "../../../src/host/errors.js";
import { folderOf, gamePath } from "../../../src/host/paths.js";
import type { Copy } from "../../../src/host/state/copy.js";
import type { Value } from "../../../src/host/values/values.js";
import type { Api } from "../api.js";
import { CAPTURE, CAPTURED, CLASS, MODULE, PLACE, TAG, VALUE_BYTES } from "../binary/layout.js";
import { eachCapture, type ModulePointer, topLevelOf, variablesOf } from "../closures.js";
import type { Errors } from "../errors.js";
import type { Frames } from "../frames.js";
import type { ObjectPointer } from "../heap.js";
import type { Loader, OwnModules } from "../modules.js";
import type { Prelude } from "../prelude.js";
import type { Reading } from "../read.js";
import { isRelative } from "../resolve.js";
import { Unawaited, type UnawaitedParts } from "./unawaited.js";

const PREFIX = "<kit>:";

interface Manifest {
  /** A file of the kit, by the name that imports it. */
  readonly modules: Readonly<Record<string, string>>;
  /** The globals that a file of the kit defines. */
  readonly globals: Readonly<Record<string, readonly string[]>>;
}

interface Parts extends UnawaitedParts {
  readonly values: Reading;
  readonly stack: Frames;
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly api: Api;
  readonly loader: Loader;
}

export class Kit implements OwnModules {
  readonly unawaited: Unawaited;
  private readonly manifest: Manifest;
  /** The one `import.meta` of all its modules, through which each side calls the other. */
  meta: ObjectPointer = 0;

  constructor(
    private readonly parts: Parts,
    private readonly files: TestKit,
  ) {
    this.manifest = JSON.parse(files["manifest.json"] as string);
    this.unawaited = new Unawaited(parts);
  }

  save(copy: Copy): void {
    copy.add(this.unawaited);
  }

  nameFor(importer: string, specifier: string): string | undefined {
    const { modules } = this.manifest;
    if (Object.hasOwn(modules, specifier)) return PREFIX + modules[specifier];
    if (!importer.startsWith(PREFIX) || !isRelative(specifier)) return undefined;
    return PREFIX + gamePath(`${folderOf(importer.slice(PREFIX.length)) || "."}/${specifier}`);
  }

  sourceOf(name: string): string | undefined {
    return name.startsWith(PREFIX) ? this.files[name.slice(PREFIX.length)] : undefined;
  }

  /** In place of `Loader.run`, for the test file. */
  run(): Value {
    const { heap, link, loader, modules, prelude, waits } = this.parts;
    this.makeMeta();
    loader.run(`${PREFIX}kit.js`);
    const file = loader.load(link.file);
    const used = this.globalsInUse();
    for (const [name, globals] of Object.entries(this.manifest.globals)) {
      if (globals.some((global) => used.has(global))) loader.run(PREFIX + name);
    }
    const promise = loader.evaluate(file);

    loader.settle(prelude.invoke(this.member("collect"), heap.top));
    const facts = this.pushData({
      name: link.file,
      variables: variablesOf(this.parts, file).map(({ name }) => name),
      waitsAt: waits.isPending(heap.word(promise)) ? (this.unawaited.lineOf(topLevelOf(heap, file)) ?? 1) : null,
    });
    this.parts.strings.push(modules.textOf(link.file));
    if (heap.tag(prelude.invoke(this.member("declare"), facts)) === TAG.exception) throw this.parts.errors.uncaught();
    return promise;
  }

  /** The names that the compiled files use and neither declare nor import. */
  private globalsInUse(): Set<string | undefined> {
    const { heap, strings, modules } = this.parts;
    const names = new Set<string | undefined>();
    const isCompiled = (module: ModulePointer): boolean => heap.tag(module + MODULE.function) === TAG.bytecode;
    for (const module of modules.listed().filter(isCompiled)) {
      eachCapture(heap, heap.word(module + MODULE.function), (name, record) => {
        if ((heap.byte(record) & CAPTURE.kindMask) === CAPTURED.global) names.add(strings.ofAtom(name));
      });
    }
    return names;
  }

  private makeMeta(): void {
    const { heap, strings, prelude } = this.parts;
    this.meta = heap.word(heap.take(heap.pushNew(heap.classPrototype(CLASS.object))));
    heap.define(this.meta, strings.atom("manifest"), this.pushData(this.manifest));
    for (const [name, code] of Object.entries(this.natives())) {
      const fn = prelude.pushGuarded(name, "testing", (count, argv) =>
        code(...Array.from({ length: count }, (_, index) => argv + index * VALUE_BYTES)),
      );
      heap.define(this.meta, strings.atom(name), fn);
    }
  }

  /** A place is text in the form of an Error's `stack`. */
  private natives(): Record<string, (...args: Value[]) => Value | undefined> {
    const { heap, strings, values, link, stack, errors, waits } = this.parts;
    const stackLine = ({ file, line, function: name }: StackFrame): string =>
      name ? `    at ${name} (${file}:${line}:1)\n` : `    at ${file}:${line}:1\n`;
    return {
      /** 0 for what is no handle. */
      handleId: (value) => heap.pushNumber(values.handle(value) ?? 0),
      hasJobs: () => heap.pushCopy(waits.hasJobs() ? PLACE.true : PLACE.false),
      /** The place that is running, with at most this many frames. */
      here: (most) =>
        strings.push(
          stack
            .running(most && heap.number(most))
            .map(stackLine)
            .join(""),
        ),
      /** The line of the test file that a place came through, if any. */
      lineOf: (place) => this.pushData(stack.parse(strings.read(place)).find(({ file }) => file === link.file)?.line),
      markBody: (fn) => void this.unawaited.markBody(heap.object(fn)),
      /** Sets a member of an interface, which a script cannot. */
      replace: (object, name, value) =>
        void heap.replace(heap.own(heap.object(object), strings.atom(strings.read(name))), heap.pushCopy(value)),
      /** Fails the test with what was thrown. The place serves if that has none, and the label goes in front. */
      report: (thrown, place, label) => {
        const error = errors.describe(thrown, errors.framesOfThrown(thrown) ?? stack.parse(strings.read(place)));
        const text = strings.read(label).toWellFormed();
        link.report(text ? link.error(text + error.message, error.frames) : error);
        return undefined;
      },
      /** The file and line of an async function that the test has yet to wait for, if any. */
      unawaited: () => this.pushData(this.unawaited.list().map(({ file, line }) => `${file}:${line}`)[0]),
    };
  }

  private member(name: string): ObjectPointer {
    const { heap, strings } = this.parts;
    return heap.object(heap.own(this.meta, strings.atom(name)));
  }

  private pushData(data: unknown): Value {
    return this.parts.api.binder.writers.of({ kind: "data" })(data ?? null);
  }
}

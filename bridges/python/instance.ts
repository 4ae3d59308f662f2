// One Python script's sandbox.
import type { Additions, Sandbox, ScriptLink } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import { MEGABYTE } from "../../src/host/limits.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { ApiModules } from "./api.js";
import { ENTROPY } from "./binary/layout.js";
import { Calls } from "./calls.js";
import type { Compiler } from "./compiler.js";
import type { PythonDebuggee } from "./debug/debuggee.js";
import { Frames } from "./frames.js";
import { Functions } from "./functions.js";
import { GarbageWatch } from "./garbage.js";
import { Classes } from "./handles.js";
import type { StartImage } from "./image.js";
import { hookAttributes } from "./members.js";
import { Objects } from "./objects.js";
import type { Parts } from "./parts.js";
import { giveBack, takeRuntime } from "./pool.js";
import { Prelude, type PreludeName } from "./prelude.js";
import { PythonEditor } from "./reload/editor.js";
import { createRequests } from "./requests.js";
import type { Runtime } from "./runtime.js";
import { countSteps } from "./steps.js";
import { Tables } from "./tables.js";
import { PythonValues } from "./values.js";

const MAX_FRAMES = 1000;

export class PythonInstance implements Sandbox {
  readonly editor: PythonEditor | undefined;
  readonly debug: PythonDebuggee | undefined;
  private readonly runtime: Runtime;
  private readonly objects: Objects;
  private readonly tables = new Tables();
  private readonly prelude: Prelude;
  private readonly values: PythonValues;
  private readonly calls: Calls;
  private readonly functions: Functions;
  private readonly api: ApiModules;
  private readonly stack: Frames;
  private readonly garbage: GarbageWatch;
  private isDisposed = false;

  constructor(
    private readonly link: ScriptLink,
    image: StartImage,
    private readonly compiler: Compiler,
    /** For a test file, from kit.ts. */
    private readonly kit: Uint8Array | undefined,
    watch?: (parts: Parts) => PythonDebuggee,
  ) {
    const { tables } = this;
    const runtime = takeRuntime(image, link);
    runtime.heap.setWord(ENTROPY, 0, link.seed);
    const objects = new Objects(runtime);
    const prelude = new Prelude(objects, link);
    const calls = new Calls(objects, prelude, tables);
    const classes = new Classes(link, objects, prelude, tables, calls, (fn, owner) => functions.newFunction(fn, owner));
    const values = new PythonValues(objects, prelude, tables, link.handles, calls, classes);
    const functions: Functions = new Functions(link, objects, values, prelude, tables);
    const parts: Parts = { link, objects, values, prelude, tables, functions };
    this.runtime = runtime;
    this.objects = objects;
    this.prelude = prelude;
    this.values = values;
    this.functions = functions;
    this.calls = calls;
    this.api = new ApiModules(parts);
    this.stack = new Frames(objects);
    this.garbage = new GarbageWatch(runtime, link.limits.memoryMb * MEGABYTE);
    this.editor = link.journal && new PythonEditor(parts);
    this.debug = watch?.(parts);
    hookAttributes(objects, prelude, tables);
    this.serveRequests(parts);
    if (link.fuel) countSteps(parts, link.fuel);
  }

  private serveRequests(parts: Parts): void {
    const { link, objects, prelude, runtime } = this;
    const requests = createRequests(parts, this.api, this.editor, this.compiler, this.kit, this.debug);
    runtime.setFunction(runtime.native("hostCall"), 4, (_self: Value, args: number, count: number) => {
      const argument = (index: number): Value => (index < count ? runtime.heap.word(args, index) : objects.none);
      try {
        if (--link.credit < 0) link.checkCall();
        return requests.get(prelude.string(argument(0)))?.(argument(1), argument(2), argument(3)) ?? objects.none;
      } catch (error) {
        // A request has no name that would mean anything to the script's author.
        const { kind, message } = link.failure(error, "");
        return this.functions.raise({ kind, message: message.replace(/^: /, "") });
      }
    });
  }

  run(): void {
    const { values, link } = this;
    this.ask(
      "run",
      () => undefined,
      values.newString(link.file),
      values.newInteger(link.seed),
      values.newBoolean(this.editor !== undefined),
      values.newBoolean(this.kit !== undefined),
    );
  }

  /** Calls the prelude as one entry into the script. */
  private ask<T>(name: PreludeName, read: (result: Value) => T, ...args: Value[]): T {
    return this.calls.entered(() => this.objects.using(this.prelude.call(name, ...args), read));
  }

  save(copy: Copy): void {
    const { runtime, tables, garbage, editor } = this;
    for (const part of [runtime, tables, garbage, editor]) if (part) copy.add(part);
  }

  load(): void {
    this.debug?.rewound();
    this.api.refresh();
  }

  extend(): void {
    this.debug?.willChange();
    this.api.refresh();
  }

  addMembers({ to, functions }: Additions): void {
    this.api.refresh();
    if (!("kind" in to)) this.api.addProperties(to, functions);
    const made = "kind" in to ? this.tables.classes.get(to) : undefined;
    if (made !== undefined) this.values.classes.addMembers(made, functions);
  }

  release(reference: number): void {
    this.debug?.willChange();
    this.calls.release(reference);
  }

  sameFunction(a: number, b: number): boolean {
    return this.calls.same(a, b);
  }

  forget(id: number): void {
    const handle = this.tables.handles.delete(id);
    if (handle !== undefined) this.release(handle);
  }

  location(): StackFrame | undefined {
    return this.stack.list(1)[0];
  }

  frames(): StackFrame[] {
    return this.runtime.unmetered(() => this.stack.list(MAX_FRAMES));
  }

  stateHandles(): number[] {
    const ids: number[] = [];
    this.ask("state_handles", (list) => this.values.list(list, (item) => ids.push(this.values.handle(item) ?? 0)));
    return ids.filter((id) => id !== 0);
  }

  state(): unknown {
    return this.ask("state_copy", (copy) => this.functions.binder.readers.readState(copy));
  }

  evaluate(code: string): string {
    return this.ask("evaluate", (shown) => this.prelude.string(shown), this.values.newString(code.toWellFormed()));
  }

  /** Cancelled waits end their tasks first, and that runs the script's code, so it goes through the host. */
  waiting(): number {
    return this.link.use(() => this.ask("waiting", (count) => this.values.quickNumber(count) || 0));
  }

  unstableOrder(): string | undefined {
    const name = this.ask("unstable_order", (text) => this.prelude.string(text));
    const cure = "Use a list or a dict, or give the class a __hash__";
    return name ? `has a set of ${name} objects, whose order changes with any edit or upgrade. ${cure}` : undefined;
  }

  memoryBytes(): number {
    return this.runtime.heap.u8.length;
  }

  dispose(): void {
    if (!this.isDisposed) giveBack(this.runtime);
    this.isDisposed = true;
  }
}

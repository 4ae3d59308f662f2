// One Python script's sandbox.

import type { Additions, Sandbox, ScriptLink } from "../../src/host/bridge.js";
import type { StackFrame } from "../../src/host/errors.js";
import { MEGABYTE } from "../../src/host/limits.js";
import type { Copy } from "../../src/host/state/copy.js";
import type { Value } from "../../src/host/values/values.js";
import { hookAttributes } from "./attributes.js";
import { Callbacks } from "./callbacks.js";
import { Frames } from "./frames.js";
import { Functions } from "./functions.js";
import { GarbageWatch } from "./garbage.js";
import { Classes } from "./handles.js";
import { ENTROPY } from "./layout.js";
import { Modules } from "./modules.js";
import { Objects } from "./objects.js";
import type { Parts } from "./parts.js";
import { giveBack, takeRuntime } from "./pool.js";
import { Prelude, type PreludeName } from "./prelude.js";
import { PythonEditor } from "./reload/editor.js";
import { createRequests } from "./requests.js";
import type { Runtime } from "./runtime.js";
import type { Snapshot } from "./snapshot.js";
import { Tables } from "./tables.js";
import { PythonValues } from "./values.js";

const MAX_FRAMES = 1000;

export class PythonInstance implements Sandbox {
  readonly editor: PythonEditor | undefined;
  private readonly runtime: Runtime;
  private readonly objects: Objects;
  private readonly tables = new Tables();
  private readonly prelude: Prelude;
  private readonly values: PythonValues;
  private readonly callbacks: Callbacks;
  private readonly functions: Functions;
  private readonly modules: Modules;
  private readonly stack: Frames;
  private readonly garbage: GarbageWatch;
  private isDisposed = false;

  constructor(
    private readonly link: ScriptLink,
    snapshot: Snapshot,
  ) {
    const { tables } = this;
    const runtime = takeRuntime(snapshot, link);
    runtime.heap.setWord(ENTROPY, 0, link.seed);
    const objects = new Objects(runtime);
    const prelude = new Prelude(objects, link);
    const values = new PythonValues(objects, prelude, tables, link.handles);
    const functions = new Functions(link, objects, values, prelude, tables);
    values.callbacks = new Callbacks(objects, prelude, tables);
    const parts: Parts = { link, objects, values, prelude, tables, functions };
    values.classes = new Classes(parts);
    this.runtime = runtime;
    this.objects = objects;
    this.prelude = prelude;
    this.values = values;
    this.functions = functions;
    this.callbacks = values.callbacks;
    this.modules = new Modules(parts);
    this.stack = new Frames(objects);
    this.garbage = new GarbageWatch(runtime, link.limits.memoryMb * MEGABYTE);
    this.editor = link.journal && new PythonEditor(parts);
    hookAttributes(objects, prelude, tables);
    this.serveRequests(parts);
  }

  private serveRequests(parts: Parts): void {
    const { link, objects, prelude, runtime } = this;
    const requests = createRequests(parts, this.modules, this.editor);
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
      values.newString(link.name),
      values.newInteger(link.seed),
      values.newBoolean(this.editor !== undefined),
    );
  }

  /** Calls the prelude as one entry into the script. */
  private ask<T>(name: PreludeName, read: (result: Value) => T, ...args: Value[]): T {
    return this.callbacks.entered(() => this.objects.using(this.prelude.call(name, ...args), read));
  }

  save(copy: Copy): void {
    const { runtime, tables, garbage, editor } = this;
    for (const part of [runtime, tables, garbage, editor]) if (part) copy.add(part);
  }

  load(): void {
    this.modules.refresh();
  }

  extend(): void {
    this.modules.refresh();
  }

  addMembers({ to, functions }: Additions): void {
    this.modules.refresh();
    const made = "kind" in to ? this.tables.classes.get(to) : undefined;
    if (made !== undefined) this.values.classes.addMembers(made, functions);
  }

  release(reference: number): void {
    this.callbacks.release(reference);
  }

  sameFunction(a: number, b: number): boolean {
    return this.callbacks.same(a, b);
  }

  forget(id: number): void {
    const handle = this.tables.handles.delete(id);
    if (handle !== undefined) this.callbacks.release(handle);
  }

  location(): StackFrame | undefined {
    return this.stack.list(1)[0];
  }

  frames(): StackFrame[] {
    return this.stack.list(MAX_FRAMES);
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

  memoryBytes(): number {
    return this.runtime.heap.u8.length;
  }

  dispose(): void {
    if (!this.isDisposed) giveBack(this.runtime);
    this.isDisposed = true;
  }
}

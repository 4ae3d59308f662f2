// One script's instance of QuickJS, as the host sees it.

import type { Additions, Sandbox, ScriptLink } from "../../src/host/bridge.js";
import { ScriptError, type StackFrame } from "../../src/host/errors.js";
import { HOST_LIMITS } from "../../src/host/limits.js";
import type { Editor } from "../../src/host/reload/editor.js";
import type { Copy, Stateful } from "../../src/host/state/copy.js";
import { BadValue } from "../../src/host/values/bad-value.js";
import type { Value } from "../../src/host/values/values.js";
import { type Interface, ROOT_INTERFACE } from "../../src/spec/model.js";
import { Api } from "./api.js";
import { codeOf } from "./closures.js";
import { Errors, MOST_FRAMES } from "./errors.js";
import { evaluate } from "./evaluate.js";
import { Frames } from "./frames.js";
import { HandleObjects } from "./handles.js";
import { Heap } from "./heap.js";
import { Jobs } from "./jobs.js";
import { CLASS, PLACE, TAG } from "./layout.js";
import { Modules } from "./modules.js";
import { Prelude } from "./prelude.js";
import { stampOf } from "./reload/code.js";
import { Versions } from "./reload/versions.js";
import type { Runtime } from "./runtime.js";
import { State } from "./state.js";
import { copyState } from "./state-copy.js";
import { Strings } from "./strings.js";
import { JsValues } from "./values.js";

export class Instance implements Sandbox {
  readonly heap: Heap;
  readonly strings: Strings;
  readonly values: JsValues;
  readonly errors: Errors;
  readonly jobs: Jobs;
  readonly api: Api;
  readonly modules: Modules;
  readonly prelude = new Prelude(this);
  readonly stack = new Frames(this);
  readonly handles = new HandleObjects(this);
  readonly scriptState: State;
  /** Only under the rule "keep". */
  editor: (Editor & Stateful & { afterJobs(): void }) | undefined;
  /** `versions` is made for the first reload under the rule "rerun". */
  private readonly runs = { hasRun: false, versions: undefined as Versions | undefined };

  constructor(
    readonly link: ScriptLink,
    private readonly runtime: Runtime,
  ) {
    this.heap = new Heap(runtime);
    this.strings = new Strings(this.heap);
    this.values = new JsValues(this);
    this.scriptState = new State(this, this.values, link);
    this.errors = new Errors(this);
    this.jobs = new Jobs(this);
    this.api = new Api(this);
    this.modules = new Modules(this);
    this.prelude.start();
  }

  async prepare(): Promise<void> {
    await this.modules.sources.prepare();
    if (this.runs.hasRun && !this.editor) this.runs.versions ??= new Versions(this);
  }

  run(): void {
    const { heap, jobs, modules } = this;
    const { versions } = this.runs;
    this.runs.hasRun = true;
    this.scriptState.beginVersion();
    // An API may have come between the making of this instance and the host's learning of it.
    this.api.add(this.link.interfaces);
    this.entered(() => {
      const imported = versions?.retire() ?? [];
      jobs.followTopLevel(heap.word(modules.run(this.link.name)));
      versions?.importAgain(imported);
      versions?.rebind();
    }, false);
  }

  /** For work that the host does for the script, which the meter cannot see. It counts as one engine call. */
  spendCredit(): void {
    if (--this.link.credit < 0) this.link.checkCall();
  }

  /** A module that waits, or that is imported late, defines its variables in a job. */
  afterJobs(): void {
    this.runs.versions?.rebind();
    this.editor?.afterJobs();
  }

  save(copy: Copy): void {
    const { runtime, strings, errors, jobs, api, handles, scriptState, modules, editor, runs } = this;
    copy.fields(runs);
    for (const part of [runtime, strings, errors, jobs, api, handles, scriptState, modules, editor, runs.versions]) {
      if (part) copy.add(part);
    }
  }

  load(): void {
    this.heap.top = PLACE.valueStack;
  }

  extend(interfaces: readonly Interface[]): void {
    if (this.api.add(interfaces)) this.modules.setAside(ROOT_INTERFACE);
  }

  addMembers({ to, ...members }: Additions): void {
    if ("kind" in to) this.handles.renew(to);
    else this.api.addMembers(to, members);
  }

  release(reference: number): void {
    this.jobs.releasing(reference);
    this.heap.release(reference);
  }

  /** Two closures of one piece of source count as the same, and so do the `resolve` functions of two promises. */
  sameFunction(a: number, b: number): boolean {
    const { heap } = this;
    const code = (fn: number): number =>
      heap.hasBytecode(fn) ? -stampOf(heap, codeOf(heap, fn)) || codeOf(heap, fn) : fn;
    return code(a) === code(b) || [a, b].every((fn) => heap.classOf(fn) === CLASS.resolveFunction);
  }

  forget(handle: number): void {
    this.handles.forget(handle);
  }

  location(): StackFrame | undefined {
    return this.stack.running(1)[0];
  }

  frames(): StackFrame[] {
    return this.stack.running(MOST_FRAMES);
  }

  stateHandles(): number[] {
    return this.scriptState.handles();
  }

  state(): unknown {
    const { heap, api, scriptState } = this;
    if (scriptState.object === 0) return null;
    const state = heap.pushObject(scriptState.object);
    const copy = copyState(this, this.values, (value) => api.binder.readers.readState(value), state);
    heap.unwind(state);
    return copy;
  }

  evaluate(code: string): string {
    return this.entered(() => {
      const result = evaluate(this, code);
      if (this.heap.tag(result) === TAG.exception) throw this.errors.uncaught();
      return this.show(result);
    }, true);
  }

  /** Any value, as the console would show it inside another. */
  show(value: Value): string {
    const { heap, strings } = this;
    const text = this.prelude.call("show", heap.pushCopy(value));
    const shown = strings.length(text) < 0 ? "" : strings.readStart(text, HOST_LIMITS.errorCharacters);
    heap.unwind(text);
    return shown.toWellFormed();
  }

  waiting(): number {
    return this.jobs.waiting();
  }

  memoryBytes(): number {
    return this.runtime.u8.length;
  }

  dispose(): void {
    // The host drops this object, and all of the instance goes with it.
  }

  /** A top level that fails is rolled back or thrown away, so its jobs must not run. */
  entered<T>(work: () => T, survivesErrors: boolean): T {
    const [base, outer] = [this.heap.top, this.jobs.enter()];
    let result: T;
    try {
      result = work();
    } catch (error) {
      if (survivesErrors && (error instanceof ScriptError || error instanceof BadValue)) this.jobs.leave(base, outer);
      throw error;
    }
    this.jobs.leave(base, outer);
    return result;
  }
}

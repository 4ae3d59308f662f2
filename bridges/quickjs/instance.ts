// One script's instance of QuickJS, as the host sees it.

import type { Additions, Sandbox, ScriptLink } from "../../src/host/bridge.js";
import type { Debuggee } from "../../src/host/debug/debuggee.js";
import type { StackFrame } from "../../src/host/errors.js";
import type { Platform } from "../../src/host/platform.js";
import type { Editor } from "../../src/host/reload/editor.js";
import { hurryCollection } from "../../src/host/runtime/crowds.js";
import type { Copy, Stateful } from "../../src/host/state/copy.js";
import { type Interface, ROOT_INTERFACE } from "../../src/spec/model.js";
import { Api } from "./api.js";
import { CLASS, PLACE, TAG } from "./binary/layout.js";
import { Calls } from "./calls.js";
import { type Bytecode, codeOf } from "./closures.js";
import { CommonJs } from "./commonjs/commonjs.js";
import { Errors } from "./errors.js";
import { evaluate } from "./evaluate.js";
import { Frames } from "./frames.js";
import { Heap } from "./heap.js";
import { ModuleList } from "./module-list.js";
import { Loader } from "./modules.js";
import { Prelude } from "./prelude.js";
import { Reading } from "./read.js";
import { stampOf } from "./reload/code.js";
import type { Versions } from "./reload/rerun.js";
import type { Runtime } from "./runtime.js";
import type { State } from "./state.js";
import { copyState } from "./state-copy.js";
import { Strings } from "./strings.js";
import type { Kit } from "./test-kit/kit.js";
import { Waits } from "./waits.js";

export class Instance implements Sandbox {
  readonly heap: Heap;
  readonly strings: Strings;
  readonly values: Reading;
  readonly modules: ModuleList;
  readonly stack: Frames;
  readonly errors: Errors;
  readonly prelude: Prelude;
  readonly waits: Waits;
  readonly calls: Calls;
  readonly scriptState: State;
  readonly api: Api;
  readonly commonJs: CommonJs;
  readonly loader: Loader;
  /** Only under the rule "keep". */
  editor: (Editor & Stateful & { afterJobs(): void; adopt(code: Bytecode): void }) | undefined;
  /** Only under a debugger, or for coverage. */
  debug: (Debuggee & Stateful) | undefined;
  /** Only for a test file. */
  kit: Kit | undefined;
  /** `versions` is made for the first reload under the rule "rerun". */
  private readonly runs = { hasRun: false, versions: undefined as Versions | undefined };

  constructor(
    readonly link: ScriptLink,
    private readonly runtime: Runtime,
    readonly platform: Platform,
  ) {
    // Each part needs only some of those before it, and says which.
    this.heap = new Heap(runtime);
    this.strings = new Strings(this.heap);
    this.values = new Reading(this.heap, this.strings);
    this.modules = new ModuleList(this);
    this.stack = new Frames(this);
    this.errors = new Errors(this, (value) => this.prelude.show(value));
    this.prelude = new Prelude(this);
    this.waits = new Waits(this, () => this.afterJobs());
    this.calls = new Calls(this.heap, this.errors, this.waits);
    this.api = new Api(this);
    this.scriptState = this.api.scriptState;
    this.commonJs = new CommonJs(this);
    this.loader = new Loader(this);
    this.prelude.start(this.api);
  }

  async prepare(): Promise<void> {
    await this.loader.sources.prepare();
    if (this.runs.hasRun && !this.editor) this.runs.versions ??= new (await import("./reload/rerun.js")).Versions(this);
  }

  run(): void {
    const { heap, waits, loader, kit } = this;
    const { versions } = this.runs;
    this.runs.hasRun = true;
    this.scriptState.beginVersion();
    // An API may have come between the making of this instance and the host's learning of it.
    this.api.add(this.link.interfaces);
    this.calls.entered(() => {
      const imported = versions?.retire() ?? [];
      waits.followTopLevel(heap.word(kit ? kit.run() : loader.run(this.link.file)));
      versions?.importAgain(imported);
      versions?.rebind();
    }, false);
    kit?.unawaited.afterLoad();
  }

  /** A module that waits, or that is imported late, defines its variables in a job. */
  private afterJobs(): void {
    this.runs.versions?.rebind();
    this.editor?.afterJobs();
  }

  save(copy: Copy): void {
    const { runtime, strings, errors, waits, api, scriptState, modules, commonJs, editor, kit, runs } = this;
    copy.fields(runs);
    for (const part of [
      runtime,
      strings,
      errors,
      waits,
      api,
      scriptState,
      modules,
      commonJs,
      editor,
      kit,
      this.debug,
      runs.versions,
    ]) {
      if (part) copy.add(part);
    }
  }

  load(): void {
    this.heap.top = PLACE.valueStack;
    this.calls.hidden.length = 0;
  }

  extend(interfaces: readonly Interface[]): void {
    if (this.api.add(interfaces)) this.modules.setAside(ROOT_INTERFACE);
  }

  addMembers({ to, ...members }: Additions): void {
    if ("kind" in to) this.api.handles.renew(to);
    else this.api.addMembers(to, members);
  }

  release(reference: number): void {
    this.kit?.unawaited.countCallback(reference, -1);
    this.waits.releasing(reference);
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
    this.api.handles.forget(handle);
  }

  location(): StackFrame | undefined {
    return this.stack.running(1)[0];
  }

  frames(): StackFrame[] {
    return this.stack.running();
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
    return this.calls.entered(() => {
      const result = evaluate(this, this.api.engine, code);
      if (this.heap.tag(result) === TAG.exception) throw this.errors.uncaught();
      return this.prelude.show(result);
    }, true);
  }

  waiting(): number {
    return this.waits.waiting();
  }

  hasUnawaited(): boolean {
    return (this.kit?.unawaited.list().length ?? 0) > 0;
  }

  memoryBytes(): number {
    return this.runtime.u8.length;
  }

  dispose(): void {
    // The host drops this object, and all of the instance goes with it.
    hurryCollection(this.runtime.memory);
  }
}

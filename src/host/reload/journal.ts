// Notes what a script's top level does, so that a later reload can do only the difference.
import type { Fn } from "../../spec/model.js";
import type { SlotFunction } from "../api.js";
import type { Core } from "../core.js";
import type { HandleEntry } from "../handle-entry.js";
import { HOST_LIMITS } from "../limits.js";
import type { Owner } from "../owner.js";
import type { Copy, Stateful } from "../state/copy.js";
import { type Call, callbacksOf, withInner } from "./call-log.js";
import { withFields } from "./contents.js";
import type { Editor, Witness } from "./editor.js";
import { type Module, Program, Step } from "./program.js";
import type { Replay } from "./replay.js";
import { StartingValues } from "./starting-values.js";

const NONE: readonly never[] = [];

interface Saved {
  readonly modules: readonly (readonly [string, Module])[];
  readonly start: StartingValues;
}

export class Journal implements Witness, Stateful<Saved> {
  readonly program = new Program((file, source) => this.editor.outline(file, source));
  start = new StartingValues();
  /** Files that have changed since the last reload that succeeded. */
  readonly pending = new Set<string>();
  private replay: Replay | undefined;
  private isOpen = false;
  private step: Step | undefined;
  private outer: Call | undefined;
  /** The last call that read a file. */
  private unlogged: Call | undefined;
  private random: Uint8Array | undefined;
  private recalled: Map<number, HandleEntry> | undefined;
  private calls = 0;
  private logged = 0;

  constructor(
    private readonly core: Core,
    private readonly owner: Owner,
    private readonly editorOf: () => Editor | undefined,
  ) {}

  get editor(): Editor {
    return this.editorOf() as Editor;
  }

  save(copy: Copy): Saved {
    copy.fields({ pending: this.pending });
    // One that has not run to its end is the only kind that changes, and a later import begins it anew.
    const modules = [...this.program.modules].filter(([, { text }]) => copy.isBrief || text.source !== undefined);
    return { modules, start: this.start };
  }

  load({ modules, start }: Saved): void {
    [this.program.modules, this.start] = [new Map(modules), start];
  }

  /** Runs a file for the first time, and keeps the values that it starts with. */
  runFirst(work: () => void): void {
    if (this.isOpen) work();
    else this.loadOutermost(work);
  }

  private loadOutermost(work: () => void): void {
    const { things } = this.editor;
    const [shared, files] = [things.scope(""), this.program.files.length];
    if (!this.start.has(shared)) this.start = StartingValues.pristine(things);
    const before = new Map(this.owner.loaded ? [[shared, things.read(shared)]] : []);
    this.watch(work);
    if (this.owner.loaded && this.program.files.length === files) return;
    this.keepStart(this.owner.loaded ? this.start.absorb(things, before) : this.start.anew());
  }

  /** Takes these as the starting values, with all else that the variables and callbacks now lead to. */
  keepStart(start: StartingValues, isFinal = true): void {
    const { things } = this.editor;
    const callbacks = this.program.statementCalls().flatMap((call) => {
      if (call.functions === NONE && call.fn && !call.fn.async) {
        const held = callbacksOf(call);
        if (held.length > 0)
          call.functions = held.map(({ callback, reference }) =>
            callback.active ? things.callback(reference) : undefined,
          );
      }
      return call.functions.filter((thing) => thing !== undefined);
    });
    this.start = start.complete(things, [...this.program.files, ""], callbacks, isFinal);
  }

  /** Notes what `work` does, under the lines that the language names. `replay` answers the calls that it can. */
  watch(work: () => void, replay?: Replay): void {
    const { core, owner, editor } = this;
    const release = core.table.intercept(
      (fn, call) =>
        (...args) =>
          core.calls.current === owner ? this.call(fn, call, args) : call(...args),
    );
    [this.isOpen, this.logged, this.replay] = [true, 0, replay];
    if (this.replay) core.handles.recall = (id) => this.recall(id);
    editor.trace(true);
    try {
      work();
    } catch (error) {
      if (owner.canRun) editor.trace(false);
      throw error;
    } finally {
      [this.isOpen, this.step, this.outer] = [false, undefined, undefined];
      core.handles.recall = this.recalled = this.replay = undefined;
      release();
    }
    editor.trace(false);
  }

  loaded(file: string, source: string): void {
    if (!this.isOpen) return;
    const { modules } = this.program;
    const module = this.program.module(file);
    const { text } = module;
    text.source ??= source;
    modules.delete(file);
    modules.set(file, text.source === source ? module : { text: { file, source }, steps: new Map() });
  }

  at(file: string, line: number): void {
    if (!this.isOpen) return;
    const { text, steps } = this.program.module(file);
    const first = text.outline ? (this.program.statementAt(file, line)?.line ?? line) : line;
    this.step = steps.get(first);
    if (this.step) return;
    const random = this.editor.randomState();
    if (!this.random || !isSame(this.random, random)) this.random = random.slice();
    this.step = new Step(this.random);
    steps.set(first, this.step);
  }

  ran(file: string, line: number): void {
    if (this.step) this.program.noteRun(this.step, file, line);
  }

  wentOn(file: string): void {
    const { things } = this.editor;
    const scope = things.scope(file);
    const start = this.start.contents.get(scope);
    if (this.isOpen || !start) return;
    const now = things.read(scope);
    const gained = [...now.fields.keys()].filter((key) => !start.fields.has(key));
    this.keepStart(this.start.with(new Map([[scope, { ...start, fields: withFields(start, now, gained) }]])), false);
  }

  usedState(): void {
    if (this.step) this.step.usesState = true;
  }

  /** The call that reads a data file is never answered from the log. */
  read(file: string): void {
    this.step?.dataFiles.add(file);
    this.program.dataFiles.add(file);
    if (this.outer && this.outer.inner.length === 0) this.unlogged = this.outer;
  }

  consulted(file: string): void {
    this.step?.dataFiles.add(file);
    this.program.dataFiles.add(file);
    if (!this.outer) return;
    this.outer.files ??= new Set();
    this.outer.files.add(file);
  }

  /** A line that a statement logs again is left out. */
  log(message: string, write: () => void): void {
    this.call(undefined, write, [message]);
  }

  drawn<T>(draw: () => T): T {
    return this.call(undefined, draw, []) as T;
  }

  /** A handle that the top level was given. The game may have ended it since. */
  private recall(id: number): HandleEntry | undefined {
    this.recalled ??= new Map(
      [...this.program.statementCalls(), ...(this.replay?.all ?? [])].flatMap(({ result }) =>
        [result].flat().flatMap((each): [number, HandleEntry][] => {
          const entry = Object(each) === each ? this.core.handles.entryOf(each as object) : undefined;
          return entry ? [[entry.id, entry]] : [];
        }),
      ),
    );
    return this.recalled.get(id);
  }

  private call(fn: Fn | undefined, code: SlotFunction, args: unknown[]): unknown {
    const { step, outer, core, owner } = this;
    if (!step) return code(...args);
    const call: Call = {
      number: ++this.calls,
      fn,
      args,
      result: undefined,
      origin: {},
      made: NONE,
      inner: [],
      functions: NONE,
    };
    const callbacks = callbacksOf(call);
    for (const registration of callbacks) registration.origin = call.origin;
    const make = (): void => {
      const firstId = core.handles.nextId;
      this.outer = call;
      try {
        call.result = code(...args);
      } finally {
        this.outer = outer;
      }
      if (core.handles.nextId === firstId) return;
      const entries = Array.from({ length: core.handles.nextId - firstId }, (_, index) =>
        core.handles.live.get(firstId + index),
      );
      const inner = new Set(withInner(call.inner).flatMap(({ made }) => made));
      call.made = entries.filter((entry): entry is HandleEntry => entry?.owner === owner && !inner.has(entry));
    };
    let logged = call;
    if (this.replay) logged = this.replay.answer(call, make, this.pending);
    else make();
    for (const file of logged.files ?? NONE) step.dataFiles.add(file);
    const isNeeded = callbacks.length > 0 || logged.made.length > 0 || this.logged++ < HOST_LIMITS.loggedCallsPerLoad;
    if (isNeeded && this.unlogged !== call) (outer?.inner ?? step.calls).push(logged);
    return logged.result;
  }
}

/** Python's random numbers have 2,500 bytes of state, and a library has thousands of lines. */
function isSame(a: Uint8Array, b: Uint8Array): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

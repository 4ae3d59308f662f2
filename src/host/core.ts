// What all the scripts of one host share.
import type { Fn } from "../spec/model.js";
import type { Api, BindContext } from "./api.js";
import { CallTable } from "./call-table.js";
import type { Registration } from "./callback.js";
import type { Monitor } from "./debug/monitor.js";
import { asScriptError, type ScriptError } from "./errors.js";
import { Handles } from "./handles.js";
import { HOST_LIMITS } from "./limits.js";
import { ErrorLog, type LogEntry, type LogLevel, rationLine } from "./log.js";
import { Calls, type Owner } from "./owner.js";
import type { Folder } from "./platform.js";
import type { Amend } from "./reload/call-log.js";
import { Script } from "./script.js";
import { ScriptFolder } from "./script-folder.js";
import type { Stateful } from "./state/copy.js";
import { State } from "./state/state.js";
import { Transactions } from "./state/transactions.js";
import { Tenure } from "./tenure.js";

/** "keep" changes what was edited and nothing else. "rerun" runs the whole top level again. */
export type ReloadRule = "keep" | "rerun";

export interface CoreOptions {
  folder: Folder;
  seed: number;
  stepsPerSecond: number;
  /** See `ScriptLink.shortLived`. */
  shortLived: boolean;
  reload: ReloadRule;
  monitor?: Monitor | undefined;
  onLog(entry: LogEntry): void;
  onError(error: ScriptError): void;
}

/** Times work. Each method runs `work` once, and gives its result. */
export interface Tracer {
  frame(work: () => void): void;
  phase(name: string, work: () => void): void;
  callback(registration: Registration, work: () => unknown): unknown;
}

export class Core implements BindContext {
  readonly calls = new Calls();
  readonly state = new State();
  readonly transactions = new Transactions(this.state);
  readonly handles = new Handles(this.transactions, this.state);
  readonly table = new CallTable(this.handles);
  readonly tenure: Tenure = new Tenure(this);
  readonly errors: ErrorLog;
  /** What a script sees that has no folder of its own. */
  readonly wholeFolder: ScriptFolder;
  /** Every script and plugin that is loaded or loading. */
  readonly owners = new Set<Owner>();
  /** For functions whose result can follow an edit to their arguments. */
  readonly amends = new Map<Fn, Amend>();
  /** Each runs inside a reload's transaction, before any statement runs again. */
  readonly beforeReload: ((script: Script) => void)[] = [];
  frame = 0;
  inFrame = false;
  registrations = 0;
  tracer: Tracer | undefined;
  /** The errors that wait for a load to succeed. */
  private readonly waiting = this.state.keep({ errors: 0 });
  private heldLog: LogEntry[] | undefined;
  private readonly evictions: ((owner: Owner) => void)[] = [];
  private readonly disposers: (() => void)[] = [];

  constructor(readonly options: CoreOptions) {
    this.errors = new ErrorLog(options.onError);
    this.wholeFolder = new ScriptFolder(options.folder);
    // A load that fails leaves its errors, and uses no number twice.
    this.state.addForSnapshots({
      save: (copy) => {
        copy.fields<Core>(this, ["frame", "registrations", "owners"]);
        copy.members([this.errors, this.handles]);
      },
    });
  }

  get script(): string | undefined {
    return this.calls.current?.name;
  }

  /** Seconds of game time at the start of this frame. */
  get time(): number {
    return this.frame / this.options.stepsPerSecond;
  }

  /** Adds to the call table, also for scripts that are running. */
  addApi(api: Api): void {
    const knownTypes = this.table.types.length;
    this.table.add(api, this);
    const types = this.table.types.slice(knownTypes);
    for (const owner of this.owners) if (owner instanceof Script) owner.extend(api.spec.interfaces, types);
  }

  log(message: string, level: LogLevel = "info", owner = this.calls.current): void {
    const line = owner ? rationLine(owner, level, message) : ([level, message] as const);
    if (!line) return;
    const entry = { level: line[0], message: line[1], script: owner?.name, frame: this.frame };
    if (this.heldLog) this.heldLog.push(entry);
    else this.options.onLog(entry);
  }

  /** Keeps back what is logged, for work that may be rolled back and done again. */
  holdLog(): { end(isWanted: boolean): void } {
    const held: LogEntry[] = [];
    this.heldLog = held;
    return {
      end: (isWanted) => {
        this.heldLog = undefined;
        if (isWanted) for (const entry of held) this.options.onLog(entry);
      },
    };
  }

  /** While a script loads, the error waits for that to succeed. */
  report(error: ScriptError): void {
    if (this.waiting.errors >= HOST_LIMITS.errorsPerLoad) return;
    this.waiting.errors++;
    this.transactions.afterCommit(() => {
      this.waiting.errors--;
      this.errors.report(error);
    });
  }

  own(object: object, dispose?: () => void): void {
    this.tenure.own(object, dispose);
  }

  /** The same for one of the engine's objects, which is saved with its handle. Without an owner, it is the game's. */
  ownStateful(object: Stateful, owner: Owner | undefined, dispose: () => void): void {
    this.transactions.began(object);
    this.handles.own(object, owner, dispose).stateful = object;
  }

  lend<T extends object>(object: T): T {
    this.tenure.lend(object);
    return object;
  }

  release(object: object): void {
    this.handles.release(object);
  }

  onRollback(undo: () => void): void {
    this.transactions.onRollback(undo);
  }

  afterCommit(action: () => void): void {
    this.transactions.afterCommit(action);
  }

  onDispose(action: () => void): void {
    this.disposers.push(action);
  }

  /** `action` runs for each owner that ends, perhaps more than once. */
  onEvict(action: (owner: Owner) => void): void {
    this.evictions.push(action);
  }

  cleanUp(action: () => void, script = "<host>"): void {
    try {
      action();
    } catch (error) {
      this.errors.report(asScriptError(error, script));
    }
  }

  /** Ends an owner's callbacks and everything that it made. */
  evict(owner: Owner): void {
    for (const registration of owner.callbacks) registration.cancel();
    for (const entry of [...owner.resources].reverse()) this.handles.dispose(entry);
    for (const action of this.evictions) action(owner);
    this.handles.letGo(owner);
    this.owners.delete(owner);
  }

  dispose(): void {
    this.tenure.dispose();
    for (const action of this.disposers.splice(0).reverse()) action();
    this.handles.clear();
  }
}

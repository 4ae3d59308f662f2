// One running instance of a script: the way in to its sandbox, and the limits on the way.
import type { Fn, Interface, NamedType } from "../spec/model.js";
import { decodeText, EncodingError } from "../spec/text.js";
import type { Failure, Sandbox, ScriptLink, TestKit } from "./bridge.js";
import type { Slot } from "./call-table.js";
import { type Callback, type CallbackSource, Registration } from "./callback.js";
import type { Core } from "./core.js";
import { ScriptWatch } from "./debug/script-watch.js";
import { Halt, messageOf, ScriptError, type ScriptErrorKind, type StackFrame } from "./errors.js";
import { Fuel } from "./fuel.js";
import { fuelledSlot } from "./fuelled-slot.js";
import type { Handles } from "./handles.js";
import { HOST_LIMITS, type Limits, LONG_TIME_FACTOR, MEGABYTE } from "./limits.js";
import type { LogLevel } from "./log.js";
import { now, Owner } from "./owner.js";
import { gamePath } from "./paths.js";
import { permittedSlot } from "./permissions.js";
import { Journal } from "./reload/journal.js";
import { Retry, StartAgain } from "./reload/lessons.js";
import { isCrowd } from "./runtime/crowds.js";
import { ScriptErrors } from "./script-errors.js";
import { ScriptFolder } from "./script-folder.js";
import type { ScriptSettings } from "./script-settings.js";
import { Sources } from "./sources.js";
import type { Copy, Stateful } from "./state/copy.js";
import { Stopwatch } from "./stopwatch.js";
import { BadValue } from "./values/bad-value.js";
import type { Caller } from "./values/values.js";

/** Engine calls between two looks at the clock. The meter cannot see the time that they take. */
const CALLS_PER_CHECK = 64;
/** After a call into another script that took this long, the next engine call looks at the clock. */
const LONG_CALL_MS = 1;

type Saved = Readonly<Pick<Script, "sandbox" | "stopped">>;

export class Script extends Owner implements ScriptLink, Stateful<Saved> {
  sandbox: Sandbox | undefined;
  /** Why it was stopped, if it was. */
  stopped: ScriptError | undefined;
  /** Its file, in the game's folder. */
  readonly path: string;
  readonly folder: ScriptFolder;
  /** Its file, in `folder`. */
  readonly file: string;
  readonly sources: Sources;
  readonly discardedDefaults = new Set<number>();
  readonly handles: Handles;
  readonly seed: number;
  readonly inCrowd: boolean;
  readonly journal: Journal | undefined;
  readonly fuel: Fuel | undefined;
  readonly debug: ScriptWatch | undefined;
  /** The fuel that it has used since the frame began. */
  frameFuel = 0;
  credit = CALLS_PER_CHECK;

  private depth = 0;
  private readonly stopwatch: Stopwatch;
  private readonly errors: ScriptErrors = new ScriptErrors(this);
  private readonly records = new Map<object, object>();
  /** A thunk is made once for each slot. */
  private readonly fuelledSlots = new WeakMap<Slot, Slot>();
  /** A snapshot may bring its sandbox back, so that is only disposed with the host. */
  private isInSnapshot = false;

  constructor(
    private readonly core: Core,
    name: string,
    rank: number,
    /** See `needsNewInstance`. */
    public settings: ScriptSettings,
  ) {
    super(name, rank);
    this.handles = core.handles;
    this.stopwatch = new Stopwatch(this, core.calls);
    if (Number.isFinite(settings.limits.fuel)) this.fuel = new Fuel();
    this.inCrowd = isCrowd(core.owners.size);
    this.seed = seedFor(core.options.seed, name);
    const { path, folder } = settings;
    this.path = path;
    this.folder = folder ? new ScriptFolder(core.options.folder, folder) : core.wholeFolder;
    this.file = this.folder.inner(path) as string;
    this.sources = new Sources(this.folder);
    this.sources.add(this.file);
    if (core.options.reload === "keep") this.journal = new Journal(core, this, () => this.sandbox?.editor);
    const { monitor } = core.options;
    this.debug = monitor && new ScriptWatch(monitor, this, core.calls, this.errors);
  }

  override get guest(): string | undefined {
    return this.settings.guest;
  }

  override get share(): number {
    return this.settings.limits.share;
  }

  get limits(): Required<Limits> {
    return this.settings.limits;
  }

  override get handleQuota(): number {
    return this.limits.handles;
  }

  get testKit(): TestKit | undefined {
    return this.settings.testKit;
  }

  get interfaces(): readonly Interface[] {
    return this.core.table.interfaces;
  }

  get types(): readonly NamedType[] {
    return this.core.table.types;
  }

  get shortLived(): boolean {
    return this.core.options.shortLived;
  }

  get time(): number {
    return this.core.time;
  }

  /** The sandbox, if it is safe to call. */
  get live(): Sandbox | undefined {
    return this.stopped ? undefined : this.sandbox;
  }

  override get canRun(): boolean {
    return this.live !== undefined;
  }

  // Entering

  invoke(source: CallbackSource, reference: number, args: readonly unknown[]): unknown {
    return this.enter(source.call, reference, args);
  }

  /** Runs anything that may run the script's code. */
  use<T>(work: (sandbox: Sandbox) => T): T {
    return this.enter(() => work(this.sandbox as Sandbox), 0, []) as T;
  }

  private enter(work: Caller, reference: number, args: readonly unknown[]): unknown {
    const { calls, transactions } = this.core;
    if (this.stopped) throw this.stopped;
    if (calls.depth >= HOST_LIMITS.callDepth) {
      throw new RangeError(`calls between the host and scripts are nested ${calls.depth} deep, which is the limit`);
    }
    transactions.willChange(this);
    const caller = calls.current;
    if (this.depth++ === 0) this.begin(caller);
    calls.current = this;
    calls.depth++;
    try {
      this.debug?.enter(caller);
      const result = work(reference, args);
      if (this.stopped) throw this.stopped;
      return result;
    } catch (error) {
      throw !this.stopped && (error instanceof Retry || error instanceof StartAgain) ? error : this.classify(error);
    } finally {
      this.debug?.leave();
      calls.current = caller;
      calls.depth--;
      if (--this.depth === 0) this.end(caller);
    }
  }

  /** Runs work that only looks, and leaves no trace of it in the script's memory. */
  unobserved<T>(work: () => T): T {
    return this.core.transactions.rehearse(work);
  }

  private classify(error: unknown): ScriptError {
    if (this.stopped) return this.stopped;
    if (error instanceof ScriptError) return error;
    if (error instanceof BadValue) return this.errors.atRegistration(error.message);
    const overflowed = /call stack|too much recursion/i.test(messageOf(error));
    return this.stop("crash", overflowed ? "its stack overflowed" : `its runtime failed (${messageOf(error)})`, error);
  }

  registeredAt(): StackFrame | undefined {
    const { running } = this.core.calls;
    return running?.owner === this ? running.location : undefined;
  }

  override inGame(frame: StackFrame | undefined): StackFrame {
    if (!frame) return { file: this.path };
    return this.file === this.path ? frame : { ...frame, file: this.sources.outer(frame.file) };
  }

  // Limits

  private begin(caller: Owner | undefined): void {
    const { calls, inFrame } = this.core;
    this.stopwatch.reset();
    if (!inFrame) this.renewLog();
    else if (!caller && calls.lapOwner !== this) calls.lap(this);
    if (this.fuel) {
      const isOwn = inFrame && !caller && this.usageFor(calls.sender) === this.usage;
      this.fuel.begin(this.limits.fuel, this.loading, isOwn ? this.usage : undefined);
    }
    if (!caller) return;
    const time = now();
    this.stopwatch.elapsedMs(time);
    if (caller instanceof Script) caller.stopwatch.elapsedMs(time);
  }

  private end(caller: Owner | undefined): void {
    this.errors.forget();
    if (this.fuel) this.payFor(this.fuel, caller);
    if (!caller) return;
    const elapsed = this.stopwatch.elapsedMs();
    if (this.core.inFrame) this.frameMs += elapsed;
    if (this.stopped) this.core.calls.refund(elapsed); // its callers are not to blame
    if (elapsed > LONG_CALL_MS && caller instanceof Script) caller.credit = 0;
  }

  /** Charges the call that has just ended to the script that made it, or else to this frame. */
  private payFor(fuel: Fuel, caller: Owner | undefined): void {
    const { calls, inFrame } = this.core;
    fuel.end();
    if (inFrame) this.frameFuel += fuel.steps;
    if (caller instanceof Script && caller.fuel && !this.stopped) {
      caller.fuel.burn(fuel.steps);
      caller.fuel.work += fuel.work;
    }
    if (caller || !inFrame) return;
    const usage = this.usageFor(calls.sender);
    usage.steps += fuel.steps;
    usage.work += fuel.work;
    if (fuel.isPastFrame(usage)) calls.blame(this, `${this.limits.fuel * LONG_TIME_FACTOR} fuel for one frame`);
  }

  override beginFrame(): void {
    super.beginFrame();
    this.frameFuel = 0;
  }

  private excess(): readonly [kind: "time" | "fuel", limit: string] | undefined {
    if (this.depth === 0 || this.debug?.isExempt) return undefined;
    const fuel = this.fuel?.excess();
    if (fuel) return ["fuel", fuel];
    const time = this.stopwatch.excess(this.settings.limits.timeMs);
    return time ? ["time", time] : undefined;
  }

  overdue(): boolean {
    return this.stopped !== undefined || this.excess() !== undefined;
  }

  tick(): boolean {
    const excess = this.stopped ? undefined : this.excess();
    if (excess) this.stop(excess[0], `it ran past its ${excess[0]} limit of ${excess[1]}`);
    const late = this.stopped ? undefined : this.debug?.tick();
    if (late) this.stop("time", late);
    return !this.stopped;
  }

  /** For an engine call. It throws `Halt` if the script cannot pay. */
  burn(steps: number): void {
    if (this.fuel && !this.fuel.burn(steps)) this.checkCall();
  }

  checkCall(): void {
    this.credit = CALLS_PER_CHECK;
    if (this.loading && this.core.transactions.size > HOST_LIMITS.stepsPerLoad) {
      this.stop("memory", "its top level changed more than the host can undo. Move that work into a callback");
    }
    if (!this.tick()) this.halt();
  }

  refund(ms: number): void {
    this.core.calls.refund(ms);
  }

  claimMemory(bytes: number): void {
    if (bytes <= this.limits.memoryMb * MEGABYTE) return;
    this.stop("memory", `it ran out of memory, past its memory limit of ${this.limits.memoryMb} MB`);
    this.halt();
  }

  private halt(): never {
    this.credit = 0;
    throw new Halt(`${this.name} has been stopped`);
  }

  private stop(kind: ScriptErrorKind, why: string, cause?: unknown): ScriptError {
    if (this.stopped) return this.stopped;
    const explain = (frames: StackFrame[]): ScriptError =>
      this.errors.at(frames, `${this.name} was stopped: ${why}`, kind, cause);
    this.stopped = explain([]);
    try {
      this.stopped = explain(this.sandbox?.frames() ?? []);
    } catch {
      // A torn instance may not know its line.
    }
    const error = this.stopped;
    this.credit = 0;
    for (const registration of this.callbacks) registration.cancel();
    this.core.transactions.afterCommit(() => {
      this.close();
      this.core.errors.report(error);
    });
    return error;
  }

  close(isHostEnding = false): void {
    this.stopped ??= new ScriptError(`${this.name} has been unloaded`, this.name);
    this.credit = 0;
    if (isHostEnding || !this.isInSnapshot) this.sandbox?.dispose();
    this.sandbox = undefined;
  }

  // State

  /** What a feature keeps for this guest alone. `make` gives the first record, and is its key. It is saved as by `Copy.fields`. */
  record<Record extends object>(make: (script: Script) => Record): Record {
    if (!this.records.has(make)) this.records.set(make, make(this));
    return this.records.get(make) as Record;
  }

  save(copy: Copy): Saved {
    const { sandbox, stopped, live, journal } = this;
    this.saveOwned(copy);
    this.isInSnapshot ||= !copy.isBrief;
    copy.add(this.sources);
    if (this.guest !== undefined) copy.fields({ records: this.records });
    for (const record of this.records.values()) copy.fields(record);
    if (live) copy.add(live);
    if (live && journal) copy.add(journal);
    return { sandbox, stopped };
  }

  load(saved: Saved): void {
    Object.assign(this, saved);
    this.debug?.rewound();
  }

  // Errors

  failure(error: unknown, functionName: string): Failure {
    if (error instanceof WebAssembly.RuntimeError && this.core.calls.current === this) this.classify(error);
    if (this.stopped) this.halt();
    this.credit = 0; // finding the fault, or the words for it, may have taken long
    return this.errors.wordsFor(error, functionName);
  }

  error(message: string, frames: readonly StackFrame[], cause?: unknown): ScriptError {
    return this.errors.uncaught(message, frames, cause);
  }

  /** For a failure to load it that came from none of its lines. */
  asError(cause: unknown): ScriptError {
    return cause instanceof ScriptError ? cause : this.errors.at([], messageOf(cause), "error", cause);
  }

  report(error: ScriptError): void {
    this.core.report(error);
  }

  // What the bridge asks of the host, and the host of the bridge

  slot(fn: Fn): Slot {
    const slot = permittedSlot(this.core.table.slot(fn), this.name, this.settings.permissions);
    if (!this.fuel) return slot;
    const fuelled = this.fuelledSlots.get(slot) ?? fuelledSlot(slot, this.handles, (steps) => this.burn(steps));
    this.fuelledSlots.set(slot, fuelled);
    return fuelled;
  }

  openCallback(source: CallbackSource, reference: number): Callback {
    const location = source.type.lifetime === "borrowed" ? undefined : this.live?.location();
    return new Registration(this.core, this, source, reference, location).callback;
  }

  readSource(path: string): string | undefined {
    const file = gamePath(path);
    this.sources.add(file);
    const bytes = this.folder.read(file, HOST_LIMITS.sourceBytes);
    try {
      return bytes && decodeText(bytes, file);
    } catch (error) {
      throw error instanceof EncodingError
        ? new ScriptError(error.message, this.name, [this.inGame({ file, line: error.line })])
        : error;
    }
  }

  /** Only the rule "keep" knows the text that is running. */
  runsVersionOnDisk(path: string): boolean {
    const file = this.folder.inner(path) ?? "";
    const program = this.live && this.journal?.program;
    const running = program && !program.dataFiles.has(file) ? program.modules.get(file)?.text.source : undefined;
    try {
      return running !== undefined && running === this.readSource(file);
    } catch {
      return false; // the reload reports it
    }
  }

  readBytes(path: string): Uint8Array | undefined {
    const file = gamePath(path);
    if (this.journal || !this.loading) this.noteRead(file);
    return this.folder.read(file, HOST_LIMITS.sourceBytes);
  }

  /** As `dependOn`, for a file whose content it takes. Outside a top level, a change then gets a notice. */
  noteRead(file: string): void {
    if (this.loading) this.dependOn(file);
    else this.sources.addLate(file);
  }

  /** If its top level is running, a change to this file will reload it. */
  dependOn(file: string): void {
    if (!this.loading || file.length > HOST_LIMITS.pathCharacters) return;
    this.journal?.read(file);
    this.sources.add(file);
  }

  /** The same for a call that gives what an asset holds of this file. Until that changes, the log may answer it. */
  consult(file: string): void {
    if (!this.loading) return;
    this.journal?.consulted(file);
    this.sources.add(file);
  }

  fileKind(path: string): "file" | "folder" | undefined {
    const file = gamePath(path);
    this.sources.add(file);
    return this.folder.kind(file);
  }

  listFolder(path: string): string[] {
    const folder = gamePath(path);
    const names = this.folder.list(folder);
    if (this.loading) this.dependOn(this.sources.addListing(folder, names));
    return names;
  }

  asTopLevel(work: () => void): void {
    const { loading, journal, fuel } = this;
    this.loading = true;
    try {
      if (journal && fuel) fuel.apart((counted) => journal.runFirst(() => counted(work)));
      else if (journal) journal.runFirst(work);
      else work();
    } finally {
      this.loading = loading;
    }
  }

  log(level: LogLevel, message: string): void {
    if (this.stopped) return;
    if (this.loading && this.journal) this.journal.log(message, () => this.core.log(message, level, this));
    else this.core.log(message, level, this);
  }

  discardDefault(handle: number): void {
    if (this.loading) this.discardedDefaults.add(handle);
  }

  release(reference: number): void {
    this.live?.release(reference);
  }

  sameFunction(a: number, b: number): boolean {
    return this.live?.sameFunction(a, b) ?? false;
  }

  forget(handle: number): void {
    this.live?.forget(handle);
  }

  /** A rollback takes the new interfaces out of the sandbox's memory, but not out of the table. */
  extend(interfaces: readonly Interface[], types: readonly NamedType[]): void {
    const extend = (): void => this.live?.extend(interfaces, types);
    extend();
    this.core.transactions.afterRollback(extend);
  }
}

/** FNV-1a, so that each script gets its own sequence from the game's one seed. */
function seedFor(seed: number, name: string): number {
  let hash = 0x811c9dc5;
  for (const character of `${seed}:${name}`) hash = Math.imul(hash ^ (character.codePointAt(0) as number), 0x01000193);
  return hash >>> 0;
}

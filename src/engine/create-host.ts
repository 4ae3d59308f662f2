// The Host that embedders get.
import type { Data } from "../host/data.js";
import { asScriptError, ScriptError } from "../host/errors.js";
import { gamePath } from "../host/paths.js";
import type { ReloadReport } from "../host/reload/report.js";
import type { Script } from "../host/script.js";
import type { Snapshot } from "../host/state/snapshots.js";
import { didYouMean } from "../spec/suggest.js";
import { copyData } from "./copy-data.js";
import type { Picture } from "./drawing/surface.js";
import { Engine } from "./engine.js";
import { GivenFiles } from "./given-files.js";
import type { CallbackInfo, Host, HostStats, ReloadResult } from "./host.js";
import type { InputEvent } from "./input/input-event.js";
import { callbacksOf, statsOf, withHandleNames } from "./inspect.js";
import {
  checkHostOptions,
  checkScriptName,
  checkText,
  checkWhole,
  type HostOptions,
  type LoadOptions,
} from "./options.js";

/** Makes a host with no scripts yet. The caller owns it, and ends it with `dispose`. */
export async function createHost(options: HostOptions = {}): Promise<Host> {
  checkHostOptions(options);
  return new EngineHost(new Engine(options));
}

/** @internal */
export class EngineHost implements Host {
  private disposed = false;
  /** Loads take turns, so that scripts run in the order in which they were asked for. */
  private queue: Promise<unknown> = Promise.resolve();
  /** The scripts whose last save did not load. */
  private readonly refused = new WeakSet<Script>();

  constructor(readonly engine: Engine) {}

  get frame(): number {
    return this.engine.core.frame;
  }

  get seed(): number {
    return this.engine.core.options.seed;
  }

  get quitting(): boolean {
    return this.engine.loop.quitting;
  }

  get errors(): readonly ScriptError[] {
    return this.engine.core.errors.all;
  }

  get screen(): Picture {
    const { width, height, pixels } = this.engine.features.screen;
    return { width, height, pixels };
  }

  get sound(): Float32Array {
    return this.engine.features.mixer.samples;
  }

  load(path: string, options: LoadOptions = {}): Promise<void> {
    return this.inTurn(async () => {
      const file = gamePath(checkText("path", path));
      const name = options.name === undefined ? file : checkScriptName(options.name);
      if (this.engine.scripts.find(name)?.live) throw new Error(`${name} is loaded already. Use reload or restart.`);
      const unseen = this.files?.kind(file) ? undefined : this.files?.unseenChange([file]);
      if (unseen) throw unseen;
      await this.engine.scripts.start(name, this.engine.settingsFor(file, options));
    });
  }

  loadPlugin(name: string): Promise<void> {
    return this.inTurn(async () => this.engine.features.apis.plugins.load(checkText("name", name)));
  }

  setFile(path: string, content: string | Uint8Array | undefined): void {
    this.checkOpen();
    if (!this.files) throw new Error("setFile is for a host that was made from `files`. Save the file in its folder.");
    this.files.set(gamePath(checkText("path", path)), content);
  }

  async reload(path: string): Promise<ReloadResult> {
    const named = this.engine.scripts.find(checkText("path", path));
    if (named && named.path !== path) return this.reloadAlone(path);
    const file = gamePath(path);
    const users = this.engine.scripts.all.filter(({ sources }) => sources.has(file));
    const unseen = this.files?.unseenChange([file, ...users.flatMap(({ sources }) => [...sources])]);
    if (unseen) return { ok: false, error: unseen };
    const outcomes = await this.takeChanges([file]);
    if (outcomes.length > 0) return firstFailure(outcomes);
    const names = this.engine.scripts.all.map(({ name }) => name);
    return {
      ok: false,
      error: new ScriptError(`Nothing that is loaded uses "${file}".${didYouMean(file, names)}`, file),
    };
  }

  private reloadAlone(name: string): Promise<ReloadResult> {
    return this.inTurn(async () => {
      const script = this.script(name);
      const unseen = this.files?.unseenChange([...script.sources]);
      if (unseen) return { ok: false, error: unseen };
      return firstFailure(await this.reloadScripts([script], [...script.sources]));
    });
  }

  private async reloadScripts(users: Script[], files: readonly string[]): Promise<Outcome[]> {
    const outcomes = await forEachScript(users, (script) => this.engine.scripts.reload(script, files));
    for (const [index, script] of users.entries()) {
      if (outcomes[index]?.error) this.refused.add(script);
      else this.refused.delete(script);
    }
    return outcomes;
  }

  /** Reloads each asset among these files, and once each script that uses any of them. */
  takeChanges(paths: readonly string[], mayBeKnown = false): Promise<Outcome[]> {
    return this.inTurn(async () => {
      const files = paths.map(gamePath);
      const { scripts, assetReloaders } = this.engine;
      const assets = files.flatMap((name): Outcome[] => {
        try {
          return assetReloaders.map((reload) => reload(name)).includes(true) ? [{ name }] : [];
        } catch (cause) {
          return [{ name, error: asScriptError(cause, name) }];
        }
      });
      const undamaged = files.filter((file) => !assets.some(({ name, error }) => error && name === file));
      const retried = this.forgive(undamaged);
      // A watcher can hear of a new file after a reload has already imported it.
      const isNews = (script: Script, file: string): boolean =>
        script.sources.changedListings(file).length > 0 ||
        (script.sources.has(file) && !(mayBeKnown && !this.refused.has(script) && script.runsVersionOnDisk(file)));
      const users = scripts.all.filter((each) => retried.includes(each) || files.some((file) => isNews(each, file)));
      return this.tellScripts(undamaged, [...assets, ...(await this.reloadScripts(users, files))]);
    });
  }

  /** Runs `files.on_change`, and adds what the scripts that read these files in a callback make of them. */
  private tellScripts(files: readonly string[], outcomes: Outcome[]): Outcome[] {
    const { scripts, features } = this.engine;
    for (const name of files) {
      const isWatched = features.fileChanges.isWatched(name);
      const notes = features.fileChanges.notesFor(name, scripts.all);
      features.fileChanges.tell(name);
      const at = outcomes.findIndex((outcome) => outcome.name === name);
      const known = outcomes[at];
      const report = { changed: known?.report?.changed ?? [], notes: [...(known?.report?.notes ?? []), ...notes] };
      if (notes.length > 0 && known) outcomes[at] = { ...known, report };
      else if (notes.length > 0) outcomes.push({ name, report, isUnheard: !isWatched });
      else if (isWatched && !known) outcomes.push({ name });
    }
    return outcomes;
  }

  /**
   * A new image or sound may mend the errors of the scripts that use it. Those that it does not mend come again.
   * Gives the scripts that have to load again to find out.
   */
  private forgive(files: readonly string[]): Script[] {
    const { scripts, assetUsers, core } = this.engine;
    const users = scripts.all.filter(({ name }) => files.some((file) => assetUsers.get(file)?.has(name)));
    for (const { name, live } of users) if (live) core.errors.clear(name);
    return users.filter((script) => !script.loaded || this.refused.has(script));
  }

  restart(name?: string): Promise<ReloadResult> {
    return this.inTurn(async () => {
      const { scripts, loop } = this.engine;
      const chosen = name === undefined ? scripts.all : [this.script(name)];
      const unseen = this.files?.unseenChange(chosen.flatMap(({ sources }) => [...sources]));
      if (unseen) return { ok: false, error: unseen };
      for (const script of chosen) scripts.end(script);
      loop.quitting = false;
      return firstFailure(
        await forEachScript(chosen, async ({ name, settings }) => void (await scripts.start(name, settings))),
      );
    });
  }

  unload(name: string): void {
    this.engine.scripts.unload(this.script(name));
  }

  step(frames = 1): void {
    this.checkOpen();
    checkWhole("frames", frames, 0, Number.MAX_SAFE_INTEGER);
    const { loop } = this.engine;
    for (let left = frames; left > 0 && !loop.quitting && !this.disposed; left--) loop.step();
  }

  resume(): void {
    this.checkOpen();
    this.engine.loop.quitting = false;
  }

  snapshot(): Snapshot {
    this.checkOpen();
    return this.engine.snapshots.take();
  }

  restore(snapshot: Snapshot): Promise<void> {
    return this.inTurn(async () => this.engine.snapshots.restore(snapshot));
  }

  input(event: InputEvent): void {
    this.checkOpen();
    this.engine.features.input.send(event);
  }

  emit(name: string, payload: Data = null): void {
    this.checkOpen();
    this.engine.features.apis.events.emit(checkText("name", name), copyData(payload, "payload"));
  }

  call(service: string, request: Data = null): Data {
    this.checkOpen();
    const { core, features } = this.engine;
    return core.calls.asCaller(() => features.apis.services.call(service, request));
  }

  evaluate(name: string, code: string): string {
    checkText("code", code);
    return this.script(name).use((sandbox) => sandbox.evaluate(code));
  }

  state(name: string): Data {
    const script = this.script(name);
    return withHandleNames(
      this.engine.core,
      script.use((sandbox) => sandbox.state()),
    );
  }

  stats(): HostStats {
    return statsOf(this.engine);
  }

  callbacks(): CallbackInfo[] {
    return callbacksOf(this.engine);
  }

  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    try {
      this.engine.scripts.dispose();
    } finally {
      this.engine.core.dispose();
    }
  }

  private get files(): GivenFiles | undefined {
    const { folder } = this.engine.core.options;
    return folder instanceof GivenFiles ? folder : undefined;
  }

  private script(name: string): Script {
    this.checkOpen();
    const { scripts } = this.engine;
    return scripts.find(checkText("path", name)) ?? scripts.get(gamePath(name));
  }

  private checkOpen(): void {
    if (this.disposed) throw new Error("This host has been disposed");
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => {
      this.checkOpen();
      return work();
    });
    this.queue = result.catch(() => undefined);
    return result;
  }
}

/** @internal What came of reloading one script or asset. */
export interface Outcome {
  readonly name: string;
  readonly error?: ScriptError;
  readonly report?: ReloadReport;
  /** Nothing has taken the file in, and the report says why. */
  readonly isUnheard?: boolean;
}

/** One script that fails does not hold up the others. */
async function forEachScript(
  scripts: Script[],
  work: (script: Script) => Promise<ReloadReport | undefined>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const script of scripts) {
    const { name } = script;
    outcomes.push(
      await work(script).then(
        (report) => (report ? { name, report } : { name }),
        (cause) => ({ name, error: asScriptError(cause, name) }),
      ),
    );
  }
  return outcomes;
}

function firstFailure(outcomes: Outcome[]): ReloadResult {
  const error = outcomes.find((outcome) => outcome.error)?.error;
  if (error) return { ok: false, error };
  const reports = outcomes.flatMap(({ report }) => report ?? []);
  const all = (part: keyof ReloadReport): string[] => [...new Set(reports.flatMap((report) => report[part]))];
  return reports.length > 0 ? { ok: true, report: { changed: all("changed"), notes: all("notes") } } : { ok: true };
}

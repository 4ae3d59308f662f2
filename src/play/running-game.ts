// A game under `trestle run`: it outlives errors, follows its files, and can start again.
import type { EngineHost, Outcome } from "../engine/create-host.js";
import { findGame, type Game, type GameOptions, hostFor, loadInto } from "../engine/game.js";
import { ApiModuleError } from "../engine/game-apis.js";
import { MANIFEST_FILE, type Manifest, scriptName } from "../engine/manifest.js";
import type { Monitor } from "../host/debug/monitor.js";
import { asScriptError, ScriptError } from "../host/errors.js";
import type { LogEntry } from "../host/log.js";
import { needsNewInstance } from "../host/script-settings.js";
import { withFreshApis } from "./apis/fresh-apis.js";
import { manifestProblem, namesOf, needsNewHost, ruleOf, same } from "./manifest-changes.js";
import type { Watcher } from "./watch.js";

const API_RESTART = "The game started again, since its API has changed.";

export type GameEvent =
  /** A new host, with nothing loaded yet: the first one, or one that replaces it. */
  | { type: "host"; host: EngineHost }
  | { type: "log"; entry: LogEntry }
  | { type: "error"; error: ScriptError }
  /** A script, an asset or game.toml. With an `error`, its old version runs on. */
  | ({ type: "reload" } & Outcome)
  /** The game goes on from an earlier position: the frames from this one on, if any have run, are no part of it. */
  | { type: "cut"; frame: number };

/** What keeps a game's history. Frames and saved files go through it. */
export interface Past {
  /** The running frame has run before. */
  readonly isRepeating: boolean;
  /** The scripts of a new host or a new manifest have loaded. */
  begin(): void;
  step(): void;
  /** It hears also the errors of a repeated frame. */
  raised(error: ScriptError): void;
  takeChanges(paths: readonly string[]): Promise<void>;
  /** Goes to the last frame that was played, if the game is rewound. */
  returnToPresent(): void;
  /** The saved files that the game lacks. The caller takes them in. */
  missingFiles(): string[];
  /** The host is about to be disposed. */
  end(): void;
}

export class RunningGame {
  /** Set it before `start`, if at all. */
  past: Past | undefined;
  /** As `EngineParts.fuel`. Set it before `start`, if at all. */
  fuel: ReadonlyMap<string, number> | undefined;
  /** As `EngineParts.monitor`. Set it before `start`, if at all. */
  monitor: Monitor | undefined;
  private current: EngineHost | undefined;
  private readonly listeners = new Set<(event: GameEvent) => void>();
  private readonly failedReloads = new Map<string, ScriptError>();
  private watcher: Watcher | undefined;
  private changes: Promise<unknown> = Promise.resolve();
  private busy = 0;
  /** The modules that the game's APIs are made of. */
  private readonly apiSources = new Set<string>();
  /** The name under which the last try at a new host failed. Any save may be the cure. */
  private refusedStart: string | undefined;

  /** `options` may be changed until `start`. */
  constructor(
    private readonly path: string,
    public game: Game,
    public options: GameOptions,
  ) {}

  /** Changes when the game restarts. */
  get host(): EngineHost {
    if (!this.current) throw new Error("The game has not started");
    return this.current;
  }

  /** What is wrong now: saves that did not load, and the errors of the running scripts. */
  get problems(): ScriptError[] {
    return [...this.failedReloads.values(), ...this.host.errors];
  }

  /** The running frame has run before, so its sound is not new. Its log and errors are not told again. */
  get isRepeating(): boolean {
    return this.past?.isRepeating ?? false;
  }

  /** Work that takes turns is waiting or under way. */
  get isBusy(): boolean {
    return this.busy > 0;
  }

  /** Gives the function that ends it. */
  listen(listener: (event: GameEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Starts the game from nothing, in a new host. If its APIs cannot start, a game that is running runs on. */
  start(): Promise<void> {
    return this.inTurn(async () => void (await this.replaceHost(this.game)));
  }

  /** Runs one frame, unless scripts are being loaded. Gives whether it did. */
  step(): boolean {
    if (this.isBusy || this.host.quitting) return false;
    (this.past ?? this.host).step();
    return true;
  }

  /** Call it before `start`. */
  async watch(): Promise<void> {
    const { watchFolder } = await import("./watch.js");
    this.watcher = await watchFolder(this.game.root ?? ".", {
      onChange: (paths) => this.inTurn(() => this.takeChanges(paths)),
      onError: (error) => this.tell({ type: "error", error: asScriptError(error, this.path) }),
      isNeeded: (path) =>
        path === MANIFEST_FILE ||
        this.isOfApis(path) ||
        Boolean(this.current?.engine.scripts.all.some(({ sources }) => sources.has(path) || sources.wasReadLate(path))),
    });
  }

  async close(): Promise<void> {
    await this.watcher?.close();
    await this.changes;
    this.endHost();
  }

  /** Runs work between frames, once what was asked for before it is done. */
  inTurn<T>(work: () => Promise<T> | T): Promise<T> {
    this.busy++;
    const done = this.changes.then(work).finally(() => this.busy--);
    this.changes = done.catch(() => undefined);
    return done;
  }

  /** Takes in files at once, so call it in a turn. With `mayBeKnown`, a text that is running reloads nothing. */
  async reload(paths: readonly string[], mayBeKnown = true): Promise<Outcome[]> {
    const outcomes = await this.host.takeChanges(paths, mayBeKnown);
    for (const outcome of outcomes) this.tellOutcome(outcome);
    return outcomes;
  }

  tell(event: GameEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** In the present, so that `on_shutdown` does not save an earlier game over a later one. */
  private endHost(): void {
    this.past?.returnToPresent();
    this.past?.end();
    this.current?.dispose();
  }

  /** Gives whether it did. */
  private async replaceHost(found: Game): Promise<boolean> {
    const earlyLog: LogEntry[] = [];
    let host: EngineHost | undefined;
    try {
      const game = await withFreshApis(found, this.apiSources);
      host = hostFor(
        game,
        {
          ...this.options,
          // Both rules play alike, and "keep" costs time as a script loads.
          reload: this.watcher ? ruleOf(game.manifest) : "rerun",
          onLog: (entry) => (host ? this.isRepeating || this.tell({ type: "log", entry }) : earlyLog.push(entry)),
          onError: (error) => {
            this.past?.raised(error);
            if (!this.isRepeating) this.tell({ type: "error", error });
          },
        },
        { fuel: this.fuel, monitor: this.monitor },
      );
      this.endHost();
      [this.game, this.current] = [game, host];
    } catch (cause) {
      if (!this.current || host) throw cause;
      this.refuseStart(cause, found.manifest.apis?.[0] ?? MANIFEST_FILE);
      return false;
    }
    this.failedReloads.clear();
    this.refusedStart = undefined;
    refuseBlindRewinds(host, this.game);
    this.tell({ type: "host", host });
    for (const entry of earlyLog) this.tell({ type: "log", entry });
    await loadInto(host, this.game.manifest, this.options);
    this.past?.begin();
    return true;
  }

  private refuseStart(cause: unknown, name: string): void {
    const error =
      cause instanceof ApiModuleError
        ? new ScriptError(cause.problem, name, [{ file: cause.path, line: cause.line }])
        : asScriptError(cause, name);
    if (this.refusedStart !== undefined) this.failedReloads.delete(this.refusedStart);
    this.refusedStart = name;
    this.tellOutcome({ name, error });
  }

  /** No hook sees what a module reads, so each spec and lock in the folder counts. */
  private isOfApis(path: string): boolean {
    const { apis } = this.game.manifest;
    return apis !== undefined && (apis.includes(path) || this.apiSources.has(path) || /\.(idl|lock)$/.test(path));
  }

  /** The manifest and the APIs come first, so that no script reloads only to be unloaded or started again. */
  private async takeChanges(paths: string[]): Promise<void> {
    const ofApis = paths.find((path) => this.isOfApis(path)) ?? this.refusedStart;
    // Without a game.toml, a main script that comes or goes changes the game too.
    if (ofApis === undefined && !paths.some((path) => path === MANIFEST_FILE || /^main\.\w+$/.test(path))) {
      await this.takeFiles(paths);
      return;
    }
    const before = this.game.manifest;
    const unreloaded = [...paths];
    try {
      const found = await findGame(this.path);
      const after = found.manifest;
      const isSame = same(before, after);
      if (ofApis !== undefined || needsNewHost(before, after)) {
        if (!(await this.replaceHost(found))) return await this.takeFiles(unreloaded.splice(0));
        if (ofApis !== undefined) this.tellOutcome({ name: ofApis, report: { changed: [], notes: [API_RESTART] } });
      } else {
        this.game = { ...this.game, ...found };
        if (isSame) await this.takeFiles(unreloaded.splice(0));
        else await this.followManifest(before, after, unreloaded.splice(0));
      }
      if (!isSame || this.failedReloads.has(MANIFEST_FILE)) this.tellOutcome({ name: MANIFEST_FILE });
    } catch (cause) {
      await this.takeFiles(unreloaded);
      this.tellOutcome({ name: MANIFEST_FILE, error: manifestProblem(cause) });
    }
  }

  private async takeFiles(paths: string[]): Promise<void> {
    await (this.past ? this.past.takeChanges(paths) : this.reload(paths));
  }

  private async followManifest(before: Manifest, after: Manifest, paths: string[]): Promise<void> {
    this.past?.returnToPresent();
    const files = new Set([...paths, ...(this.past?.missingFiles() ?? [])]);
    try {
      this.adjustScripts(before, after);
      await this.startScripts(after, await this.reload([...files]));
    } finally {
      this.past?.begin();
    }
  }

  /** Unloads the scripts that have left the manifest, and ends those that cannot take their new settings. */
  private adjustScripts(before: Manifest, after: Manifest): void {
    const { host } = this;
    const { scripts } = host.engine;
    for (const name of namesOf(before).filter((each) => !namesOf(after).includes(each))) {
      if (scripts.find(name)) host.unload(name);
      this.failedReloads.delete(name);
    }
    const staying = after.scripts.flatMap((listed) => {
      const script = scripts.find(scriptName(listed));
      return script ? [{ script, settings: host.engine.settingsFor(listed.path, listed.options) }] : [];
    });
    for (const { script, settings } of staying) {
      if (needsNewInstance(script.settings, settings)) scripts.end(script);
      script.settings = settings;
    }
  }

  /** Starts each script that is not running, unless it has just been `tried`. */
  private async startScripts(manifest: Manifest, tried: Outcome[]): Promise<void> {
    const { host } = this;
    const { scripts } = host.engine;
    for (const name of namesOf(manifest)) {
      const script = scripts.find(name);
      if (!script || script.live || tried.some((outcome) => outcome.name === name)) continue;
      this.tellOutcome({ name, ...(await host.restart(name)) });
    }
    const added = manifest.scripts.filter((listed) => !scripts.find(scriptName(listed)));
    await loadInto(host, { ...manifest, plugins: [], scripts: added }, this.options);
  }

  private tellOutcome(outcome: Outcome): void {
    const { name, error } = outcome;
    if (error) this.failedReloads.set(name, error);
    else this.failedReloads.delete(name);
    this.tell({ type: "reload", ...outcome });
  }
}

/** An API that takes no part in snapshots would stay in the present while the scripts went back. */
function refuseBlindRewinds({ engine: { core } }: EngineHost, { apis = [] }: Game): void {
  const outsider = apis.find(({ spec }) => !core.state.covers(spec));
  if (!outsider) return;
  core.state.addForSnapshots({
    save() {
      throw new Error(
        `the API of ${outsider.interfaces.join(", ")} does not call onSnapshot, so it cannot be rewound.`,
      );
    },
  });
}

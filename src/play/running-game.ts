// A game under `trestle run`: it outlives errors, follows its files, and can start again.
import type { EngineHost, Outcome } from "../engine/create-host.js";
import { findGame, type Game, type GameOptions, hostFor, loadInto } from "../engine/game.js";
import { MANIFEST_FILE, type Manifest, ManifestError } from "../engine/manifest.js";
import { asScriptError, ScriptError } from "../host/errors.js";
import type { LogEntry } from "../host/log.js";
import type { Watcher } from "./watch.js";

export type GameEvent =
  /** A new host, with nothing loaded yet: the first one, or one that replaces it. */
  | { type: "host"; host: EngineHost }
  | { type: "log"; entry: LogEntry }
  | { type: "error"; error: ScriptError }
  /** A script, an asset or game.toml. With an `error`, its old version runs on. */
  | ({ type: "reload" } & Outcome);

export class RunningGame {
  private current: EngineHost | undefined;
  private readonly listeners = new Set<(event: GameEvent) => void>();
  private readonly failedReloads = new Map<string, ScriptError>();
  private watcher: Watcher | undefined;
  private changes: Promise<void> = Promise.resolve();
  private busy = 0;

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

  /** Gives the function that ends it. */
  listen(listener: (event: GameEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Starts the game from nothing, in a new host. */
  start(): Promise<void> {
    return this.inTurn(() => this.replaceHost());
  }

  /** Runs one frame, unless scripts are being loaded. Gives whether it did. */
  step(): boolean {
    if (this.busy > 0 || this.host.quitting) return false;
    this.host.step();
    return true;
  }

  async watch(): Promise<void> {
    const { watchFolder } = await import("./watch.js");
    this.watcher = await watchFolder(
      this.game.root ?? ".",
      (paths) => this.inTurn(() => this.takeChanges(paths)),
      (error) => this.tell({ type: "error", error: asScriptError(error, this.path) }),
    );
  }

  async close(): Promise<void> {
    await this.watcher?.close();
    await this.changes;
    this.current?.dispose();
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.busy++;
    const done = this.changes.then(work).finally(() => this.busy--);
    this.changes = done.catch(() => undefined);
    return done;
  }

  private async replaceHost(): Promise<void> {
    this.current?.dispose();
    this.failedReloads.clear();
    this.current = hostFor(this.game, {
      ...this.options,
      onLog: (entry) => this.tell({ type: "log", entry }),
      onError: (error) => this.tell({ type: "error", error }),
    });
    this.tell({ type: "host", host: this.current });
    await loadInto(this.current, this.game.manifest, this.options);
  }

  private async takeChanges(paths: string[]): Promise<void> {
    for (const outcome of await this.host.takeChanges(paths)) this.tellOutcome(outcome);
    // Without a game.toml, a main script that comes or goes changes the game too.
    if (!paths.some((path) => path === MANIFEST_FILE || /^main\.\w+$/.test(path))) return;
    try {
      const before = this.game.manifest;
      this.game = await findGame(this.path);
      const isSame = same(before, this.game.manifest);
      if (!isSame) await this.follow(before, this.game.manifest);
      if (!isSame || this.failedReloads.has(MANIFEST_FILE)) this.tellOutcome({ name: MANIFEST_FILE });
    } catch (cause) {
      const line = cause instanceof ManifestError ? cause.line : undefined;
      const message = (cause as Error).message.replace(/^game\.toml(:\d+)?: /, "");
      this.tellOutcome({
        name: MANIFEST_FILE,
        error: new ScriptError(message, MANIFEST_FILE, [{ file: MANIFEST_FILE, line }]),
      });
    }
  }

  /** Changes as little as the new manifest needs. A new size, rate, plugin list or order needs a new host. */
  private async follow(before: Manifest, after: Manifest): Promise<void> {
    const [had, has] = [before, after].map(({ scripts }) => scripts.map(({ path }) => path)) as [string[], string[]];
    const staying = had.filter((path) => has.includes(path));
    const frame = ({ width, height, stepsPerSecond, plugins }: Manifest): unknown => [
      width,
      height,
      stepsPerSecond,
      plugins,
    ];
    if (!same(frame(before), frame(after)) || !same(staying, has.slice(0, staying.length))) return this.replaceHost();

    const { host } = this;
    const { scripts } = host.engine;
    for (const path of had.filter((each) => !has.includes(each))) {
      if (scripts.find(path)) host.unload(path);
      this.failedReloads.delete(path);
    }
    for (const { path, options } of after.scripts) {
      const script = scripts.find(path);
      if (!script) continue;
      const { permissions } = script.settings;
      script.settings = host.engine.settingsFor(options);
      if (same(permissions, script.settings.permissions) && script.live) continue;
      this.tellOutcome({ name: path, ...(await host.restart(path)) });
    }
    const added = after.scripts.filter(({ path }) => !scripts.find(path));
    await loadInto(host, { ...after, plugins: [], scripts: added }, this.options);
  }

  private tellOutcome({ name, error }: Outcome): void {
    if (error) this.failedReloads.set(name, error);
    else this.failedReloads.delete(name);
    this.tell({ type: "reload", name, error });
  }

  private tell(event: GameEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}

function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

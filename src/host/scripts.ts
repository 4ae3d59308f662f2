// The scripts of one host, in load order, through loading, reloading and unloading.
import { didYouMean } from "../spec/suggest.js";
import type { Language } from "./bridge.js";
import type { Core } from "./core.js";
import { loadScript, rehearseLoad, reloadScript } from "./loading.js";
import type { Platform } from "./platform.js";
import { StartAgain } from "./reload/lessons.js";
import type { ReloadReport } from "./reload/report.js";
import { explainNoRoom, NoRoomError } from "./runtime/address-space.js";
import { Script } from "./script.js";
import type { ScriptSettings } from "./script-settings.js";
import type { Copy, Stateful } from "./state/copy.js";

/** What the engine does as scripts come and go. */
export interface ScriptEvents {
  reloaded(script: Script): void;
  leaving(script: Script): void;
}

export class Scripts implements Stateful<ReadonlyMap<string, Script>> {
  /** Also those that failed to load or were stopped: they keep their place, and a reload brings them back. */
  private byName = new Map<string, Script>();
  private lastRank = 0;
  private disposed = false;

  constructor(
    private readonly core: Core,
    private readonly platform: Platform,
    private readonly languages: readonly Language[],
    private readonly events: ScriptEvents,
  ) {
    core.state.addForSnapshots(this);
  }

  get all(): Script[] {
    return [...this.byName.values()];
  }

  find(name: string): Script | undefined {
    return this.byName.get(name);
  }

  get(name: string): Script {
    const script = this.byName.get(name);
    if (!script) throw new Error(`No script "${name}" is loaded.${didYouMean(name, this.byName.keys())}`);
    return script;
  }

  languageOf(path: string): Language | undefined {
    return this.languages.find(({ endings }) => endings.some((ending) => path.toLowerCase().endsWith(ending)));
  }

  /** Starts a script from nothing. An earlier instance stays until the new one has loaded. */
  async start(name: string, settings: ScriptSettings): Promise<void> {
    const earlier = this.byName.get(name);
    const script = new Script(this.core, name, earlier?.rank ?? ++this.lastRank, settings);
    if (!earlier) this.byName.set(name, script);
    this.core.owners.add(script);
    try {
      await this.createSandbox(script);
      loadScript(this.core, script);
    } catch (cause) {
      const error = script.stopped ?? script.asError(cause);
      script.stopped = error;
      script.close();
      this.core.evict(script);
      earlier?.sources.addAll(script.sources);
      throw cause instanceof NoRoomError ? cause : error;
    }
    if (earlier) this.core.evict(earlier);
    this.byName.set(name, script);
  }

  /** A sandbox that is no part of the game, and whose top level is not run. The caller closes it. */
  async idle(settings: ScriptSettings): Promise<Script> {
    const script = new Script(this.core, settings.path, 0, settings);
    await this.createSandbox(script);
    return script;
  }

  /** `changed` are the files that have been saved. */
  async reload(script: Script, changed: readonly string[]): Promise<ReloadReport | undefined> {
    for (const source of script.sources.take(changed)) script.journal?.pending.add(source);
    await (script.journal ? script.live?.editor?.prepare?.([...script.journal.pending]) : script.live?.prepare?.());
    if (!script.live) return void (await this.start(script.name, script.settings));
    let report: ReloadReport | undefined;
    try {
      checkExists(script);
      report = reloadScript(this.core, script);
    } catch (cause) {
      if (!(cause instanceof StartAgain)) throw script.asError(cause);
      await this.rehearse(script);
      this.end(script);
      await this.start(script.name, script.settings);
      return { changed: [], notes: [`${script.name} started again, since ${cause.message}.`] };
    }
    this.events.reloaded(script);
    return report;
  }

  /** A script only ends for a version that loads. */
  private async rehearse(script: Script): Promise<void> {
    const next = new Script(this.core, script.name, script.rank, script.settings);
    this.core.owners.add(next);
    try {
      await this.createSandbox(next);
      rehearseLoad(this.core, next, script);
    } catch (cause) {
      script.sources.addAll(next.sources);
      throw next.stopped ?? script.asError(cause);
    } finally {
      next.close();
      this.core.evict(next);
    }
  }

  /** Ends the script, but keeps its place. */
  end(script: Script, shutsDown = true): void {
    if (script.live && shutsDown) this.events.leaving(script);
    script.close();
    this.core.evict(script);
    this.core.errors.clear(script.name);
  }

  unload(script: Script): void {
    this.end(script);
    this.byName.delete(script.name);
  }

  save(copy: Copy): ReadonlyMap<string, Script> {
    copy.members(this.byName.values());
    return new Map(this.byName);
  }

  /** Those that have started since end without a word, since they never ran. */
  load(saved: ReadonlyMap<string, Script>): void {
    for (const [name, script] of this.byName) if (saved.get(name) !== script) script.close();
    this.byName = new Map(saved);
  }

  /** Runs each `on_shutdown`. */
  shutDown(): void {
    for (const script of this.byName.values()) if (script.live) this.events.leaving(script);
  }

  dispose(): void {
    this.disposed = true;
    this.shutDown();
    for (const script of this.byName.values()) script.close(true);
    for (const script of this.byName.values()) this.core.evict(script);
    this.byName.clear();
  }

  private async createSandbox(script: Script): Promise<void> {
    const language = this.languageOf(script.path);
    if (!language) {
      const endings = this.languages.flatMap(({ endings }) => endings).join(", ");
      throw new Error(`Cannot tell the language of "${script.path}". A script's name ends in one of ${endings}.`);
    }
    checkExists(script);
    const { bridge } = await language.load();
    script.sandbox = await bridge.create(script, this.platform).catch((error) => {
      throw explainNoRoom(error, script.name);
    });
    script.claimMemory(script.sandbox.memoryBytes());
    await script.sandbox.prepare?.();
    if (this.disposed) throw new Error("The host was disposed while the script was loading");
  }
}

function checkExists({ folder, file }: Script): void {
  if (folder.kind(file) !== "file") throw folder.noSuchFile(file);
}

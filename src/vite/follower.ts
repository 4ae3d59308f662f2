// Keeps one host in a page or a worker up with the game's folder, and tells the development server how that goes.
import type { EngineHost, Outcome } from "../engine/create-host.js";
import { loadInto } from "../engine/game.js";
import { MANIFEST_FILE, type Manifest, readManifest, scriptName } from "../engine/manifest.js";
import { ScriptError } from "../host/errors.js";
import { manifestProblem, namesOf, needsNewHost, same } from "../play/manifest-changes.js";
import { reloadHeadline } from "../play/reload-notice.js";
import { describeProblem } from "../web/feed/problems.js";
import type { LiveOptions } from "./game.js";
import { fetchPack } from "./pack.js";
import { PageFiles } from "./page-files.js";
import { EVENTS, type Hot, type Report } from "./protocol.js";

/** A save that came before the socket was open has not been told. */
const NEWS = [EVENTS.saved, "vite:ws:connect"];

export class Follower {
  private folder = new PageFiles({}, false);
  private version = 0;
  private host: EngineHost | undefined;
  /** There is none if the page loads the scripts itself. */
  private manifest: Manifest | undefined;
  private readonly refused = new Map<string, ScriptError>();
  private work = Promise.resolve();

  constructor(
    private readonly hot: Hot,
    private readonly url: URL,
    private readonly options: LiveOptions,
  ) {}

  /** `folder` holds the pack of that version. */
  begin(folder: PageFiles, version: number): void {
    [this.folder, this.version] = [folder, version];
  }

  follow(host: EngineHost, manifest: Manifest | undefined): void {
    [this.host, this.manifest] = [host, manifest];
    const catchUp = (): void => {
      this.work = this.work.then(() => this.catchUp(host)).catch(reportError);
    };
    for (const event of NEWS) this.hot.on(event, catchUp);
    // The page's own `load` has failed, and has ended the code that awaited it.
    const onUncaught = (event: Event): void => {
      const error = (event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason;
      if (error instanceof ScriptError && !host.engine.scripts.find(error.script)?.loaded) this.failedToStart(error);
    };
    const listening = new AbortController();
    for (const type of ["error", "unhandledrejection"])
      addEventListener(type, onUncaught, { signal: listening.signal });
    host.engine.core.onDispose(() => {
      listening.abort();
      this.host = undefined;
      for (const event of NEWS) this.hot.off(event, catchUp);
    });
    catchUp(); // for what was saved while the scripts loaded
  }

  /** The page cannot go on, so the next save loads it again. */
  failedToStart(cause: unknown): void {
    // A TypeError is a fault of the page's own code, such as a function that its API lacks.
    if (!(cause instanceof TypeError)) this.raised(cause instanceof ScriptError ? cause : manifestProblem(cause));
    this.hot.on(EVENTS.saved, () => this.hot.send(EVENTS.restart));
  }

  raised(error: ScriptError): void {
    this.report([], [error]);
  }

  private async catchUp(host: EngineHost): Promise<void> {
    const outcomes = await this.takeChanges(host).catch((cause): Outcome[] => [
      { name: MANIFEST_FILE, error: manifestProblem(cause) },
    ]);
    if (!this.host || outcomes.length === 0) return;
    for (const { name, error } of outcomes) {
      if (error) this.refused.set(name, error);
      else this.refused.delete(name);
    }
    this.report(
      outcomes.flatMap((outcome) => [reloadHeadline(outcome), ...(outcome.report?.notes ?? [])]),
      outcomes.flatMap(({ error }) => error ?? []),
    );
    for (const { name, error, report } of outcomes) {
      this.options.onReload?.(name, error ? { ok: false, error } : { ok: true, ...(report && { report }) });
    }
  }

  private async takeChanges(host: EngineHost): Promise<Outcome[]> {
    const pack = await fetchPack(new URL(`?since=${this.version}`, this.url));
    const paths = this.folder.take(pack);
    this.version = pack.version;
    const before = this.manifest;
    const after = before && (await readManifest(this.folder).catch(manifestProblem));
    if (after instanceof ScriptError) {
      const isNews = after.message !== this.refused.get(MANIFEST_FILE)?.message || paths.includes(MANIFEST_FILE);
      return [...(await host.takeChanges(paths)), ...(isNews ? [{ name: MANIFEST_FILE, error: after }] : [])];
    }
    if (!before || !after || same(before, after)) {
      const mended = this.refused.has(MANIFEST_FILE) ? [{ name: MANIFEST_FILE }] : [];
      return [...(await host.takeChanges(paths)), ...mended];
    }

    const staying = (a: Manifest, b: Manifest): unknown =>
      a.scripts.filter((each) => namesOf(b).includes(scriptName(each)));
    if (needsNewHost(before, after) || !same(staying(before, after), staying(after, before))) {
      this.hot.send(EVENTS.restart);
      return [];
    }
    this.manifest = after;
    for (const name of namesOf(before).filter((each) => !namesOf(after).includes(each))) {
      if (host.engine.scripts.find(name)) host.unload(name);
      this.refused.delete(name);
    }
    const outcomes = await host.takeChanges(paths);
    const scripts = after.scripts.filter((each) => !namesOf(before).includes(scriptName(each)));
    await loadInto(host, { ...after, scripts }, this.options, (error) => outcomes.push({ name: error.script, error }));
    return [...outcomes, { name: MANIFEST_FILE }];
  }

  private report(notices: string[], fresh: ScriptError[]): void {
    const describe = (error: ScriptError) => describeProblem(error, this.folder);
    const [standing] = [...this.refused.values(), ...(this.host?.errors ?? [])];
    const report: Report = { notices, fresh: fresh.map(describe), standing: standing && describe(standing) };
    this.hot.send(EVENTS.report, report);
  }
}

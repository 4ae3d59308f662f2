// One script's translations of TypeScript: those of a built site, those in the cache, and new ones.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { folderOf } from "../../../src/host/paths.js";
import type { Platform, Shelf } from "../../../src/host/platform.js";
import { openShelf } from "../../../src/host/runtime/shelf.js";
import type { ModuleList } from "../module-list.js";
import { Refusal } from "../refusal.js";
import { Allowance, Overdue } from "./allowance.js";
import { compilerAtOnce, loadCompiler } from "./load.js";
import { Search } from "./search.js";
import { readStored, store } from "./store.js";
import { type Built, isCurrent, type Translate, type Translation } from "./translation.js";

/** A reload asks for the text that runs and for the new one, and a save that failed may lie between them. */
const KEPT_VERSIONS = 3;

export class Translations {
  /** By file, the last used first. */
  private readonly versions = new Map<string, Translation[]>();
  /** The support modules that its files import, by name. */
  readonly support = new Map<string, string>();
  private readonly warned = new Set<string>();
  private allowance: Allowance;
  /** A browser opens one only for a script that is known to have TypeScript. */
  private shelf: Shelf | undefined;

  constructor(
    private readonly link: ScriptLink,
    private readonly modules: ModuleList,
    private readonly platform: Platform,
  ) {
    this.allowance = new Allowance(link);
    this.shelf = platform.cache.shelf;
  }

  /** Translates what the script may import, while it can still wait for the compiler to be fetched. */
  async prepare(changed: readonly string[] | undefined): Promise<void> {
    const { link, modules, platform } = this;
    if (platform.translated) return;
    this.allowance = new Allowance(link);
    await this.review(changed);
    const search = new Search(
      link,
      changed ?? [link.file],
      (file) => changed !== undefined && modules.isGameFile(file),
    );
    if (search.found.size === 0) return;
    this.shelf ??= await openShelf(platform.cache);
    const missing = [...search.found].filter(([file, source]) => !this.find(file, source));
    if (missing.length === 0) return;
    const translate = await loadCompiler(platform);
    for (const [file, source] of missing) {
      const made = this.translateAhead(translate, file, source);
      if (made) this.add(file, made);
    }
  }

  codeOf(file: string, source: string): string {
    const result =
      this.built(file) ?? (this.find(file, source) ?? this.add(file, this.translateAtImport(file, source))).result;
    if (!("code" in result)) throw new Refusal(result.message, "syntax", { file, line: result.line });
    for (const [name, text] of Object.entries(result.support)) this.support.set(name, text);
    return result.code;
  }

  private built(file: string): Translation["result"] | undefined {
    let folder = this.link.folder.path;
    const built = this.platform.translated?.[folder ? `${folder}/${file}` : file] as Built | undefined;
    while (built && !Object.hasOwn(built, folder)) folder = folderOf(folder);
    return built?.[folder];
  }

  /** Forgets what other files have outdated. A module that stays loaded has to keep the code that it runs. */
  private async review(changed: readonly string[] | undefined): Promise<void> {
    const { link, modules } = this;
    for (const [file, versions] of this.versions) {
      const kept: Translation[] = [];
      for (const version of versions) {
        const cause = changed ? version.inputs.find(([, path]) => changed.includes(path))?.[1] : file;
        if (cause === undefined || isCurrent(link, version)) kept.push(version);
        else if (changed && version.source === modules.textOf(file)) {
          const fresh = this.translateAhead(await loadCompiler(this.platform), file, version.source) ?? version;
          kept.push({ ...version, inputs: fresh.inputs });
          this.warn(fresh.warnings);
          if (JSON.stringify(fresh.result) === JSON.stringify(version.result)) continue;
          link.log("warn", `The edit of ${cause} changes what ${file} means. Restart the game to follow it.`);
        }
      }
      this.versions.set(file, kept);
    }
  }

  /** `undefined` if there is no time left. */
  private translateAhead(translate: Translate, file: string, source: string): Translation | undefined {
    try {
      return translate(this.link, file, source, this.allowance.ahead());
    } catch (error) {
      if (error instanceof Overdue) return undefined;
      throw error;
    }
  }

  private translateAtImport(file: string, source: string): Translation {
    const started = performance.now();
    const translate = compilerAtOnce(this.platform);
    this.link.refund(performance.now() - started);
    return translate(this.link, file, source, this.allowance.atImport());
  }

  private find(file: string, source: string): Translation | undefined {
    const known = this.versions.get(file)?.find((version) => version.source === source);
    const found = known ?? (this.shelf && readStored(this.shelf, this.link, file, source));
    return found && this.keep(file, found);
  }

  /** An edit is not stored: each save would leave an entry behind. */
  private add(file: string, translation: Translation): Translation {
    if (this.shelf && !this.versions.has(file)) store(this.shelf, file, translation);
    return this.keep(file, translation);
  }

  private keep(file: string, translation: Translation): Translation {
    const others = this.versions.get(file)?.filter((version) => version !== translation) ?? [];
    this.versions.set(file, [translation, ...others].slice(0, KEPT_VERSIONS));
    this.warn(translation.warnings);
    return translation;
  }

  private warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.warned.has(warning)) this.link.log("warn", warning);
      this.warned.add(warning);
    }
  }
}

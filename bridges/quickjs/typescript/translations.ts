// One script's translations of TypeScript: those of a built site, those in the cache, and new ones.
import type { ScriptLink } from "../../../src/host/bridge.js";
import type { Platform } from "../../../src/host/platform.js";
import { fingerprint } from "../../../src/host/runtime/fingerprint.js";
import type { ModuleList } from "../module-list.js";
import { Refusal } from "../refusal.js";
import { compilerAtOnce, loadCompiler } from "./load.js";
import { Search } from "./search.js";
import stamp from "./stamp.files.js";
import { isCurrent, type Output, type Translate, type Translation } from "./translation.js";

/** A reload asks for the text that runs and for the new one, and a save that failed may lie between them. */
const KEPT_VERSIONS = 3;
/** What is left after this is translated when it is imported, under the script's own time limit. */
const MOST_MS_AHEAD = 20_000;

class Overdue extends Error {}

export class Translations {
  /** By file, the last used first. */
  private readonly versions = new Map<string, Translation[]>();
  /** The support modules that its files import, by name. */
  readonly support = new Map<string, string>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly link: ScriptLink,
    private readonly modules: ModuleList,
    private readonly platform: Platform,
  ) {}

  /** Translates what the script may import, since only now can it wait for the cache. No limit counts the time. */
  async prepare(changed: readonly string[] | undefined): Promise<void> {
    const { link, modules, platform } = this;
    if (platform.translated) return;
    await this.review(changed);
    const search = new Search(
      link,
      changed ?? [link.file],
      (file) => changed !== undefined && modules.isGameFile(file),
    );
    const deadline = performance.now() + MOST_MS_AHEAD;
    const checkTime = (): void => {
      if (performance.now() > deadline) throw new Overdue();
    };
    try {
      for (const [file, source] of search.found) if (!this.find(file, source)) await this.add(file, source, checkTime);
    } catch (error) {
      if (!(error instanceof Overdue)) throw error;
    }
    if (!platform.runtimeFileAtOnce && search.mayHaveMissed()) await loadCompiler(platform);
  }

  codeOf(file: string, source: string): string {
    const result = (this.platform.translated?.[file] as Output | undefined) ?? this.resultOf(file, source);
    if (!("code" in result)) throw new Refusal(result.message, "syntax", { file, line: result.line });
    for (const [name, text] of Object.entries(result.support)) this.support.set(name, text);
    return result.code;
  }

  private async add(file: string, source: string, checkTime: () => void): Promise<void> {
    const { link, platform } = this;
    // An edit is not stored: each save would leave an entry behind, and wait for the disk.
    const isEdit = this.versions.has(file);
    const name = `typescript-${fingerprint(`${stamp.compiler} ${file} ${source}`)}`;
    const entry = isEdit ? undefined : await platform.cache.read(name);
    const stored: Translation | undefined = entry && JSON.parse(new TextDecoder().decode(entry));
    if (stored?.source === source && isCurrent(link, stored)) return void this.keep(file, stored);
    const translate = await loadCompiler(platform);
    checkTime();
    const made = this.keep(file, translate(link, file, source, checkTime));
    if (isEdit || !("code" in made.result)) return;
    await platform.cache.write(name, new TextEncoder().encode(JSON.stringify(made)));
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
          const fresh = (await loadCompiler(this.platform))(link, file, version.source, () => {});
          kept.push({ ...version, inputs: fresh.inputs });
          this.warn(fresh.warnings);
          if (JSON.stringify(fresh.result) === JSON.stringify(version.result)) continue;
          link.log("warn", `The edit of ${cause} changes what ${file} means. Restart the game to follow it.`);
        }
      }
      this.versions.set(file, kept);
    }
  }

  private resultOf(file: string, source: string): Translation["result"] {
    const { link } = this;
    return this.keep(file, this.find(file, source) ?? this.compiler(file)(link, file, source, () => link.checkCall()))
      .result;
  }

  private compiler(file: string): Translate {
    const translate = compilerAtOnce(this.platform);
    if (translate) return translate;
    throw new Refusal(`${file} is TypeScript. Name it in an import of one of the game's own files.`, "syntax");
  }

  private find(file: string, source: string): Translation | undefined {
    return this.versions.get(file)?.find((version) => version.source === source);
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

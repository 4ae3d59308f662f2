// game.toml, and what a game is without one.
import { brokenRule, type Limits } from "../host/limits.js";
import { gamePath } from "../host/paths.js";
import type { Folder } from "../host/platform.js";
import { didYouMean } from "../spec/suggest.js";
import { decodeText } from "../spec/text.js";
import {
  checkFlag,
  checkScriptFolder,
  checkScriptName,
  checkText,
  checkWhole,
  type LoadOptions,
  NUMBER_OPTIONS,
  RELOAD_RULES,
  type ReloadRule,
  type ScriptOptions,
} from "./options.js";
import { type SiteSettings, siteSettings, type TouchSettings, touchSettings } from "./page-settings.js";

export const MANIFEST_FILE = "game.toml";
export const MANIFEST_FORMAT = 1;
const MAX_MANIFEST_BYTES = 2 ** 20;
export const MAIN_SCRIPTS = ["main.lua", "main.py", "main.js", "main.ts"];

export interface ListedScript {
  readonly path: string;
  readonly options: LoadOptions;
}

export function scriptName({ path, options }: ListedScript): string {
  return options.name ?? path;
}

export interface Manifest {
  readonly title: string | undefined;
  readonly width: number;
  readonly height: number;
  readonly stepsPerSecond: number;
  /** Absent if the game leaves it to whoever runs it. */
  readonly reload?: ReloadRule;
  /** In load order, each with the options that the game gives it. */
  readonly scripts: readonly ListedScript[];
  readonly plugins: readonly string[];
  /** The modules that give the game APIs of its own. Absent if it has none. */
  readonly apis?: readonly string[];
  /** These two are absent if the game leaves them as they are. */
  readonly site?: SiteSettings;
  readonly touch?: TouchSettings;
}

/** There is no game at a path, or its game.toml is wrong. */
export class ManifestError extends Error {
  override name = "ManifestError";
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

const LOOKALIKES = [
  [/[\u00a0\u2007\u202f]/, "a no-break space", "Type a plain space in its place"],
  [/\p{Zs}/u, "an unusual space", "Type a plain space in its place"],
  [/\p{Cf}/u, "an invisible character", "Delete it"],
  [/[\p{Pi}\p{Pf}]/u, "a curly quote", 'Type a straight " in its place'],
  [/./u, "a long dash", "Type a plain - in its place"],
] as const;

export type Table = Record<string, unknown>;

/** `script` names a single file that is the whole game. */
export async function readManifest(folder: Folder, script?: string): Promise<Manifest> {
  if (script !== undefined) return interpret({ scripts: [script] }, "", folder);
  const bytes = folder.read(MANIFEST_FILE, MAX_MANIFEST_BYTES);
  if (!bytes) return interpret({}, "", folder);
  const { parse, TomlError } = await import("smol-toml");
  let text = "";
  try {
    text = decodeText(bytes, MANIFEST_FILE);
    return interpret(parse(text), text, folder);
  } catch (error) {
    if (error instanceof ManifestError) throw error;
    const { line, message } = error as Error & { line?: number };
    const cause =
      error instanceof TomlError
        ? lookalikeIn(text.split("\n")[error.line - 1] ?? "") + message.replace("Invalid TOML document: ", "").trimEnd()
        : message;
    throw new ManifestError(`${MANIFEST_FILE}${line ? `:${line}` : ""}: ${cause}`, line);
  }
}

/** Names a character that a word processor or a web page has put in, and that looks like one of TOML's own. */
function lookalikeIn(line: string): string {
  const outsideText = line.replace(/"(\\.|[^"\\])*"|'[^']*'|#.*/g, "");
  const [found] = outsideText.match(/(?! )[\p{Zs}\p{Cf}\p{Pi}\p{Pf}]|(?!-)[\p{Pd}\u2212]/u) ?? [];
  if (!found) return "";
  const code = `U+${(found.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0")}`;
  const [, what, cure] = LOOKALIKES.find(([pattern]) => pattern.test(found)) as (typeof LOOKALIKES)[number];
  return `this line has ${what} (${code}). ${cure}. TOML says: `;
}

function interpret(table: Table, text: string, folder: Folder): Manifest {
  const fields = new Fields(text);
  const format = table.format ?? MANIFEST_FORMAT;
  if (!Number.isInteger(format)) {
    const fault = typeof format === "string" ? `the text ${JSON.stringify(format)}. Leave out the quotes` : "that";
    fields.fail("format", `format must be a whole number, as in format = ${MANIFEST_FORMAT}, and not ${fault}.`);
  }
  if (format !== MANIFEST_FORMAT) {
    fields.fail("format", `this release reads format ${MANIFEST_FORMAT}, not ${format}. A newer Trestle may read it.`);
  }
  fields.only(
    table,
    "format title width height steps_per_second reload scripts plugins apis limits permissions allow_quit script site touch",
  );
  if (table.title !== undefined && typeof table.title !== "string") fields.fail("title", "title must be a string");

  const listed = fields.paths(table, "scripts");
  const names = listed ?? MAIN_SCRIPTS.filter((name) => folder.kind(name) === "file");
  const plugins = fields.paths(table, "plugins") ?? [];
  const apis = fields.paths(table, "apis") ?? [];
  if (!listed && names.length + plugins.length + apis.length === 0) {
    throw new ManifestError(
      `There is no game here: no ${MAIN_SCRIPTS.join(", ")}, and no scripts in a ${MANIFEST_FILE}.`,
    );
  }

  const shared = fields.scriptOptions(table);
  const own = new Map<string, Table>(names.map((name) => [name, {}]));
  const sections = fields.table(table, "script");
  for (const key of Object.keys(sections)) {
    const name = fields.guard(key, () => gamePath(key));
    if (!own.has(name)) {
      const hint = didYouMean(name, names) || ' Put the name in quotes, as in [script."main.lua"].';
      fields.fail(key, `[script."${key}"] names no script of this game.${hint}`);
    }
    own.set(name, fields.table(sections, key));
  }
  const scripts = [...own].map(([name, section]) => fields.script(name, section, shared));
  const twice = scripts.find(({ path }) => apis.includes(path))?.path;
  if (twice) {
    fields.fail("apis", `"${twice}" cannot be both a script and one of the apis, which run outside the sandbox`);
  }

  return {
    title: table.title as string | undefined,
    width: fields.whole(table, "width", NUMBER_OPTIONS.width),
    height: fields.whole(table, "height", NUMBER_OPTIONS.height),
    stepsPerSecond: fields.whole(table, "steps_per_second", NUMBER_OPTIONS.stepsPerSecond),
    ...(table.reload !== undefined && { reload: fields.choice(table, "reload", RELOAD_RULES) }),
    scripts,
    plugins,
    ...(apis.length > 0 && { apis }),
    ...(table.site !== undefined && { site: siteSettings(fields, table) }),
    ...(table.touch !== undefined && { touch: touchSettings(fields, table) }),
  };
}

const LIMIT_KEYS: Record<string, keyof Limits> = {
  time_ms: "timeMs",
  memory_mb: "memoryMb",
  fuel: "fuel",
  handles: "handles",
  share: "share",
};

/** Typed reads from the parsed file, which fail with the line of the key. */
export class Fields {
  constructor(private readonly text: string) {}

  fail(key: string, problem: string): never {
    const escaped = key.replace(/\W/g, "\\$&");
    const pattern = new RegExp(`^[^#]*(?<![\\w-])${escaped}["']?\\s*[=\\].]`);
    // The last item of a list looks like the end of a table's name.
    const withoutLists = this.text.replace(/=\s*\[[^\]]*\]/g, (list) => list.replace(/[^=\n]/g, ""));
    const line = withoutLists.split("\n").findIndex((each) => pattern.test(each)) + 1 || undefined;
    throw new ManifestError(`${MANIFEST_FILE}${line ? `:${line}` : ""}: ${problem}`, line);
  }

  guard<T>(key: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      return this.fail(key, (error as Error).message);
    }
  }

  only(table: Table, keys: string): void {
    const known = keys.split(" ");
    const unknown = Object.keys(table).find((key) => !known.includes(key));
    if (unknown === undefined) return;
    const hint = didYouMean(unknown, known) || ` The keys here are ${known.join(", ")}.`;
    this.fail(unknown, `there is no key "${unknown}".${hint}`);
  }

  table(table: Table, key: string): Table {
    const value = table[key] ?? {};
    if (typeof value !== "object" || Array.isArray(value)) this.fail(key, `${key} must be a table`);
    return value as Table;
  }

  whole(table: Table, key: string, range: { min: number; max: number; default: number }): number {
    const value = table[key] ?? range.default;
    this.guard(key, () => checkWhole(key, value, range.min, range.max));
    return value as number;
  }

  choice<Name extends string>(table: Table, key: string, names: readonly Name[]): Name {
    const value = table[key] as Name;
    if (names.includes(value)) return value;
    return this.fail(
      key,
      `${key} must be ${names.map((name) => `"${name}"`).join(" or ")}, not ${JSON.stringify(value)}`,
    );
  }

  strings(table: Table, key: string): string[] | undefined {
    const value = table[key];
    if (value === undefined || (Array.isArray(value) && value.every((item) => typeof item === "string"))) return value;
    return this.fail(key, `${key} must be a list of strings, such as ["a", "b"]`);
  }

  paths(table: Table, key: string): string[] | undefined {
    const paths = this.strings(table, key)?.map((path) => this.guard(key, () => gamePath(path)));
    const seen = new Set<string>();
    const twice = paths?.find((path) => seen.size === seen.add(path).size);
    if (twice !== undefined) this.fail(key, `${key} lists "${twice}" twice`);
    return paths;
  }

  scriptOptions(table: Table): ScriptOptions {
    const given = this.table(table, "limits");
    this.only(given, Object.keys(LIMIT_KEYS).join(" "));
    const limits: Partial<Limits> = {};
    for (const [key, value] of Object.entries(given)) {
      const limit = LIMIT_KEYS[key] as keyof Limits;
      const rule = brokenRule(limit, value);
      if (rule) this.fail(key, `${key} must be ${rule}${limit === "share" ? "" : ", or inf"}`);
      limits[limit] = value as number;
    }
    this.guard("allow_quit", () => checkFlag("allow_quit", table.allow_quit));
    return {
      limits,
      permissions: this.strings(table, "permissions"),
      ...(table.allow_quit !== undefined && { allowQuit: table.allow_quit as boolean }),
    };
  }

  /** `section` is the script's own table, and `shared` is what the game gives all. */
  script(name: string, section: Table, shared: ScriptOptions): ListedScript {
    this.only(section, "file folder limits permissions allow_quit");
    const { file, folder } = section;
    const own = this.scriptOptions(section);
    const path = file === undefined ? name : this.guard(name, () => gamePath(checkText("file", file)));
    const options = {
      ...shared,
      ...own,
      limits: { ...shared.limits, ...own.limits },
      permissions: own.permissions ?? shared.permissions,
      ...(file !== undefined && { name: this.guard(name, () => checkScriptName(name)) }),
      ...(folder !== undefined && { folder: this.guard(name, () => checkScriptFolder(folder, path)) }),
    };
    return { path, options };
  }
}

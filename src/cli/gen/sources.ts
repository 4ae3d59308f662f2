// Finds and reads a spec's files and its lock.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import type { SpecSource } from "../../spec/errors.js";
import type { Include } from "../../spec/header/read.js";
import { inputKind } from "../../spec/inputs.js";
import { stemOf } from "../../spec/names.js";
import { didYouMean } from "../../spec/suggest.js";
import { decodeText } from "../../spec/text.js";
import { UsageError } from "../usage.js";

const SHARED_LOCK = "slots.lock";

/** In a folder, the first of these kinds that has any files is the spec. */
const IN_FOLDER = [/\.idl$/i, /\.(h|hh|hpp|hxx)$/i, /\.json$/i];

const isFile = (path: string): boolean => existsSync(path) && !statSync(path).isDirectory();

/** One spelling for each file: from the working directory if it is inside that. */
export function shownPath(path: string): string {
  const fromHere = relative(".", path);
  return fromHere.startsWith("..") ? resolve(path) : fromHere || ".";
}

export function readSource(path: string): SpecSource {
  const file = shownPath(path);
  return { file, text: decodeText(readFileSync(path), file) };
}

export class SpecFiles {
  readonly sources: readonly SpecSource[];
  /** Every file that has been read, which no output may replace. */
  readonly read = new Set<string>();
  readonly #isOneFile: boolean;

  constructor(paths: readonly string[]) {
    this.sources = [...new Set(paths.flatMap(filesAt).map(shownPath))].map(readSource);
    this.#isOneFile = this.sources.length === 1 && isFile(paths[0] as string);
    for (const { file } of this.sources) this.read.add(file);
  }

  get #first(): string {
    return (this.sources[0] as SpecSource).file;
  }

  get name(): string {
    return stemOf(this.#isOneFile ? this.#first : resolve(dirname(this.#first)));
  }

  /**
   * A lock that is there already wins, so that a spec keeps its slots as it grows from one file to several.
   * JSON is generated and has its slots in it, so it gets no new lock.
   */
  defaultLock(): string | undefined {
    const own = this.sources.map(({ file }) => `${file.slice(0, file.length - extname(file).length)}.lock`);
    const shared = join(dirname(this.#first), SHARED_LOCK);
    const isOnlySpec = () => specsIn(dirname(this.#first)).length === 1;
    const existing = [...(!this.#isOneFile || isOnlySpec() ? [shared] : []), ...own].find(isFile);
    if (existing || this.sources.every(({ file }) => inputKind(file) === "json")) return existing;
    return this.#isOneFile ? own[0] : shared;
  }

  /** Looks beside the including file, then in each folder above it, as include paths usually start at one. */
  readonly include: Include = (path, from) => {
    for (let folder = resolve(from); folder !== dirname(folder); ) {
      folder = dirname(folder);
      const found = resolve(folder, path);
      if (!existsSync(found) || !statSync(found).isFile()) continue;
      this.read.add(shownPath(found));
      return readSource(found);
    }
    return undefined;
  };
}

function specsIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !name.startsWith(".") && isFile(join(folder, name)));
  const found = IN_FOLDER.map((ending) => names.filter((name) => ending.test(name))).find(({ length }) => length > 0);
  return found?.sort().map((name) => join(folder, name)) ?? [];
}

function filesAt(path: string): string[] {
  if (isFile(path)) return [path];
  if (!existsSync(path)) {
    const folder = dirname(path);
    const beside = existsSync(folder) && !isFile(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
    throw new UsageError(`There is no spec at ${path}.${didYouMean(path, beside)}`);
  }
  const files = specsIn(path);
  if (files.length === 0) throw new UsageError(`${path} has no .idl files, headers or JSON in it.`);
  return files;
}

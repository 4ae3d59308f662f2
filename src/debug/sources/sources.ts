// The game's source files. The editor shows the text on disk, and the game may still run an older one.
import { readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { languages } from "../../../bridges/languages.js";
import { LineFinder } from "../../engine/line-finder.js";
import { HOST_LIMITS } from "../../host/limits.js";
import type { Folder } from "../../host/platform.js";
import { DiskFolder } from "../../platform/disk-folder.js";
import { decodeText } from "../../spec/text.js";
import { LineMap } from "./line-map.js";
import { type GamePaths, realPath } from "./paths.js";

export function isScript(path: string): boolean {
  return languages.some(({ endings }) => endings.some((ending) => path.toLowerCase().endsWith(ending)));
}

export function textOnDisk(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size <= HOST_LIMITS.sourceBytes ? decodeText(readFileSync(path), path) : undefined;
  } catch {
    return undefined;
  }
}

/** Files are named by their real paths, unless a parameter is called `file`: that is the game's path. */
export class Sources {
  /** There are none until the launch, and breakpoints may come before that. */
  paths: GamePaths | undefined;
  /** The paths under which the editor has files open. */
  readonly spellings = new Map<string, string>();
  private readonly running = new Map<string, string | undefined>();
  private readonly noted = new Set<string>();
  private folder: Folder = new DiskFolder(".");
  private readonly finder = new LineFinder({
    read: (path, maxBytes) => this.folder.read(path, maxBytes),
    kind: (path) => this.folder.kind(path),
    list: (path) => this.folder.list(path),
  });

  /** Lets `linesOf` answer for this file's language. Whatever is wrong with the file is told elsewhere. */
  async prepare(real: string): Promise<void> {
    await this.finder.prepare(this.turnTo(real)).catch(() => undefined);
  }

  async prepareFor(files: readonly string[]): Promise<void> {
    for (const file of files) await this.prepare(this.realOf(file));
  }

  /** As `LineFinder.linesOf`. */
  linesOf(real: string, text: string): number[] | undefined {
    return this.finder.linesOf(this.turnTo(real), text);
  }

  /** It is not known for a file that has not been loaded. */
  runningText(real: string): string | undefined {
    return this.running.get(real);
  }

  /** Remembers the text of each of these that is new to it. Packages are many, and nobody edits them. */
  noteLoaded(files: Iterable<string>): void {
    for (const file of files) {
      if (this.noted.has(file) || !isScript(file) || file.includes("node_modules/")) continue;
      this.noted.add(file);
      const real = this.realOf(file);
      if (!this.running.has(real)) this.running.set(real, textOnDisk(real));
    }
  }

  /** These files are about to be reloaded. Gives the function for one that then does not load. */
  replace(files: readonly string[]): (file: string) => void {
    const before = new Map(this.running);
    for (const real of files.filter(isScript).map((file) => this.realOf(file))) {
      if (before.has(real)) this.running.set(real, textOnDisk(real));
    }
    this.paths?.forgetLinks();
    return (file) => {
      const real = this.realOf(file);
      if (before.has(real)) this.running.set(real, before.get(real));
    };
  }

  /** The game starts again. */
  forgetLoaded(): void {
    this.running.clear();
    this.noted.clear();
  }

  /** A file of the running game as the editor has it. `lineOf` is for a line of the text that runs. */
  inEditor(file: string): { path: string; lineOf(line: number): number } {
    const real = this.realOf(file);
    const running = this.running.get(real);
    const saved = running === undefined ? undefined : textOnDisk(real);
    const map =
      running === undefined || saved === undefined || saved === running ? undefined : new LineMap(running, saved);
    return {
      path: this.spellings.get(real) ?? (this.paths as GamePaths).onDisk(file),
      lineOf: (line) => map?.nearest(line) ?? line,
    };
  }

  realOf(file: string): string {
    return realPath((this.paths as GamePaths).onDisk(file));
  }

  /** Shows the finder the folder that has this file, and gives its path there. */
  private turnTo(real: string): string {
    const [file] = this.paths?.inGame(real) ?? [];
    this.folder = new DiskFolder(this.paths && file !== undefined ? this.paths.root : dirname(real));
    return file ?? basename(real);
  }
}

// The editor's paths and the game's. With symbolic links, each side may have several for one file.
import { type Dirent, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";

/** The search for links gives up after so many files and folders. */
const MAX_ENTRIES = 50_000;

/** One name for a file however it is reached, also if it does not exist yet. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

export class GamePaths {
  /** As the editor spells it. */
  readonly root: string;
  private readonly realRoot: string;
  /** Each link in the game, by its path there, with the real path that it leads to. */
  private links: Map<string, string> | undefined;

  constructor(root: string) {
    this.root = resolve(root);
    this.realRoot = realPath(this.root);
  }

  /** All paths by which a script can load this file, its own first. There are none if it is outside the game. */
  inGame(real: string): string[] {
    const own = below(this.realRoot, real);
    if (own === undefined) return [];
    this.links ??= this.findLinks();
    const others = [...this.links].flatMap(([link, target]) => {
      const rest = below(target, real);
      return rest === undefined ? [] : rest ? `${link}/${rest}` : link;
    });
    return [own, ...others];
  }

  onDisk(file: string): string {
    return join(this.root, file);
  }

  /** Files have come or gone. */
  forgetLinks(): void {
    this.links = undefined;
  }

  private findLinks(): Map<string, string> {
    const links = new Map<string, string>();
    const folders = [this.realRoot];
    let entries = 0;
    for (const folder of folders) {
      for (const entry of entriesOf(folder)) {
        if (entries++ > MAX_ENTRIES) return links;
        const path = join(folder, entry.name);
        if (entry.isSymbolicLink()) links.set(below(this.realRoot, path) as string, realPath(path));
        else if (entry.isDirectory() && entry.name !== ".git") folders.push(path);
      }
    }
    return links;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** As a game spells it. */
function below(folder: string, path: string): string | undefined {
  const rest = relative(folder, path).replaceAll("\\", "/");
  return /^\.\.(\/|$)/.test(rest) || isAbsolute(rest) ? undefined : rest.normalize("NFC");
}

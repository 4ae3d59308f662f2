// What a script has asked of the game's folder, and so what has to change for it to reload.
import { HOST_LIMITS } from "./limits.js";
import { folderOf } from "./paths.js";
import type { ScriptFolder } from "./script-folder.js";
import type { Copy, Stateful } from "./state/copy.js";

/** The names in a folder count as a source of their own. No file's path ends like this. */
const listingOf = (folder: string): string => `${folder}/`;

/** The folders above this file whose listings are among these sources. */
export function listedAbove(file: string, sources: ReadonlySet<string>): string[] {
  const folders: string[] = [];
  for (let inner = file; inner !== ""; inner = folderOf(inner)) folders.push(folderOf(inner));
  return folders.filter((folder) => sources.has(listingOf(folder)));
}

function hasRoom({ size }: { readonly size: number }, path: string): boolean {
  return size < HOST_LIMITS.sourcesPerScript && path.length <= HOST_LIMITS.pathCharacters;
}

/** What goes in, and what `take` gives, are the script's own paths. All other paths are the game's. */
export class Sources implements Stateful {
  /** Found or not. It only grows, also through a rollback: a load that failed must hear of its cure. */
  private readonly paths = new Set<string>();
  /** What its callbacks have read. A change to one of these reloads nothing. It only grows, too. */
  private readonly late = new Set<string>();
  /** The names that each folder had when the script last heard of it. */
  private readonly listings = new Map<string, string>();

  constructor(private readonly folder: ScriptFolder) {}

  *[Symbol.iterator](): Iterator<string> {
    for (const path of this.paths) yield this.folder.outer(path);
  }

  /** For another instance of the script, whose load has failed. */
  addAll(other: Sources): void {
    for (const path of other.paths) this.add(path);
  }

  /** The game's path for a file in a stack. Any other text stays as it is, and so does a path that is the game's. */
  outer(file: string): string {
    return this.paths.has(file) ? this.folder.outer(file) : file;
  }

  add(path: string): void {
    if (hasRoom(this.paths, path)) this.paths.add(path);
  }

  addLate(path: string): void {
    if (hasRoom(this.late, path)) this.late.add(path);
  }

  get readLate(): string[] {
    return [...this.late].map((path) => this.folder.outer(path));
  }

  wasReadLate(file: string): boolean {
    return this.late.has(this.folder.inner(file) ?? "");
  }

  /** Gives the name of the listing, for `add`. */
  addListing(folder: string, names: readonly string[]): string {
    if (hasRoom(this.listings, folder)) this.listings.set(folder, names.join("/"));
    return listingOf(folder);
  }

  has(file: string): boolean {
    const inner = this.folder.inner(file);
    return inner !== undefined && this.paths.has(inner);
  }

  /** Whether it has asked for this file, or listed a folder above it. */
  includes(file: string): boolean {
    return this.has(file) || this.listedAbove(file).length > 0;
  }

  /** The listed folders whose names have changed, among those that this file is in. */
  changedListings(file: string): string[] {
    return this.listedAbove(file).filter((folder) => this.folder.list(folder).join("/") !== this.listings.get(folder));
  }

  /** The sources that these saved files have changed. A listing is given once for each change. */
  take(files: readonly string[]): string[] {
    return files.flatMap((file) => [
      ...(this.has(file) ? [this.folder.inner(file) as string] : []),
      ...this.changedListings(file).map((folder) => this.addListing(folder, this.folder.list(folder))),
    ]);
  }

  save(copy: Copy): void {
    copy.fields({ listings: this.listings });
  }

  private listedAbove(file: string): string[] {
    return listedAbove(this.folder.inner(file) ?? "", this.paths);
  }
}

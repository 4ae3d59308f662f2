// What a script has asked of the game's folder, and so what has to change for it to reload.
import { HOST_LIMITS } from "./limits.js";
import { folderOf } from "./paths.js";
import type { Folder } from "./platform.js";
import type { Copy, Stateful } from "./state/copy.js";

/** The names in a folder count as a source of their own. No file's path ends like this. */
const listingOf = (folder: string): string => `${folder}/`;

/** The folders above this file whose listings are among these sources. */
export function listedAbove(file: string, sources: ReadonlySet<string>): string[] {
  const folders: string[] = [];
  for (let inner = file; inner !== ""; inner = folderOf(inner)) folders.push(folderOf(inner));
  return folders.filter((folder) => sources.has(listingOf(folder)));
}

export class Sources implements Stateful {
  /** Found or not. It only grows, also through a rollback: a load that failed must hear of its cure. */
  private readonly paths = new Set<string>();
  /** The names that each folder had when the script last heard of it. */
  private readonly listings = new Map<string, string>();

  constructor(private readonly folder: Folder) {}

  [Symbol.iterator](): Iterator<string> {
    return this.paths.values();
  }

  add(path: string): void {
    if (this.paths.size < HOST_LIMITS.sourcesPerScript) this.paths.add(path);
  }

  /** Gives the name of the listing, for `add`. */
  addListing(folder: string, names: readonly string[]): string {
    if (this.listings.size < HOST_LIMITS.sourcesPerScript) this.listings.set(folder, names.join("/"));
    return listingOf(folder);
  }

  has(file: string): boolean {
    return this.paths.has(file);
  }

  /** Whether it has asked for this file, or listed a folder above it. */
  includes(file: string): boolean {
    return this.has(file) || listedAbove(file, this.paths).length > 0;
  }

  /** The listed folders whose names have changed, among those that this file is in. */
  changedListings(file: string): string[] {
    return listedAbove(file, this.paths).filter(
      (folder) => this.folder.list(folder).join("/") !== this.listings.get(folder),
    );
  }

  /** The sources that these saved files have changed. A listing is given once for each change. */
  take(files: readonly string[]): string[] {
    return files.flatMap((file) => [
      ...(this.has(file) ? [file] : []),
      ...this.changedListings(file).map((folder) => this.addListing(folder, this.folder.list(folder))),
    ]);
  }

  save(copy: Copy): void {
    copy.fields({ listings: this.listings });
  }
}

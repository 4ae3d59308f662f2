// The files that one script sees: the game's folder, or a folder inside that as if it were the whole game.
import { didYouMean } from "../spec/suggest.js";
import { folderOf } from "./paths.js";
import type { Folder } from "./platform.js";

export class ScriptFolder implements Folder {
  private readonly prefix: string;

  constructor(
    private readonly game: Folder,
    readonly path = "",
  ) {
    this.prefix = path && `${path}/`;
  }

  /** For messages. */
  get description(): string {
    return this.path ? "the script's folder" : "the game's folder";
  }

  /** The game's path for one of the script's. */
  outer(path: string): string {
    return path === "" ? this.path : this.prefix + path;
  }

  /** The script's path for one of the game's, if it can see that. */
  inner(path: string): string | undefined {
    return path.startsWith(this.prefix) ? path.slice(this.prefix.length) : undefined;
  }

  read(path: string, maxBytes?: number): Uint8Array | undefined {
    return this.game.read(this.checked(path), maxBytes);
  }

  kind(path: string): "file" | "folder" | undefined {
    return this.game.kind(this.checked(path));
  }

  list(path: string): string[] {
    return this.game.list(this.checked(path));
  }

  noSuchFile(file: string): Error {
    const parent = folderOf(file);
    const neighbours = this.list(parent).map((name) => (parent ? `${parent}/${name}` : name));
    const hint = this.kind(file) === "folder" ? " That is a folder." : didYouMean(file, neighbours);
    return new Error(`There is no file "${file}" in ${this.description}.${hint}`);
  }

  /** As `outer`, but it throws for a link that leads to another part of the game. */
  private checked(path: string): string {
    if (this.path) this.game.inside?.(this.path).kind(path);
    return this.outer(path);
  }
}

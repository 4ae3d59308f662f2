// What an asset is decoded from: its own file, and the others that this names.
import { messageOf } from "../host/errors.js";
import { folderOf } from "../host/paths.js";
import type { Script } from "../host/script.js";
import type { ScriptFolder } from "../host/script-folder.js";
import { checkedPath, readGameFile } from "./game-files.js";
import type { Payer } from "./quota.js";

/** Whom an asset is loaded for. A reload has no calling script to ask. */
export interface Borrower {
  readonly guest: Script | undefined;
  readonly payer: Payer;
}

/** Loads an asset by its path. Without `borrower`, it is for the calling script. */
export type AssetLoader<Asset> = (path: string, borrower?: Borrower) => Asset;

/** Every path here begins at the folder that the borrower sees. */
export class AssetSource {
  /** All that has been asked for, found or not. The asset is decoded again when one of them changes. */
  readonly files = new Set<string>();

  constructor(
    readonly path: string,
    private readonly folder: ScriptFolder,
    private readonly borrower: Borrower,
  ) {}

  /** The path that a name such as "../tiles/grass.png" stands for in the file `from`. */
  resolve(name: string, from = this.path): string {
    const folder = folderOf(from);
    try {
      return checkedPath(folder === "" || /^([\\/]|[a-z]:)/i.test(name) ? name : `${folder}/${name}`);
    } catch (cause) {
      throw new Error(`"${from}" names a file that cannot be used. ${messageOf(cause)}`, { cause });
    }
  }

  has(path: string): boolean {
    this.files.add(path);
    return this.folder.kind(path) === "file";
  }

  read(path: string): Uint8Array {
    this.files.add(path);
    return readGameFile(this.folder, path);
  }

  /** Another asset, such as an image. That is reloaded before this one, if its loader was made first. */
  load<Asset>(loader: AssetLoader<Asset>, path: string): Asset {
    this.files.add(path);
    return loader(path, this.borrower);
  }
}

// Tells a library's files from the game's own.
import type { ScriptLink } from "../../../src/host/bridge.js";
import { folderOf } from "../../../src/host/paths.js";

/** As in sandbox/archives.py. */
const IN_ARCHIVE = /\.(whl|zip|egg|pyz)\//i;

/** It reads each folder once, so it serves one reload. */
export class InstalledFiles {
  /** By folder, the paths in the lists that pip has left there. */
  private readonly lists = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly link: Pick<ScriptLink, "listFolder" | "readBytes">,
    /** The folders of packages that were copied in, and so are on no list. */
    private readonly copied: readonly string[],
  ) {}

  has(file: string): boolean {
    if (IN_ARCHIVE.test(file) || this.copied.some((folder) => file.startsWith(folder))) return true;
    for (let inner = file; inner !== ""; inner = folderOf(inner)) {
      if (this.listedIn(folderOf(inner)).has(file)) return true;
    }
    return false;
  }

  private listedIn(folder: string): ReadonlySet<string> {
    const paths = this.lists.get(folder) ?? new Set(this.read(folder));
    this.lists.set(folder, paths);
    return paths;
  }

  private read(folder: string): string[] {
    const prefix = folder && `${folder}/`;
    return this.link.listFolder(folder).flatMap((name) => {
      const record = name.endsWith(".dist-info") ? this.link.readBytes(`${prefix}${name}/RECORD`) : undefined;
      return (new TextDecoder().decode(record).match(/^[^,\r\n]+/gm) ?? []).map((path) => prefix + path);
    });
  }
}

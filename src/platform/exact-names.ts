// Most disks of Windows and macOS find "Helper.lua" for helper.lua. Linux and a built site do not, so no game may.
import { join } from "node:path";

const fs = process.getBuiltinModule("node:fs");

export class ExactNames {
  private readonly folders = new Map<string, { changed: number; names: ReadonlySet<string> }>();

  /** For a path that the disk finds: whether some part of it is spelt otherwise there. */
  isMisspelt(root: string, path: string): boolean {
    const [upper, lower] = [path.toUpperCase(), path.toLowerCase()];
    const other = path === lower ? upper : lower;
    if (other === path || !fs.existsSync(join(root, other))) return false;
    let folder = root;
    for (const name of path.split("/")) {
      if (!this.holds(folder, name)) return true;
      folder = [name, name.normalize("NFD")].map((form) => join(folder, form)).find(fs.existsSync) ?? folder;
    }
    return false;
  }

  /** A package may have a thousand files in one folder, and import most of them. */
  private holds(folder: string, name: string): boolean {
    const changed = fs.statSync(folder).mtimeMs;
    const known = this.folders.get(folder);
    if (known?.changed === changed && known.names.has(name)) return true;
    const names = new Set(fs.readdirSync(folder).map((each) => each.normalize("NFC")));
    this.folders.set(folder, { changed, names });
    return names.has(name);
  }
}

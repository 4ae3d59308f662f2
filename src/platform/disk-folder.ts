// A folder on disk that no path or symbolic link can leave.
import { dirname, join, resolve, sep } from "node:path";
import { checkFileSize } from "../host/memory-folder.js";
import type { WritableFolder } from "../host/platform.js";
import type { ExactNames } from "./exact-names.js";

// Importing node:fs as a module would load its streams too, which start-up has no use for.
const fs = process.getBuiltinModule("node:fs");

export class DiskFolder implements WritableFolder {
  private readonly root: string;

  /** Without `names`, a path finds whatever the disk takes it for. */
  constructor(
    root: string,
    private readonly names?: ExactNames,
  ) {
    this.root = resolve(root);
  }

  read(path: string, maxBytes = Number.POSITIVE_INFINITY): Uint8Array | undefined {
    const file = this.find(path);
    const stats = file === undefined ? undefined : fs.statSync(file);
    if (file === undefined || !stats?.isFile()) return undefined;
    checkFileSize(path, stats.size, maxBytes);
    const { buffer, byteOffset, length } = inFolder(path, () => fs.readFileSync(file));
    return new Uint8Array(buffer, byteOffset, length);
  }

  kind(path: string): "file" | "folder" | undefined {
    const file = this.find(path);
    const stats = file === undefined ? undefined : fs.statSync(file);
    return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : undefined;
  }

  list(path: string): string[] {
    if (this.kind(path) !== "folder") return [];
    const names = inFolder(path, () => fs.readdirSync(this.find(path) as string));
    return names.map((name) => name.normalize("NFC")).sort();
  }

  inside(path: string): DiskFolder {
    return new DiskFolder(this.find(path) ?? join(this.root, path));
  }

  write(path: string, bytes: Uint8Array): void {
    const parts = path.split("/");
    for (let depth = 1; depth < parts.length; depth++) this.find(parts.slice(0, depth).join("/"));
    const file = this.find(path) ?? join(this.root, path);
    inFolder(path, () => writeAtomically(file, bytes));
  }

  remove(path: string): void {
    if (this.kind(path) === "file") inFolder(path, () => fs.rmSync(join(this.root, path), { force: true }));
  }

  /** The real path, if there is such a file. Some systems save accents in decomposed form. */
  private find(path: string): string | undefined {
    const file = [path, path.normalize("NFD")].map((form) => join(this.root, form)).find(fs.existsSync);
    if (file === undefined || this.names?.isMisspelt(this.root, path)) return undefined;
    const [real, root] = [fs.realpathSync.native(file), fs.realpathSync.native(this.root)];
    if (real === root || real.startsWith(root.endsWith(sep) ? root : root + sep)) return real;
    throw new Error(`The path "${path}" is a link that leaves the folder. Copy the file into the game instead.`);
  }
}

/** Scripts see these errors, so they name the path inside the folder and not the machine's. */
function inFolder<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new Error(`Cannot use "${path}": ${(cause as Error).message.split(",")[0]}`, { cause });
  }
}

/** A reader sees the old file or the new one, never a part. */
export function writeAtomically(file: string, content: Uint8Array | string): void {
  fs.mkdirSync(dirname(file), { recursive: true });
  const temporary = join(dirname(file), `.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    fs.writeFileSync(temporary, content, { flush: true });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

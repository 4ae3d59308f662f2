// One loaded copy of a shared library. The copy is private, so its file can be rebuilt in place,
// and so that two hosts in one process never share its globals.
import { mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import type { LibraryHandle, TypeObject } from "koffi";
import { messageOf } from "../../src/host/errors.js";
import { checkLibrary } from "./file-format.js";
import { type Address, type CFunction, callable, openLibrary } from "./runtime.js";

/** Windows cannot delete a library that is loaded. */
const KEEPS_ITS_FILE = process.platform === "win32";
const LIBRARY_NAME = /\.(so(\.[\d.]+)?|dylib|dll)$/i;

export class Library {
  closed = false;
  private readonly handle: LibraryHandle;
  private readonly folder: string;
  private readonly functions = new Map<TypeObject, Map<Address, CFunction>>();

  /** `file` is its path inside the game, and `root` the game's folder if that is on disk. */
  constructor(bytes: Uint8Array, file: string, root: string | undefined) {
    checkLibrary(bytes);
    this.folder = mkdtempSync(join(tmpdir(), "trestle-plugin-"));
    const copy = join(this.folder, basename(file));
    try {
      writeFileSync(copy, bytes);
      if (root !== undefined && !KEEPS_ITS_FILE) this.linkNeighbours(resolve(root, file));
      this.handle = openLibrary(copy);
    } catch (cause) {
      this.removeFolder();
      const reason = messageOf(cause)
        .replace(/^Failed to load shared library: /, "")
        .replace(`${copy}: `, "");
      const hint = /failed to map/.test(reason) ? " Set TMPDIR to a folder from which programs may run." : "";
      throw new Error(`the system's loader refused it: ${reason}.${hint}`, { cause });
    }
    if (!KEEPS_ITS_FILE) this.removeFolder();
  }

  exported(name: string, type: TypeObject): CFunction | undefined {
    try {
      return this.functionAt(Number(this.handle.symbol(name)), type);
    } catch {
      return undefined;
    }
  }

  functionAt(address: Address, type: TypeObject): CFunction {
    const known = this.functions.get(type) ?? new Map<Address, CFunction>();
    this.functions.set(type, known);
    if (!known.has(address)) known.set(address, callable(address, type));
    return known.get(address) as CFunction;
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.handle.unload();
    this.removeFolder();
  }

  /** A library that it finds through $ORIGIN or @loader_path has to be beside the copy as well. */
  private linkNeighbours(original: string): void {
    for (const name of readdirSync(dirname(original))) {
      if (name === basename(original) || !LIBRARY_NAME.test(name)) continue;
      symlinkSync(join(dirname(original), name), join(this.folder, name));
    }
  }

  private removeFolder(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

// The saves folder, within its limits. What a loading script saves is written only once that load has succeeded.
import type { Core } from "../../host/core.js";
import { messageOf, ScriptError } from "../../host/errors.js";
import { MEGABYTE } from "../../host/limits.js";
import type { WritableFolder } from "../../host/platform.js";
import { ENGINE_LIMITS } from "../limits.js";
import { saveFileName, saveNameOf } from "./save-names.js";

export class Saves {
  /** By file name. `undefined` is a removal. */
  private readonly pending = new Map<string, Uint8Array | undefined>();
  /** The size of each save, by file name. Counted at the first write. */
  private sizes: Map<string, number> | undefined;

  constructor(
    private readonly core: Core,
    private readonly folder: WritableFolder,
  ) {}

  read(name: string): Uint8Array | undefined {
    const file = saveFileName(name);
    return this.pending.has(file) ? this.pending.get(file) : this.folder.read(file, ENGINE_LIMITS.savedBytes);
  }

  names(): string[] {
    const files = new Set(this.folder.list("").filter((file) => saveNameOf(file) && this.folder.kind(file) === "file"));
    for (const [file, bytes] of this.pending) {
      if (bytes) files.add(file);
      else files.delete(file);
    }
    return [...files].flatMap((file) => saveNameOf(file) ?? []).sort();
  }

  /** Without `bytes` it removes the save. */
  write(name: string, bytes: Uint8Array | undefined): void {
    const file = saveFileName(name);
    if (bytes) this.checkRoom(file, bytes.length);
    if (this.core.transactions.id === 0) this.store(file, bytes);
    else this.postpone(file, bytes);
    if (bytes) this.sizes?.set(file, bytes.length);
    else this.sizes?.delete(file);
  }

  private checkRoom(file: string, length: number): void {
    const { saves, savedBytes } = ENGINE_LIMITS;
    this.sizes ??= new Map(this.names().map((name) => [saveFileName(name), this.read(name)?.length ?? 0]));
    if (!this.sizes.has(file) && this.sizes.size >= saves) {
      throw new RangeError(`the game has ${saves} saves, which is the limit. Delete some.`);
    }
    let total = length;
    for (const [other, size] of this.sizes) if (other !== file) total += size;
    if (total <= savedBytes) return;
    throw new RangeError(`the game's saves would take more than ${savedBytes / MEGABYTE} MB, which is the limit`);
  }

  private store(file: string, bytes: Uint8Array | undefined): void {
    if (bytes) this.folder.write(file, bytes);
    else this.folder.remove(file);
  }

  private postpone(file: string, bytes: Uint8Array | undefined): void {
    const { core, pending } = this;
    if (pending.size === 0) {
      const script = core.script ?? "";
      core.afterCommit(() => this.flush(script));
      core.onRollback(() => {
        pending.clear();
        this.sizes = undefined;
      });
    }
    pending.set(file, bytes);
  }

  /** The load has succeeded by now, so a failure is reported and not thrown. */
  private flush(script: string): void {
    for (const [file, bytes] of this.pending) {
      this.pending.delete(file);
      try {
        this.store(file, bytes);
      } catch (cause) {
        this.sizes = undefined;
        this.core.errors.report(new ScriptError(`files.save: ${messageOf(cause)}`, script, [], "error", { cause }));
      }
    }
  }
}

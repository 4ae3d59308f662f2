// The saves folder, within its limits. What a loading script saves is written only once that load has succeeded.
// A restore changes nothing in the folder: the game sees its saves as they were, until it writes them again.
import type { Core } from "../../host/core.js";
import { messageOf, ScriptError } from "../../host/errors.js";
import { MEGABYTE } from "../../host/limits.js";
import type { WritableFolder } from "../../host/platform.js";
import { ENGINE_LIMITS } from "../limits.js";
import { saveFileName, saveNameOf } from "./save-names.js";

export class Saves {
  /** The game's saves stay in memory, for frames that are only being played again. */
  isRehearsal = false;
  private readonly state = {
    /** By file name; `undefined` is a removal. Until there is a snapshot, only what the folder does not have yet. */
    written: new Map<string, Uint8Array | undefined>(),
    /** The files that wait for a load to succeed. */
    pending: new Set<string>(),
    /** The size of each save, by file name. Counted at the first write. */
    sizes: undefined as Map<string, number> | undefined,
  };
  /** Since the first snapshot: what each file held before it was first stored, and what it holds now. */
  private history: Map<string, { readonly first: Uint8Array | undefined; last: Uint8Array | undefined }> | undefined;

  constructor(
    private readonly core: Core,
    private readonly folder: WritableFolder,
  ) {
    core.state.add({
      save: (copy) => {
        copy.fields(this.state);
        if (copy.isBrief) return;
        this.history ??= new Map();
        copy.holds(
          this,
          [...this.state.written.values()].filter((bytes) => bytes !== undefined),
        );
      },
    });
  }

  read(name: string): Uint8Array | undefined {
    const file = saveFileName(name);
    const own = this.unlikeFolder(file);
    return own ? own.bytes : this.readFolder(file);
  }

  names(): string[] {
    const files = new Set(this.folder.list("").filter((file) => saveNameOf(file) && this.folder.kind(file) === "file"));
    for (const file of [...this.state.written.keys(), ...(this.history?.keys() ?? [])]) {
      const own = this.unlikeFolder(file);
      if (own?.bytes) files.add(file);
      else if (own) files.delete(file);
    }
    return [...files].flatMap((file) => saveNameOf(file) ?? []).sort();
  }

  /** Without `bytes` it removes the save. */
  write(name: string, bytes: Uint8Array | undefined): void {
    const { state, core } = this;
    const file = saveFileName(name);
    if (bytes) this.checkRoom(file, bytes.length);
    if (core.transactions.isOpen) this.postpone(file, bytes);
    else this.store(file, bytes);
    if (bytes) state.sizes?.set(file, bytes.length);
    else state.sizes?.delete(file);
  }

  /** What the game should see in a file, unless the folder has just that. */
  private unlikeFolder(file: string): { readonly bytes: Uint8Array | undefined } | undefined {
    const [{ written }, stored] = [this.state, this.history?.get(file)];
    if (!written.has(file) && !stored) return undefined;
    const bytes = written.has(file) ? written.get(file) : stored?.first;
    return stored && stored.last === bytes ? undefined : { bytes };
  }

  private readFolder(file: string): Uint8Array | undefined {
    return this.folder.read(file, ENGINE_LIMITS.savedBytes);
  }

  private checkRoom(file: string, length: number): void {
    const [{ saves, savedBytes }, { state }] = [ENGINE_LIMITS, this];
    state.sizes ??= new Map(this.names().map((name) => [saveFileName(name), this.read(name)?.length ?? 0]));
    if (!state.sizes.has(file) && state.sizes.size >= saves) {
      throw new RangeError(`the game has ${saves} saves, which is the limit. Delete some.`);
    }
    let total = length;
    for (const [other, size] of state.sizes) if (other !== file) total += size;
    if (total <= savedBytes) return;
    throw new RangeError(`the game's saves would take more than ${savedBytes / MEGABYTE} MB, which is the limit`);
  }

  private store(file: string, bytes: Uint8Array | undefined): void {
    const { history, state } = this;
    if (!this.isRehearsal) {
      const stored = history?.get(file);
      const first = stored || !history ? stored?.first : this.readFolder(file);
      if (bytes) this.folder.write(file, bytes);
      else this.folder.remove(file);
      history?.set(file, { first, last: bytes });
    }
    if (history || this.isRehearsal) state.written.set(file, bytes);
  }

  private postpone(file: string, bytes: Uint8Array | undefined): void {
    const { core, state } = this;
    const script = core.script ?? "";
    if (state.pending.size === 0) core.afterCommit(() => this.flush(script));
    state.pending.add(file);
    state.written.set(file, bytes);
  }

  /** The load has succeeded by now, so a failure is reported and not thrown. */
  private flush(script: string): void {
    const { state } = this;
    for (const file of state.pending) {
      const bytes = state.written.get(file);
      state.pending.delete(file);
      state.written.delete(file);
      try {
        this.store(file, bytes);
      } catch (cause) {
        state.sizes = undefined;
        this.core.errors.report(new ScriptError(`files.save: ${messageOf(cause)}`, script, [], "error", { cause }));
      }
    }
  }
}

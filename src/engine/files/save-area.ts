// The saves of the game or of one guest. What a loading script saves is written only once that load has succeeded.
// A restore changes nothing in the folder: the game sees its saves as they were, until it writes them again.
import type { Core } from "../../host/core.js";
import { messageOf, ScriptError } from "../../host/errors.js";
import type { WritableFolder } from "../../host/platform.js";
import type { Copy, Stateful } from "../../host/state/copy.js";
import { ENGINE_LIMITS } from "../limits.js";
import { saveFileName, saveNameOf } from "./save-names.js";
import { checkRoom, type SaveSize } from "./save-room.js";

/** What the areas of one host share. */
export interface SaveStore {
  readonly core: Core;
  readonly folder: WritableFolder;
  /** Saves stay in memory, for frames that are only being played again. */
  readonly isRehearsal: boolean;
  readonly hasSnapshot: boolean;
}

export class SaveArea implements Stateful<void> {
  private readonly state = {
    /** By file name; `undefined` is a removal. Until there is a snapshot, only what the folder does not have yet. */
    written: new Map<string, Uint8Array | undefined>(),
    /** The files that wait for a load to succeed. */
    pending: new Set<string>(),
    /** By file name. Counted at the first write. */
    sizes: undefined as Map<string, SaveSize> | undefined,
  };
  /** Since the first snapshot: what each file held before it was first stored, and what it holds now. */
  private readonly history = new Map<
    string,
    { readonly first: Uint8Array | undefined; last: Uint8Array | undefined }
  >();

  /** `path` is inside the saves folder. */
  constructor(
    private readonly saves: SaveStore,
    private readonly path: string,
  ) {}

  save(copy: Copy): void {
    copy.fields(this.state);
    if (copy.isBrief) return;
    copy.holds(
      this,
      [...this.state.written.values()].filter((bytes) => bytes !== undefined),
    );
  }

  /** For a restore to before its first use. */
  forgetWrites(): void {
    this.state.written.clear();
    this.state.sizes = undefined;
  }

  read(name: string): Uint8Array | undefined {
    const file = saveFileName(name);
    const own = this.unlikeFolder(file);
    return own ? own.bytes : this.readFolder(file);
  }

  names(): string[] {
    const { folder } = this.saves;
    const files = new Set(
      folder.list(this.path).filter((file) => saveNameOf(file) && folder.kind(this.pathOf(file)) === "file"),
    );
    for (const file of [...this.state.written.keys(), ...this.history.keys()]) {
      const own = this.unlikeFolder(file);
      if (own?.bytes) files.add(file);
      else if (own) files.delete(file);
    }
    return [...files].flatMap((file) => saveNameOf(file) ?? []).sort();
  }

  /** Without `bytes` it removes the save. */
  write(name: string, bytes: Uint8Array | undefined): void {
    const [{ state }, { core }] = [this, this.saves];
    const file = saveFileName(name);
    core.transactions.willChange(this);
    if (bytes) checkRoom(this.sizes(), file, bytes.length, core.calls.current);
    if (core.transactions.isOpen) this.postpone(file, bytes);
    else this.store(file, bytes);
    if (bytes) state.sizes?.set(file, { bytes: bytes.length, writer: core.script });
    else state.sizes?.delete(file);
  }

  /** What the game should see in a file, unless the folder has just that. */
  private unlikeFolder(file: string): { readonly bytes: Uint8Array | undefined } | undefined {
    const [{ written }, stored] = [this.state, this.history.get(file)];
    if (!written.has(file) && !stored) return undefined;
    const bytes = written.has(file) ? written.get(file) : stored?.first;
    return stored && stored.last === bytes ? undefined : { bytes };
  }

  private readFolder(file: string): Uint8Array | undefined {
    return this.saves.folder.read(this.pathOf(file), ENGINE_LIMITS.savedBytes);
  }

  private pathOf(file: string): string {
    return this.path ? `${this.path}/${file}` : file;
  }

  private sizes(): Map<string, SaveSize> {
    this.state.sizes ??= new Map(
      this.names().map((name) => [saveFileName(name), { bytes: this.read(name)?.length ?? 0 }]),
    );
    return this.state.sizes;
  }

  private store(file: string, bytes: Uint8Array | undefined): void {
    const { history, state } = this;
    const { folder, isRehearsal, hasSnapshot } = this.saves;
    if (!isRehearsal) {
      const stored = history.get(file);
      const first = stored || !hasSnapshot ? stored?.first : this.readFolder(file);
      if (bytes) folder.write(this.pathOf(file), bytes);
      else folder.remove(this.pathOf(file));
      if (hasSnapshot) history.set(file, { first, last: bytes });
    }
    if (hasSnapshot || isRehearsal) state.written.set(file, bytes);
  }

  private postpone(file: string, bytes: Uint8Array | undefined): void {
    const [{ state }, { core }] = [this, this.saves];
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
        this.saves.core.errors.report(
          new ScriptError(`files.save: ${messageOf(cause)}`, script, [], "error", { cause }),
        );
      }
    }
  }
}

// Files that are decoded once, and reloaded in place. The game's scripts share theirs. A guest's end with it.
import { messageOf } from "../host/errors.js";
import type { Script } from "../host/script.js";
import type { ScriptFolder } from "../host/script-folder.js";
import type { Stateful } from "../host/state/copy.js";
import { runAll } from "../host/state/run-all.js";
import { UndoableMap } from "../host/state/undoable-map.js";
import { type AssetLoader, AssetSource } from "./asset-source.js";
import type { EngineContext } from "./context.js";
import { callingGuest, checkedPath, dependOn, isGuest } from "./game-files.js";
import { ENGINE_LIMITS } from "./limits.js";
import { type Payer, Quota } from "./quota.js";

export interface AssetKind<Content, Asset> {
  /** For messages, such as "images". */
  readonly plural: string;
  /** If it succeeds, its time is not charged to the script. */
  decode(bytes: Uint8Array, source: AssetSource): Content;
  byteLength(content: Content): number;
  create(content: Content): Asset;
  replace(asset: Asset, content: Content): void;
  release(asset: Asset): void;
}

interface Entry<Asset> {
  readonly asset: Asset;
  readonly bytes: number;
  /** The first to load it. */
  readonly payer: Payer;
  /** What it was decoded from. A reload that fails adds what that asked for, so as to hear of the cure. */
  readonly files: Set<string>;
}

/** The assets that came from one folder, by their paths in it. */
interface Shelf<Asset> {
  readonly guest: Script | undefined;
  readonly folder: ScriptFolder;
  readonly loaded: Pick<UndoableMap<string, Entry<Asset>>, "get" | "set" | "keys">;
}

export function createAssets<Content, Asset extends Stateful>(
  context: EngineContext,
  kind: AssetKind<Content, Asset>,
): AssetLoader<Asset> {
  const { core, effort, assetUsers } = context;
  const shared: Shelf<Asset> = { guest: undefined, folder: core.wholeFolder, loaded: new UndoableMap(core) };
  const ownShelf = (guest: Script) => ({ guest, folder: guest.folder, loaded: new Map<string, Entry<Asset>>() });
  const memory = new Quota(core, ENGINE_LIMITS.loadedBytesPerScript, `MB of loaded ${kind.plural}`);

  function decode(source: AssetSource): Content {
    const bytes = source.read(source.path);
    try {
      return kind.decode(bytes, source);
    } catch (cause) {
      throw new Error(`Cannot load "${source.path}": ${messageOf(cause)}`, { cause });
    }
  }

  function add({ guest, folder, loaded }: Shelf<Asset>, file: string, payer: Payer): Entry<Asset> {
    const source = new AssetSource(file, folder, { guest, payer });
    try {
      effort.check();
      // Only what is kept is free of charge, so the limit on memory also bounds this time.
      const [content, bytes] = effort.waive(() => afforded(decode(source), payer));
      const asset = kind.create(content);
      core.ownStateful(asset, undefined, () => kind.release(asset));
      memory.charge(payer, bytes);
      const entry = { asset, bytes, payer, files: source.files };
      loaded.set(file, entry);
      return entry;
    } catch (error) {
      for (const each of [file, ...source.files]) dependOn(core, each); // so that mending one brings the script back
      throw error;
    }
  }

  function afforded(content: Content, payer: Payer): [Content, bytes: number] {
    const bytes = kind.byteLength(content);
    try {
      memory.check(payer, bytes);
    } catch (error) {
      effort.spend(bytes); // or it could have the file decoded again and again, for next to no fuel
      throw error;
    }
    return [content, bytes];
  }

  function reload({ guest, folder, loaded }: Shelf<Asset>, file: string): void {
    const entry = loaded.get(file) as Entry<Asset>;
    const source = new AssetSource(file, folder, { guest, payer: entry.payer });
    try {
      const content = decode(source);
      const bytes = kind.byteLength(content);
      memory.charge(entry.payer, bytes - entry.bytes);
      loaded.set(file, { ...entry, bytes, files: source.files });
      kind.replace(entry.asset, content);
    } catch (error) {
      for (const each of source.files) entry.files.add(each);
      throw error;
    }
  }

  context.onFileChange((path) => {
    const shelves = [shared, ...[...core.owners].filter(isGuest).map((guest) => guest.record(ownShelf))];
    const changed = shelves.flatMap((shelf) => {
      const inner = shelf.folder.inner(path) ?? "";
      return [...shelf.loaded.keys()].flatMap((file) =>
        shelf.loaded.get(file)?.files.has(inner) ? { shelf, file } : [],
      );
    });
    runAll(changed, ({ shelf, file }) => reload(shelf, file));
    return changed.length > 0;
  });

  core.onEvict((owner) => {
    if (!isGuest(owner)) return;
    const { loaded } = owner.record(ownShelf);
    for (const { asset, bytes } of loaded.values()) {
      memory.refund(owner, bytes);
      kind.release(asset);
    }
    loaded.clear();
  });

  function use({ folder }: Shelf<Asset>, { asset, files }: Entry<Asset>): Asset {
    if (core.script === undefined) return asset;
    for (const file of files) {
      const path = folder.outer(file);
      if (!assetUsers.has(path)) assetUsers.set(path, new Set());
      assetUsers.get(path)?.add(core.script);
    }
    return asset;
  }

  return (path, borrower) => {
    const shelf = (borrower ? borrower.guest : callingGuest(core))?.record(ownShelf) ?? shared;
    const known = shelf.loaded.get(path);
    if (known) return use(shelf, known);
    const file = checkedPath(path);
    return use(shelf, shelf.loaded.get(file) ?? add(shelf, file, borrower ? borrower.payer : core.calls.current));
  };
}
